<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="DTMItemListSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification and DTM output">
  <description>The parameters and process values of a device one by one: their descriptions, a selection, or their values.</description>

  <AttributeType name="moduleName" dt:type="string"/>
  <AttributeType name="label" dt:type="string">
    <description>The name that people see.</description>
  </AttributeType>
  <AttributeType name="itemErrorDescription" dt:type="enumeration" dt:values="dtmSpecific noLock notLongerValid outOfResources invalidValue">
    <description>Why an item has no value.</description>
  </AttributeType>
  <AttributeType name="itemType" dt:type="enumeration" dt:values="standard specific"/>
  <AttributeType name="limitBits" dt:type="enumeration" dt:values="none low high constant">
    <description>Whether a value is at a limit.</description>
  </AttributeType>
  <AttributeType name="itemKind" dt:type="enumeration" dt:values="alarm analogInput analogOutput computation contained correction device diagnostic digitalInput digitalOutput discrete discreteInput discreteOutput dynamic frequency frequencyInput frequencyOutput hart input local localDisplay operate output sensorCorrection service tune others">
    <description>What an item is for.</description>
  </AttributeType>
  <AttributeType name="qualityBits" dt:type="enumeration" dt:values="bad badConfigurationError badNotConnected badDeviceFailure badSensorFailure badLastKnownValue badCommFailure badOutOfService badWaitingForInitialData uncertain uncertainLastUsableValue uncertainSensorNotAccurate uncertainEUExceeded uncertainSubNormal good goodLocalOverride">
    <description>How far a value can be trusted.</description>
  </AttributeType>

  <ElementType name="ItemKind" content="empty" model="closed">
    <description>One purpose of an item.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="itemKind" required="no"/>
  </ElementType>

  <ElementType name="ItemReference" content="empty" model="closed">
    <description>Points to the item that holds a unit or a limit.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:idref" required="no"/>
  </ElementType>

  <ElementType name="UnitDescription" content="eltOnly" model="closed">
    <description>The unit of an item.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ItemReference" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:EnumeratorEntry" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="LowerRangeDescription" content="eltOnly" model="closed">
    <description>The low end of a range.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ItemReference" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:StringData" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:NumberData" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:TimeData" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="UpperRangeDescription" content="eltOnly" model="closed">
    <description>The high end of a range.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ItemReference" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:StringData" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:NumberData" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:TimeData" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="RangeDescription" content="eltOnly" model="closed">
    <description>An interval of permitted values.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="LowerRangeDescription" minOccurs="0" maxOccurs="1"/>
    <element type="UpperRangeDescription" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:LowerRawValue" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:UpperRawValue" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="RangeDescriptions" content="eltOnly" model="closed">
    <description>The intervals in which a value may lie.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="RangeDescription" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="PossibleEnumerations" content="eltOnly" model="closed">
    <description>The names of an item's values or bits.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="fdt:EnumeratorEntries" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:BitEnumeratorEntries" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ValueDescription" content="eltOnly" model="closed">
    <description>What the values of an item mean.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="PossibleEnumerations" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmItemInfo" content="eltOnly" model="closed">
    <description>The description of one item.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:id" required="no"/>
    <attribute type="fdt:name" required="no"/>
    <attribute type="label" required="no"/>
    <attribute type="fdt:dataType" required="no"/>
    <attribute type="itemType" required="no"/>
    <attribute type="fdt:descriptor" required="no"/>
    <attribute type="moduleName" required="no"/>
    <attribute type="fdt:readAccess" required="no"/>
    <attribute type="fdt:writeAccess" required="no"/>
    <element type="fdt:SemanticInformation" minOccurs="0" maxOccurs="*"/>
    <element type="ItemKind" minOccurs="0" maxOccurs="*"/>
    <element type="UnitDescription" minOccurs="0" maxOccurs="1"/>
    <element type="RangeDescriptions" minOccurs="0" maxOccurs="1"/>
    <element type="ValueDescription" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmItemInfoGroup" content="eltOnly" model="closed">
    <description>Items that belong together, and further groups.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:name" required="no"/>
    <attribute type="label" required="no"/>
    <element type="fdt:SemanticInformation" minOccurs="0" maxOccurs="*"/>
    <element type="DtmItemInfo" minOccurs="0" maxOccurs="*"/>
    <element type="DtmItemInfoGroup" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmItemInfoList" content="eltOnly" model="closed">
    <description>The items that a DTM offers.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmItemInfo" minOccurs="0" maxOccurs="*"/>
    <element type="DtmItemInfoGroup" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="TimeStamp" content="empty" model="closed">
    <description>When a value was taken.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:time" required="no"/>
  </ElementType>

  <ElementType name="Quality" content="empty" model="closed">
    <description>The quality of a value.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="qualityBits" required="no"/>
    <attribute type="limitBits" required="no"/>
  </ElementType>

  <ElementType name="ItemErrorDescription" content="empty" model="closed">
    <description>A failure within the DTM.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="itemErrorDescription" required="no"/>
    <attribute type="fdt:descriptor" required="no"/>
  </ElementType>

  <ElementType name="ItemError" content="eltOnly" model="closed">
    <description>Stands in place of a value that could not be read or written.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ItemErrorDescription" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:CommunicationError" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmItem" content="eltOnly" model="closed">
    <description>The value of one item, or its error.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:id" required="no"/>
    <element type="TimeStamp" minOccurs="0" maxOccurs="1"/>
    <element type="Quality" minOccurs="0" maxOccurs="1"/>
    <element type="ItemError" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:Variant" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DtmItemList" content="eltOnly" model="closed">
    <description>Values that were read, or are to be written.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmItem" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="DtmItemSelection" content="empty" model="closed">
    <description>Names one item.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:id" required="no"/>
  </ElementType>

  <ElementType name="DtmItemSelectionList" content="eltOnly" model="closed">
    <description>The items to read.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="DtmItemSelection" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>An item list document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one" minOccurs="0" maxOccurs="1">
      <element type="DtmItemInfoList"/>
      <element type="DtmItemList"/>
      <element type="DtmItemSelectionList"/>
    </group>
  </ElementType>
</Schema>
