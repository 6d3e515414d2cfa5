<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTHARTDeviceIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:hartident="x-schema:FDTHARTIdentSchema.xml"
    xmlns:ident="x-schema:DTMIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-509:2009, clause 11.4">
  <description>Which HART devices a DTM supports.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="eltOnly" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="hartident:busProtocol" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdBusProtocolVersion" content="eltOnly" model="closed">
    <description>The revision of the protocol.</description>
    <attribute type="hartident:universalCommandRevisionLevel" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="eltOnly" model="closed">
    <description>Who made the device.</description>
    <attribute type="hartident:manufacturerIdentificationCode" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdTypeID" content="eltOnly" model="closed">
    <description>The type of the device.</description>
    <attribute type="hartident:deviceTypeID" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="hartident:softwareRevision" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="hartident:hardwareRevision" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceCommandRevisionLevel" content="eltOnly" model="closed">
    <description>The revision of the device's own command set.</description>
    <attribute type="hartident:deviceCommandRevisionLevel" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceFlag" content="eltOnly" model="closed">
    <description>The flags byte of command 0.</description>
    <attribute type="hartident:deviceFlag" required="no"/>
    <element type="hartident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ManufacturerSpecificExtension" content="empty" model="closed">
    <description>Further identification, in a form that the manufacturer chooses.</description>
    <attribute type="hartident:manufacturerSpecificExtension" required="yes"/>
  </ElementType>

  <ElementType name="DeviceIdentification" content="eltOnly" model="closed">
    <description>One kind of device that a DTM supports.</description>
    <attribute type="hartident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdBusProtocolVersion" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="DeviceCommandRevisionLevel" minOccurs="1" maxOccurs="1"/>
    <element type="DeviceFlag" minOccurs="1" maxOccurs="1"/>
    <element type="ManufacturerSpecificExtension" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceIdentifications" content="eltOnly" model="closed">
    <description>The kinds of device that a DTM supports.</description>
    <attribute type="fdt:busCategory" required="yes"/>
    <element type="DeviceIdentification" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A catalogue document.</description>
    <element type="DeviceIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
