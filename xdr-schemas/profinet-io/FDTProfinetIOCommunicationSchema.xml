<?xml version="1.0"?>
<!--
  The declarations come from IEC and the FDT Group and are not under this project's licence. The
  descriptions are this project's own.
-->
<Schema name="FDTProfinetIOCommunicationSchema"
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
    meta:source="IEC TR 62453-503-2:2009, clause 8">
  <description>PROFINET IO messages between a DTM and its communication channel.</description>

  <AttributeType name="schemaVersion" dt:type="number" default="1.00">
    <description>The revision of the schema that the document was written for.</description>
  </AttributeType>
  <AttributeType name="api" dt:type="ui4">
    <description>The application process identifier.</description>
  </AttributeType>
  <AttributeType name="nameOfStation" dt:type="string">
    <description>The name by which DCP finds the station.</description>
  </AttributeType>
  <AttributeType name="localIndex" dt:type="ui2">
    <description>Tells the instances within one physical device apart.</description>
  </AttributeType>
  <AttributeType name="errorDecode" dt:type="ui1">
    <description>Says how to read the two error codes.</description>
  </AttributeType>
  <AttributeType name="errorCode1" dt:type="ui2"/>
  <AttributeType name="errorCode2" dt:type="ui1"/>
  <AttributeType name="index" dt:type="ui2">
    <description>The number of the record.</description>
  </AttributeType>
  <AttributeType name="communicationReference" dt:type="uuid">
    <description>Names the connection. The communication side allocates it at connect.</description>
  </AttributeType>
  <AttributeType name="slot" dt:type="ui2"/>
  <AttributeType name="subSlot" dt:type="ui2"/>
  <AttributeType name="addData1" dt:type="ui2" default="0">
    <description>The first additional value of the response.</description>
  </AttributeType>
  <AttributeType name="addData2" dt:type="ui2" default="0">
    <description>The second additional value of the response.</description>
  </AttributeType>
  <AttributeType name="length" dt:type="ui4" default="0">
    <description>The most bytes to read. Zero reads the whole record.</description>
  </AttributeType>
  <AttributeType name="readOnly" dt:type="boolean" default="0">
    <description>True if the connection may only read.</description>
  </AttributeType>
  <AttributeType name="sequenceTime" dt:type="ui4">
    <description>The longest that the whole sequence may take, in milliseconds. Zero is no limit.</description>
  </AttributeType>
  <AttributeType name="delayTime" dt:type="ui4">
    <description>The least gap between two calls of the sequence, in milliseconds.</description>
  </AttributeType>
  <AttributeType name="systemTag" dt:type="string">
    <description>The frame application's name for the DTM that connects.</description>
  </AttributeType>

  <ElementType name="ResponseError" content="empty" model="closed">
    <description>The error status that the device returned.</description>
    <attribute type="errorDecode" required="yes"/>
    <attribute type="errorCode1" required="yes"/>
    <attribute type="errorCode2" required="yes"/>
  </ElementType>

  <ElementType name="ConnectRequest" content="empty" model="closed">
    <description>Asks for a connection to a device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="nameOfStation" required="yes"/>
    <attribute type="fdt:manufacturerId" required="yes"/>
    <attribute type="fdt:deviceTypeId" required="yes"/>
    <attribute type="localIndex" required="yes"/>
    <attribute type="systemTag" required="yes"/>
    <attribute type="readOnly" required="no"/>
  </ElementType>

  <ElementType name="ConnectResponse" content="eltOnly" model="closed">
    <description>Answers a connect request, with the reference that names the connection from now on.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="addData1" required="no"/>
    <attribute type="addData2" required="no"/>
    <element type="ResponseError" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="DisconnectRequest" content="empty" model="closed">
    <description>Asks to close a connection in an orderly way.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
  </ElementType>

  <ElementType name="DisconnectResponse" content="eltOnly" model="closed">
    <description>Confirms that a connection is closed.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="addData1" required="no"/>
    <attribute type="addData2" required="no"/>
    <element type="ResponseError" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="ReadRequest" content="empty" model="closed">
    <description>Asks to read data from the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="api" required="yes"/>
    <attribute type="slot" required="yes"/>
    <attribute type="subSlot" required="yes"/>
    <attribute type="index" required="yes"/>
    <attribute type="length" required="no"/>
  </ElementType>

  <ElementType name="ReadResponse" content="eltOnly" model="closed">
    <description>The data that was read, or why it could not be.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="addData1" required="no"/>
    <attribute type="addData2" required="no"/>
    <element type="ResponseError" minOccurs="0" maxOccurs="1"/>
    <element type="fdt:CommunicationData" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="WriteRequest" content="eltOnly" model="closed">
    <description>Asks to write data to the device.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="api" required="yes"/>
    <attribute type="slot" required="yes"/>
    <attribute type="subSlot" required="yes"/>
    <attribute type="index" required="yes"/>
    <element type="fdt:CommunicationData" minOccurs="1" maxOccurs="1"/>
  </ElementType>

  <ElementType name="WriteResponse" content="eltOnly" model="closed">
    <description>Says whether a write succeeded.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
    <attribute type="addData1" required="no"/>
    <attribute type="addData2" required="no"/>
    <element type="ResponseError" minOccurs="0" maxOccurs="1"/>
  </ElementType>

  <ElementType name="CancelTransaction" content="empty" model="closed">
    <description>Withdraws the transactions of a connection that have not run yet.</description>
    <attribute type="fdt:nodeId" required="no"/>
    <attribute type="communicationReference" required="yes"/>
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
  </ElementType>

  <ElementType name="FDT" content="eltOnly" model="closed">
    <description>A message: one request, response or error.</description>
    <attribute type="schemaVersion" required="no"/>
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
      <element type="CancelTransaction"/>
      <element type="SequenceBegin"/>
      <element type="SequenceEnd"/>
      <element type="SequenceStart"/>
      <element type="Abort"/>
      <element type="fdt:CommunicationError"/>
    </group>
  </ElementType>
</Schema>
