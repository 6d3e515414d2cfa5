<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTBasicChannelParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IFdtChannel::GetChannelParameters
        IFdtChannel::SetChannelParameters"
    meta:source="a frame application's or DTM's source code">
  <description>A channel that only communicates, in any protocol.</description>

  <AttributeType name="gatewayBusCategory" dt:type="uuid">
    <description>The protocol that the channel offers.</description>
  </AttributeType>

  <ElementType name="FDTChannelType" content="eltOnly" model="closed">
    <description>The kind of channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="gatewayBusCategory" required="no"/>
    <element type="fdt:VersionInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDTBasicChannel" content="empty" model="closed">
    <description>The channel itself.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="no"/>
    <attribute type="fdt:id" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A basic channel document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTChannelType" minOccurs="0" maxOccurs="1"/>
    <element type="FDTBasicChannel" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
