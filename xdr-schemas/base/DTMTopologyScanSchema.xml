<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMTopologyScanSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IDtmEvents::OnScanResponse"
    meta:source="the annexes' examples and DTM output">
  <description>The list of devices that a communication DTM found.</description>

  <ElementType name="TopologyScan" content="eltOnly" model="open">
    <description>The scanned devices, each an element of its protocol's device schema.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>
</Schema>
