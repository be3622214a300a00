<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-voucher</artifactId>
  <description>Vouchers and voucher requests (RFC 8366bis), with the audit-log and telemetry messages of RFC 8995.</description>

  <properties>
    <module.internal>false</module.internal>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-crypto</artifactId>
    </dependency>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-test-support</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
