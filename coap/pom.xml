<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-coap</artifactId>
  <description>CoAP over DTLS as cBRSKI uses it, for the registrar and the simulator alike.</description>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-crypto</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.californium</groupId>
      <artifactId>californium-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.californium</groupId>
      <artifactId>scandium</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
