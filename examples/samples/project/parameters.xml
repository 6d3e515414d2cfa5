<?xml version="1.0"?>
<FDT xmlns="x-schema:DTMParameterSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <DtmDevice fdt:tag="PT-101">
    <ExportedVariables>
      <fdt:DtmVariables name="Setup">
        <fdt:DtmVariable name="tag">
          <fdt:Value writeAccess="1">
            <fdt:Variant dataType="packedAscii" byteLength="6"><fdt:StringData string="PT-101"/></fdt:Variant>
          </fdt:Value>
        </fdt:DtmVariable>
        <fdt:DtmVariables name="Output">
          <fdt:DtmVariable name="damping" descriptor="Damping in seconds">
            <fdt:Value writeAccess="1">
              <fdt:Variant dataType="float"><fdt:NumberData number="0.4"/></fdt:Variant>
            </fdt:Value>
            <fdt:Ranges>
              <fdt:Range>
                <fdt:LowerRange><fdt:NumberData number="0"/></fdt:LowerRange>
                <fdt:UpperRange><fdt:NumberData number="60"/></fdt:UpperRange>
              </fdt:Range>
            </fdt:Ranges>
          </fdt:DtmVariable>
          <fdt:DtmVariable name="curve">
            <fdt:Value>
              <fdt:Variant dataType="enumerator">
                <fdt:EnumeratorVariable>
                  <fdt:Variable><fdt:EnumeratorEntry index="0" name="linear"/></fdt:Variable>
                </fdt:EnumeratorVariable>
              </fdt:Variant>
            </fdt:Value>
          </fdt:DtmVariable>
        </fdt:DtmVariables>
        <fdt:DtmVariable name="pressure">
          <fdt:Value writeAccess="0"><fdt:Display string="2,50 bar"/></fdt:Value>
        </fdt:DtmVariable>
      </fdt:DtmVariables>
    </ExportedVariables>
  </DtmDevice>
</FDT>
