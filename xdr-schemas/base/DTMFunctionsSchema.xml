<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMFunctionsSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:appId="x-schema:FDTApplicationIdSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's or DTM's source code">
  <description>The menu of a DTM.</description>

  <AttributeType name="functionId" dt:type="i8">
    <description>The number by which the frame application calls a function.</description>
  </AttributeType>
  <AttributeType name="defaultFunctionId" dt:type="i8"/>
  <AttributeType name="label" dt:type="string">
    <description>The name that people see.</description>
  </AttributeType>
  <AttributeType name="help" dt:type="string"/>
  <AttributeType name="hasGUI" dt:type="boolean"/>
  <AttributeType name="resizable" dt:type="boolean"/>
  <AttributeType name="resizableStandardFunction" dt:type="boolean"/>
  <AttributeType name="printableStandardFunction" dt:type="boolean"/>
  <AttributeType name="toggle" dt:type="boolean"/>
  <AttributeType name="checked" dt:type="boolean"/>
  <AttributeType name="enabled" dt:type="boolean"/>
  <AttributeType name="hidden" dt:type="boolean"/>
  <AttributeType name="separator" dt:type="boolean"/>

  <ElementType name="Status" content="empty" model="closed">
    <description>How a menu entry looks.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="toggle" required="no"/>
    <attribute type="checked" required="no"/>
    <attribute type="enabled" required="no"/>
    <attribute type="hidden" required="no"/>
    <attribute type="separator" required="no"/>
  </ElementType>

  <ElementType name="StandardFunction" content="eltOnly" model="closed">
    <description>A task that FDT defines.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:name" required="no"/>
    <attribute type="help" required="no"/>
    <attribute type="functionId" required="no"/>
    <attribute type="resizableStandardFunction" required="no"/>
    <attribute type="printableStandardFunction" required="no"/>
    <element type="Status" minOccurs="0" maxOccurs="1"/>
    <element type="appId:ApplicationId" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Function" content="eltOnly" model="closed">
    <description>A task of the DTM's own.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="label" required="no"/>
    <attribute type="fdt:name" required="no"/>
    <attribute type="help" required="no"/>
    <attribute type="functionId" required="no"/>
    <attribute type="hasGUI" required="no"/>
    <attribute type="resizable" required="no"/>
    <element type="Status" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Document" content="mixed" model="open">
    <description>A document that the DTM offers. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>

  <ElementType name="Functions" content="eltOnly" model="closed" order="many">
    <description>A menu, which may hold further menus.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="label" required="no"/>
    <attribute type="fdt:name" required="no"/>
    <attribute type="help" required="no"/>
    <element type="StandardFunction"/>
    <element type="Function"/>
    <element type="Document"/>
    <element type="Functions"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A functions document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="defaultFunctionId" required="no"/>
    <element type="Functions" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
