<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMCIPDataTypeSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="CIP annex and a frame application's output">
  <description>The data types that the CIP schemas share.</description>

  <AttributeType name="classId" dt:type="ui2"/>
  <AttributeType name="instanceId" dt:type="ui2"/>
  <AttributeType name="attributeId" dt:type="ui1"/>
  <AttributeType name="vendorID" dt:type="ui2"/>
  <AttributeType name="deviceType" dt:type="ui2"/>
  <AttributeType name="productCode" dt:type="ui2"/>
  <AttributeType name="majorRevision" dt:type="ui1"/>
  <AttributeType name="minorRevision" dt:type="ui1"/>
  <AttributeType name="cipStatus" dt:type="ui2"/>
  <AttributeType name="serialNumber" dt:type="bin.hex"/>
  <AttributeType name="productName" dt:type="string"/>
  <AttributeType name="portNumber" dt:type="ui2"/>
  <AttributeType name="shortIdentifier" dt:type="ui1"/>
  <AttributeType name="extendedIdentifier" dt:type="string">
    <description>An address as text, such as an IP address.</description>
  </AttributeType>
  <AttributeType name="serviceCode" dt:type="ui1"/>
  <AttributeType name="serviceName" dt:type="string"/>
  <AttributeType name="bitOffset" dt:type="string"/>
  <AttributeType name="ePath" dt:type="string"/>
  <AttributeType name="constValue" dt:type="string"/>

  <ElementType name="CIPDeviceIdentity" content="empty" model="closed">
    <description>What a device says about itself.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="vendorID" required="no"/>
    <attribute type="deviceType" required="no"/>
    <attribute type="productCode" required="no"/>
    <attribute type="majorRevision" required="no"/>
    <attribute type="minorRevision" required="no"/>
    <attribute type="serialNumber" required="no"/>
    <attribute type="productName" required="no"/>
  </ElementType>

  <ElementType name="ExtendedIdentifier" content="empty" model="closed">
    <description>An address that is longer than one byte.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="extendedIdentifier" required="no"/>
  </ElementType>

  <ElementType name="CIPNodeID" content="eltOnly" model="closed">
    <description>The address of a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ExtendedIdentifier" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Constant" content="empty" model="closed">
    <description>A fixed value.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="constValue" required="no"/>
  </ElementType>
</Schema>
