<?xml version="1.0"?>
<TopologyScan xmlns="x-schema:DTMTopologyScanSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:ibs="x-schema:#DTMInterbusDeviceSchema.xml">
  <Schema name="DTMInterbusDeviceSchema.xml" xmlns="urn:schemas-microsoft-com:xml-data"
      xmlns:dt="urn:schemas-microsoft-com:datatypes">
    <AttributeType name="segmentNumber" dt:type="ui1" required="yes"/>
    <AttributeType name="positionNumber" dt:type="ui1" required="yes"/>
    <AttributeType name="systemNumber" dt:type="ui1" required="yes"/>
    <AttributeType name="identCode" dt:type="ui1" required="yes"/>
    <AttributeType name="PDLength" dt:type="ui1" required="yes"/>
    <AttributeType name="PALength" dt:type="ui1" required="yes"/>
    <ElementType name="InterbusDevice" content="mixed" model="closed">
      <attribute type="segmentNumber"/>
      <attribute type="positionNumber"/>
      <attribute type="systemNumber"/>
      <attribute type="identCode"/>
      <attribute type="PDLength"/>
      <attribute type="PALength"/>
      <element type="fdt:VersionInformation"/>
    </ElementType>
  </Schema>
  <ibs:InterbusDevice systemNumber="1" segmentNumber="2" positionNumber="0" identCode="243" PALength="1" PDLength="32">
    <fdt:VersionInformation name="Scale 40" vendor="Acme" version="1.10"/>
  </ibs:InterbusDevice>
</TopologyScan>
