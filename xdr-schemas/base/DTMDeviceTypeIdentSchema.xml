<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMDeviceTypeIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:ident="x-schema:DTMIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="the annexes' stylesheets">
  <description>The protocol-neutral form of a catalogue: which devices a DTM supports.</description>

  <ElementType name="IdBusProtocol" content="eltOnly" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdBusProtocolVersion" content="eltOnly" model="closed">
    <description>The revision of the protocol.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="eltOnly" model="closed">
    <description>Who made the device.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdTypeID" content="eltOnly" model="closed">
    <description>The type of the device.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdHardwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's hardware.</description>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdValue" content="eltOnly" model="closed">
    <description>A value that only some protocols have.</description>
    <attribute type="ident:name" required="yes"/>
    <attribute type="ident:value" required="no"/>
    <attribute type="ident:protocolSpecificName" required="no"/>
    <element type="ident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdValues" content="eltOnly" model="closed">
    <description>The values that only some protocols have.</description>
    <element type="IdValue" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceIdentification" content="eltOnly" model="closed">
    <description>One kind of device that a DTM supports.</description>
    <attribute type="ident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="0" maxOccurs="1"/>
    <element type="IdBusProtocolVersion" minOccurs="0" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="0" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="0" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="0" maxOccurs="1"/>
    <element type="IdHardwareRevision" minOccurs="0" maxOccurs="1"/>
    <element type="IdValues" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentifications" content="eltOnly" model="closed">
    <description>The kinds of device that a DTM supports.</description>
    <attribute type="fdt:busCategory" required="no"/>
    <element type="DeviceIdentification" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A protocol-neutral catalogue document.</description>
    <element type="DeviceIdentifications" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
