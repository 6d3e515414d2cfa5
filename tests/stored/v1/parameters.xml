<?xml version="1.0"?>
<FDT xmlns="x-schema:DTMParameterSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml" fdt:dataSetState="allDataLoaded">
  <fdt:DtmDeviceType classificationId="level" dtmDevTypeIDVersion="2" dtmDevTypeID="gauge">
    <fdt:VersionInformation name="Gauge"/>
    <fdt:DeviceIcon path="a.ico"/>
    <fdt:DeviceIcon path="b.ico" deviceGraphicState="diagnosis"/>
    <fdt:DataSetFormats>
      <fdt:Current description="now" dataSetID="1"/>
      <fdt:Supported dataSetID="0" levelOfSupport="full"/>
    </fdt:DataSetFormats>
  </fdt:DtmDeviceType>
  <DtmDevice fdt:tag="LT-4">
    <BusInformation fdt:busCategory="036d1498-387b-11d4-86e1-00e0987270b9"/>
    <ExportedVariables>
      <fdt:DtmVariables>
        <fdt:DtmVariable name="site">
          <fdt:SemanticInformation semanticId="site"/>
          <fdt:Value>
            <fdt:Variant dataType="ascii">
              <fdt:StringData string="tank 4"/>
            </fdt:Variant>
          </fdt:Value>
        </fdt:DtmVariable>
        <fdt:DtmVariable name="serviced">
          <fdt:Value>
            <fdt:Variant>
              <fdt:TimeData time="last spring"/>
            </fdt:Variant>
          </fdt:Value>
        </fdt:DtmVariable>
      </fdt:DtmVariables>
    </ExportedVariables>
  </DtmDevice>
</FDT>
