<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTInterbusIdentSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:source="IEC TR 62453-506:2009, clause 11.1">
  <description>The attributes that INTERBUS scan and catalogue documents share.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="busProtocol" dt:type="enumeration" dt:values="protocol_IBS protocol_IBS_PCP protocol_IBS_BASE_PROFILE">
    <description>The protocol, or the identification method within it.</description>
  </AttributeType>
  <AttributeType name="systemNumber" dt:type="ui1">
    <description>The first part of an INTERBUS address: the bus system.</description>
  </AttributeType>
  <AttributeType name="segmentNumber" dt:type="ui1">
    <description>The second part of an INTERBUS address: the bus segment.</description>
  </AttributeType>
  <AttributeType name="positionNumber" dt:type="ui1">
    <description>The third part of an INTERBUS address: the place within the segment.</description>
  </AttributeType>
  <AttributeType name="identCode" dt:type="ui1">
    <description>The class of the device, such as digital input.</description>
  </AttributeType>
  <AttributeType name="PDLength" dt:type="ui1">
    <description>The length of the process data channel.</description>
  </AttributeType>
  <AttributeType name="PALength" dt:type="ui1">
    <description>The length of the parameter channel.</description>
  </AttributeType>
  <AttributeType name="deviceName" dt:type="string"/>
  <AttributeType name="manufacturerName" dt:type="string"/>
  <AttributeType name="firmwareRevision" dt:type="string"/>
  <AttributeType name="hardwareRevision" dt:type="string"/>
  <AttributeType name="orderId" dt:type="string"/>
  <AttributeType name="vendorId" dt:type="ui8"/>
  <AttributeType name="deviceFamily" dt:type="string"/>
  <AttributeType name="pcpVersion" dt:type="string"/>
  <AttributeType name="commProfile" dt:type="string"/>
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
