<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIOChannelParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:appId="x-schema:FDTApplicationIdSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:methods="IFdtChannel::GetChannelParameters
        IFdtChannel::SetChannelParameters"
    meta:source="IEC TR 62453-503-2:2009, clause 9">
  <description>Describes one process value of a PROFINET IO device.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="api" dt:type="ui4">
    <description>The application process identifier.</description>
  </AttributeType>
  <AttributeType name="bitLength" dt:type="ui4">
    <description>How many bits the value takes.</description>
  </AttributeType>
  <AttributeType name="bitOffset" dt:type="ui4">
    <description>How many bits come before the value.</description>
  </AttributeType>
  <AttributeType name="byteOffset" dt:type="ui4">
    <description>How many whole bytes of the record come before the bit offset starts counting.</description>
  </AttributeType>
  <AttributeType name="frameApplicationTag" dt:type="string">
    <description>The name by which the frame application shows the channel.</description>
  </AttributeType>
  <AttributeType name="gatewayBusCategory" dt:type="uuid">
    <description>The bus that a gateway channel leads to.</description>
  </AttributeType>
  <AttributeType name="index" dt:type="ui2">
    <description>The number of the record.</description>
  </AttributeType>
  <AttributeType name="number" dt:type="ui4"/>
  <AttributeType name="protectedByChannelAssignment" dt:type="boolean">
    <description>True if the frame application has made the channel read-only, usually because it is in use.</description>
  </AttributeType>
  <AttributeType name="statusChannelType" dt:type="enumeration" dt:values="IOCS IOPS">
    <description>Marks a channel that carries consumer status (IOCS) or provider status (IOPS).</description>
  </AttributeType>
  <AttributeType name="slotNumber" dt:type="ui2"/>
  <AttributeType name="subSlotNumber" dt:type="ui2"/>

  <ElementType name="IODataAddress" content="empty" model="closed">
    <description>Where the channel lies in the submodule's cyclic data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="bitOffset" required="yes"/>
  </ElementType>

  <ElementType name="RecordDataAddress" content="empty" model="closed">
    <description>Where the channel lies in a record.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="index" required="yes"/>
    <attribute type="bitOffset" required="yes"/>
    <attribute type="byteOffset" required="yes"/>
  </ElementType>

  <ElementType name="FDTChannel" content="eltOnly" model="closed" order="seq">
    <description>One process value: its type, its limits and where to find it on the bus.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="fdt:id" required="yes"/>
    <attribute type="fdt:descriptor" required="no"/>
    <attribute type="protectedByChannelAssignment" required="yes"/>
    <attribute type="number" required="yes"/>
    <attribute type="api" required="yes"/>
    <attribute type="slotNumber" required="yes"/>
    <attribute type="subSlotNumber" required="yes"/>
    <attribute type="fdt:dataType" required="yes"/>
    <attribute type="bitLength" required="yes"/>
    <attribute type="fdt:signalType" required="yes"/>
    <attribute type="frameApplicationTag" required="no"/>
    <attribute type="appId:applicationId" required="no"/>
    <element type="fdt:SemanticInformation" minOccurs="0" maxOccurs="*"/>
    <element type="fdt:BitEnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:EnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Unit" minOccurs="0" maxOccurs="1"/>
    <element type="IODataAddress" minOccurs="0" maxOccurs="1"/>
    <element type="RecordDataAddress" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Alarms" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Ranges" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:SubstituteValue" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Deadband" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDTChannelType" content="eltOnly" model="closed">
    <description>The software component behind the channel.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:VersionInformation" minOccurs="1" maxOccurs="1"/>
    <attribute type="gatewayBusCategory" required="no"/>
    <attribute type="statusChannelType" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A channel parameter document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTChannelType" minOccurs="1" maxOccurs="1"/>
    <element type="FDTChannel" minOccurs="1" maxOccurs="1"/>
  </ElementType>
</Schema>
