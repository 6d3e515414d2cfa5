<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTScanIdentSchema.xml"
    xmlns:hartident="x-schema:FDTHARTIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <ScanIdentifications fdt:busCategory="036D1498-387B-11D4-86E1-00E0987270B9" resultState="final">
    <ScanIdentification>
      <IdAddress hartident:shortAddress="1"/>
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion hartident:universalCommandRevisionLevel="5"/>
      <IdManufacturer hartident:manufacturerIdentificationCode="249"/>
      <IdTypeID hartident:deviceTypeID="7"/>
      <IdSoftwareRevision hartident:softwareRevision="4"/>
      <IdHardwareRevision hartident:hardwareRevision="3.1"/>
      <IdTag hartident:tag="PT-101"/>
      <IdSerialNumber hartident:deviceID="66051"/>
      <DeviceCommandRevisionLevel hartident:deviceCommandRevisionLevel="2"/>
      <DeviceFlag hartident:deviceFlag="0"/>
    </ScanIdentification>
    <ScanIdentification>
      <IdAddress hartident:shortAddress="2"/>
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion hartident:universalCommandRevisionLevel="5"/>
      <IdManufacturer hartident:manufacturerIdentificationCode="249"/>
      <IdTypeID hartident:deviceTypeID="9"/>
      <IdSoftwareRevision hartident:softwareRevision="1"/>
      <IdHardwareRevision hartident:hardwareRevision="1"/>
      <IdTag hartident:tag="TT-102"/>
      <IdSerialNumber hartident:deviceID="1207"/>
      <DeviceCommandRevisionLevel hartident:deviceCommandRevisionLevel="2"/>
      <DeviceFlag hartident:deviceFlag="0"/>
    </ScanIdentification>
    <ScanIdentification>
      <fdt:CommunicationError communicationError="timeout" tag=""/>
      <IdAddress hartident:shortAddress="3"/>
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion hartident:universalCommandRevisionLevel="5"/>
      <IdManufacturer hartident:manufacturerIdentificationCode="0"/>
      <IdTypeID hartident:deviceTypeID="0"/>
      <IdSoftwareRevision hartident:softwareRevision="0"/>
      <IdHardwareRevision hartident:hardwareRevision="0"/>
      <IdTag hartident:tag=""/>
      <IdSerialNumber hartident:deviceID="0"/>
      <DeviceCommandRevisionLevel hartident:deviceCommandRevisionLevel="2"/>
      <DeviceFlag hartident:deviceFlag="0"/>
    </ScanIdentification>
  </ScanIdentifications>
</FDT>
