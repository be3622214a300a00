<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-agent</artifactId>
  <description>The registrar-agent of BRSKI-PRM, which carries signed objects between pledges and a registrar.</description>

  <properties>
    <module.internal>false</module.internal>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-voucher</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jmdns</groupId>
      <artifactId>jmdns</artifactId>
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
  </dependencies>
</project>
