<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-crypto</artifactId>
  <description>Keys, certificates, path building, and CMS, JWS and COSE envelopes around opaque bytes.</description>

  <properties>
    <module.internal>false</module.internal>
    <!-- The profiles below choose another. On a platform that has none, this one does not load, and Bouncy Castle is used. -->
    <corretto.platform>linux-x86_64</corretto.platform>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
    </dependency>
    <dependency>
      <groupId>software.amazon.cryptools</groupId>
      <artifactId>AmazonCorrettoCryptoProvider</artifactId>
      <version>${corretto.version}</version>
      <classifier>${corretto.platform}</classifier>
    </dependency>
    <dependency>
      <groupId>com.nimbusds</groupId>
      <artifactId>nimbus-jose-jwt</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.dataformat</groupId>
      <artifactId>jackson-dataformat-cbor</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-test-support</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- The provider is chosen once in a JVM, so the fallback needs a JVM of its own. -->
          <execution>
            <id>portable-provider</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>provider</groups>
              <reportNameSuffix>portable</reportNameSuffix>
              <systemPropertyVariables>
                <vouchsafe.crypto>portable</vouchsafe.crypto>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <!-- Maven applies these in the projects that depend on this module too. -->
  <profiles>
    <profile>
      <id>linux-aarch_64</id>
      <activation>
        <os>
          <name>linux</name>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <corretto.platform>linux-aarch_64</corretto.platform>
      </properties>
    </profile>
    <profile>
      <id>osx-aarch_64</id>
      <activation>
        <os>
          <family>mac</family>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <corretto.platform>osx-aarch_64</corretto.platform>
      </properties>
    </profile>
  </profiles>
</project>
