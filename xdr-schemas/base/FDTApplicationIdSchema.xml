<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTApplicationIdSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification">
  <description>The standard tasks that a DTM can offer.</description>

  <AttributeType name="applicationId" dt:type="enumeration" dt:values="fdtAdjustSetValue fdtAssetManagement fdtAuditTrail fdtConfiguration fdtDiagnosis fdtForce fdtManagement fdtObserve fdtOfflineCompare fdtOfflineParameterize fdtOnlineCompare fdtOnlineParameterize fdtIdentify fdtCalibration fdtMainOperation fdtNetworkManagement">
    <description>A standard task.</description>
  </AttributeType>

  <ElementType name="ApplicationId" content="empty" model="closed">
    <description>One standard task.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="applicationId" required="yes"/>
  </ElementType>

  <ElementType name="FDTApplicationIds" content="eltOnly" model="closed">
    <description>A list of standard tasks.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="ApplicationId" minOccurs="0" maxOccurs="*"/>
  </ElementType>
</Schema>
