<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMInformationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IDtmInformation::GetInformation"
    meta:source="DTM output">
  <description>What a DTM says about itself.</description>

  <AttributeType name="major" dt:type="ui4"/>
  <AttributeType name="minor" dt:type="ui4"/>
  <AttributeType name="release" dt:type="i8" meta:late="yes"/>
  <AttributeType name="build" dt:type="i8" meta:late="yes"/>

  <ElementType name="FDTVersion" content="empty" model="closed">
    <description>The FDT version that the DTM implements.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="major" required="yes"/>
    <attribute type="minor" required="yes"/>
    <attribute type="release" required="no" meta:late="yes"/>
    <attribute type="build" required="no" meta:late="yes"/>
  </ElementType>

  <ElementType name="DtmDeviceTypes" content="eltOnly" model="closed">
    <description>The device types that the DTM handles.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:DtmDeviceType" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmInfo" content="eltOnly" model="closed">
    <description>The DTM and its device types.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTVersion" minOccurs="1" maxOccurs="1"/>
    <element type="fdt:VersionInformation" minOccurs="1" maxOccurs="1"/>
    <element type="DtmDeviceTypes" minOccurs="0" maxOccurs="1"/>
    <element type="DtmSchemaPaths" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>An information document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmInfo" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmSchemaPaths" content="mixed" model="open" meta:late="yes">
    <description>Where the schemas that a DTM brings are. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>
</Schema>
