<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMFunctionCallSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:appId="x-schema:FDTApplicationIdSchema.xml"
    xmlns:func="x-schema:DTMFunctionsSchema.xml"
    xmlns:ops="x-schema:FDTOperationPhaseSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="a frame application's output">
  <description>Calls one entry of a DTM's menu.</description>

  <ElementType name="FDTFunctionCall" content="eltOnly" model="closed">
    <description>The function to run.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="func:functionId" required="no"/>
    <attribute type="ops:operationPhase" required="no"/>
    <element type="appId:ApplicationId" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A function call document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTFunctionCall" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
