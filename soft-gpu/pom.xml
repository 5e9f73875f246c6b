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

  <artifactId>vkreel-soft-gpu</artifactId>
  <description>A Vulkan device in pure Java.</description>

  <properties>
    <!-- Vectorised code is part of what is tested here. -->
    <test.compilers>-XX:TieredStopAtLevel=4</test.compilers>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-vulkan</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-spirv</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-replayer</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-vulkan</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-generator-annprocess</artifactId>
      <version>1.37</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
