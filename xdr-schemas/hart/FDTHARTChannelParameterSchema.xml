<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTHARTChannelParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:appId="x-schema:FDTApplicationIdSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:methods="IFdtChannel::GetChannelParameters
        IFdtChannel::SetChannelParameters"
    meta:source="IEC TR 62453-509:2009, clause 10">
  <description>Describes one process value of a HART device.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="byteLength" dt:type="ui1">
    <description>How many bytes the value takes on the wire.</description>
  </AttributeType>
  <AttributeType name="commandNumber" dt:type="ui4">
    <description>The number of the HART command.</description>
  </AttributeType>
  <AttributeType name="frameApplicationTag" dt:type="string">
    <description>The name by which the frame application shows the channel.</description>
  </AttributeType>
  <AttributeType name="gatewayBusCategory" dt:type="uuid">
    <description>The bus that a gateway channel leads to.</description>
  </AttributeType>
  <AttributeType name="protectedByChannelAssignment" dt:type="boolean">
    <description>True if the frame application has made the channel read-only, usually because it is in use.</description>
  </AttributeType>
  <AttributeType name="value" dt:type="string"/>

  <ElementType name="CommandParameters" content="empty" model="closed">
    <description>Bytes of a command that belong to no channel: constants in a request, skipped bytes in a reply.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:binData" required="no"/>
    <attribute type="byteLength" required="yes"/>
  </ElementType>

  <ElementType name="Request" content="eltOnly" model="closed" order="many">
    <description>The data of a command's request, in wire order.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="many">
      <element type="fdt:ChannelReference" minOccurs="0" maxOccurs="*"/>
      <element type="CommandParameters" minOccurs="0" maxOccurs="*"/>
    </group>
  </ElementType>

  <ElementType name="ResponseCodes" content="eltOnly" model="closed">
    <description>Names for the response codes that a command can give.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:EnumeratorEntry" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="Reply" content="eltOnly" model="closed">
    <description>The data of a command's reply, in wire order.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="many">
      <element type="fdt:ChannelReference" minOccurs="0" maxOccurs="*"/>
      <element type="CommandParameters" minOccurs="0" maxOccurs="*"/>
    </group>
    <element type="ResponseCodes" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ReadCommand" content="eltOnly" model="closed">
    <description>The HART command that reads the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="commandNumber" required="yes"/>
    <element type="Request" minOccurs="0" maxOccurs="1"/>
    <element type="Reply" minOccurs="0" maxOccurs="1"/>
    <element type="ResponseCodes" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="WriteCommand" content="eltOnly" model="closed">
    <description>The HART command that writes the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="commandNumber" required="yes"/>
    <element type="Request" minOccurs="0" maxOccurs="1"/>
    <element type="Reply" minOccurs="0" maxOccurs="1"/>
    <element type="ResponseCodes" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDTChannel" content="eltOnly" model="closed" order="seq">
    <description>One process value: its type, its limits and where to find it on the bus.</description>
    <attribute type="schemaVersion" required="no"/>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="fdt:id" required="yes"/>
    <attribute type="fdt:descriptor" required="no"/>
    <attribute type="protectedByChannelAssignment" required="yes"/>
    <attribute type="fdt:dataType" required="yes"/>
    <attribute type="byteLength" required="yes"/>
    <attribute type="fdt:signalType" required="yes"/>
    <attribute type="frameApplicationTag" required="no"/>
    <attribute type="appId:applicationId" required="no"/>
    <element type="fdt:SemanticInformation" minOccurs="0" maxOccurs="*"/>
    <element type="fdt:BitEnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:EnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Unit" minOccurs="0" maxOccurs="1"/>
    <element type="ReadCommand" minOccurs="0" maxOccurs="1"/>
    <element type="WriteCommand" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Alarms" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Ranges" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Deadband" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:SubstituteValue" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDTChannelType" content="eltOnly" model="closed">
    <description>The software component behind the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:VersionInformation" minOccurs="1" maxOccurs="1"/>
    <attribute type="gatewayBusCategory" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A channel parameter document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="schemaVersion" required="no"/>
    <element type="FDTChannelType" minOccurs="1" maxOccurs="1"/>
    <element type="FDTChannel" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
