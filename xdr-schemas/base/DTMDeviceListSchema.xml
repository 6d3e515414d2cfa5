<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMDeviceListSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>The bus addresses that a channel is to give its devices.</description>

  <AttributeType name="errorDescription" dt:type="string"/>
  <AttributeType name="showUserInterface" dt:type="enumeration" dt:values="openUserInterface noUserInterface setNextValidAddress">
    <description>How the addresses are to be chosen.</description>
  </AttributeType>
  <AttributeType name="errorInfo" dt:type="enumeration" dt:values="ok failedToSet failedDuplicateAddress cancelled dtmSpecificError">
    <description>Whether an address was set.</description>
  </AttributeType>

  <ElementType name="BusAddress" content="empty" model="closed">
    <description>One address.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:busAddress" required="yes"/>
  </ElementType>

  <ElementType name="BusAddressList" content="eltOnly" model="closed">
    <description>Several addresses.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="BusAddress" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="Device" content="eltOnly" model="open">
    <description>One DTM instance and its addresses. It is open because its model is not known.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:systemTag" required="yes"/>
    <attribute type="errorInfo" required="no"/>
    <attribute type="errorDescription" required="no"/>
    <element type="BusAddress" minOccurs="0" maxOccurs="1"/>
    <element type="BusAddressList" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="open">
    <description>A device list. It is open because its model is not known.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="Device" minOccurs="0" maxOccurs="*"/>
  </ElementType>
</Schema>
