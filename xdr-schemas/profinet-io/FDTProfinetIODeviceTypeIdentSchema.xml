<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIODeviceIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-503-2:2009, clause 10.4">
  <description>Which PROFINET IO devices a DTM supports.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="eltOnly" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="pnioident:busProtocol" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="eltOnly" model="closed">
    <description>Who made the device.</description>
    <attribute type="fdt:manufacturerId" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdTypeID" content="eltOnly" model="closed">
    <description>The type of the device.</description>
    <attribute type="fdt:deviceTypeId" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdDeviceRole" content="eltOnly" model="closed">
    <description>The part that the station plays in the network.</description>
    <attribute type="pnioident:deviceRole" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="pnioident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="IdOrder" content="eltOnly" model="closed">
    <description>The order number of the device.</description>
    <attribute type="pnioident:orderId" required="yes"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="pnioident:softwareRevision" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="pnioident:hardwareRevision" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ProfileID" content="eltOnly" model="closed">
    <description>The application profile that the device follows.</description>
    <attribute type="pnioident:profileID" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ProfileSpecificType" content="eltOnly" model="closed">
    <description>The device's class within its profile.</description>
    <attribute type="pnioident:profileSpecificType" required="no"/>
    <element type="pnioident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceIdentification_DCP" content="eltOnly" model="closed">
    <description>A supported kind of device, described by what DCP tells.</description>
    <attribute type="pnioident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdDeviceRole" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentification_IM" content="eltOnly" model="closed">
    <description>A supported kind of device, described by what DCP and the I&amp;M records tell.</description>
    <attribute type="pnioident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdDeviceRole" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
    <element type="IdOrder" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="ProfileID" minOccurs="1" maxOccurs="1"/>
    <element type="ProfileSpecificType" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentifications" content="eltOnly" model="closed">
    <description>The kinds of device that a DTM supports.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <group order="one" minOccurs="1" maxOccurs="*">
      <element type="DeviceIdentification_DCP" minOccurs="0" maxOccurs="*"/>
      <element type="DeviceIdentification_IM" minOccurs="0" maxOccurs="*"/>
    </group>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A catalogue document.</description>
    <element type="DeviceIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
