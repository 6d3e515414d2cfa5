<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IDtmParameter::GetParameters
        IDtmParameter::SetParameters"
    meta:source="FDT 1.2.1 specification and DTM output">
  <description>The data of one DTM instance.</description>

  <AttributeType name="slaveAddress" dt:type="ui4">
    <description>The address of the device on its bus.</description>
  </AttributeType>
  <AttributeType name="busAddress" dt:type="ui4" meta:late="yes"/>
  <AttributeType name="moduleId" dt:type="ui4" meta:late="yes"/>
  <AttributeType name="moduleTypeId" dt:type="ui4" meta:late="yes"/>
  <AttributeType name="busMasterConfigurationPart" dt:type="bin.hex" meta:late="yes"/>
  <AttributeType name="configurationData" dt:type="bin.hex" meta:late="yes"/>

  <ElementType name="SlaveAddress" content="empty" model="closed">
    <description>A numeric bus address.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="slaveAddress" required="yes"/>
  </ElementType>

  <ElementType name="UserDefinedBus" content="eltOnly" model="open">
    <description>Bus data in the protocol's own elements.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>

  <ElementType name="BusInformation" content="eltOnly" model="closed">
    <description>Where the device is on its bus. A numeric address may be an attribute or a child.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="slaveAddress" required="no" meta:twin="SlaveAddress"/>
    <attribute type="fdt:busCategory" required="no" meta:late="yes"/>
    <attribute type="busAddress" required="no" meta:late="yes"/>
    <attribute type="busMasterConfigurationPart" required="no" meta:late="yes"/>
    <element type="SlaveAddress" minOccurs="0" maxOccurs="*"/>
    <element type="UserDefinedBus" minOccurs="0" maxOccurs="1"/>
    <element type="BusRedundancy" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="ExportedVariables" content="eltOnly" model="closed">
    <description>The parameters that the DTM exposes.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:DtmVariables" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmDevice" content="eltOnly" model="closed">
    <description>The device that the DTM instance stands for.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="no"/>
    <element type="fdt:ChannelReferences" minOccurs="0" maxOccurs="1"/>
    <element type="BusInformation" minOccurs="0" maxOccurs="1"/>
    <element type="ExportedVariables" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A parameter document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:storageState" required="no"/>
    <attribute type="fdt:dataSetState" required="no"/>
    <attribute type="fdt:modifiedInDevice" required="no"/>
    <element type="fdt:DtmDeviceType" minOccurs="0" maxOccurs="1"/>
    <element type="DtmDevice" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="BusRedundancy" content="mixed" model="open" meta:late="yes">
    <description>The addresses of a redundant device. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>
</Schema>
