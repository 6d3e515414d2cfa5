<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMOnlineCompareSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>Whether a DTM's data equals that in its device.</description>

  <AttributeType name="statusFlag" dt:type="enumeration" dt:values="equal notEqual noComparableData">
    <description>What the comparison found.</description>
  </AttributeType>

  <ElementType name="CompareResult" content="eltOnly" model="closed">
    <description>The outcome of a comparison.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="statusFlag" required="yes"/>
    <element type="fdt:StatusInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>An online compare document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one" minOccurs="1" maxOccurs="1">
      <element type="CompareResult"/>
      <element type="fdt:CommunicationError"/>
    </group>
  </ElementType>
</Schema>
