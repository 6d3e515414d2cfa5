<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTModbusAddressSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IDtmParameter::GetParameters
        IDtmParameter::SetParameters"
    meta:source="FDT 1.2.1 specification">
  <description>The address of a Modbus device. It goes into UserDefinedBus of a parameter document.</description>

  <AttributeType name="tcpAddress" dt:type="string"/>
  <AttributeType name="tcpPort" dt:type="ui2" default="502"/>
  <AttributeType name="slaveAddress" dt:type="ui1"/>

  <ElementType name="ModbusTCP" content="mixed" model="closed">
    <description>A device on Modbus TCP.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="tcpAddress" required="yes"/>
    <attribute type="tcpPort" required="no"/>
    <attribute type="slaveAddress" required="no"/>
  </ElementType>

  <ElementType name="ModbusSerial" content="mixed" model="closed">
    <description>A device on a serial line.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="slaveAddress" required="yes"/>
  </ElementType>
</Schema>
