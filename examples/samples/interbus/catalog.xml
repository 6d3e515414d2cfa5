<?xml version="1.0"?>
<!-- The bus category is made up. -->
<FDT xmlns="x-schema:FDTInterbusDeviceTypeIdentSchema.xml"
    xmlns:ibsident="x-schema:FDTInterbusIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DeviceIdentifications fdt:busCategory="00000000-0000-4000-8000-000000000001">
    <DeviceIdentification_IBS ibsident:idDTMSupportLevel="genericSupport">
      <IdBusProtocol ibsident:busProtocol="protocol_IBS"/>
      <TypeIDIBS ibsident:identCode="2"/>
    </DeviceIdentification_IBS>
    <DeviceIdentification_IBS_PCP ibsident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol ibsident:busProtocol="protocol_IBS_PCP"/>
      <IdManufacturer ibsident:manufacturerName="Acme"/>
      <IdTypeID ibsident:deviceName="Scale 40"/>
      <IdSoftwareRevision/>
      <IdentCode ibsident:identCode="243"/>
      <ProcessLength ibsident:PDLength="32"/>
      <ParamLength ibsident:PALength="1"/>
    </DeviceIdentification_IBS_PCP>
    <DeviceIdentification_IBS_BASE_PROFILE ibsident:idDTMSupportLevel="profileSupport">
      <IdBusProtocol ibsident:busProtocol="protocol_IBS_BASE_PROFILE"/>
      <IdManufacturer/>
      <IdTypeID/>
      <IdSoftwareRevision/>
      <IdHardwareRevision/>
      <IdentCode ibsident:identCode="243"/>
      <ProcessLength ibsident:PDLength="32"/>
      <ParamLength ibsident:PALength="1"/>
      <OrderId/>
      <VendorId/>
      <DeviceFamily ibsident:deviceFamily="Drives"/>
      <PCPVersion/>
      <CommProfile/>
    </DeviceIdentification_IBS_BASE_PROFILE>
  </DeviceIdentifications>
</FDT>
