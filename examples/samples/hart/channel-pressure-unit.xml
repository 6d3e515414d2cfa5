<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTChannelParameterSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <FDTChannelType>
    <fdt:VersionInformation name="Pressure transmitter" vendor="Acme" version="1.2" date="2026-03-09"/>
  </FDTChannelType>
  <FDTChannel fdt:tag="PT-101" fdt:id="pressure-unit" protectedByChannelAssignment="0"
      fdt:dataType="enumerator" byteLength="1" fdt:signalType="output">
    <fdt:EnumeratorEntries>
      <fdt:EnumeratorEntry index="7" name="bar"/>
      <fdt:EnumeratorEntry index="12" name="kPa"/>
    </fdt:EnumeratorEntries>
    <ReadCommand commandNumber="1">
      <Reply>
        <fdt:ChannelReference idref="pressure-unit"/>
        <fdt:ChannelReference idref="pressure"/>
      </Reply>
      <ResponseCodes>
        <fdt:EnumeratorEntry index="8" name="The value is old"/>
        <fdt:EnumeratorEntry index="16" name="Access is restricted"/>
      </ResponseCodes>
    </ReadCommand>
    <WriteCommand commandNumber="44">
      <Request><fdt:ChannelReference idref="pressure-unit"/></Request>
      <Reply><fdt:ChannelReference idref="pressure-unit"/></Reply>
    </WriteCommand>
  </FDTChannel>
</FDT>
