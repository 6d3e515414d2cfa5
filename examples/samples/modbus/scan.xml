<?xml version="1.0"?>
<FDT xmlns="x-schema:DTMScanIdentSchema.xml"
    xmlns:ident="x-schema:DTMIdentSchema.xml">
  <ScanIdentifications resultState="final">
    <ScanIdentification>
      <IdBusProtocol ident:value="protocol_Modbus"/>
      <IdAddress ident:value="17"/>
      <IdManufacturer ident:value="Acme"/>
      <IdTypeID ident:value="PM200"/>
      <IdSoftwareRevision ident:value="1.6"/>
      <IdValues><IdValue ident:name="ModelName" ident:value="Panel"/></IdValues>
    </ScanIdentification>
  </ScanIdentifications>
</FDT>
