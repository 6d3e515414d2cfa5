<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTTopologyImportExportSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:dtmInfo="x-schema:DTMInformationSchema.xml"
    xmlns:dtmParam="x-schema:DTMParameterSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification and a frame application's output">
  <description>The DTM instances of a project, as one frame application exports them for another.</description>

  <AttributeType name="date" dt:type="date"/>
  <AttributeType name="time" dt:type="time"/>
  <AttributeType name="comment" dt:type="string"/>
  <AttributeType name="identifier" dt:type="string">
    <description>Tells the nodes of a project apart.</description>
  </AttributeType>
  <AttributeType name="label" dt:type="string">
    <description>The name that people see.</description>
  </AttributeType>
  <AttributeType name="category" dt:type="string"/>
  <AttributeType name="uuid" dt:type="uuid"/>
  <AttributeType name="progId" dt:type="string">
    <description>The name under which Windows finds the DTM.</description>
  </AttributeType>
  <AttributeType name="systemTag" dt:type="string"/>
  <AttributeType name="dataStream" dt:type="bin.hex"/>
  <AttributeType name="projectName" dt:type="string"/>
  <AttributeType name="propertyName" dt:type="string"/>
  <AttributeType name="propertyValue" dt:type="bin.hex"/>
  <AttributeType name="propertyValueType" dt:type="ui4"/>
  <AttributeType name="frameApplicationTag" dt:type="string"/>
  <AttributeType name="gatewayBusCategory" dt:type="uuid"/>

  <ElementType name="Source" content="empty" model="closed">
    <description>The project that was exported.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="identifier" required="no"/>
    <attribute type="label" required="no"/>
    <attribute type="projectName" required="no"/>
  </ElementType>

  <ElementType name="Description" content="eltOnly" model="closed">
    <description>When the export was made, and of what.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="date" required="no"/>
    <attribute type="time" required="no"/>
    <element type="Source" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ProgId" content="empty" model="closed">
    <description>The component that implements a DTM.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="progId" required="no"/>
  </ElementType>

  <ElementType name="DTM" content="eltOnly" model="closed">
    <description>A DTM, its device type and its place on the bus.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="dtmInfo:FDTVersion" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:VersionInformation" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:DtmDeviceType" minOccurs="0" maxOccurs="1"/>
    <element type="dtmParam:BusInformation" minOccurs="0" maxOccurs="1"/>
    <element type="ProgId" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DTMNode" content="eltOnly" model="closed">
    <description>One DTM instance.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="identifier" required="no"/>
    <attribute type="label" required="no"/>
    <element type="DTM" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="BTMNode" content="mixed" model="open">
    <description>One block type manager. Its content is not known, and is kept as it comes.</description>
    <attribute type="fdt:nodeId" required="no"/>
  </ElementType>

  <ElementType name="ChannelSubNodes" content="eltOnly" model="closed">
    <description>The instances below a channel. The element that holds this one is not known.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DTMNode" minOccurs="0" maxOccurs="*"/>
    <element type="BTMNode" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="StructuringSubNodes" content="eltOnly" model="closed">
    <description>The instances of a network or folder.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DTMNode" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="StructuringNode" content="eltOnly" model="closed">
    <description>A network or folder.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="identifier" required="no"/>
    <attribute type="label" required="no"/>
    <element type="StructuringSubNodes" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A topology export.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="Description" minOccurs="0" maxOccurs="1"/>
    <element type="StructuringNode" minOccurs="0" maxOccurs="*"/>
  </ElementType>
</Schema>
