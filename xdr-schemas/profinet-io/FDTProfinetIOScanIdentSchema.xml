<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIOScanIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-503-2:2009, clause 10.3">
  <description>What a PROFINET IO scan learns about each device.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="resultState" dt:type="enumeration" dt:values="provisional final error">
    <description>Whether the scan is still running, has finished or has failed.</description>
  </AttributeType>
  <AttributeType name="configuredState" dt:type="enumeration" dt:values="configuredAndPhysicallyAvailable configuredAndNotPhysicallyAvailable availableButNotConfigured notApplicable">
    <description>How the device on the bus compares with the configuration.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="empty" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="pnioident:busProtocol" required="yes"/>
  </ElementType>

  <ElementType name="IdAddress" content="empty" model="closed">
    <description>Where the device is on its bus.</description>
    <attribute type="pnioident:nameOfStation" required="yes"/>
    <attribute type="pnioident:ipAddress" required="no"/>
    <attribute type="pnioident:macAddress" required="yes"/>
    <attribute type="pnioident:ipSubnetMask" required="no"/>
    <attribute type="pnioident:ipDefaultGateway" required="no"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="empty" model="closed">
    <description>Who made the device.</description>
    <attribute type="fdt:manufacturerId" required="yes"/>
  </ElementType>

  <ElementType name="IdTypeID" content="empty" model="closed">
    <description>The type of the device.</description>
    <attribute type="fdt:deviceTypeId" required="yes"/>
  </ElementType>

  <ElementType name="IdDeviceRole" content="empty" model="closed">
    <description>The part that the station plays in the network.</description>
    <attribute type="pnioident:deviceRole" required="yes"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="pnioident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="IdOrder" content="empty" model="closed">
    <description>The order number of the device.</description>
    <attribute type="pnioident:orderId" required="yes"/>
  </ElementType>

  <ElementType name="IdSerialNumber" content="empty" model="closed">
    <description>What tells this device from others of its type.</description>
    <attribute type="pnioident:serialNumber" required="yes"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="empty" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="pnioident:softwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="empty" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="pnioident:hardwareRevision" required="yes"/>
  </ElementType>

  <ElementType name="ProfileID" content="empty" model="closed">
    <description>The application profile that the device follows.</description>
    <attribute type="pnioident:profileID" required="yes"/>
  </ElementType>

  <ElementType name="ProfileSpecificType" content="empty" model="closed">
    <description>The device's class within its profile.</description>
    <attribute type="pnioident:profileSpecificType" required="yes"/>
  </ElementType>

  <ElementType name="ScanIdentification_DCP" content="eltOnly" model="closed">
    <description>A device identified through DCP alone.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdDeviceRole" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentification_IM" content="eltOnly" model="closed">
    <description>A device identified through DCP and its I&amp;M records.</description>
    <attribute type="configuredState" required="no"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdAddress" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdDeviceRole" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
    <element type="IdOrder" minOccurs="1" maxOccurs="1"/>
    <element type="IdSerialNumber" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="ProfileID" minOccurs="1" maxOccurs="1"/>
    <element type="ProfileSpecificType" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ScanIdentifications" content="eltOnly" model="closed">
    <description>The devices that a scan found.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <attribute type="resultState" required="yes"/>
    <group order="one" minOccurs="1" maxOccurs="*">
      <element type="ScanIdentification_DCP" minOccurs="0" maxOccurs="*"/>
      <element type="ScanIdentification_IM" minOccurs="0" maxOccurs="*"/>
    </group>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A scan document.</description>
    <element type="ScanIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
