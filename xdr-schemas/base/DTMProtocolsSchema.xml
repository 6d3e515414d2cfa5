<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMProtocolsSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="DTM output">
  <description>The protocols that a channel supports.</description>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A protocol list.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:BusCategories" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
