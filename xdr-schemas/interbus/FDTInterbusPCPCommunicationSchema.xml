<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTInterbusPCPCommunicationSchema"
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
    meta:source="IEC TR 62453-506:2009, clause 9">
  <description>INTERBUS messages between a DTM and its communication channel.</description>

  <AttributeType name="systemNumber" dt:type="ui1">
    <description>The first part of an INTERBUS address: the bus system.</description>
  </AttributeType>
  <AttributeType name="segmentNumber" dt:type="ui1">
    <description>The second part of an INTERBUS address: the bus segment.</description>
  </AttributeType>
  <AttributeType name="positionNumber" dt:type="ui1">
    <description>The third part of an INTERBUS address: the place within the segment.</description>
  </AttributeType>
  <AttributeType name="errorCode" dt:type="bin.hex">
    <description>Why the service failed. Empty on success.</description>
  </AttributeType>
  <AttributeType name="index" dt:type="ui2">
    <description>The number of the PCP object.</description>
  </AttributeType>
  <AttributeType name="subIndex" dt:type="ui1">
    <description>The part of the PCP object. Zero is the whole object.</description>
  </AttributeType>
  <AttributeType name="communicationReference" dt:type="uuid">
    <description>Names the connection. The communication side allocates it at connect.</description>
  </AttributeType>
  <AttributeType name="invokeId" dt:type="ui1">
    <description>Tells services that run at the same time apart.</description>
  </AttributeType>
  <AttributeType name="reasonCode" dt:type="ui1">
    <description>Why the connection ends.</description>
  </AttributeType>
  <AttributeType name="abortDetail" dt:type="bin.hex">
    <description>More about why the connection ends.</description>
  </AttributeType>
  <AttributeType name="password" dt:type="ui1">
    <description>Unlocks protected objects of the device.</description>
  </AttributeType>
  <AttributeType name="accessGroup" dt:type="ui1">
    <description>The access groups that the controller belongs to.</description>
  </AttributeType>
  <AttributeType name="versionOD" dt:type="ui2">
    <description>The version of the device's object dictionary.</description>
  </AttributeType>
  <AttributeType name="profile" dt:type="ui2">
    <description>The device profile.</description>
  </AttributeType>
  <AttributeType name="protection" dt:type="ui1">
    <description>Whether the device checks access rights.</description>
  </AttributeType>
  <AttributeType name="manufacturerName" dt:type="string"/>
  <AttributeType name="deviceName" dt:type="string"/>
  <AttributeType name="revision" dt:type="string"/>
  <AttributeType name="sequenceTime" dt:type="ui4">
    <description>The longest that the whole sequence may take, in milliseconds. Zero is no limit.</description>
  </AttributeType>
  <AttributeType name="delayTime" dt:type="ui4">
    <description>The least gap between two calls of the sequence, in milliseconds.</description>
  </AttributeType>

  <ElementType name="ConnectRequest" content="empty" model="closed">
    <description>Asks for a connection to a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="systemNumber" required="yes"/>
    <attribute type="segmentNumber" required="yes"/>
    <attribute type="positionNumber" required="yes"/>
    <attribute type="password" required="yes"/>
    <attribute type="accessGroup" required="yes"/>
  </ElementType>

  <ElementType name="ConnectResponse" content="empty" model="closed">
    <description>Answers a connect request, with the reference that names the connection from now on.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="systemNumber" required="yes"/>
    <attribute type="segmentNumber" required="yes"/>
    <attribute type="positionNumber" required="yes"/>
    <attribute type="versionOD" required="yes"/>
    <attribute type="profile" required="yes"/>
    <attribute type="protection" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="errorCode" required="yes"/>
  </ElementType>

  <ElementType name="DisconnectRequest" content="empty" model="closed">
    <description>Asks to close a connection in an orderly way.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="reasonCode" required="yes"/>
    <attribute type="abortDetail" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="DisconnectResponse" content="empty" model="closed">
    <description>Confirms that a connection is closed.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="errorCode" required="yes"/>
  </ElementType>

  <ElementType name="ReadRequest" content="empty" model="closed">
    <description>Asks to read data from the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="invokeId" required="yes"/>
    <attribute type="index" required="yes"/>
    <attribute type="subIndex" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="ReadResponse" content="eltOnly" model="closed">
    <description>The data that was read, or why it could not be.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="errorCode" required="yes"/>
    <element type="fdt:CommunicationData" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="WriteRequest" content="eltOnly" model="closed">
    <description>Asks to write data to the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="invokeId" required="yes"/>
    <attribute type="index" required="yes"/>
    <attribute type="subIndex" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
    <element type="fdt:CommunicationData" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="WriteResponse" content="empty" model="closed">
    <description>Says whether a write succeeded.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="errorCode" required="yes"/>
  </ElementType>

  <ElementType name="IdentifyRequest" content="empty" model="closed">
    <description>Asks a PCP device who made it and what it is.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="invokeId" required="yes"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="IdentifyResponse" content="empty" model="closed">
    <description>The maker, name and revision of a PCP device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="manufacturerName" required="yes"/>
    <attribute type="deviceName" required="yes"/>
    <attribute type="revision" required="yes"/>
    <attribute type="errorCode" required="yes"/>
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
    <attribute type="communicationReference" required="yes"/>
    <attribute type="reasonCode" required="yes"/>
    <attribute type="abortDetail" required="yes"/>
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A message: one request, response or error.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <group order="one">
      <element type="ConnectRequest"/>
      <element type="ConnectResponse"/>
      <element type="DisconnectRequest"/>
      <element type="DisconnectResponse"/>
      <element type="ReadRequest"/>
      <element type="ReadResponse"/>
      <element type="WriteRequest"/>
      <element type="WriteResponse"/>
      <element type="IdentifyRequest"/>
      <element type="IdentifyResponse"/>
      <element type="SequenceBegin"/>
      <element type="SequenceEnd"/>
      <element type="SequenceStart"/>
      <element type="Abort"/>
      <element type="fdt:CommunicationError"/>
    </group>
  </ElementType>
</Schema>
