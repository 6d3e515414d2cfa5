<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="DTMHARTDeviceSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:fdthart="x-schema:FDTHARTCommunicationSchema.xml"
    xmlns:dtminfo="x-schema:DTMInformationSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:prefix="fdthartdevice"
    meta:methods="IDtmEvents::OnScanResponse"
    meta:source="IEC TR 62453-509:2009, clause 11.2">
  <description>HART entries of a topology scan.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>

  <ElementType name="HARTDevice" content="eltOnly" model="closed">
    <description>A HART device that a topology scan found.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="schemaVersion" required="no"/>
    <element type="fdthart:LongAddress" minOccurs="0" maxOccurs="1"/>
    <attribute type="fdthart:manufacturerId" required="no"/>
    <attribute type="fdthart:deviceTypeId" required="no"/>
    <attribute type="fdt:subDeviceType" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="fdthart:shortAddress" required="no"/>
  </ElementType>
</Schema>
