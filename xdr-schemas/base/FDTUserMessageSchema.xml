<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTUserMessageSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:source="FDT 1.2.1 specification and a frame application's source code">
  <description>A message box that a DTM asks the frame application to show, and its answer.</description>

  <AttributeType name="title" dt:type="string"/>
  <AttributeType name="helpFile" dt:type="string"/>
  <AttributeType name="helpContext" dt:type="number"/>
  <AttributeType name="messageType" dt:type="enumeration" dt:values="messageExclamation messageInformation messageQuestion messageStop">
    <description>The icon.</description>
  </AttributeType>
  <AttributeType name="messageButtons" dt:type="enumeration" dt:values="buttonsAbortRetryIgnore buttonsOk buttonsOkCancel buttonsRetryCancel buttonsYesNo buttonsYesNoCancel">
    <description>The buttons to offer.</description>
  </AttributeType>
  <AttributeType name="messageDefault" dt:type="enumeration" dt:values="buttonAbort buttonRetry buttonIgnore buttonOk buttonCancel buttonYes buttonNo">
    <description>The button that is chosen at first.</description>
  </AttributeType>
  <AttributeType name="resultMessage" dt:type="enumeration" dt:values="nobutton buttonAbort buttonRetry buttonIgnore buttonOk buttonCancel buttonYes buttonNo">
    <description>The button that was pressed.</description>
  </AttributeType>
  <AttributeType name="resultStatus" dt:type="enumeration" dt:values="notSupported denied systemResponse ok">
    <description>How the answer came about.</description>
  </AttributeType>

  <ElementType name="TextLine" content="mixed" model="closed">
    <description>One line of the message.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:string" required="no"/>
  </ElementType>

  <ElementType name="FDTUserMessage" content="eltOnly" model="closed">
    <description>The message, and in the reply its result.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="messageType" required="no"/>
    <attribute type="messageButtons" required="no"/>
    <attribute type="messageDefault" required="no"/>
    <attribute type="title" required="no"/>
    <attribute type="helpFile" required="no"/>
    <attribute type="helpContext" required="no"/>
    <attribute type="resultMessage" required="no"/>
    <attribute type="resultStatus" required="no"/>
    <element type="TextLine" minOccurs="0" maxOccurs="*"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A user message document.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <element type="FDTUserMessage" minOccurs="0" maxOccurs="1"/>
  </ElementType>
</Schema>
