<Schema xmlns="urn:schemas-microsoft-com:xml-data" xmlns:dt="urn:schemas-microsoft-com:datatypes"
    xmlns:rt="x-schema:FDTDataTypesSchema.xml">
  <description>Names that mean something to Rust. [link] &lt;b&gt; `code` */ http://example.invalid ```</description>
  <AttributeType name="type" dt:type="enumeration" dt:values="1.2 12 % -1 Self self a-b a_b Err &quot;` 値"/>
  <AttributeType name="gen" dt:type="ui1" required="yes"/>
  <AttributeType name="self" dt:type="ui1" required="yes"/>
  <AttributeType name="extra" dt:type="ui1" required="yes"/>
  <AttributeType name="tag" default="a &quot;b&quot; \ {}"/>
  <AttributeType name="reader" dt:type="bin.hex" default="ab"/>
  <AttributeType name="größe" dt:type="i1" default="-128"/>

  <ElementType name="Option" content="empty"><attribute type="type"/></ElementType>
  <ElementType name="String" dt:type="string"/>
  <ElementType name="Vec" dt:type="nmtokens"/>
  <ElementType name="Into"/>
  <ElementType name="Self" order="one" model="closed">
    <description>1. Not a list.</description>
    <element type="Self"/>
    <element type="Option"/>
  </ElementType>
  <ElementType name="Box" content="eltOnly" order="many">
    <element type="String"/>
    <element type="Vec"/>
    <element type="Into"/>
  </ElementType>
  <ElementType name="result" content="empty"/>
  <ElementType name="Result" content="eltOnly" model="closed">
    <attribute type="gen"/>
    <attribute type="self"/>
    <attribute type="extra"/>
    <attribute type="tag"/>
    <attribute type="rt:tag"/>
    <attribute type="reader"/>
    <attribute type="größe"/>
    <element type="Self" minOccurs="0"/>
    <element type="Box"/>
    <element type="result" minOccurs="0"/>
    <element type="rt:Display" minOccurs="0"/>
  </ElementType>
</Schema>
