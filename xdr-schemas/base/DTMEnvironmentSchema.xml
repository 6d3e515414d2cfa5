<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMEnvironmentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:fdtvers="x-schema:DTMInformationSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's or DTM's source code">
  <description>Tells a DTM about the frame application that hosts it.</description>

  <ElementType name="FrameVersion" content="eltOnly" model="closed">
    <description>The FDT version of the frame application.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdtvers:FDTVersion" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>An environment document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FrameVersion" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
