<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTHARTCommunicationSchema"
    xmlns="urn:schemas-microsoft-com:xml-data"
    xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:meta="urn:fdt-rs:schema"
    meta:methods="IFdtCommunication::ConnectRequest
        IFdtCommunication::TransactionRequest
        IFdtCommunication::DisconnectRequest
        IFdtCommunicationEvents::OnConnectResponse
        IFdtCommunicationEvents::OnTransactionResponse
        IFdtCommunicationEvents::OnDisconnectResponse
        IFdtCommunication::SequenceBegin
        IFdtCommunication::SequenceEnd
        IFdtCommunication::SequenceStart
        IFdtCommunication::Abort"
    meta:source="IEC TR 62453-509:2009, clause 9">
  <description>HART messages between a DTM and its communication channel.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.21">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="address1" dt:type="ui1">
    <description>The most significant byte of the device id.</description>
  </AttributeType>
  <AttributeType name="address2" dt:type="ui1">
    <description>The middle byte of the device id.</description>
  </AttributeType>
  <AttributeType name="address3" dt:type="ui1">
    <description>The least significant byte of the device id.</description>
  </AttributeType>
  <AttributeType name="commandNumber" dt:type="ui1">
    <description>The number of the HART command.</description>
  </AttributeType>
  <AttributeType name="communicationReference" dt:type="uuid">
    <description>Names the connection. The communication side allocates it at connect.</description>
  </AttributeType>
  <AttributeType name="deviceStatus" dt:type="ui1">
    <description>The second status byte: the condition of the device.</description>
  </AttributeType>
  <AttributeType name="deviceTypeId" dt:type="ui1"/>
  <AttributeType name="longFrameRequired" dt:type="boolean">
    <description>Whether the device must be addressed by its long address.</description>
  </AttributeType>
  <AttributeType name="manufacturerId" dt:type="ui1"/>
  <AttributeType name="preambleCount" dt:type="ui1">
    <description>How many 0xFF bytes go before each HART frame.</description>
  </AttributeType>
  <AttributeType name="primaryMaster" dt:type="boolean">
    <description>True for the primary master, false for the secondary.</description>
  </AttributeType>
  <AttributeType name="shortAddress" dt:type="ui1">
    <description>The polling address.</description>
  </AttributeType>
  <AttributeType name="value" dt:type="ui1"/>
  <AttributeType name="sequenceTime" dt:type="ui4">
    <description>The longest that the whole sequence may take, in milliseconds. Zero is no limit.</description>
  </AttributeType>
  <AttributeType name="delayTime" dt:type="ui4">
    <description>The least gap between two calls of the sequence, in milliseconds.</description>
  </AttributeType>
  <AttributeType name="burstFrame" dt:type="boolean">
    <description>True if the device sent this message unasked.</description>
  </AttributeType>
  <AttributeType name="burstModeDetected" dt:type="boolean">
    <description>True if the device is bursting, so that messages will follow.</description>
  </AttributeType>

  <ElementType name="CommunicationStatus" content="empty" model="closed">
    <description>The first status byte of a reply whose top bit is set: the device could not read the request.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="value" required="yes"/>
  </ElementType>

  <ElementType name="CommandResponse" content="empty" model="closed">
    <description>The first status byte of a reply to a request that the device could read. Zero is success.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="value" required="yes"/>
  </ElementType>

  <ElementType name="Status" content="eltOnly" model="closed">
    <description>The two status bytes of a HART reply.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="deviceStatus" required="yes"/>
    <group order="one" minOccurs="1" maxOccurs="1">
      <element type="CommunicationStatus"/>
      <element type="CommandResponse"/>
    </group>
  </ElementType>

  <ElementType name="LongAddress" content="empty" model="closed">
    <description>The five-byte address that is unique to a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="manufacturerId" required="yes"/>
    <attribute type="deviceTypeId" required="yes"/>
    <attribute type="address1" required="yes"/>
    <attribute type="address2" required="yes"/>
    <attribute type="address3" required="yes"/>
  </ElementType>

  <ElementType name="ShortAddress" content="empty" model="closed">
    <description>The polling address of a device on its loop.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="shortAddress" required="yes"/>
  </ElementType>

  <ElementType name="ConnectRequest" content="eltOnly" model="closed">
    <description>Asks for a connection to a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="preambleCount" required="no"/>
    <attribute type="primaryMaster" required="no"/>
    <attribute type="longFrameRequired" required="no"/>
    <attribute type="fdt:systemTag" required="no"/>
    <element type="LongAddress" minOccurs="0" maxOccurs="1"/>
    <element type="ShortAddress" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ConnectResponse" content="eltOnly" model="closed">
    <description>Answers a connect request, with the reference that names the connection from now on.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="fdt:tag" required="yes"/>
    <attribute type="preambleCount" required="yes"/>
    <attribute type="primaryMaster" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
    <element type="LongAddress" minOccurs="0" maxOccurs="1"/>
    <element type="ShortAddress" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DisconnectRequest" content="empty" model="closed">
    <description>Asks to close a connection in an orderly way.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="DisconnectResponse" content="empty" model="closed">
    <description>Confirms that a connection is closed.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="DataExchangeRequest" content="eltOnly" model="closed">
    <description>Sends one HART command with its data.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="commandNumber" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
    <element type="fdt:CommunicationData" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DataExchangeResponse" content="eltOnly" model="closed">
    <description>The reply to a HART command, or a burst message.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="commandNumber" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="burstFrame" required="no"/>
    <element type="fdt:CommunicationData" minOccurs="0" maxOccurs="1"/>
    <element type="Status" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="SequenceBegin" content="empty" model="closed">
    <description>Starts collecting a connection's transactions, to run them later without interruption.</description>
    <attribute type="sequenceTime" required="no"/>
    <attribute type="delayTime" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="SequenceEnd" content="empty" model="closed">
    <description>Stops collecting transactions.</description>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="SequenceStart" content="empty" model="closed">
    <description>Runs the collected transactions.</description>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="Abort" content="empty" model="closed">
    <description>Drops a connection at once. It is not answered, and either side may send it.</description>
    <attribute type="communicationReference" required="no"/>
  </ElementType>

  <ElementType name="SubscribeRequest" content="empty" model="closed">
    <description>Asks for the burst messages of the connected device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="SubscribeResponse" content="empty" model="closed">
    <description>Answers a subscribe request.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="burstModeDetected" required="yes"/>
    <attribute type="fdt:communicationError" required="no"/>
  </ElementType>

  <ElementType name="UnsubscribeRequest" content="empty" model="closed">
    <description>Asks to stop delivering burst messages.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="UnsubscribeResponse" content="empty" model="closed">
    <description>Answers an unsubscribe request.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="fdt:communicationError" required="no"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A message: one request, response or error.</description>
    <attribute type="schemaVersion" required="no"/>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one" minOccurs="1" maxOccurs="1">
      <element type="ConnectRequest"/>
      <element type="ConnectResponse"/>
      <element type="DisconnectRequest"/>
      <element type="DisconnectResponse"/>
      <element type="DataExchangeRequest"/>
      <element type="DataExchangeResponse"/>
      <element type="SequenceBegin"/>
      <element type="SequenceEnd"/>
      <element type="SequenceStart"/>
      <element type="Abort"/>
      <element type="SubscribeRequest"/>
      <element type="SubscribeResponse"/>
      <element type="UnsubscribeRequest"/>
      <element type="UnsubscribeResponse"/>
      <element type="fdt:CommunicationError"/>
    </group>
  </ElementType>
</Schema>
