<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.vkreel</groupId>
    <artifactId>vkreel</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>vkreel-spirv</artifactId>
  <description>Parses, inspects, edits and writes SPIR-V.</description>

  <dependencies>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-generator</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.vkreel</groupId>
      <artifactId>vkreel-vulkan</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>generate</id>
            <phase>generate-sources</phase>
            <goals>
              <goal>java</goal>
            </goals>
            <configuration>
              <mainClass>dev.vkreel.generator.Generate</mainClass>
              <classpathScope>compile</classpathScope>
              <arguments>
                <argument>spirv</argument>
                <argument>${project.basedir}/src/main/resources/dev/vkreel/spirv/table</argument>
                <argument>${project.build.directory}/generated-sources/grammar</argument>
              </arguments>
              <sourceRoot>${project.build.directory}/generated-sources/grammar</sourceRoot>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
