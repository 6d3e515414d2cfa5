<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTModbusIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>The attributes of Modbus catalogue documents.</description>

  <AttributeType name="protocolName" dt:type="string" default="protocol_Modbus"/>
  <AttributeType name="idDTMSupportLevel" dt:type="enumeration" dt:values="genericSupport profileSupport blockspecificProfileSupport specificSupport identSupport">
    <description>How fully the DTM supports such a device.</description>
  </AttributeType>
  <AttributeType name="vendorName" dt:type="string">
    <description>Identification object 0.</description>
  </AttributeType>
  <AttributeType name="productCode" dt:type="string">
    <description>Identification object 1.</description>
  </AttributeType>
  <AttributeType name="majorMinorRevision" dt:type="string">
    <description>Identification object 2.</description>
  </AttributeType>
  <AttributeType name="name" dt:type="enumeration" dt:values="ProductName ModelName VendorURL UserApplicationName">
    <description>Which optional identification object this is.</description>
  </AttributeType>
  <AttributeType name="protocolSpecificName" dt:type="enumeration" dt:values="ProductName ModelName VendorURL UserApplicationName">
    <description>What Modbus calls the object.</description>
  </AttributeType>
  <AttributeType name="value" dt:type="string"/>
  <AttributeType name="match" dt:type="string">
    <description>A pattern that accepts a value.</description>
  </AttributeType>
  <AttributeType name="nomatch" dt:type="string">
    <description>A pattern that rejects a value.</description>
  </AttributeType>

  <ElementType name="RegExpr" content="empty" model="closed">
    <description>A pattern that a scanned value must, or must not, satisfy.</description>
    <attribute type="match" required="no"/>
    <attribute type="nomatch" required="no"/>
  </ElementType>
</Schema>
