//! Variables, judged by a plain model that writes each document from its values.

use fastrand::Rng;
use fdt_runtime::base::data_types::EnumeratorEntry;
use fdt_runtime::base::{item_list, parameter};
use fdt_runtime::jiff::civil::date;
use fdt_runtime::variables::Value;
use fdt_runtime::{AnyElement, Code, Document, Options};
use fdt_xdr::text::escaped;

const FDT: &str = r#"xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;

/// What a variable of the model holds.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Text,
    Time,
    Bytes,
    Enumerator,
    Bits,
    Structure,
    /// Text that is only shown, and has no `fdt:Variant`.
    Display,
}

const PARAMETER_KINDS: &[Kind] = &[
    Kind::Number,
    Kind::Text,
    Kind::Time,
    Kind::Bytes,
    Kind::Enumerator,
    Kind::Bits,
    Kind::Structure,
    Kind::Display,
];
/// An item holds any kind but `Display`.
const ITEM_KINDS: &[Kind] = PARAMETER_KINDS.split_last().unwrap().1;

fn entry(index: u32) -> EnumeratorEntry {
    EnumeratorEntry::new(index, format!("entry <{index}>"))
}

fn random_text(rng: &mut Rng) -> String {
    let length = rng.u8(..6);
    (0..length).map(|_| rng.choice(['a', 'ä', '<', '&', '"', ' ', '/']).unwrap()).collect()
}

fn random_bytes(rng: &mut Rng) -> Vec<u8> {
    let length = rng.u8(..4);
    (0..length).map(|_| rng.u8(..)).collect()
}

/// A value within the range, the size and the choices that the model's documents state.
fn random_value(kind: Kind, rng: &mut Rng) -> Value {
    match kind {
        Kind::Number => rng.i32(-5..=200).into(),
        Kind::Text => Value::Text(random_text(rng)),
        Kind::Time => date(2020, 1, rng.i8(1..29)).at(1, 2, 3, 0).into(),
        Kind::Bytes => Value::Bytes(random_bytes(rng)),
        Kind::Enumerator => entry(rng.u32(..3)).into(),
        Kind::Bits => Value::Bits((0..3).filter(|_| rng.bool()).map(entry).collect()),
        Kind::Structure => Value::Structure {
            bytes: random_bytes(rng),
            parts: vec![random_text(rng), random_text(rng)],
        },
        Kind::Display => Value::Display(random_text(rng)),
    }
}

fn entries_xml(entries: &[EnumeratorEntry]) -> String {
    let entry_xml = |entry: &EnumeratorEntry| {
        format!(r#"<fdt:EnumeratorEntry index="{}" name="{}"/>"#, entry.index, escaped(&entry.name))
    };
    entries.iter().map(entry_xml).collect()
}

fn display_xml(text: &str) -> String {
    format!(r#"<fdt:Display string="{}"/>"#, escaped(text))
}

fn structure_xml(bytes: &[u8], parts: &[String]) -> String {
    let hex = Value::Bytes(bytes.into());
    let part_xml = |part: &String| {
        format!("<fdt:StructuredElement>{}</fdt:StructuredElement>", display_xml(part))
    };
    let parts: String = parts.iter().map(part_xml).collect();
    format!(
        r#"<fdt:StructuredVariable><fdt:BinaryVariable binData="{hex}"/><fdt:StructuredElements>{parts}</fdt:StructuredElements></fdt:StructuredVariable>"#
    )
}

fn value_xml(value: &Value) -> String {
    let text = escaped(&value.to_string());
    let choices = entries_xml(&[entry(0), entry(1), entry(2)]);
    let (data_type, content) = match value {
        Value::Number(_) => ("int", format!(r#"<fdt:NumberData nodeId="kept" number="{text}"/>"#)),
        Value::Text(_) => ("ascii", format!(r#"<fdt:StringData string="{text}"/>"#)),
        Value::Time(_) => ("dateAndTime", format!(r#"<fdt:TimeData time="{text}"/>"#)),
        Value::Bytes(_) => ("binary", format!(r#"<fdt:BinaryVariable binData="{text}"/>"#)),
        Value::Enumerator(chosen) => {
            let chosen = entries_xml(std::slice::from_ref(chosen));
            let content = format!(
                "<fdt:EnumeratorVariable><fdt:Variable>{chosen}</fdt:Variable><fdt:EnumeratorEntries>{choices}</fdt:EnumeratorEntries></fdt:EnumeratorVariable>"
            );
            ("enumerator", content)
        }
        Value::Bits(set_bits) => {
            let set_bits = entries_xml(set_bits);
            let content = format!(
                "<fdt:BitEnumeratorVariable><fdt:BitVariable>{set_bits}</fdt:BitVariable><fdt:BitEnumeratorEntries>{choices}</fdt:BitEnumeratorEntries></fdt:BitEnumeratorVariable>"
            );
            ("bitEnumerator", content)
        }
        Value::Structure { bytes, parts } => ("structured", structure_xml(bytes, parts)),
        other => return display_xml(&other.to_string()),
    };
    format!(r#"<fdt:Variant dataType="{data_type}" byteLength="5">{content}</fdt:Variant>"#)
}

fn parameters_xml(variables: &str) -> String {
    format!(
        r#"<!-- first --><FDT xmlns="x-schema:DTMParameterSchema.xml" {FDT}><DtmDevice><ExportedVariables><fdt:DtmVariables name="all">{variables}</fdt:DtmVariables></ExportedVariables></DtmDevice></FDT>"#
    )
}

fn read<T: Document>(xml: &str) -> T {
    T::from_xml_with(xml, &Options::new().keep_comments(true)).unwrap().value
}

/// A parameter document with the variables `v0`, `v1` and so on. Every third is in a group.
fn parameters(model: &[Value]) -> parameter::Fdt {
    let range = r#"<fdt:Ranges><fdt:Range><fdt:LowerRange><fdt:StringData string="-5"/></fdt:LowerRange><fdt:UpperRange><fdt:NumberData number="200"/></fdt:UpperRange></fdt:Range></fdt:Ranges>"#;
    let mut variables = String::new();
    for (number, value) in model.iter().enumerate() {
        let variable = format!(
            r#"<fdt:DtmVariable name="v{number}" vendors="1"><fdt:Value>{}</fdt:Value><!-- {number} -->{range}</fdt:DtmVariable>"#,
            value_xml(value)
        );
        if number % 3 == 0 {
            variables +=
                &format!(r#"<fdt:DtmVariables name="g{number}">{variable}</fdt:DtmVariables>"#);
        } else {
            variables += &variable;
        }
    }
    read(&parameters_xml(&variables))
}

/// An item list with the items `v0`, `v1` and so on.
fn items(model: &[Value]) -> item_list::Fdt {
    let item = |(number, value)| {
        format!(
            r#"<DtmItem fdt:id="v{number}"><Quality qualityBits="good"/>{}</DtmItem>"#,
            value_xml(value)
        )
    };
    let items: String = model.iter().enumerate().map(item).collect();
    read(&format!(
        r#"<FDT xmlns="x-schema:DTMItemListSchema.xml" {FDT}><DtmItemList>{items}</DtmItemList></FDT>"#
    ))
}

/// A test that sets random variables of a document. After each, the document must equal the one
/// that `$document` writes from the model. It is a macro because the two types of document have the
/// same methods, but no trait for them.
macro_rules! follows_the_model {
    ($name:ident, $document:ident, $kinds:ident) => {
        #[test]
        fn $name() {
            for seed in 0..25 {
                let rng = &mut Rng::with_seed(seed);
                let kinds: Vec<_> = (0..7).map(|_| $kinds[rng.usize(..$kinds.len())]).collect();
                let mut model: Vec<_> = kinds.iter().map(|&kind| random_value(kind, rng)).collect();
                let mut document = $document(&model);
                for _ in 0..8 {
                    let number = rng.usize(..model.len());
                    let name = format!("v{number}");
                    let kind = kinds[number];

                    // Only a time variable takes a time, and it does not take bytes.
                    let wrong_kind = if kind == Kind::Time { Kind::Bytes } else { Kind::Time };
                    let refusal = document.set_variable(&name, random_value(wrong_kind, rng));
                    assert_eq!(refusal.unwrap_err().code(), Code::InvalidValue);

                    model[number] = random_value(kind, rng);
                    document.set_variable(&name, model[number].clone()).unwrap();
                    assert_eq!(document, $document(&model), "{seed}");
                    let variables = document.variables().unwrap();
                    let values: Vec<_> =
                        variables.map(|variable| variable.value.unwrap()).collect();
                    assert_eq!(values, model, "{seed}");
                }
            }
        }
    };
}
follows_the_model!(setting_a_parameter_changes_nothing_else, parameters, PARAMETER_KINDS);
follows_the_model!(setting_an_item_changes_nothing_else, items, ITEM_KINDS);

#[test]
fn a_value_must_fit_the_range_the_size_and_the_choices() {
    let model = [1.into(), "a".into(), entry(0).into(), vec![1].into()];
    let mut document = parameters(&model);
    let mut problem = |name, value: Value| {
        document.set_variable(name, value).err().map(|error| error.first().message.clone())
    };
    for (name, value, words) in [
        ("all/g0/v0", 201.into(), "201 is out of range; expected -5 to 200"),
        ("v0", (-6).into(), "out of range"),
        ("v0", 1.5.try_into().unwrap(), "not a whole number"),
        ("v1", "sixsix".into(), "room for 5 characters"),
        ("v1", "\0".into(), "XML cannot hold"),
        ("v2", entry(3).into(), "expected `entry <0>`"),
        ("v3", vec![0; 6].into(), "room for 5 bytes"),
        ("all/v0", 1.into(), "no variable is named"),
    ] {
        let message = problem(name, value).unwrap();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!([problem("v2", 2.into()), problem("v2", "entry <1>".into())], [None, None]);
    assert_eq!(document.variable("v2").unwrap().value, Some(entry(1).into()));
    assert!(document.set_variable("v0", f64::NAN).is_err());
}

#[test]
fn a_new_value_replaces_every_old_form() {
    let variable = |content: &str| {
        parameters_xml(&format!(
            r#"<fdt:DtmVariable name="v"><fdt:Value>{content}</fdt:Value></fdt:DtmVariable>"#
        ))
    };
    let old = r#"<fdt:Display string="7"/><fdt:Variant dataType="int"><fdt:StringData string="7"/></fdt:Variant>"#;
    let mut document: parameter::Fdt = read(&variable(old));
    assert!(
        format!("{document:?}").contains(r#"Extra(<fdt:StringData string="7"/>)"#),
        "{document:?}"
    );
    document.set_variable("v", 8).unwrap();
    assert_eq!(
        document,
        read(&variable(
            r#"<fdt:Variant dataType="int"><fdt:NumberData number="8"/></fdt:Variant>"#
        ))
    );

    let mut twice: AnyElement = read(&parameters_xml(&r#"<fdt:DtmVariable name="v"/>"#.repeat(2)));
    assert!(twice.set_variable("v", 1).unwrap_err().to_string().contains("2 variables"));
}

#[test]
fn an_item_is_described_with_its_unit_range_and_access() {
    let end = |name, number| {
        format!(
            r#"<{name}RangeDescription><fdt:NumberData number="{number}"/></{name}RangeDescription>"#
        )
    };
    let range = |min, max| {
        format!("<RangeDescription>{}{}</RangeDescription>", end("Lower", min), end("Upper", max))
    };
    let mut list: item_list::Fdt = read(&format!(
        r#"<FDT xmlns="x-schema:DTMItemListSchema.xml" {FDT}><DtmItemInfoList><DtmItemInfoGroup fdt:name="g">
        <DtmItemInfo fdt:id="1" fdt:name="p" fdt:writeAccess="0"><UnitDescription><fdt:EnumeratorEntry index="7" name="bar"/></UnitDescription>
        <RangeDescriptions>{}{}</RangeDescriptions></DtmItemInfo></DtmItemInfoGroup></DtmItemInfoList></FDT>"#,
        range(9, 10),
        range(-1, 2)
    ));
    let variable = list.variable("p").unwrap();
    assert_eq!(
        (variable.path(), variable.unit.as_deref(), variable.is_writable),
        ("g/p".into(), Some("bar"), Some(false))
    );
    assert_eq!(
        (variable.min(), variable.max(), &variable.value),
        (Some(&(-1).into()), Some(&10.into()), &None)
    );
    assert!(list.set_variable("p", 1).unwrap_err().to_string().contains("only describes"));
}
