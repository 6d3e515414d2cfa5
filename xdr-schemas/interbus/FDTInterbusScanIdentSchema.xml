<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTInterbusScanIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:ibsident="x-schema:FDTInterbusIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-506:2009, clause 11.3">
  <description>What an INTERBUS scan learns about each device.</description>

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
    <attribute type="ibsident:systemNumber" required="yes"/>
    <attribute type="ibsident:segmentNumber" required="yes"/>
    <attribute type="ibsident:positionNumber" required="yes"/>
  </ElementType>

  <ElementType name="IdBusProtocol" content="empty" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="ibsident:busProtocol" required="yes"/>
  </ElementType>

  <ElementType name="TypeIDIBS" content="empty" model="closed">
    <description>The type of a device without PCP: its ident code and its two data lengths.</description>
    <attribute type="ibsident:identCode" required="yes"/>
    <attribute type="ibsident:PALength" required="yes"/>
    <attribute type="ibsident:PDLength" required="yes"/>
  </ElementType>

  <ElementType name="IdTypeID" content="empty" model="closed">
    <description>The type of the device.</description>
    <attribute type="ibsident:deviceName" required="yes"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="empty" model="closed">
    <description>Who made the device.</description>
    <attribute type="ibsident:manufacturerName" required="yes"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="empty" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="ibsident:firmwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="IdentCode" content="empty" model="closed">
    <description>The class of the device.</description>
    <attribute type="ibsident:identCode" required="yes"/>
  </ElementType>

  <ElementType name="ProcessLength" content="empty" model="closed">
    <description>The length of the process data channel.</description>
    <attribute type="ibsident:PDLength" required="yes"/>
  </ElementType>

  <ElementType name="ParamLength" content="empty" model="closed">
    <description>The length of the parameter channel.</description>
    <attribute type="ibsident:PALength" required="yes"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="empty" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="ibsident:hardwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="OrderId" content="empty" model="closed">
    <description>The order number of the device.</description>
    <attribute type="ibsident:orderId" required="yes"/>
  </ElementType>

  <ElementType name="VendorId" content="empty" model="closed">
    <description>The number of the manufacturer.</description>
    <attribute type="ibsident:vendorId" required="yes"/>
  </ElementType>

  <ElementType name="DeviceFamily" content="empty" model="closed">
    <description>The product family of the device.</description>
    <attribute type="ibsident:deviceFamily" required="yes"/>
  </ElementType>

  <ElementType name="PCPVersion" content="empty" model="closed">
    <description>The PCP revision that the device speaks.</description>
    <attribute type="ibsident:pcpVersion" required="yes"/>
  </ElementType>

  <ElementType name="CommProfile" content="empty" model="closed">
    <description>The communication profile of the device.</description>
    <attribute type="ibsident:commProfile" required="yes"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="ibsident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="ScanIdentification_IBS" content="eltOnly" model="closed">
    <description>A scanned device without PCP.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="TypeIDIBS" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentification_IBS_PCP" content="eltOnly" model="closed">
    <description>A scanned device that answered the PCP identify service.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdentCode" minOccurs="1" maxOccurs="1"/>
    <element type="ProcessLength" minOccurs="1" maxOccurs="1"/>
    <element type="ParamLength" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentification_IBS_BASE_PROFILE" content="eltOnly" model="closed">
    <description>A scanned device that follows the base profile.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdentCode" minOccurs="1" maxOccurs="1"/>
    <element type="ProcessLength" minOccurs="1" maxOccurs="1"/>
    <element type="ParamLength" minOccurs="1" maxOccurs="1"/>
    <element type="OrderId" minOccurs="1" maxOccurs="1"/>
    <element type="VendorId" minOccurs="1" maxOccurs="1"/>
    <element type="DeviceFamily" minOccurs="1" maxOccurs="1"/>
    <element type="PCPVersion" minOccurs="1" maxOccurs="1"/>
    <element type="CommProfile" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentifications" content="eltOnly" model="closed">
    <description>The devices that a scan found.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <attribute type="resultState" required="yes"/>
    <group order="one" minOccurs="1" maxOccurs="*">
      <element type="ScanIdentification_IBS" minOccurs="0" maxOccurs="*"/>
      <element type="ScanIdentification_IBS_PCP" minOccurs="0" maxOccurs="*"/>
      <element type="ScanIdentification_IBS_BASE_PROFILE" minOccurs="0" maxOccurs="*"/>
    </group>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A scan document.</description>
    <element type="ScanIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
