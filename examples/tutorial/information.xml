<?xml version="1.0"?>
<FDT xmlns="x-schema:DTMInformationSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DtmInfo>
    <FDTVersion major="1" minor="2"/>
    <fdt:VersionInformation name="Pressure DTM" vendor="Example Instruments" version="2.1"/>
    <DtmDeviceTypes>
      <fdt:DtmDeviceType manufacturerId="249" deviceTypeId="7">
        <fdt:VersionInformation name="Pressure transmitter"/>
      </fdt:DtmDeviceType>
    </DtmDeviceTypes>
  </DtmInfo>
</FDT>
