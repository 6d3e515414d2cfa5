<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <ConnectRequest tag="PT-7"><ShortAddress shortAddress="3"/></ConnectRequest>
</FDT>
