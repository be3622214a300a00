<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.vouchsafe</groupId>
    <artifactId>vouchsafe</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>vouchsafe-test-support</artifactId>
  <description>What the tests of every module share: access to things outside the checkout, and a movable clock.</description>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
    </dependency>
  </dependencies>
</project>
