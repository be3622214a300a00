<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-test-kit</artifactId>
  <description>A MASA, a registrar and pledges for your own tests, with a JUnit 5 extension.</description>

  <properties>
    <module.internal>false</module.internal>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-masa-service</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-registrar</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-pledge-simulator</artifactId>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-agent</artifactId>
    </dependency>
  </dependencies>
</project>
