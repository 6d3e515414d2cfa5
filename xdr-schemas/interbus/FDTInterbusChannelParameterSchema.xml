<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTInterbusChannelParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:methods="IFdtChannel::GetChannelParameters
        IFdtChannel::SetChannelParameters"
    meta:source="IEC TR 62453-506:2009, clause 10">
  <description>Describes one process value of an INTERBUS device.</description>

  <AttributeType name="index" dt:type="ui2">
    <description>The number of the PCP object.</description>
  </AttributeType>
  <AttributeType name="subIndex" dt:type="ui1">
    <description>The part of the PCP object. Zero is the whole object.</description>
  </AttributeType>
  <AttributeType name="invokeId" dt:type="ui1">
    <description>Tells services that run at the same time apart.</description>
  </AttributeType>
  <AttributeType name="bitLength" dt:type="ui4">
    <description>How many bits the value takes.</description>
  </AttributeType>
  <AttributeType name="bitPosition" dt:type="ui4">
    <description>How many bits of the process data come before the value.</description>
  </AttributeType>
  <AttributeType name="frameApplicationTag" dt:type="string">
    <description>The name by which the frame application shows the channel.</description>
  </AttributeType>
  <AttributeType name="gatewayBusCategory" dt:type="uuid">
    <description>The bus that a gateway channel leads to.</description>
  </AttributeType>
  <AttributeType name="invalidBit" dt:type="ui4">
    <description>The position of the bit that marks the value as invalid.</description>
  </AttributeType>
  <AttributeType name="logic" dt:type="enumeration" dt:values="positive negative">
    <description>Whether a set (positive) or a cleared (negative) status bit means true.</description>
  </AttributeType>
  <AttributeType name="protectedByChannelAssignment" dt:type="boolean">
    <description>True if the frame application has made the channel read-only, usually because it is in use.</description>
  </AttributeType>
  <AttributeType name="simulationBit" dt:type="ui4">
    <description>The position of the bit that marks the value as simulated.</description>
  </AttributeType>
  <AttributeType name="statusChannel" dt:type="boolean">
    <description>True if the channel carries only status.</description>
  </AttributeType>
  <AttributeType name="substituteValueBit" dt:type="ui4">
    <description>The position of the bit that marks the value as a substitute.</description>
  </AttributeType>

  <ElementType name="ProcessAddress" content="empty" model="closed">
    <description>Where the channel lies in the cyclic process data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="bitPosition" required="yes"/>
    <attribute type="bitLength" required="yes"/>
  </ElementType>

  <ElementType name="PcpAddress" content="empty" model="closed">
    <description>The PCP object that holds the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="invokeId" required="yes"/>
    <attribute type="index" required="yes"/>
    <attribute type="subIndex" required="yes"/>
  </ElementType>

  <ElementType name="StatusInformation" content="empty" model="closed">
    <description>Which bits tell the quality of the channel's value.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="logic" required="yes"/>
    <attribute type="invalidBit" required="no"/>
    <attribute type="simulationBit" required="no"/>
    <attribute type="substituteValueBit" required="no"/>
  </ElementType>

  <ElementType name="FDTChannel" content="eltOnly" model="closed" order="seq">
    <description>One process value: its type, its limits and where to find it on the bus.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="fdt:id" required="yes"/>
    <attribute type="protectedByChannelAssignment" required="yes"/>
    <attribute type="fdt:dataType" required="yes"/>
    <attribute type="fdt:signalType" required="yes"/>
    <attribute type="frameApplicationTag" required="no"/>
    <element type="fdt:BitEnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:EnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Unit" minOccurs="0" maxOccurs="1"/>
    <element type="ProcessAddress" minOccurs="0" maxOccurs="1"/>
    <element type="PcpAddress" minOccurs="0" maxOccurs="1"/>
    <element type="StatusInformation" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Alarms" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Ranges" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:SubstituteValue" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDTChannelType" content="eltOnly" model="closed">
    <description>The software component behind the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:VersionInformation" minOccurs="1" maxOccurs="1"/>
    <attribute type="gatewayBusCategory" required="no"/>
    <attribute type="statusChannel" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A channel parameter document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTChannelType" minOccurs="1" maxOccurs="1"/>
    <element type="FDTChannel" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
