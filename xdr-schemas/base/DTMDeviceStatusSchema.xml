<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMDeviceStatusSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>How a device is doing, as its DTM reports it.</description>

  <AttributeType name="deviceInitiatedCommunication" dt:type="boolean"/>

  <ElementType name="DtmDeviceStatus" content="mixed" model="closed">
    <description>The status of a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:statusFlag" required="yes"/>
    <attribute type="deviceInitiatedCommunication" required="no"/>
    <element type="fdt:StatusInformation"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A device status document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmDeviceStatus" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
