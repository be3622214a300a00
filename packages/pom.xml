<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-packages</artifactId>
  <description>Makes the Debian package and the container image from the archive. Only -Prelease builds it.</description>

  <properties>
    <!-- Debian requires an address. Whoever publishes the package gives their own. -->
    <deb.maintainer>Vouchsafe &lt;nobody@vouchsafe.invalid&gt;</deb.maintainer>
    <image.skip>false</image.skip>
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <!-- The command line's -Dquick overrides this, and is then refused. -->
    <quick>false</quick>
  </properties>

  <dependencies>
    <!-- Only so that the archive is built first. -->
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-cli</artifactId>
      <version>${project.version}</version>
      <type>pom</type>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-notices</artifactId>
    </dependency>
    <!-- Used as a library, since the plugin's settings cannot give the data folder an owner. -->
    <dependency>
      <groupId>com.google.cloud.tools</groupId>
      <artifactId>jib-maven-plugin</artifactId>
      <version>3.5.2</version>
    </dependency>
    <dependency>
      <groupId>com.google.cloud.tools</groupId>
      <artifactId>jib-build-plan</artifactId>
      <version>0.4.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <configuration>
          <workingDirectory>${project.build.directory}</workingDirectory>
          <environmentVariables>
            <ARCHIVE>${project.basedir}/../cli/target/vouchsafe.tar.gz</ARCHIVE>
            <VERSION>${project.version}</VERSION>
            <TIMESTAMP>${project.build.outputTimestamp}</TIMESTAMP>
            <MAINTAINER>${deb.maintainer}</MAINTAINER>
            <JAVA_HOME>${java.home}</JAVA_HOME>
            <QUICK>${quick}</QUICK>
          </environmentVariables>
        </configuration>
        <executions>
          <execution>
            <id>deb</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${project.basedir}/src/deb/stage</executable>
            </configuration>
          </execution>
          <execution>
            <id>image</id>
            <phase>package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <skip>${image.skip}</skip>
              <executable>${project.basedir}/src/image/build</executable>
              <arguments>
                <classpath/>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.vafer</groupId>
        <artifactId>jdeb</artifactId>
        <version>1.15</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>jdeb</goal>
            </goals>
            <configuration>
              <deb>${project.build.directory}/vouchsafe_${project.version}_all.deb</deb>
              <attach>false</attach>
              <changesEnabled>false</changesEnabled>
              <dataSet>
                <data>
                  <type>archive</type>
                  <src>${project.build.directory}/deb.tar</src>
                </data>
                <data>
                  <type>link</type>
                  <linkName>/usr/bin/masa</linkName>
                  <linkTarget>../share/vouchsafe/bin/masa</linkTarget>
                </data>
              </dataSet>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
