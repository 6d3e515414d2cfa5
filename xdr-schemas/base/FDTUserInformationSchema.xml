<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTUserInformationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>Tells a DTM who is using the frame application.</description>

  <AttributeType name="administrator" dt:type="boolean" default="0"/>
  <AttributeType name="oemService" dt:type="boolean" default="0"/>
  <AttributeType name="loginTime" dt:type="dateTime"/>
  <AttributeType name="loginLocation" dt:type="string"/>
  <AttributeType name="projectName" dt:type="string"/>
  <AttributeType name="sessionDescription" dt:type="string"/>
  <AttributeType name="userName" dt:type="string"/>
  <AttributeType name="userLevel" dt:type="enumeration" dt:values="observer operator maintenance planningEngineer">
    <description>The role, which decides what the DTM lets the user do.</description>
  </AttributeType>

  <ElementType name="FDTUserInformation" content="empty" model="closed">
    <description>The user and the project.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="projectName" required="yes"/>
    <attribute type="userName" required="yes"/>
    <attribute type="userLevel" required="yes"/>
    <attribute type="oemService" required="no"/>
    <attribute type="administrator" required="no"/>
    <attribute type="loginTime" required="no"/>
    <attribute type="loginLocation" required="no"/>
    <attribute type="sessionDescription" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A user information document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTUserInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
