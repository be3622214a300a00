<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-sztp</artifactId>
  <description>The messages and artifacts of Secure Zero Touch Provisioning, for the registrar and the simulator alike.</description>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-crypto</artifactId>
    </dependency>
  </dependencies>
</project>
