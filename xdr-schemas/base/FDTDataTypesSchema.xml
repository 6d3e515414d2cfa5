<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTDataTypesSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification and DTM output">
  <description>The general data types that every other FDT schema builds on.</description>

  <AttributeType name="address" dt:type="string">
    <description>Where a parameter is in the device, in the protocol's own notation.</description>
  </AttributeType>
  <AttributeType name="alarmType" dt:type="enumeration" dt:values="highHighAlarm highAlarm lowLowAlarm lowAlarm">
    <description>Which limit an alarm watches.</description>
  </AttributeType>
  <AttributeType name="applicationDomain" dt:type="string">
    <description>The vocabulary that a semantic id belongs to.</description>
  </AttributeType>
  <AttributeType name="binData" dt:type="bin.hex">
    <description>Raw bytes.</description>
  </AttributeType>
  <AttributeType name="bitLength" dt:type="ui4"/>
  <AttributeType name="bitPosition" dt:type="i8" meta:late="yes"/>
  <AttributeType name="busAddress" dt:type="string">
    <description>An address, in the protocol's own notation.</description>
  </AttributeType>
  <AttributeType name="busCategory" dt:type="uuid">
    <description>Names a fieldbus protocol.</description>
  </AttributeType>
  <AttributeType name="busCategoryName" dt:type="string"/>
  <AttributeType name="byteArray" dt:type="bin.hex">
    <description>The bytes of a request or response.</description>
  </AttributeType>
  <AttributeType name="byteLength" dt:type="ui4"/>
  <AttributeType name="channelMode" dt:type="enumeration" dt:values="processValue">
    <description>What a channel is used for.</description>
  </AttributeType>
  <AttributeType name="classificationId" dt:type="enumeration" dt:values="dtmSpecific flow level pressure temperature valve positioner actuator nc_rc encoder speedDrive hmi analogInput analogOutput digitalInput digitalOutput electrochemicalAnalyser universal analyser remoteIO analogCombinedIO digitalCombinedIO recorder controller angle limitSwitch converter motor switchboard circuitBreaker powerMonitoring distributionPanel contactor protectionStarter softStarter drive axisControl motorControlCenter controlValve electrical density quality speedOrRotaryFrequency radiation weightMass distanceOrPositionPresence pushButton joystick keypad pilotLight stackLight display combinedButtonsAndLights">
    <description>The class of a device type.</description>
  </AttributeType>
  <AttributeType name="communicationError" dt:type="enumeration" dt:values="abort busy invalidCommunicationReference noConnection timeout">
    <description>Why communication failed.</description>
  </AttributeType>
  <AttributeType name="communicationType" dt:type="enumeration" dt:values="supported required">
    <description>Whether a DTM offers a bus to others (supported) or needs it itself (required).</description>
  </AttributeType>
  <AttributeType name="dataSetID" dt:type="string">
    <description>Names a format of stored data.</description>
  </AttributeType>
  <AttributeType name="dataSetState" dt:type="enumeration" dt:values="default validModified allDataLoaded">
    <description>How the data of a DTM relates to its defaults.</description>
  </AttributeType>
  <AttributeType name="dataType" dt:type="enumeration" dt:values="byte float double int unsigned enumerator bitEnumerator index ascii packedAscii password bitString hexString date time dateAndTime duration binary structured dtmSpecific">
    <description>How the bytes of a value are to be read.</description>
  </AttributeType>
  <AttributeType name="dataTypeDescriptor" dt:type="string"/>
  <AttributeType name="date" dt:type="date"/>
  <AttributeType name="description" dt:type="string"/>
  <AttributeType name="descriptor" dt:type="string">
    <description>Text for people.</description>
  </AttributeType>
  <AttributeType name="deviceGraphicState" dt:type="string"/>
  <AttributeType name="deviceTypeId" dt:type="ui4">
    <description>The protocol's number for a device type.</description>
  </AttributeType>
  <AttributeType name="deviceTypeInformation" dt:type="string">
    <description>More about a device type, such as its description file.</description>
  </AttributeType>
  <AttributeType name="deviceTypeInformationPath" dt:type="string"/>
  <AttributeType name="deviceTypeVariant" dt:type="string"/>
  <AttributeType name="displayFormat" dt:type="string"/>
  <AttributeType name="dtmDevTypeID" dt:type="string">
    <description>Names a device type across the versions of its DTM.</description>
  </AttributeType>
  <AttributeType name="dtmDevTypeIDVersion" dt:type="string"/>
  <AttributeType name="id" dt:type="string">
    <description>Names a channel, so that others can refer to it.</description>
  </AttributeType>
  <AttributeType name="idref" dt:type="string">
    <description>The id of a channel, which is usually described in another document.</description>
  </AttributeType>
  <AttributeType name="index" dt:type="ui4">
    <description>The number that an entry gives a name to.</description>
  </AttributeType>
  <AttributeType name="languageId" dt:type="ui4">
    <description>A Windows locale id, such as 1033 for US English.</description>
  </AttributeType>
  <AttributeType name="levelOfSupport" dt:type="string">
    <description>How fully a format is supported. The one value that is known is full.</description>
  </AttributeType>
  <AttributeType name="manufacturerId" dt:type="ui4">
    <description>The protocol's number for a manufacturer.</description>
  </AttributeType>
  <AttributeType name="modifiedInDevice" dt:type="boolean"/>
  <AttributeType name="name" dt:type="string"/>
  <AttributeType name="nodeId" dt:type="string">
    <description>Free text by which the sender can recognise an element. It may be empty.</description>
  </AttributeType>
  <AttributeType name="number" dt:type="number"/>
  <AttributeType name="path" dt:type="string"/>
  <AttributeType name="protocolId" dt:type="uuid"/>
  <AttributeType name="readAccess" dt:type="boolean"/>
  <AttributeType name="reference" dt:type="string"/>
  <AttributeType name="semanticId" dt:type="string">
    <description>What a value means, within an application domain.</description>
  </AttributeType>
  <AttributeType name="signalType" dt:type="enumeration" dt:values="input output">
    <description>The direction of a channel.</description>
  </AttributeType>
  <AttributeType name="staticValue" dt:type="number"/>
  <AttributeType name="statusFlag" dt:type="enumeration" dt:values="ok invalid">
    <description>The quality of a variable.</description>
  </AttributeType>
  <AttributeType name="storageState" dt:type="enumeration" dt:values="persistent transient">
    <description>Whether the data of a DTM has been saved.</description>
  </AttributeType>
  <AttributeType name="string" dt:type="string"/>
  <AttributeType name="subDeviceType" dt:type="string"/>
  <AttributeType name="systemGuiLabel" dt:type="string"/>
  <AttributeType name="systemTag" dt:type="string">
    <description>The frame application's name for a DTM instance.</description>
  </AttributeType>
  <AttributeType name="tag" dt:type="string">
    <description>The name that the plant gave a device or channel.</description>
  </AttributeType>
  <AttributeType name="time" dt:type="dateTime.tz" meta:late="yes"/>
  <AttributeType name="vendor" dt:type="string"/>
  <AttributeType name="version" dt:type="string"/>
  <AttributeType name="writeAccess" dt:type="boolean"/>

  <ElementType name="CommunicationData" content="empty" model="closed">
    <description>The payload of a request or response.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="byteArray" required="yes"/>
  </ElementType>

  <ElementType name="CommunicationError" content="empty" model="closed">
    <description>Says that communication failed, in place of a response.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="communicationError" required="yes"/>
    <attribute type="tag" required="no"/>
    <attribute type="descriptor" required="no"/>
  </ElementType>

  <ElementType name="VersionInformation" content="empty" model="closed">
    <description>The name, maker and version of a component or device type.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="name" required="yes"/>
    <attribute type="vendor" required="no"/>
    <attribute type="version" required="no"/>
    <attribute type="date" required="no"/>
    <attribute type="descriptor" required="no"/>
    <attribute type="readAccess" required="no"/>
    <attribute type="writeAccess" required="no"/>
  </ElementType>

  <ElementType name="SemanticInformation" content="empty" model="closed">
    <description>What a value means to software that does not know the device.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="semanticId" required="no"/>
    <attribute type="applicationDomain" required="no"/>
    <attribute type="address" required="no"/>
  </ElementType>

  <ElementType name="EnumeratorEntry" content="empty" model="closed">
    <description>The name of one value, or of one bit.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="index" required="yes"/>
    <attribute type="name" required="yes"/>
    <attribute type="descriptor" required="no"/>
  </ElementType>

  <ElementType name="EnumeratorEntries" content="eltOnly" model="closed">
    <description>Names for the values of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <element type="EnumeratorEntry" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="BitEnumeratorEntries" content="eltOnly" model="closed">
    <description>Names for the bits of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <element type="EnumeratorEntry" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ChannelMode" content="empty" model="closed">
    <description>One use of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="channelMode" required="yes"/>
  </ElementType>

  <ElementType name="ChannelModes" content="eltOnly" model="closed">
    <description>The uses of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <element type="ChannelMode" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="ChannelInformation" content="eltOnly" model="closed">
    <description>The buses and uses of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <element type="BusCategories" minOccurs="0" maxOccurs="1"/>
    <element type="ChannelModes" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ChannelReference" content="eltOnly" model="closed">
    <description>Points to a channel by its id.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="idref" required="yes"/>
    <element type="ChannelInformation" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ChannelReferences" content="eltOnly" model="closed">
    <description>A list of channels.</description>
    <attribute type="nodeId" required="no"/>
    <element type="ChannelReference" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="StaticValue" content="empty" model="closed">
    <description>A constant.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="staticValue" required="yes"/>
  </ElementType>

  <ElementType name="NumberData" content="empty" model="closed">
    <description>A numeric value.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="number" required="yes"/>
  </ElementType>

  <ElementType name="BinaryVariable" content="empty" model="closed">
    <description>A value made of raw bytes.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="binData" required="yes"/>
  </ElementType>

  <ElementType name="Display" content="empty" model="closed">
    <description>A value as text for people.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="string" required="yes"/>
  </ElementType>

  <ElementType name="Unit" content="eltOnly" model="closed">
    <description>The unit of a value, given by the channel that holds it.</description>
    <attribute type="nodeId" required="no"/>
    <element type="ChannelReference" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Alarm" content="eltOnly" model="closed">
    <description>One alarm limit.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="alarmType" required="yes"/>
    <element type="StaticValue" minOccurs="0" maxOccurs="1"/>
    <element type="ChannelReference" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Alarms" content="eltOnly" model="closed">
    <description>The alarm limits of a channel.</description>
    <attribute type="nodeId" required="no"/>
    <element type="Alarm" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="LowerRange" content="eltOnly" model="closed">
    <description>The low end of a range.</description>
    <attribute type="nodeId" required="no"/>
    <element type="ChannelReference" minOccurs="0" maxOccurs="1"/>
    <element type="NumberData" minOccurs="0" maxOccurs="1"/>
    <element type="StringData" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="UpperRange" content="eltOnly" model="closed">
    <description>The high end of a range.</description>
    <attribute type="nodeId" required="no"/>
    <element type="ChannelReference" minOccurs="0" maxOccurs="1"/>
    <element type="NumberData" minOccurs="0" maxOccurs="1"/>
    <element type="StringData" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="Range" content="eltOnly" model="closed">
    <description>An interval of permitted values.</description>
    <attribute type="nodeId" required="no"/>
    <element type="LowerRange" minOccurs="0" maxOccurs="1"/>
    <element type="UpperRange" minOccurs="0" maxOccurs="1"/>
    <element type="Unit" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="Ranges" content="eltOnly" model="closed">
    <description>The intervals in which a value may lie.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="readAccess" required="no"/>
    <attribute type="writeAccess" required="no"/>
    <element type="Range" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="Deadband" content="mixed" model="open">
    <description>The change below which a value counts as steady. Its content is not known, and is kept as it comes.</description>
    <attribute type="nodeId" required="no"/>
  </ElementType>

  <ElementType name="SubstituteValue" content="mixed" model="open">
    <description>What stands in for a value that is not available. Its content is not known, and is kept as it comes.</description>
    <attribute type="nodeId" required="no"/>
  </ElementType>

  <ElementType name="LanguageId" content="empty" model="closed">
    <description>One language.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="languageId" required="yes"/>
  </ElementType>

  <ElementType name="SupportedLanguages" content="eltOnly" model="closed">
    <description>The languages that a DTM can show.</description>
    <attribute type="nodeId" required="no"/>
    <element type="LanguageId" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="CommunicationTypeEntry" content="empty" model="closed">
    <description>How a DTM relates to a bus.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="communicationType" required="yes"/>
  </ElementType>

  <ElementType name="BusCategory" content="eltOnly" model="closed">
    <description>One fieldbus protocol.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="busCategory" required="yes"/>
    <attribute type="busCategoryName" required="no"/>
    <element type="CommunicationTypeEntry" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="BusCategories" content="eltOnly" model="closed">
    <description>A list of fieldbus protocols.</description>
    <attribute type="nodeId" required="no"/>
    <element type="BusCategory" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DeviceIcon" content="empty" model="closed">
    <description>The icon file of a device type.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="path" required="yes"/>
    <attribute type="deviceGraphicState" required="no" meta:late="yes"/>
  </ElementType>

  <ElementType name="DeviceTypeVariant" content="empty" model="closed">
    <description>One variant of a device type.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="deviceTypeVariant" required="yes"/>
  </ElementType>

  <ElementType name="DeviceTypeVariants" content="eltOnly" model="closed">
    <description>The variants of a device type.</description>
    <attribute type="nodeId" required="no"/>
    <element type="DeviceTypeVariant" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmDeviceType" content="eltOnly" model="closed">
    <description>A device type that a DTM can handle.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="manufacturerId" required="no"/>
    <attribute type="deviceTypeId" required="no"/>
    <attribute type="subDeviceType" required="no"/>
    <attribute type="deviceTypeInformation" required="no"/>
    <attribute type="deviceTypeInformationPath" required="no"/>
    <attribute type="classificationId" required="no"/>
    <attribute type="readAccess" required="no"/>
    <attribute type="writeAccess" required="no"/>
    <attribute type="dtmDevTypeID" required="no" meta:late="yes"/>
    <attribute type="dtmDevTypeIDVersion" required="no" meta:late="yes"/>
    <element type="VersionInformation" minOccurs="1" maxOccurs="1"/>
    <element type="SupportedLanguages" minOccurs="0" maxOccurs="1"/>
    <element type="BusCategories" minOccurs="0" maxOccurs="1"/>
    <element type="DeviceIcon" minOccurs="0" maxOccurs="*" meta:late="repeats"/>
    <element type="DeviceTypeVariants" minOccurs="0" maxOccurs="1"/>
    <element type="DataSetFormats" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="Variant" content="eltOnly" model="closed">
    <description>A value with its type.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="dataType" required="no"/>
    <attribute type="byteLength" required="no"/>
    <attribute type="bitLength" required="no"/>
    <attribute type="displayFormat" required="no" meta:late="yes"/>
    <element type="NumberData" minOccurs="0" maxOccurs="1"/>
    <element type="BinaryVariable" minOccurs="0" maxOccurs="1"/>
    <element type="StringData" minOccurs="0" maxOccurs="1" meta:late="yes"/>
    <element type="TimeData" minOccurs="0" maxOccurs="1" meta:late="yes"/>
    <element type="EnumeratorVariable" minOccurs="0" maxOccurs="1" meta:late="yes"/>
    <element type="BitEnumeratorVariable" minOccurs="0" maxOccurs="1" meta:late="yes"/>
    <element type="StructuredVariable" minOccurs="0" maxOccurs="1" meta:late="yes"/>
  </ElementType>

  <ElementType name="Value" content="eltOnly" model="closed">
    <description>The value of a variable.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="readAccess" required="no"/>
    <attribute type="writeAccess" required="no"/>
    <element type="Display" minOccurs="0" maxOccurs="1"/>
    <element type="Variant" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmVariable" content="eltOnly" model="closed">
    <description>One parameter that a DTM exposes.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="name" required="yes"/>
    <attribute type="descriptor" required="no"/>
    <attribute type="statusFlag" required="no"/>
    <element type="SemanticInformation" minOccurs="0" maxOccurs="*" meta:late="yes"/>
    <element type="Value" minOccurs="0" maxOccurs="1"/>
    <element type="Ranges" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmVariables" content="eltOnly" model="closed" order="many">
    <description>A group of parameters, which may hold further groups.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="name" required="no"/>
    <attribute type="descriptor" required="no"/>
    <element type="DtmVariable"/>
    <element type="DtmVariables"/>
  </ElementType>

  <ElementType name="StatusInformation" content="mixed" model="open" meta:late="yes">
    <description>More about a status. Its content is not known, and is kept as it comes.</description>
    <attribute type="nodeId" required="no"/>
  </ElementType>

  <ElementType name="Current" content="empty" model="closed" meta:late="yes">
    <description>The format in which a DTM stores its data.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="dataSetID" required="no"/>
    <attribute type="description" required="no"/>
  </ElementType>

  <ElementType name="Supported" content="empty" model="closed" meta:late="yes">
    <description>A format that a DTM can load.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="dataSetID" required="no"/>
    <attribute type="levelOfSupport" required="no"/>
    <attribute type="description" required="no"/>
  </ElementType>

  <ElementType name="DataSetFormats" content="eltOnly" model="closed" meta:late="yes">
    <description>The formats of a DTM's stored data.</description>
    <attribute type="nodeId" required="no"/>
    <element type="Current" minOccurs="0" maxOccurs="1"/>
    <element type="Supported" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="StringData" content="empty" model="closed" meta:late="yes">
    <description>A text value.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="string" required="no"/>
  </ElementType>

  <ElementType name="TimeData" content="empty" model="closed" meta:late="yes">
    <description>A date and time as a value.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="time" required="no"/>
  </ElementType>

  <ElementType name="LowerRawValue" content="empty" model="closed" meta:late="yes">
    <description>The low end of a range, before scaling.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="number" required="no"/>
  </ElementType>

  <ElementType name="UpperRawValue" content="empty" model="closed" meta:late="yes">
    <description>The high end of a range, before scaling.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="number" required="no"/>
  </ElementType>

  <ElementType name="Variable" content="eltOnly" model="closed" meta:late="yes">
    <description>The entry that an enumerated value has now.</description>
    <attribute type="nodeId" required="no"/>
    <element type="EnumeratorEntry" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="EnumeratorVariable" content="eltOnly" model="closed" meta:late="yes">
    <description>An enumerated value.</description>
    <attribute type="nodeId" required="no"/>
    <element type="Variable" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="BitVariable" content="eltOnly" model="closed" meta:late="yes">
    <description>The bits that are set.</description>
    <attribute type="nodeId" required="no"/>
    <element type="EnumeratorEntry" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="BitEnumeratorVariable" content="eltOnly" model="closed" meta:late="yes">
    <description>A value made of named bits.</description>
    <attribute type="nodeId" required="no"/>
    <element type="BitVariable" minOccurs="0" maxOccurs="1"/>
    <element type="BitEnumeratorEntries" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmVariableReference" content="empty" model="closed" meta:late="yes">
    <description>Points to a variable.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="reference" required="no"/>
  </ElementType>

  <ElementType name="StructuredElement" content="eltOnly" model="closed" meta:late="yes">
    <description>One part of a structured value.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="bitLength" required="no"/>
    <element type="Display" minOccurs="0" maxOccurs="1"/>
    <element type="DtmVariableReference" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="StructuredElements" content="eltOnly" model="closed" meta:late="yes">
    <description>The parts of a structured value.</description>
    <attribute type="nodeId" required="no"/>
    <element type="StructuredElement" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="StructuredVariable" content="eltOnly" model="closed" meta:late="yes">
    <description>Bytes with a structure.</description>
    <attribute type="nodeId" required="no"/>
    <attribute type="dataTypeDescriptor" required="no"/>
    <element type="BinaryVariable" minOccurs="0" maxOccurs="1"/>
    <element type="StructuredElements" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
