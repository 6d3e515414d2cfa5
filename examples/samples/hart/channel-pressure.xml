<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTChannelParameterSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <FDTChannelType>
    <fdt:VersionInformation name="Pressure transmitter" vendor="Acme" version="1.2" date="2026-03-09"/>
  </FDTChannelType>
  <FDTChannel fdt:tag="PT-101" fdt:id="pressure" protectedByChannelAssignment="0"
      fdt:dataType="float" byteLength="4" fdt:signalType="input">
    <fdt:Unit>
      <fdt:ChannelReference idref="pressure-unit"/>
    </fdt:Unit>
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
    <fdt:Alarms>
      <fdt:Alarm alarmType="highAlarm">
        <fdt:StaticValue staticValue="9.5"/>
      </fdt:Alarm>
    </fdt:Alarms>
    <fdt:Ranges>
      <fdt:Range>
        <fdt:LowerRange><fdt:ChannelReference idref="range-low"/></fdt:LowerRange>
        <fdt:UpperRange><fdt:ChannelReference idref="range-high"/></fdt:UpperRange>
        <fdt:Unit><fdt:ChannelReference idref="pressure-unit"/></fdt:Unit>
      </fdt:Range>
    </fdt:Ranges>
  </FDTChannel>
</FDT>
