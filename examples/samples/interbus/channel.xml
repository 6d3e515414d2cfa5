<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTInterbusChannelParameterSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <FDTChannelType>
    <fdt:VersionInformation name="Scale 40" vendor="Acme" version="1.2" date="2026-03-09"/>
  </FDTChannelType>
  <FDTChannel fdt:tag="WT-3" fdt:id="weight" protectedByChannelAssignment="0" fdt:dataType="unsigned"
      fdt:signalType="input">
    <ProcessAddress bitPosition="4" bitLength="12"/>
    <PcpAddress invokeId="0" index="96" subIndex="0"/>
    <StatusInformation logic="negative" invalidBit="8" simulationBit="9"/>
  </FDTChannel>
</FDT>
