<Schema xmlns="urn:schemas-microsoft-com:xml-data" xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
  <description>One of each shape that content takes.</description>
  <AttributeType name="key" dt:type="id"/>
  <AttributeType name="see" dt:type="idrefs"/>
  <AttributeType name="label" dt:type="string" dt:maxLength="4"/>
  <AttributeType name="version" dt:type="number" default="1.0" required="yes"/>

  <ElementType name="A" content="empty"/>
  <ElementType name="B" dt:type="dateTime.tz"/>
  <ElementType name="C" dt:type="r4"/>
  <ElementType name="Note"/>
  <ElementType name="Chain" content="eltOnly" model="closed">
    <attribute type="key"/>
    <attribute type="see"/>
    <element type="Chain" minOccurs="0"/>
  </ElementType>
  <ElementType name="Ambiguous" order="one" model="closed">
    <group order="seq"><element type="A"/><element type="B"/></group>
    <group order="seq"><element type="A"/><element type="C"/></group>
  </ElementType>
  <ElementType name="Plan" content="eltOnly">
    <attribute type="label"/>
    <attribute type="version"/>
    <element type="Note" maxOccurs="*"/>
    <group minOccurs="0" maxOccurs="*"><element type="A"/><element type="B" minOccurs="0"/></group>
    <group order="one" minOccurs="0">
      <element type="C" maxOccurs="*"/>
      <element type="fdt:CommunicationData"/>
    </group>
  </ElementType>
</Schema>
