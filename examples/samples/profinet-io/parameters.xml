<?xml version="1.0"?>
<FDT xmlns="x-schema:DTMParameterSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:pn="x-schema:FDTProfinetIOParameterSchema.xml">
  <DtmDevice fdt:tag="Valves 1">
    <BusInformation>
      <UserDefinedBus>
        <pn:DeviceList>
          <pn:Network nameOfStation="valves-1" dynIpAddress="1" ipAddress="192.0.2.11"
              ipSubnetMask="255.255.255.0" ipDefaultGateway="192.0.2.1"/>
          <pn:Device>
            <pn:Identification localIndex="1" fdt:deviceTypeId="260" fdt:manufacturerId="4711" infoText="Ventilinsel für 24 V"/>
          </pn:Device>
        </pn:DeviceList>
      </UserDefinedBus>
    </BusInformation>
  </DtmDevice>
</FDT>
