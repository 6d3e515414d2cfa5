<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTOperationPhaseSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's or DTM's source code">
  <description>Which stage of its life a plant is in.</description>

  <AttributeType name="operationPhase" dt:type="string">
    <description>The stage. The one spelling that is known is notSupported.</description>
  </AttributeType>

  <ElementType name="FDT" content="empty" model="closed">
    <description>An operation phase document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="operationPhase" required="no"/>
  </ElementType>
</Schema>
