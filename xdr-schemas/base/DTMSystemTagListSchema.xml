<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMSystemTagListSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's or DTM's source code">
  <description>The neighbours of a DTM instance in the topology.</description>

  <AttributeType name="systemTag" dt:type="string">
    <description>The frame application's name for a DTM instance.</description>
  </AttributeType>

  <ElementType name="DtmSystemTag" content="empty" model="closed">
    <description>One instance.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="systemTag" required="no"/>
  </ElementType>

  <ElementType name="DtmSystemTagList" content="eltOnly" model="closed">
    <description>Several instances.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmSystemTag" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmParentList" content="eltOnly" model="closed">
    <description>The instances above.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmSystemTagList" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmChildList" content="eltOnly" model="closed">
    <description>The instances below.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmSystemTagList" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A system tag list.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one" minOccurs="0" maxOccurs="1">
      <element type="DtmParentList"/>
      <element type="DtmChildList"/>
    </group>
  </ElementType>
</Schema>
