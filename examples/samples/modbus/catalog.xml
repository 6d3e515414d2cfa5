<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTModbusDeviceTypeIdentSchema.xml"
    xmlns:modbusident="x-schema:FDTModbusIdentSchema.xml">
  <DeviceIdentifications>
    <DeviceIdentification modbusident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol modbusident:protocolName="protocol_Modbus"/>
      <IdManufacturer modbusident:vendorName="Acme"/>
      <IdTypeID modbusident:productCode="PM200"/>
      <IdSoftwareRevision modbusident:majorMinorRevision="1.4">
        <modbusident:RegExpr match="^1\.\z$"/>
      </IdSoftwareRevision>
      <IdValues>
        <IdValue modbusident:name="ModelName" modbusident:protocolSpecificName="ModelName" modbusident:value="Panel"/>
      </IdValues>
    </DeviceIdentification>
  </DeviceIdentifications>
</FDT>
