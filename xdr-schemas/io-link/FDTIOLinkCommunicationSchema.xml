<?xml version="1.0"?>
<!--
  A reconstruction, not the official schema. The names and types come from IEC and the FDT Group
  and are not under this project's licence. The descriptions are this project's own.
-->
<Schema name="FDTIOLinkCommunicationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:reconstructed="yes"
    meta:methods="IFdtCommunication::ConnectRequest
        IFdtCommunication::TransactionRequest
        IFdtCommunication::DisconnectRequest
        IFdtCommunicationEvents::OnConnectResponse
        IFdtCommunicationEvents::OnTransactionResponse
        IFdtCommunicationEvents::OnDisconnectResponse"
    meta:source="DTM output and a frame application's source code">
  <description>The IO-Link messages that connect and read process data. The annex has more.</description>

  <AttributeType name="tag" dt:type="string"/>
  <AttributeType name="communicationReference" dt:type="uuid">
    <description>Names a connection.</description>
  </AttributeType>
  <AttributeType name="direction" dt:type="string">
    <description>Which process data is meant. Both input and o have been seen.</description>
  </AttributeType>
  <AttributeType name="pdValid" dt:type="boolean">
    <description>Whether the process data is valid.</description>
  </AttributeType>
  <AttributeType name="errorCode" dt:type="i8"/>
  <AttributeType name="additionalCode" dt:type="i8"/>

  <ElementType name="ConnectRequest" content="empty" model="closed">
    <description>Opens a connection.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="tag" required="no"/>
  </ElementType>

  <ElementType name="ConnectResponse" content="empty" model="closed">
    <description>Names the connection that was opened.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="no"/>
    <attribute type="errorCode" required="no"/>
    <attribute type="additionalCode" required="no"/>
  </ElementType>

  <ElementType name="DisconnectRequest" content="empty" model="closed">
    <description>Closes a connection.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="no"/>
  </ElementType>

  <ElementType name="DisconnectResponse" content="empty" model="closed">
    <description>Confirms that it is closed.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="no"/>
    <attribute type="errorCode" required="no"/>
    <attribute type="additionalCode" required="no"/>
  </ElementType>

  <ElementType name="ReadProcessDataRequest" content="empty" model="closed">
    <description>Asks for process data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="no"/>
    <attribute type="direction" required="no"/>
  </ElementType>

  <ElementType name="ReadProcessDataResponse" content="eltOnly" model="closed">
    <description>Holds process data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="no"/>
    <attribute type="direction" required="no"/>
    <attribute type="pdValid" required="no"/>
    <attribute type="errorCode" required="no"/>
    <attribute type="additionalCode" required="no"/>
    <element type="fdt:CommunicationData" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>One message.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one" minOccurs="0" maxOccurs="1">
      <element type="ConnectRequest"/>
      <element type="ConnectResponse"/>
      <element type="DisconnectRequest"/>
      <element type="DisconnectResponse"/>
      <element type="ReadProcessDataRequest"/>
      <element type="ReadProcessDataResponse"/>
      <element type="fdt:CommunicationError"/>
    </group>
  </ElementType>
</Schema>
