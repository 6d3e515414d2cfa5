//! Variables, judged by a plain model that writes each document from its values.

use fastrand::Rng;
use fdt_runtime::base::data_types::EnumeratorEntry;
use fdt_runtime::base::{item_list, parameter};
use fdt_runtime::jiff::civil::date;
use fdt_runtime::variables::Value;
use fdt_runtime::{AnyElement, Code, Document, Options};
use fdt_xdr::text::escaped;

const FDT: &str = r#"xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;
const TYPES: [&str; 8] =
    ["int", "ascii", "dateAndTime", "binary", "enumerator", "bitEnumerator", "structured", ""];

fn entry(index: u32) -> EnumeratorEntry {
    EnumeratorEntry::new(index, format!("entry <{index}>"))
}

fn random_value(kind: usize, rng: &mut Rng) -> Value {
    let text = |rng: &mut Rng| {
        (0..rng.u8(..6))
            .map(|_| rng.choice("aä<&\" /".chars().collect::<Vec<_>>()).unwrap())
            .collect()
    };
    let bytes = |rng: &mut Rng| (0..rng.u8(..4)).map(|_| rng.u8(..)).collect();
    match kind {
        0 => rng.i32(-5..=200).into(),
        1 => Value::Text(text(rng)),
        2 => date(2020, 1, rng.i8(1..29)).at(1, 2, 3, 0).into(),
        3 => Value::Bytes(bytes(rng)),
        4 => entry(rng.u32(..3)).into(),
        5 => Value::Bits((0..3).filter(|_| rng.bool()).map(entry).collect()),
        6 => Value::Structure { bytes: bytes(rng), parts: vec![text(rng), text(rng)] },
        _ => Value::Display(text(rng)),
    }
}

fn entries(all: &[EnumeratorEntry]) -> String {
    all.iter()
        .map(|own| {
            format!(r#"<fdt:EnumeratorEntry index="{}" name="{}"/>"#, own.index, escaped(&own.name))
        })
        .collect()
}

fn value_xml(kind: usize, value: &Value) -> String {
    let (text, choices) = (escaped(&value.to_string()), entries(&[0, 1, 2].map(entry)));
    let display = |text: &String| format!(r#"<fdt:Display string="{}"/>"#, escaped(text));
    let form = match value {
        Value::Number(_) => format!(r#"<fdt:NumberData nodeId="kept" number="{text}"/>"#),
        Value::Text(_) => format!(r#"<fdt:StringData string="{text}"/>"#),
        Value::Time(_) => format!(r#"<fdt:TimeData time="{text}"/>"#),
        Value::Bytes(_) => format!(r#"<fdt:BinaryVariable binData="{text}"/>"#),
        Value::Enumerator(own) => format!(
            "<fdt:EnumeratorVariable><fdt:Variable>{}</fdt:Variable><fdt:EnumeratorEntries>{choices}</fdt:EnumeratorEntries></fdt:EnumeratorVariable>",
            entries(std::slice::from_ref(own))
        ),
        Value::Bits(all) => format!(
            "<fdt:BitEnumeratorVariable><fdt:BitVariable>{}</fdt:BitVariable><fdt:BitEnumeratorEntries>{choices}</fdt:BitEnumeratorEntries></fdt:BitEnumeratorVariable>",
            entries(all)
        ),
        Value::Structure { bytes, parts } => format!(
            r#"<fdt:StructuredVariable><fdt:BinaryVariable binData="{}"/><fdt:StructuredElements>{}</fdt:StructuredElements></fdt:StructuredVariable>"#,
            Value::Bytes(bytes.clone()),
            String::from_iter(parts.iter().map(|own| format!(
                "<fdt:StructuredElement>{}</fdt:StructuredElement>",
                display(own)
            )))
        ),
        other => return display(&other.to_string()),
    };
    format!(r#"<fdt:Variant dataType="{}" byteLength="5">{form}</fdt:Variant>"#, TYPES[kind])
}

fn parameters_xml(variables: &str) -> String {
    format!(
        r#"<!-- first --><FDT xmlns="x-schema:DTMParameterSchema.xml" {FDT}><DtmDevice><ExportedVariables><fdt:DtmVariables name="all">{variables}</fdt:DtmVariables></ExportedVariables></DtmDevice></FDT>"#
    )
}

fn read<T: Document>(xml: &str) -> T {
    T::from_xml_with(xml, &Options::new().keep_comments(true)).unwrap().value
}

/// Every third variable is in a group of its own.
fn parameters(model: &[(usize, Value)]) -> parameter::Fdt {
    let range = r#"<fdt:Ranges><fdt:Range><fdt:LowerRange><fdt:StringData string="-5"/></fdt:LowerRange><fdt:UpperRange><fdt:NumberData number="200"/></fdt:UpperRange></fdt:Range></fdt:Ranges>"#;
    let variable = |(at, (kind, value)): (usize, &(usize, Value))| {
        let own = format!(
            r#"<fdt:DtmVariable name="v{at}" vendors="1"><fdt:Value>{}</fdt:Value><!-- {at} -->{range}</fdt:DtmVariable>"#,
            value_xml(*kind, value)
        );
        if at % 3 == 0 {
            format!(r#"<fdt:DtmVariables name="g{at}">{own}</fdt:DtmVariables>"#)
        } else {
            own
        }
    };
    read(&parameters_xml(&String::from_iter(model.iter().enumerate().map(variable))))
}

fn items(model: &[(usize, Value)]) -> item_list::Fdt {
    let item = |(at, (kind, value)): (usize, &(usize, Value))| {
        format!(
            r#"<DtmItem fdt:id="v{at}"><Quality qualityBits="good"/>{}</DtmItem>"#,
            value_xml(*kind, value)
        )
    };
    let items = String::from_iter(model.iter().enumerate().map(item));
    read(&format!(
        r#"<FDT xmlns="x-schema:DTMItemListSchema.xml" {FDT}><DtmItemList>{items}</DtmItemList></FDT>"#
    ))
}

macro_rules! follows_the_model {
    ($name:ident, $document:ident, $kinds:literal) => {
        #[test]
        fn $name() {
            for seed in 0..25 {
                let rng = &mut Rng::with_seed(seed);
                let kinds: Vec<_> = (0..7).map(|_| rng.usize(..$kinds)).collect();
                let mut model: Vec<_> =
                    kinds.iter().map(|&own| (own, random_value(own, rng))).collect();
                let mut document = $document(&model);
                for _ in 0..8 {
                    let at = rng.usize(..model.len());
                    let (name, kind) = (format!("v{at}"), model[at].0);
                    // None takes a time but a time, and that takes no bytes.
                    let wrong = random_value(if kind == 2 { 3 } else { 2 }, rng);
                    assert_eq!(
                        document.set_variable(&name, wrong).unwrap_err().code(),
                        Code::InvalidValue
                    );
                    model[at].1 = random_value(kind, rng);
                    document.set_variable(&name, model[at].1.clone()).unwrap();
                    assert_eq!(document, $document(&model), "{seed}");
                    let values = document.variables().unwrap().map(|own| own.value.unwrap());
                    assert!(values.eq(model.iter().map(|own| own.1.clone())), "{seed}");
                }
            }
        }
    };
}
follows_the_model!(setting_a_parameter_changes_nothing_else, parameters, 8);
follows_the_model!(setting_an_item_changes_nothing_else, items, 7);

#[test]
fn a_value_must_fit_the_range_the_size_and_the_choices() {
    let model = [(0, 1.into()), (1, "a".into()), (4, entry(0).into()), (3, vec![1].into())];
    let mut document = parameters(&model);
    let mut problem = |name, value: Value| {
        document.set_variable(name, value).err().map(|own| own.first().message.clone())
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
        let found = problem(name, value).unwrap();
        assert!(found.contains(words), "{found}");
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
    let own = list.variable("p").unwrap();
    assert_eq!(
        (own.path(), own.unit.as_deref(), own.is_writable),
        ("g/p".into(), Some("bar"), Some(false))
    );
    assert_eq!((own.min(), own.max(), &own.value), (Some(&(-1).into()), Some(&10.into()), &None));
    assert!(list.set_variable("p", 1).unwrap_err().to_string().contains("only describes"));
}
