<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTProfinetIOChannelParameterSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <FDTChannelType>
    <fdt:VersionInformation name="Valve terminal" vendor="Acme" version="1.2" date="2026-03-09"/>
  </FDTChannelType>
  <FDTChannel fdt:tag="TT-7" fdt:id="temperature" protectedByChannelAssignment="0" number="0" api="0"
      slotNumber="1" subSlotNumber="1" fdt:dataType="int" bitLength="16" fdt:signalType="input">
    <IODataAddress bitOffset="16"/>
    <RecordDataAddress index="128" bitOffset="0" byteOffset="1"/>
  </FDTChannel>
</FDT>
