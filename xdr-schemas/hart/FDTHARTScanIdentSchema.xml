<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTHARTScanIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:hartident="x-schema:FDTHARTIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-509:2009, clause 11.3">
  <description>What a HART scan learns about each device.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="resultState" dt:type="enumeration" dt:values="provisional final error">
    <description>Whether the scan is still running, has finished or has failed.</description>
  </AttributeType>
  <AttributeType name="configuredState" dt:type="enumeration" dt:values="configuredAndPhysicallyAvailable configuredAndNotPhysicallyAvailable availableButNotConfigured notApplicable">
    <description>How the device on the bus compares with the configuration.</description>
  </AttributeType>

  <ElementType name="IdAddress" content="empty" model="closed">
    <description>Where the device is on its bus.</description>
    <attribute type="hartident:shortAddress" required="yes"/>
  </ElementType>

  <ElementType name="IdBusProtocol" content="empty" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="hartident:busProtocol" required="yes"/>
  </ElementType>

  <ElementType name="IdBusProtocolVersion" content="empty" model="closed">
    <description>The revision of the protocol.</description>
    <attribute type="hartident:universalCommandRevisionLevel" required="yes"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="empty" model="closed">
    <description>Who made the device.</description>
    <attribute type="hartident:manufacturerIdentificationCode" required="yes"/>
  </ElementType>

  <ElementType name="IdTypeID" content="empty" model="closed">
    <description>The type of the device.</description>
    <attribute type="hartident:deviceTypeID" required="yes"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="empty" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="hartident:softwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="empty" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="hartident:hardwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="IdTag" content="empty" model="closed">
    <description>The name that the plant gave the device.</description>
    <attribute type="hartident:tag" required="yes"/>
  </ElementType>

  <ElementType name="IdSerialNumber" content="empty" model="closed">
    <description>What tells this device from others of its type.</description>
    <attribute type="hartident:deviceID" required="yes"/>
  </ElementType>

  <ElementType name="DeviceCommandRevisionLevel" content="empty" model="closed">
    <description>The revision of the device's own command set.</description>
    <attribute type="hartident:deviceCommandRevisionLevel" required="yes"/>
  </ElementType>

  <ElementType name="DeviceFlag" content="empty" model="closed">
    <description>The flags byte of command 0.</description>
    <attribute type="hartident:deviceFlag" required="yes"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="hartident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="ScanIdentification" content="eltOnly" model="closed">
    <description>One scanned device.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocolVersion" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdTag" minOccurs="1" maxOccurs="1"/>
    <element type="IdSerialNumber" minOccurs="1" maxOccurs="1"/>
    <element type="DeviceCommandRevisionLevel" minOccurs="1" maxOccurs="1"/>
    <element type="DeviceFlag" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentifications" content="eltOnly" model="closed">
    <description>The devices that a scan found.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <attribute type="resultState" required="yes"/>
    <element type="ScanIdentification" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A scan document.</description>
    <element type="ScanIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
