<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTProfinetIODeviceTypeIdentSchema.xml"
    xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DeviceIdentifications fdt:busCategory="DFC98364-DAB8-493B-BB92-23B3F92FEBCD">
    <DeviceIdentification_DCP pnioident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol pnioident:busProtocol="protocol_DCP"/>
      <IdManufacturer fdt:manufacturerId="4711"/>
      <IdTypeID fdt:deviceTypeId="515"/>
      <IdDeviceRole/>
    </DeviceIdentification_DCP>
    <DeviceIdentification_IM pnioident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol pnioident:busProtocol="protocol_IM"/>
      <IdManufacturer fdt:manufacturerId="4711"/>
      <IdTypeID fdt:deviceTypeId="260"/>
      <IdDeviceRole/>
      <IdOrder pnioident:orderId="VT-8-24V">
        <pnioident:RegExpr match="^VT-\z-24V$"/>
      </IdOrder>
      <IdSoftwareRevision>
        <pnioident:RegExpr match="^V2\."/>
      </IdSoftwareRevision>
      <IdHardwareRevision/>
      <ProfileID/>
      <ProfileSpecificType/>
    </DeviceIdentification_IM>
  </DeviceIdentifications>
</FDT>
