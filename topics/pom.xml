<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tallygate</groupId>
    <artifactId>tallygate-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>tallygate-topics</artifactId>
  <description>Kafka topics, client settings and the codecs of stored records</description>

  <dependencies>
    <dependency>
      <groupId>dev.tallygate</groupId>
      <artifactId>tallygate-schemas</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.tallygate</groupId>
      <artifactId>tallygate-ledger</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
  </dependencies>
</project>
