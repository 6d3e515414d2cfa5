<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="DTMProfinetIODeviceSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:methods="IDtmEvents::OnScanResponse"
    meta:source="IEC TR 62453-503-2:2009, clause 10.2">
  <description>PROFINET IO entries of a topology scan.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="nameOfStation" dt:type="string">
    <description>The name by which DCP finds the station.</description>
  </AttributeType>
  <AttributeType name="ipAddress" dt:type="string"/>
  <AttributeType name="ipSubnetMask" dt:type="string"/>
  <AttributeType name="ipDefaultGateway" dt:type="string"/>
  <AttributeType name="macAddress" dt:type="string"/>
  <AttributeType name="dynIpAddress" dt:type="string">
    <description>Whether the IP address is assigned dynamically.</description>
  </AttributeType>
  <AttributeType name="deviceRole" dt:type="enumeration" dt:values="IO_Controller IO_Device IO_MultiDevice IO_Supervisor"/>

  <ElementType name="ProfinetIODevice" content="eltOnly" model="closed">
    <description>A PROFINET IO device that a topology scan found.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="schemaVersion" required="no"/>
    <attribute type="nameOfStation" required="yes"/>
    <attribute type="ipAddress" required="yes"/>
    <attribute type="ipSubnetMask" required="yes"/>
    <attribute type="ipDefaultGateway" required="yes"/>
    <attribute type="macAddress" required="yes"/>
    <attribute type="deviceRole" required="yes"/>
    <attribute type="fdt:deviceTypeId" required="yes"/>
    <attribute type="fdt:manufacturerId" required="yes"/>
    <element type="fdt:VersionInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
