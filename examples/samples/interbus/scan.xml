<?xml version="1.0"?>
<!-- The bus category is made up. -->
<FDT xmlns="x-schema:FDTInterbusScanIdentSchema.xml"
    xmlns:ibsident="x-schema:FDTInterbusIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <ScanIdentifications fdt:busCategory="00000000-0000-4000-8000-000000000001" resultState="final">
    <ScanIdentification_IBS>
      <IdAddress ibsident:systemNumber="1" ibsident:segmentNumber="1" ibsident:positionNumber="0"/>
      <IdBusProtocol ibsident:busProtocol="protocol_IBS"/>
      <TypeIDIBS ibsident:identCode="2" ibsident:PALength="0" ibsident:PDLength="16"/>
    </ScanIdentification_IBS>
    <ScanIdentification_IBS_PCP>
      <IdAddress ibsident:systemNumber="1" ibsident:segmentNumber="2" ibsident:positionNumber="0"/>
      <IdBusProtocol ibsident:busProtocol="protocol_IBS_PCP"/>
      <IdManufacturer ibsident:manufacturerName="Acme"/>
      <IdTypeID ibsident:deviceName="Scale 40"/>
      <IdSoftwareRevision ibsident:firmwareRevision="1.10"/>
      <IdentCode ibsident:identCode="243"/>
      <ProcessLength ibsident:PDLength="32"/>
      <ParamLength ibsident:PALength="1"/>
    </ScanIdentification_IBS_PCP>
    <ScanIdentification_IBS_BASE_PROFILE>
      <IdAddress ibsident:systemNumber="1" ibsident:segmentNumber="3" ibsident:positionNumber="0"/>
      <IdBusProtocol ibsident:busProtocol="protocol_IBS_BASE_PROFILE"/>
      <IdManufacturer ibsident:manufacturerName="Acme"/>
      <IdTypeID ibsident:deviceName="Drive 7"/>
      <IdSoftwareRevision ibsident:firmwareRevision="2.0"/>
      <IdHardwareRevision ibsident:hardwareRevision="B"/>
      <IdentCode ibsident:identCode="243"/>
      <ProcessLength ibsident:PDLength="32"/>
      <ParamLength ibsident:PALength="1"/>
      <OrderId ibsident:orderId="D7-400"/>
      <VendorId ibsident:vendorId="131072"/>
      <DeviceFamily ibsident:deviceFamily="Drives"/>
      <PCPVersion ibsident:pcpVersion="2.0"/>
      <CommProfile ibsident:commProfile="22"/>
    </ScanIdentification_IBS_BASE_PROFILE>
  </ScanIdentifications>
</FDT>
