<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIOIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-503-2:2009, clause 10.1">
  <description>The attributes that PROFINET IO scan and catalogue documents share.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="busProtocol" dt:type="enumeration" dt:values="protocol_DCP protocol_IM">
    <description>The protocol, or the identification method within it.</description>
  </AttributeType>
  <AttributeType name="nameOfStation" dt:type="string">
    <description>The name by which DCP finds the station.</description>
  </AttributeType>
  <AttributeType name="ipAddress" dt:type="string"/>
  <AttributeType name="ipSubnetMask" dt:type="string"/>
  <AttributeType name="ipDefaultGateway" dt:type="string"/>
  <AttributeType name="macAddress" dt:type="string"/>
  <AttributeType name="deviceRole" dt:type="enumeration" dt:values="ProfinetIO_Controller ProfinetIO_Device ProfinetIO_MultiDevice ProfinetIO_Supervisor"/>
  <AttributeType name="orderId" dt:type="string" dt:maxLength="20"/>
  <AttributeType name="serialNumber" dt:type="string" dt:maxLength="16"/>
  <AttributeType name="hardwareRevision" dt:type="string"/>
  <AttributeType name="softwareRevision" dt:type="string">
    <description>A letter and three numbers, such as V2.0.1.</description>
  </AttributeType>
  <AttributeType name="profileID" dt:type="ui2"/>
  <AttributeType name="profileSpecificType" dt:type="ui2">
    <description>The block object in the high byte, the parent class in the low byte.</description>
  </AttributeType>
  <AttributeType name="tagFunction" dt:type="string" dt:maxLength="32">
    <description>What the device does in the plant, from I&amp;M 1.</description>
  </AttributeType>
  <AttributeType name="tagLocation" dt:type="string" dt:maxLength="22">
    <description>Where the device is in the plant, from I&amp;M 1.</description>
  </AttributeType>
  <AttributeType name="idDTMSupportLevel" dt:type="enumeration" dt:values="genericSupport profileSupport blockspecificProfileSupport specificSupport">
    <description>How fully the DTM supports such a device.</description>
  </AttributeType>
  <AttributeType name="manufacturerSpecificExtension" dt:type="string"/>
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
