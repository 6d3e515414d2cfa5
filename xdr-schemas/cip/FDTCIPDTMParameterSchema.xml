<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTCIPDTMParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:cip="x-schema:DTMCIPDataTypeSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IDtmParameter::GetParameters
        IDtmParameter::SetParameters"
    meta:source="CIP annex and a frame application's output">
  <description>A CIP device and its connections. It goes into UserDefinedBus of a parameter document.</description>

  <AttributeType name="producedConnectionSize" dt:type="ui2"/>
  <AttributeType name="consumedConnectionSize" dt:type="ui2"/>
  <AttributeType name="expectedPacketRate" dt:type="ui2"/>
  <AttributeType name="inhibitTime" dt:type="ui2"/>
  <AttributeType name="compoNetIOLength" dt:type="ui2"/>
  <AttributeType name="compoNetIOLengthUnit" dt:type="ui1"/>
  <AttributeType name="rpi" dt:type="ui4">
    <description>The requested packet interval.</description>
  </AttributeType>
  <AttributeType name="connectionNameString" dt:type="string"/>
  <AttributeType name="helpString" dt:type="string"/>
  <AttributeType name="class0" dt:type="boolean" default="0"/>
  <AttributeType name="class1" dt:type="boolean" default="0"/>
  <AttributeType name="class2" dt:type="boolean" default="0"/>
  <AttributeType name="class3" dt:type="boolean" default="0"/>
  <AttributeType name="class4" dt:type="boolean" default="0"/>
  <AttributeType name="class5" dt:type="boolean"/>
  <AttributeType name="class6" dt:type="boolean"/>
  <AttributeType name="triggerCyclic" dt:type="boolean"/>
  <AttributeType name="triggerChangeOfState" dt:type="boolean"/>
  <AttributeType name="triggerApplication" dt:type="boolean"/>
  <AttributeType name="server" dt:type="boolean"/>
  <AttributeType name="transportTypeExclusiveOwner" dt:type="boolean"/>
  <AttributeType name="fixedSizeSupported" dt:type="boolean"/>
  <AttributeType name="variableSizeSupported" dt:type="boolean"/>
  <AttributeType name="connectionTypeNULL" dt:type="boolean"/>
  <AttributeType name="connectionTypeMulticast" dt:type="boolean"/>
  <AttributeType name="connectionTypePoint2Point" dt:type="boolean"/>
  <AttributeType name="priorityLow" dt:type="boolean"/>
  <AttributeType name="priorityHigh" dt:type="boolean"/>
  <AttributeType name="priorityScheduled" dt:type="boolean"/>
  <AttributeType name="realTimeTransferFormat" dt:type="i8"/>

  <ElementType name="Size" content="eltOnly" model="closed">
    <description>A length of data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="cip:Constant" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Config" content="eltOnly" model="closed">
    <description>Configuration data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="Size" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Config1" content="eltOnly" model="closed">
    <description>The first part of a connection's configuration.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="Config" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Config2" content="eltOnly" model="closed">
    <description>The second part of a connection's configuration.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="Config" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="TransportTypeExclusiveOwner" content="empty" model="closed">
    <description>Marks a connection that alone controls the outputs.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="transportTypeExclusiveOwner" required="no"/>
  </ElementType>

  <ElementType name="TriggerAndTransport" content="eltOnly" model="closed">
    <description>How data is carried, and what makes it be sent.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="class0" required="no"/>
    <attribute type="class1" required="no"/>
    <attribute type="class2" required="no"/>
    <attribute type="class3" required="no"/>
    <attribute type="class4" required="no"/>
    <attribute type="class5" required="no"/>
    <attribute type="class6" required="no"/>
    <attribute type="triggerCyclic" required="no"/>
    <attribute type="triggerChangeOfState" required="no"/>
    <attribute type="triggerApplication" required="no"/>
    <attribute type="server" required="no"/>
    <element type="TransportTypeExclusiveOwner" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ConnectionParameters" content="empty" model="closed">
    <description>The settings of one direction.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fixedSizeSupported" required="no"/>
    <attribute type="variableSizeSupported" required="no"/>
    <attribute type="realTimeTransferFormat" required="no"/>
    <attribute type="connectionTypeNULL" required="no"/>
    <attribute type="connectionTypeMulticast" required="no"/>
    <attribute type="connectionTypePoint2Point" required="no"/>
    <attribute type="priorityLow" required="no"/>
    <attribute type="priorityHigh" required="no"/>
    <attribute type="priorityScheduled" required="no"/>
  </ElementType>

  <ElementType name="Originator2TargetParameters" content="eltOnly" model="closed">
    <description>The direction towards the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="rpi" required="no"/>
    <element type="ConnectionParameters" minOccurs="0" maxOccurs="1"/>
    <element type="Size" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Target2OriginatorParameters" content="eltOnly" model="closed">
    <description>The direction from the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="rpi" required="no"/>
    <element type="ConnectionParameters" minOccurs="0" maxOccurs="1"/>
    <element type="Size" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="CIPConnection" content="eltOnly" model="closed">
    <description>One I/O connection.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="connectionNameString" required="no"/>
    <attribute type="helpString" required="no"/>
    <attribute type="cip:ePath" required="no"/>
    <element type="Config1" minOccurs="0" maxOccurs="1"/>
    <element type="Config2" minOccurs="0" maxOccurs="1"/>
    <element type="TriggerAndTransport" minOccurs="0" maxOccurs="1"/>
    <element type="Originator2TargetParameters" minOccurs="0" maxOccurs="1"/>
    <element type="Target2OriginatorParameters" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="PossibleConnections" content="mixed" model="open">
    <description>The connections that the device offers. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>

  <ElementType name="CurrentConnections" content="eltOnly" model="closed">
    <description>The connections in use.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="CIPConnection" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="AssemblyMemberDefinitions" content="mixed" model="open">
    <description>The members of the device's assemblies. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>

  <ElementType name="CIPNode" content="eltOnly" model="closed">
    <description>One device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="cip:CIPDeviceIdentity" minOccurs="0" maxOccurs="1"/>
    <element type="cip:CIPNodeID" minOccurs="0" maxOccurs="1"/>
    <element type="PossibleConnections" minOccurs="0" maxOccurs="1"/>
    <element type="CurrentConnections" minOccurs="0" maxOccurs="1"/>
    <element type="AssemblyMemberDefinitions" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
