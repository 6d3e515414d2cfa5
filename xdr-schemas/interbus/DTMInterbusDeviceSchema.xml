<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="DTMInterbusDeviceSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:prefix="fdtinterbusdevice"
    meta:methods="IDtmEvents::OnScanResponse"
    meta:source="IEC TR 62453-506:2009, clause 11.2">
  <description>INTERBUS entries of a topology scan.</description>

  <AttributeType name="systemNumber" dt:type="ui1">
    <description>The first part of an INTERBUS address: the bus system.</description>
  </AttributeType>
  <AttributeType name="segmentNumber" dt:type="ui1">
    <description>The second part of an INTERBUS address: the bus segment.</description>
  </AttributeType>
  <AttributeType name="positionNumber" dt:type="ui1">
    <description>The third part of an INTERBUS address: the place within the segment.</description>
  </AttributeType>
  <AttributeType name="identCode" dt:type="ui1">
    <description>The class of the device, such as digital input.</description>
  </AttributeType>
  <AttributeType name="PALength" dt:type="ui1">
    <description>The length of the parameter channel.</description>
  </AttributeType>
  <AttributeType name="PDLength" dt:type="ui1">
    <description>The length of the process data channel.</description>
  </AttributeType>

  <ElementType name="InterbusDevice" content="mixed" model="closed">
    <description>An INTERBUS device that a topology scan found.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="systemNumber" required="yes"/>
    <attribute type="segmentNumber" required="yes"/>
    <attribute type="positionNumber" required="yes"/>
    <attribute type="identCode" required="yes"/>
    <attribute type="PALength" required="yes"/>
    <attribute type="PDLength" required="yes"/>
    <element type="fdt:VersionInformation" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
