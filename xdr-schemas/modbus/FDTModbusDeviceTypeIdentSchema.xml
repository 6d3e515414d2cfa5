<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTModbusDeviceTypeIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:modbusident="x-schema:FDTModbusIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="FDT Group Modbus annex 1.0">
  <description>Which Modbus devices a DTM supports.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.0">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>

  <ElementType name="IdBusProtocol" content="empty" model="closed">
    <description>The protocol, or the identification method within it.</description>
    <attribute type="modbusident:protocolName" required="yes"/>
  </ElementType>

  <ElementType name="IdManufacturer" content="eltOnly" model="closed">
    <description>Who made the device.</description>
    <attribute type="modbusident:vendorName" required="yes"/>
    <element type="modbusident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdTypeID" content="eltOnly" model="closed">
    <description>The type of the device.</description>
    <attribute type="modbusident:productCode" required="yes"/>
    <element type="modbusident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdSoftwareRevision" content="eltOnly" model="closed">
    <description>The revision of the device's software.</description>
    <attribute type="modbusident:majorMinorRevision" required="yes"/>
    <element type="modbusident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdValue" content="eltOnly" model="closed">
    <description>One optional identification object.</description>
    <attribute type="modbusident:name" required="yes"/>
    <attribute type="modbusident:value" required="no"/>
    <attribute type="modbusident:protocolSpecificName" required="yes"/>
    <element type="modbusident:RegExpr" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="IdValues" content="eltOnly" model="closed">
    <description>The optional identification objects.</description>
    <element type="IdValue" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceIdentification" content="eltOnly" model="closed">
    <description>One kind of device that a DTM supports.</description>
    <attribute type="modbusident:idDTMSupportLevel" required="yes"/>
    <element type="IdBusProtocol" minOccurs="1" maxOccurs="1"/>
    <element type="IdManufacturer" minOccurs="1" maxOccurs="1"/>
    <element type="IdTypeID" minOccurs="1" maxOccurs="1"/>
    <element type="IdSoftwareRevision" minOccurs="1" maxOccurs="1"/>
    <element type="IdValues" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DeviceIdentifications" content="eltOnly" model="closed">
    <description>The kinds of device that a DTM supports.</description>
    <element type="DeviceIdentification" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A catalogue document.</description>
    <element type="DeviceIdentifications"/>
  </ElementType>
</Schema>
