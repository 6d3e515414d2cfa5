<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMSystemGuiLabelSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's or DTM's source code">
  <description>Tells a DTM how to title its windows.</description>

  <ElementType name="SystemGuiLabel" content="empty" model="closed">
    <description>The title.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:systemGuiLabel" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A GUI label document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="SystemGuiLabel" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
