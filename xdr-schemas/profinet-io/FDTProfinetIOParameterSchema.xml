<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIOParameterSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:prefix="pn"
    meta:methods="IDtmParameter::GetParameters
        IDtmParameter::SetParameters"
    meta:source="IEC TR 62453-503-2:2009, clause 7.3">
  <description>The bus configuration of a PROFINET IO device.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="arType" dt:type="ui2">
    <description>The kind of application relation.</description>
  </AttributeType>
  <AttributeType name="arProperties" dt:type="ui4">
    <description>The option bits of the application relation.</description>
  </AttributeType>
  <AttributeType name="arUUID" dt:type="uuid">
    <description>Names the application relation.</description>
  </AttributeType>
  <AttributeType name="alarmCRType" dt:type="ui2"/>
  <AttributeType name="alarmCRProperties" dt:type="ui4"/>
  <AttributeType name="rtaTimeoutFactor" dt:type="ui2">
    <description>How long to wait for an alarm's acknowledgement, in units of 100 ms.</description>
  </AttributeType>
  <AttributeType name="rtaRetries" dt:type="ui2">
    <description>How often an unacknowledged alarm is sent again.</description>
  </AttributeType>
  <AttributeType name="localAlarmReference" dt:type="ui2"/>
  <AttributeType name="maxAlarmDataLength" dt:type="ui2"/>
  <AttributeType name="infoText" dt:type="string"/>
  <AttributeType name="localIndex" dt:type="ui2">
    <description>Tells the instances within one physical device apart.</description>
  </AttributeType>
  <AttributeType name="nameOfStation" dt:type="string">
    <description>The name by which DCP finds the station.</description>
  </AttributeType>
  <AttributeType name="dynIpAddress" dt:type="boolean">
    <description>Whether the IP address is assigned dynamically.</description>
  </AttributeType>
  <AttributeType name="ipAddress" dt:type="string"/>
  <AttributeType name="ipSubnetMask" dt:type="string"/>
  <AttributeType name="ipDefaultGateway" dt:type="string"/>
  <AttributeType name="macAddress" dt:type="string"/>
  <AttributeType name="slotNumber" dt:type="ui2"/>
  <AttributeType name="moduleIdentNumber" dt:type="ui4"/>
  <AttributeType name="moduleProperties" dt:type="ui2"/>
  <AttributeType name="subSlotNumber" dt:type="ui2"/>
  <AttributeType name="subModuleIdentNumber" dt:type="ui4"/>
  <AttributeType name="api" dt:type="ui4">
    <description>The application process identifier.</description>
  </AttributeType>
  <AttributeType name="ioType" dt:type="enumeration" dt:values="Input Output InputAndOutput"/>
  <AttributeType name="sharedInput" dt:type="enumeration" dt:values="IOController IOControllerShare"/>
  <AttributeType name="reduceInputSubmoduleDataLength" dt:type="enumeration" dt:values="Expected Zero"/>
  <AttributeType name="reduceOutputSubmoduleDataLength" dt:type="enumeration" dt:values="Expected Zero"/>
  <AttributeType name="discardIOXS" dt:type="enumeration" dt:values="Expected Zero">
    <description>Whether the provider and consumer status bytes are left out.</description>
  </AttributeType>
  <AttributeType name="index" dt:type="ui2">
    <description>The number of the record.</description>
  </AttributeType>
  <AttributeType name="recordData" dt:type="bin.hex">
    <description>The bytes of the record.</description>
  </AttributeType>
  <AttributeType name="consistency" dt:type="enumeration" dt:values="itemConsistency allItemsConsistency">
    <description>Whether each item, or the whole list, is transferred in one piece.</description>
  </AttributeType>
  <AttributeType name="sendClockFactor" dt:type="ui2">
    <description>The send clock, in units of 31.25 microseconds.</description>
  </AttributeType>
  <AttributeType name="reductionRatio" dt:type="ui2">
    <description>Data is sent once in this many send clocks.</description>
  </AttributeType>
  <AttributeType name="watchdogFactor" dt:type="ui2">
    <description>How many cycles may be missed before the connection counts as lost.</description>
  </AttributeType>
  <AttributeType name="dataHoldFactor" dt:type="ui2">
    <description>For how many missed cycles the last data stays valid.</description>
  </AttributeType>

  <ElementType name="RecordParamData" content="empty" model="closed">
    <description>A record that is written to a submodule at start-up.</description>
    <attribute type="index" required="yes"/>
    <attribute type="recordData" required="yes"/>
    <attribute type="fdt:name" required="no"/>
  </ElementType>

  <ElementType name="RecordParamDataList" content="eltOnly" model="closed">
    <description>The start-up records of a submodule.</description>
    <element type="RecordParamData" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="OutputDataList" content="eltOnly" model="closed">
    <description>The output channels of a submodule.</description>
    <attribute type="consistency" required="no" default="itemConsistency"/>
    <element type="fdt:ChannelReferences" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="InputDataList" content="mixed" model="closed">
    <description>The input channels of a submodule.</description>
    <attribute type="consistency" required="no" default="itemConsistency"/>
    <element type="fdt:ChannelReferences" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="SubModuleProperties" content="empty" model="closed">
    <description>How a submodule takes part in cyclic data exchange.</description>
    <attribute type="ioType" required="yes"/>
    <attribute type="sharedInput" required="yes"/>
    <attribute type="reduceInputSubmoduleDataLength" required="yes"/>
    <attribute type="reduceOutputSubmoduleDataLength" required="yes"/>
    <attribute type="discardIOXS" required="yes"/>
  </ElementType>

  <ElementType name="SubModule" content="eltOnly" model="closed">
    <description>What is plugged into one subslot, with its cycle timing.</description>
    <attribute type="subSlotNumber" required="yes"/>
    <attribute type="fdt:name" required="yes"/>
    <attribute type="fdt:descriptor" required="no"/>
    <attribute type="subModuleIdentNumber" required="yes"/>
    <attribute type="api" required="yes"/>
    <attribute type="sendClockFactor" required="yes"/>
    <attribute type="reductionRatio" required="yes"/>
    <attribute type="watchdogFactor" required="yes"/>
    <attribute type="dataHoldFactor" required="yes"/>
    <element type="InputDataList" minOccurs="0" maxOccurs="1"/>
    <element type="OutputDataList" minOccurs="0" maxOccurs="1"/>
    <element type="RecordParamDataList" minOccurs="0" maxOccurs="1"/>
    <element type="SubModuleProperties" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="SubModuleList" content="eltOnly" model="closed">
    <description>The submodules of a module.</description>
    <element type="SubModule" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="Module" content="eltOnly" model="closed">
    <description>What is plugged into one slot.</description>
    <attribute type="slotNumber" required="yes"/>
    <attribute type="moduleIdentNumber" required="yes"/>
    <attribute type="moduleProperties" required="yes"/>
    <attribute type="fdt:name" required="yes"/>
    <attribute type="fdt:descriptor" required="no"/>
    <element type="SubModuleList" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ModuleList" content="eltOnly" model="closed">
    <description>The modules that an application relation covers.</description>
    <element type="Module" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="AlarmCR" content="empty" model="closed">
    <description>The communication relation that carries alarms.</description>
    <attribute type="alarmCRType" required="yes"/>
    <attribute type="alarmCRProperties" required="yes"/>
    <attribute type="rtaTimeoutFactor" required="yes"/>
    <attribute type="rtaRetries" required="yes"/>
    <attribute type="localAlarmReference" required="yes"/>
    <attribute type="maxAlarmDataLength" required="yes"/>
  </ElementType>

  <ElementType name="AR" content="eltOnly" model="closed">
    <description>An application relation: one controller's connection to the device.</description>
    <attribute type="arType" required="yes"/>
    <attribute type="arProperties" required="yes"/>
    <attribute type="arUUID" required="yes"/>
    <element type="AlarmCR" minOccurs="1" maxOccurs="1"/>
    <element type="ModuleList" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Identification" content="eltOnly" model="closed">
    <description>The identity of one device instance.</description>
    <attribute type="localIndex" required="yes"/>
    <attribute type="fdt:deviceTypeId" required="yes"/>
    <attribute type="fdt:manufacturerId" required="yes"/>
    <attribute type="infoText" required="no"/>
    <element type="fdt:VersionInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="SendClockFactor" content="empty" model="closed">
    <description>A send clock that the device supports.</description>
    <attribute type="sendClockFactor" required="yes"/>
  </ElementType>

  <ElementType name="ReductionRatio" content="empty" model="closed">
    <description>A reduction ratio that the device supports.</description>
    <attribute type="reductionRatio" required="yes"/>
  </ElementType>

  <ElementType name="TimingProperties" content="eltOnly" model="closed">
    <description>The cycle timings that the device supports.</description>
    <element type="SendClockFactor" minOccurs="1" maxOccurs="*"/>
    <element type="ReductionRatio" minOccurs="1" maxOccurs="*"/>
  </ElementType>

  <ElementType name="Device" content="eltOnly" model="closed">
    <description>One PROFINET IO instance within a physical device.</description>
    <element type="Identification" minOccurs="1" maxOccurs="1"/>
    <element type="AR" minOccurs="0" maxOccurs="*"/>
    <element type="TimingProperties" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Network" content="empty" model="closed">
    <description>The station's name and addresses.</description>
    <attribute type="nameOfStation" required="yes"/>
    <attribute type="dynIpAddress" required="yes"/>
    <attribute type="ipAddress" required="yes"/>
    <attribute type="ipSubnetMask" required="yes"/>
    <attribute type="ipDefaultGateway" required="yes"/>
    <attribute type="macAddress" required="no"/>
  </ElementType>

  <ElementType name="DeviceList" content="eltOnly" model="closed">
    <description>The bus configuration of a station. It goes into UserDefinedBus of a parameter document.</description>
    <element type="Network" minOccurs="1" maxOccurs="1"/>
    <element type="Device" minOccurs="1" maxOccurs="*"/>
  </ElementType>
</Schema>
