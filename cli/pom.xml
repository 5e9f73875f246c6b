<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.vkreel</groupId>
    <artifactId>vkreel</artifactId>
    <version>0.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>vkreel-cli</artifactId>
  <description>The vkreel command.</description>

  <dependencies>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-capture-layer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-replayer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-soft-gpu</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-analyzer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-samples</artifactId>
      <version>${project.version}</version>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-vulkan</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-replayer</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
