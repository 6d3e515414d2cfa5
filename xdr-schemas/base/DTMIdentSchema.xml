<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="the annexes' stylesheets">
  <description>The attributes that protocol-neutral scan and catalogue documents share.</description>

  <AttributeType name="idDTMSupportLevel" dt:type="enumeration" dt:values="genericSupport profileSupport blockspecificProfileSupport specificSupport identSupport">
    <description>How fully the DTM supports such a device.</description>
  </AttributeType>
  <AttributeType name="name" dt:type="string">
    <description>Tells the further identification values apart.</description>
  </AttributeType>
  <AttributeType name="value" dt:type="string"/>
  <AttributeType name="protocolSpecificName" dt:type="string">
    <description>What the protocol calls this value.</description>
  </AttributeType>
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
