<?xml version="1.0"?>
<Schema name="FDTPumpCommunicationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <description>The messages of a made-up pump protocol.</description>

  <AttributeType name="rpm" dt:type="ui2"/>
  <AttributeType name="direction" dt:type="enumeration" dt:values="forward reverse" default="forward"/>
  <AttributeType name="station" dt:type="ui1"/>
  <AttributeType name="accepted" dt:type="boolean"/>
  <AttributeType name="communicationReference" dt:type="uuid"/>

  <ElementType name="ConnectRequest" content="empty" model="closed">
    <attribute type="fdt:nodeId"/>
    <attribute type="station" required="yes"/>
  </ElementType>
  <ElementType name="ConnectResponse" content="empty" model="closed">
    <attribute type="fdt:nodeId"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>
  <ElementType name="DisconnectRequest" content="empty" model="closed">
    <attribute type="fdt:nodeId"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>
  <ElementType name="DisconnectResponse" content="empty" model="closed">
    <attribute type="fdt:nodeId"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>
  <ElementType name="Abort" content="empty" model="closed">
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="SetSpeed" content="eltOnly" model="closed">
    <description>Asks the pump to run at a speed.</description>
    <attribute type="fdt:nodeId"/>
    <attribute type="rpm" required="yes"/>
    <attribute type="direction"/>
    <attribute type="communicationReference"/>
    <element type="fdt:CommunicationData" minOccurs="0"/>
  </ElementType>
  <ElementType name="SpeedResponse" content="empty" model="closed">
    <description>The speed at which the pump runs now.</description>
    <attribute type="fdt:nodeId"/>
    <attribute type="accepted" required="yes"/>
    <attribute type="rpm" required="yes"/>
    <attribute type="direction"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed" order="one">
    <element type="ConnectRequest"/>
    <element type="ConnectResponse"/>
    <element type="DisconnectRequest"/>
    <element type="DisconnectResponse"/>
    <element type="Abort"/>
    <element type="SetSpeed"/>
    <element type="SpeedResponse"/>
    <element type="fdt:CommunicationError"/>
  </ElementType>
</Schema>
