//! Identification of annexes that have no table, of typed values, and through serde.
//!
//! An annex is the part of the standard for one protocol, with its schemas.

use std::fs;

use fdt_runtime::ident::{Catalog, Identification, Key, Mapping, Row, Scan};
use fdt_runtime::{AnyElement, Code, Document, Options, SchemaSet};
use fdt_runtime::{hart, interbus, modbus, profinet_io};
use fdt_tests::annex::pump;
use fdt_tests::{sample, schema, workspace};

use crate::matching::support::{entry_numbers, matcher};

/// For each device, the entries that fit. The index and a search of every entry must agree on them.
fn fitting(scan: &Scan, catalog: &Catalog) -> Vec<Vec<usize>> {
    let matcher = matcher(catalog);
    let entries = |device| {
        let outcome = matcher.match_device(scan.bus_category, device);
        assert_eq!(outcome, matcher.match_device_with_every_entry(scan.bus_category, device));
        entry_numbers(&outcome)
    };
    scan.devices.iter().map(entries).collect()
}

/// A file of the example annex.
fn pumps(name: &str) -> String {
    fs::read_to_string(workspace("examples/own-schema").join(name)).unwrap()
}

fn pump_options() -> Options {
    Options::new().schemas(SchemaSet::of::<pump::scan_ident::Fdt>())
}

/// An annex whose devices and entries have a single child, `V`.
struct Annex {
    options: Options,
}

impl Annex {
    /// Takes the declarations of `V` for the scan's schema and for the catalogue's.
    fn new(scanned: &str, listed: &str) -> Self {
        let outline = |item: &str, value: &str| {
            schema(&format!(
                "<AttributeType name='n' dt:type='ui2'/><AttributeType name='s'/><AttributeType name='h' dt:type='bin.hex'/>
                <AttributeType name='d' default='x'/><AttributeType name='nodeId'/>{value}
                <ElementType name='{item}_A' content='eltOnly'><element type='V'/></ElementType>
                <ElementType name='{item}s' content='eltOnly'><element type='{item}_A' maxOccurs='*'/></ElementType>"
            ))
        };
        let schemas = SchemaSet::bundled()
            .with_source("a.xml", outline("ScanIdentification", scanned))
            .with_source("b.xml", outline("DeviceIdentification", listed));
        Self { options: Options::new().schemas(schemas) }
    }

    fn read<T: Document>(&self, file: &str, item: &str, values: &[&str]) -> T {
        let items: String =
            values.iter().map(|value| format!("<{item}_A>{value}</{item}_A>")).collect();
        let xml = format!("<{item}s xmlns='x-schema:{file}'>{items}</{item}s>");
        T::from_xml_with(&xml, &self.options).unwrap().value
    }

    /// The entries that fit the device. Each is given as its `V` element.
    fn fitting(&self, device: &str, entries: &[&str]) -> Vec<usize> {
        let scan = self.read("a.xml", "ScanIdentification", &[device]);
        fitting(&scan, &self.read("b.xml", "DeviceIdentification", entries)).remove(0)
    }
}

/// Declares `V` with these attributes, which blanks separate.
fn with_attributes(names: &str) -> String {
    let uses: String = names.split(' ').map(|name| format!("<attribute type='{name}'/>")).collect();
    format!("<ElementType name='V' content='empty'>{uses}</ElementType>")
}

#[test]
fn a_new_annex_is_scanned_and_matched_without_code() {
    let scan = Scan::from_xml_with(&pumps("scan.xml"), &pump_options()).unwrap().value;
    let catalog = Catalog::from_xml_with(&pumps("catalog.xml"), &pump_options()).unwrap().value;
    let keys = [Key::Address, Key::Manufacturer, Key::SoftwareRevision, Key::named("Impeller")];
    assert_eq!(keys.map(|key| scan.devices[0].value(&key).unwrap()), ["3", "0042", "2/1", "160"]);
    assert_eq!(fitting(&scan, &catalog), [vec![1, 0], vec![0]]);

    let neutral_scan = Scan::from_xml(&scan.to_xml().unwrap()).unwrap();
    let neutral_catalog = Catalog::from_xml(&catalog.to_xml().unwrap()).unwrap();
    for (scan, catalog) in [(&neutral_scan, &catalog), (&scan, &neutral_catalog)] {
        assert_eq!(fitting(scan, catalog), [vec![1, 0], vec![0]]);
    }
}

#[test]
fn each_part_compares_as_its_type_says() {
    let all = with_attributes("nodeId n s h");
    let entries = [
        "<V n='07'/>",
        "<V s='1.1'/>",
        "<V h='0A' nodeId='2'/>",
        "<V s='1.10' n='8'/>",
        "<V s='1.10'/>",
    ];
    let device = "<V nodeId='1' n='7' s='1.10' h='0a'/>";
    assert_eq!(Annex::new(&all, &all).fitting(device, &entries), [0, 2, 4]);
}

#[test]
fn a_separator_in_a_value_is_not_taken_for_one() {
    let both = with_attributes("s d");
    let entries = ["<V s='a' d='b/c'/>", "<V s='a/b' d='c'/>", "<V s='a%2Fb' d='c'/>"];
    assert_eq!(Annex::new(&both, &both).fitting("<V s='a/b' d='c'/>", &entries), [1]);
}

#[test]
fn parts_are_compared_by_name_where_scan_and_catalogue_differ() {
    let device = "<V n='1' s='2'/>";
    let swapped = Annex::new(&with_attributes("n s"), &with_attributes("h s n"));
    assert_eq!(
        swapped.fitting(device, &["<V s='1' n='2'/>", "<V s='2' n='1'/>", "<V h='01' n='1'/>"]),
        [1]
    );
    let fewer = Annex::new(&with_attributes("n s"), &with_attributes("s"));
    assert_eq!(fewer.fitting(device, &["<V s='1'/>", "<V s='2'/>"]), [1]);
}

#[test]
fn defaults_text_and_nested_children_are_values_too() {
    let default = with_attributes("d");
    assert_eq!(Annex::new(&default, &default).fitting("<V/>", &["<V d='y'/>", "<V d='x'/>"]), [1]);
    let nested = "<ElementType name='T' dt:type='ui1'/><ElementType name='V' content='eltOnly'><element type='T'/></ElementType>";
    let entries = ["<V><T>6</T></V>", "<V><T> 05</T></V>", "<V><T/></V>"];
    assert_eq!(Annex::new(nested, nested).fitting("<V><T>5</T></V>", &entries), [1, 2]);
}

#[test]
fn a_typed_value_converts_as_its_xml_does() {
    macro_rules! compare {
        ($($type:ty, $name:literal;)*) => {$(
            let typed = <$type>::from_xml(&sample($name)).unwrap();
            let expected = Identification::from_xml(&typed.to_xml().unwrap()).unwrap();
            assert_eq!(Identification::try_from(&typed).unwrap(), expected, $name);
        )*};
    }
    compare! {
        hart::scan_ident::Fdt, "hart/scan.xml";
        hart::device_type_ident::Fdt, "hart/catalog.xml";
        profinet_io::scan_ident::Fdt, "profinet-io/scan.xml";
        interbus::scan_ident::Fdt, "interbus/scan.xml";
        interbus::device_type_ident::Fdt, "interbus/catalog.xml";
        modbus::device_type_ident::Fdt, "modbus/catalog.xml";
    }
    let mut typed = hart::scan_ident::Fdt::from_xml(&sample("hart/scan.xml")).unwrap();
    assert_eq!(Scan::try_from(&typed.scan_identifications).unwrap().devices.len(), 3);
    typed.scan_identifications.scan_identification[0].id_tag.tag = "\0".into();
    assert_eq!(Scan::try_from(typed).unwrap_err().code(), Code::InvalidValue);
}

#[test]
fn a_row_that_names_no_declared_attribute_is_an_error_with_the_right_name() {
    let apply = |element, attribute, document: &AnyElement| {
        Mapping::new()
            .kind("", [Row::number(Key::Manufacturer, element, attribute, "")])
            .apply(document)
    };
    let catalog = AnyElement::from_xml_with(&pumps("catalog.xml"), &pump_options()).unwrap().value;
    assert!(apply("IdManufacturer", "vendorId", &catalog).is_ok());
    // No entry has this element, and the row is wrong all the same.
    assert_eq!(apply("Impeller", "size", &catalog).unwrap_err().code(), Code::UndeclaredAttribute);
    assert_eq!(
        apply("IDManufacturer", "vendorId", &catalog).unwrap_err().code(),
        Code::UndeclaredElement
    );

    let value = AnyElement::new("IdManufacturer").with_attribute("vendorId", "1");
    let built = AnyElement::new("ScanIdentifications")
        .with_child(AnyElement::new("ScanIdentification").with_child(value));
    for document in [&catalog, &built] {
        let error = apply("IdManufacturer", "vendorID", document).unwrap_err().to_string();
        assert!(error.contains("did you mean `vendorId`?"), "{error}");
    }
}

#[test]
fn serde_gives_back_the_same_scan_and_catalogue() {
    let samples = ["hart", "profinet-io", "interbus", "modbus"].into_iter().flat_map(|protocol| {
        ["scan", "catalog"].map(|kind| sample(&format!("{protocol}/{kind}.xml")))
    });
    for xml in samples.chain(["scan.xml", "catalog.xml"].map(pumps)) {
        let original = Identification::from_xml_with(&xml, &pump_options()).unwrap().value;
        let json = serde_json::to_string(&original).unwrap();
        assert_eq!(serde_json::from_str::<Identification>(&json).unwrap(), original, "{json}");
    }
}

#[test]
fn the_results_of_matching_serialize() {
    let scan = Scan::from_xml(&sample("hart/scan.xml")).unwrap();
    let matcher = matcher(&Catalog::from_xml(&sample("hart/catalog.xml")).unwrap());
    let outcomes = serde_json::to_value(matcher.match_scan(&scan)).unwrap();
    assert_eq!(outcomes[0]["candidates"][0]["entry"]["index"], 1);
    assert_eq!(outcomes[2]["error"], "timeout");
    let misses = serde_json::to_string(&matcher.nearest_misses(None, &scan.devices[1], 1)).unwrap();
    assert!(misses.contains(r#""element":"IdSoftwareRevision""#) && misses.contains("excluded"));
}
