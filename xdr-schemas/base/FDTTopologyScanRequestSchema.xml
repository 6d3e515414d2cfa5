<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTTopologyScanRequestSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>Asks a channel to scan its bus.</description>

  <AttributeType name="busAddressBegin" dt:type="string"/>
  <AttributeType name="busAddressEnd" dt:type="string"/>
  <AttributeType name="scanMode" dt:type="enumeration" dt:values="allAddresses openGUI">
    <description>Whether to scan everything, or to let the user choose.</description>
  </AttributeType>

  <ElementType name="BusAddressRange" content="empty" model="closed">
    <description>One address, or those from the first to the last.</description>
    <attribute type="busAddressBegin" required="yes"/>
    <attribute type="busAddressEnd" required="no"/>
  </ElementType>

  <ElementType name="BusAddressRanges" content="eltOnly" model="closed">
    <description>The addresses to scan, and the protocol.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:busCategory" required="yes"/>
    <element type="BusAddressRange" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ScanMode" content="empty" model="closed">
    <description>A scan without a list of addresses.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:busCategory" required="no"/>
    <attribute type="scanMode" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="open">
    <description>A scan request. It is open because its model is not known.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="BusAddressRanges" minOccurs="0" maxOccurs="1"/>
    <element type="ScanMode" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
