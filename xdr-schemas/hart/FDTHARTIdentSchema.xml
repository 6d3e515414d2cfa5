<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTHARTIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-509:2009, clause 11.1">
  <description>The attributes that HART scan and catalogue documents share.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="busProtocol" dt:type="enumeration" dt:values="HART">
    <description>The protocol, or the identification method within it.</description>
  </AttributeType>
  <AttributeType name="universalCommandRevisionLevel" dt:type="ui1">
    <description>The major HART revision: byte 4 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="shortAddress" dt:type="ui1">
    <description>The polling address.</description>
  </AttributeType>
  <AttributeType name="manufacturerIdentificationCode" dt:type="ui1">
    <description>Byte 1 of the reply to command 0; from HART 7, bytes 17 and 18.</description>
  </AttributeType>
  <AttributeType name="deviceTypeID" dt:type="ui1">
    <description>Byte 2 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="softwareRevision" dt:type="ui1">
    <description>Byte 6 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="hardwareRevision" dt:type="float">
    <description>Byte 7 of the reply to command 0: its upper five bits before the point, its lower three after.</description>
  </AttributeType>
  <AttributeType name="tag" dt:type="string">
    <description>The first six bytes of the reply to command 13, unpacked.</description>
  </AttributeType>
  <AttributeType name="deviceID" dt:type="ui4">
    <description>Bytes 9 to 11 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="deviceCommandRevisionLevel" dt:type="ui1">
    <description>Byte 5 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="deviceFlag" dt:type="ui1">
    <description>Byte 8 of the reply to command 0.</description>
  </AttributeType>
  <AttributeType name="manufacturerSpecificExtension" dt:type="string"/>
  <AttributeType name="idDTMSupportLevel" dt:type="enumeration" dt:values="genericSupport profileSupport blockspecificProfileSupport specificSupport identSupport">
    <description>How fully the DTM supports such a device.</description>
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
