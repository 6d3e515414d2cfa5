<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DataExchangeResponse commandNumber="1" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301">
    <fdt:CommunicationData byteArray="0740200000"/>
    <Status deviceStatus="0">
      <CommandResponse value="0"/>
    </Status>
  </DataExchangeResponse>
</FDT>
