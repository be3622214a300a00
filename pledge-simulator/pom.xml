<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-pledge-simulator</artifactId>
  <description>Simulated devices, as a library.</description>

  <properties>
    <module.internal>false</module.internal>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-voucher</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.httpcomponents.core5</groupId>
      <artifactId>httpcore5</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-cmp</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-sztp</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-router</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-coap</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jmdns</groupId>
      <artifactId>jmdns</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
