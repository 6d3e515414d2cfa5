<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTDeviceTypeIdentSchema.xml"
    xmlns:hartident="x-schema:FDTHARTIdentSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DeviceIdentifications fdt:busCategory="036D1498-387B-11D4-86E1-00E0987270B9">
    <DeviceIdentification hartident:idDTMSupportLevel="genericSupport">
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion/>
      <IdManufacturer/>
      <IdTypeID/>
      <IdSoftwareRevision/>
      <IdHardwareRevision/>
      <DeviceCommandRevisionLevel/>
      <DeviceFlag/>
    </DeviceIdentification>
    <DeviceIdentification hartident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion/>
      <IdManufacturer hartident:manufacturerIdentificationCode="249"/>
      <IdTypeID hartident:deviceTypeID="7"/>
      <IdSoftwareRevision>
        <hartident:RegExpr match="^[3-5]$"/>
      </IdSoftwareRevision>
      <IdHardwareRevision/>
      <DeviceCommandRevisionLevel/>
      <DeviceFlag/>
    </DeviceIdentification>
    <DeviceIdentification hartident:idDTMSupportLevel="specificSupport">
      <IdBusProtocol hartident:busProtocol="HART"/>
      <IdBusProtocolVersion/>
      <IdManufacturer hartident:manufacturerIdentificationCode="249"/>
      <IdTypeID hartident:deviceTypeID="9"/>
      <IdSoftwareRevision>
        <hartident:RegExpr nomatch="^1$"/>
      </IdSoftwareRevision>
      <IdHardwareRevision/>
      <DeviceCommandRevisionLevel/>
      <DeviceFlag/>
    </DeviceIdentification>
  </DeviceIdentifications>
</FDT>
