<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTInterbusDeviceIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:ibsident="x-schema:FDTInterbusIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-506:2009, clause 11.4">
  <description>Which INTERBUS devices a DTM supports.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="eltOnly" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="ibsident:busProtocol" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="TypeIDIBS" content="eltOnly" model="closed">
    <description>The type of a device without PCP: its ident code and its two data lengths.</description>
    <attribute type="ibsident:identCode" required="no"/>
    <attribute type="ibsident:PALength" required="no"/>
    <attribute type="ibsident:PDLength" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdTypeID" content="eltOnly" model="closed">
    <description>The type of the device.</description>
    <attribute type="ibsident:deviceName" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="eltOnly" model="closed">
    <description>Who made the device.</description>
    <attribute type="ibsident:manufacturerName" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="ibsident:firmwareRevision" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdentCode" content="eltOnly" model="closed">
    <description>The class of the device.</description>
    <attribute type="ibsident:identCode" required="yes"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ProcessLength" content="eltOnly" model="closed">
    <description>The length of the process data channel.</description>
    <attribute type="ibsident:PDLength" required="yes"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ParamLength" content="eltOnly" model="closed">
    <description>The length of the parameter channel.</description>
    <attribute type="ibsident:PALength" required="yes"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="ibsident:hardwareRevision" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="OrderId" content="eltOnly" model="closed">
    <description>The order number of the device.</description>
    <attribute type="ibsident:orderId" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="VendorId" content="eltOnly" model="closed">
    <description>The number of the manufacturer.</description>
    <attribute type="ibsident:vendorId" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceFamily" content="eltOnly" model="closed">
    <description>The product family of the device.</description>
    <attribute type="ibsident:deviceFamily" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="PCPVersion" content="eltOnly" model="closed">
    <description>The PCP revision that the device speaks.</description>
    <attribute type="ibsident:pcpVersion" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="CommProfile" content="eltOnly" model="closed">
    <description>The communication profile of the device.</description>
    <attribute type="ibsident:commProfile" required="no"/>
    <element type="ibsident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="ibsident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="DeviceIdentification_IBS" content="eltOnly" model="closed">
    <description>A supported kind of device without PCP.</description>
    <attribute type="ibsident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="TypeIDIBS" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentification_IBS_PCP" content="eltOnly" model="closed">
    <description>A supported kind of PCP device.</description>
    <attribute type="ibsident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdentCode" minOccurs="1" maxOccurs="1"/>
    <element type="ProcessLength" minOccurs="1" maxOccurs="1"/>
    <element type="ParamLength" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentification_IBS_BASE_PROFILE" content="eltOnly" model="closed">
    <description>A supported kind of base profile device.</description>
    <attribute type="ibsident:idDTMSupportLevel" required="yes"/>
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

  <ElementType name="DeviceIdentifications" content="eltOnly" model="closed">
    <description>The kinds of device that a DTM supports.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <group order="one" minOccurs="1" maxOccurs="*">
      <element type="DeviceIdentification_IBS" minOccurs="0" maxOccurs="*"/>
      <element type="DeviceIdentification_IBS_PCP" minOccurs="0" maxOccurs="*"/>
      <element type="DeviceIdentification_IBS_BASE_PROFILE" minOccurs="0" maxOccurs="*"/>
    </group>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A catalogue document.</description>
    <element type="DeviceIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
