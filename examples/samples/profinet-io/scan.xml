<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTProfinetIOScanIdentSchema.xml"
    xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <ScanIdentifications fdt:busCategory="DFC98364-DAB8-493B-BB92-23B3F92FEBCD" resultState="final">
    <ScanIdentification_IM>
      <IdBusProtocol pnioident:busProtocol="protocol_IM"/>
      <IdAddress pnioident:nameOfStation="valves-1" pnioident:ipAddress="192.0.2.11" pnioident:macAddress="02-00-00-00-00-11"/>
      <IdManufacturer fdt:manufacturerId="4711"/>
      <IdTypeID fdt:deviceTypeId="260"/>
      <IdDeviceRole pnioident:deviceRole="ProfinetIO_Device"/>
      <IdOrder pnioident:orderId="VT-16-24V"/>
      <IdSerialNumber pnioident:serialNumber="A0041"/>
      <IdSoftwareRevision pnioident:softwareRevision="V2.1.0"/>
      <IdHardwareRevision pnioident:hardwareRevision="3"/>
      <ProfileID pnioident:profileID="0"/>
      <ProfileSpecificType pnioident:profileSpecificType="4"/>
    </ScanIdentification_IM>
    <ScanIdentification_DCP>
      <IdBusProtocol pnioident:busProtocol="protocol_DCP"/>
      <IdAddress pnioident:nameOfStation="drive-1" pnioident:ipAddress="192.0.2.12" pnioident:macAddress="02-00-00-00-00-12"/>
      <IdManufacturer fdt:manufacturerId="4711"/>
      <IdTypeID fdt:deviceTypeId="515"/>
      <IdDeviceRole pnioident:deviceRole="ProfinetIO_Device"/>
    </ScanIdentification_DCP>
  </ScanIdentifications>
</FDT>
