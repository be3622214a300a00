<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>vouchsafe-sheets</artifactId>
  <description>Lists of devices, as factories and ERP systems export them.</description>

  <dependencies>
    <dependency>
      <groupId>org.vouchsafe</groupId>
      <artifactId>vouchsafe-crypto</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-csv</artifactId>
    </dependency>
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel-reader</artifactId>
    </dependency>
    <dependency>
      <groupId>org.dhatim</groupId>
      <artifactId>fastexcel</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
