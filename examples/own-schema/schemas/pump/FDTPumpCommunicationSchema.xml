<?xml version="1.0"?>
<Schema name="FDTPumpCommunicationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <description>The messages of a made-up pump protocol.</description>

  <AttributeType name="rpm" dt:type="ui2"/>
  <AttributeType name="direction" dt:type="enumeration" dt:values="forward reverse" default="forward"/>

  <ElementType name="SetSpeed" content="eltOnly" model="closed">
    <description>Asks the pump to run at a speed.</description>
    <attribute type="fdt:nodeId"/>
    <attribute type="rpm" required="yes"/>
    <attribute type="direction"/>
    <element type="fdt:CommunicationData" minOccurs="0"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed" order="one">
    <element type="SetSpeed"/>
    <element type="fdt:CommunicationError"/>
  </ElementType>
</Schema>
