<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMScanIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:ident="x-schema:DTMIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="the annexes' stylesheets">
  <description>The protocol-neutral form of a scan.</description>

  <AttributeType name="resultState" dt:type="enumeration" dt:values="provisional final error">
    <description>Whether the scan is still running, has finished or has failed.</description>
  </AttributeType>
  <AttributeType name="configuredState" dt:type="enumeration" dt:values="configuredAndPhysicallyAvailable configuredAndNotPhysicallyAvailable availableButNotConfigured notApplicable">
    <description>How the device on the bus compares with the configuration.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="empty" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdBusProtocolVersion" content="empty" model="closed">
    <description>The revision of the protocol.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdAddress" content="empty" model="closed">
    <description>Where the device is on its bus.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="empty" model="closed">
    <description>Who made the device.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdTypeID" content="empty" model="closed">
    <description>The type of the device.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="empty" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="empty" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdDeviceTag" content="empty" model="closed">
    <description>The name that the plant gave the device.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdSerialNumber" content="empty" model="closed">
    <description>What tells this device from others of its type.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdValue" content="empty" model="closed">
    <description>A value that only some protocols have.</description>
    <attribute type="ident:name" required="yes"/>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
  </ElementType>

  <ElementType name="IdValues" content="eltOnly" model="closed">
    <description>The values that only some protocols have.</description>
    <element type="IdValue" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ScanIdentification" content="eltOnly" model="closed">
    <description>One scanned device.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="0" maxOccurs="1"/>
    <element type="IdBusProtocolVersion" minOccurs="0" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="0" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="0" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="0" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="0" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="0" maxOccurs="1"/>
    <element type="IdDeviceTag" minOccurs="0" maxOccurs="1"/>
    <element type="IdSerialNumber" minOccurs="0" maxOccurs="1"/>
    <element type="IdValues" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentifications" content="eltOnly" model="closed">
    <description>The devices that a scan found.</description>
    <attribute type="fdt:busCategory" required="no"/>
    <attribute type="resultState" required="yes"/>
    <element type="ScanIdentification" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A protocol-neutral scan document.</description>
    <element type="ScanIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
