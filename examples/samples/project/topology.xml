<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTTopologyImportExportSchema.xml"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml"
    xmlns:dtmInfo="x-schema:DTMInformationSchema.xml"
    xmlns:dtmParam="x-schema:DTMParameterSchema.xml">
  <Description date="2026-03-02" time="09:30:00">
    <Source identifier="boiler" label="Boiler house" projectName="Boiler house"/>
  </Description>
  <StructuringNode identifier="1" label="Feed water">
    <StructuringSubNodes>
      <DTMNode identifier="2" label="Modem">
        <DTM>
          <dtmInfo:FDTVersion major="1" minor="2" release="1" build="0"/>
          <fdt:VersionInformation name="Modem DTM" vendor="Example Instruments" version="1.4"/>
          <fdt:DtmDeviceType>
            <fdt:VersionInformation name="HART modem" vendor="Example Instruments"/>
            <fdt:BusCategories>
              <fdt:BusCategory busCategory="036D1498-387B-11D4-86E1-00E0987270B9" busCategoryName="HART">
                <fdt:CommunicationTypeEntry communicationType="supported"/>
              </fdt:BusCategory>
            </fdt:BusCategories>
          </fdt:DtmDeviceType>
          <ProgId progId="Example.Modem"/>
        </DTM>
      </DTMNode>
      <DTMNode identifier="3" label="PT-101">
        <DTM>
          <dtmInfo:FDTVersion major="1" minor="2" release="1" build="0"/>
          <fdt:VersionInformation name="Pressure DTM" vendor="Example Instruments" version="1.4"/>
          <fdt:DtmDeviceType manufacturerId="249" deviceTypeId="7" classificationId="pressure">
            <fdt:VersionInformation name="Pressure transmitter" vendor="Example Instruments"/>
            <fdt:BusCategories>
              <fdt:BusCategory busCategory="036D1498-387B-11D4-86E1-00E0987270B9" busCategoryName="HART">
                <fdt:CommunicationTypeEntry communicationType="required"/>
              </fdt:BusCategory>
            </fdt:BusCategories>
          </fdt:DtmDeviceType>
          <dtmParam:BusInformation fdt:busCategory="036D1498-387B-11D4-86E1-00E0987270B9">
            <dtmParam:SlaveAddress slaveAddress="1"/>
          </dtmParam:BusInformation>
          <ProgId progId="Example.Pressure"/>
        </DTM>
      </DTMNode>
    </StructuringSubNodes>
  </StructuringNode>
</FDT>
