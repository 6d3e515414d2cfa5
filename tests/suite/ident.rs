//! The neutral form of scans and catalogues, and matching. An erratum is a mistake in an annex's
//! stylesheet that we do not repeat.

use fastrand::Rng;
use fdt_runtime::base::ident::{IdDtmSupportLevel as Level, RegExpr};
use fdt_runtime::ident::{
    Catalog, Device, Entry, EntryId, Id, Identification, Key, Matcher, Scan, Verdict,
};
use fdt_runtime::{Code, Document, Uuid};
use fdt_tests::sample;

use crate::matching::support::{self, entry_numbers, matcher};

/// For each device, the entries that fit.
fn fitting(scan: &str, catalog: &str) -> Vec<Vec<usize>> {
    support::fitting(&Scan::from_xml(scan).unwrap(), &Catalog::from_xml(catalog).unwrap())
}

/// The sample scan and the sample catalogue of a protocol.
fn plant(protocol: &str) -> (String, String) {
    (sample(&format!("{protocol}/scan.xml")), sample(&format!("{protocol}/catalog.xml")))
}

/// A scan or a catalogue in the form that is the same for all protocols.
fn neutral(xml: &str) -> String {
    Identification::from_xml(xml).unwrap().to_xml().unwrap()
}

#[test]
fn the_sample_plants_match() {
    let expected: [(_, &[&[usize]]); 4] = [
        ("hart", &[&[1, 0], &[0], &[]]),
        ("profinet-io", &[&[1], &[0]]),
        ("interbus", &[&[0], &[1], &[2]]),
        ("modbus", &[&[0]]),
    ];
    for (protocol, expected) in expected {
        let (scan, catalog) = plant(protocol);
        assert_eq!(fitting(&scan, &catalog), expected, "{protocol}");
        assert_eq!(fitting(&scan, &neutral(&catalog)), expected, "{protocol}");
        for xml in [scan, catalog].map(|xml| neutral(&xml)) {
            assert_eq!(neutral(&xml), xml);
        }
    }
}

#[test]
fn matching_counts_in_document_order_and_xml_groups_by_kind() {
    let scan = Scan::from_xml(&sample("profinet-io/scan.xml")).unwrap();
    assert_eq!(
        scan.devices[0].value(&Key::Address),
        Some("valves-1;192.0.2.11;02-00-00-00-00-11;;")
    );
    let xml = scan.to_xml().unwrap();
    assert!(xml.find("drive-1") < xml.find("valves-1"));
}

#[test]
fn erratum_profinet_maps_the_declared_attributes() {
    let (scan, catalog) = plant("profinet-io");
    let device = &Scan::from_xml(&scan).unwrap().devices[0];
    assert_eq!(
        [Key::SerialNumber, Key::SoftwareRevision, Key::HardwareRevision]
            .map(|key| device.value(&key)),
        [Some("A0041"), Some("V2.1.0"), Some("3")]
    );
    let with_type = |value| {
        catalog.replace(
            "<ProfileSpecificType/>",
            &format!("<ProfileSpecificType pnioident:profileSpecificType=\"{value}\"/>"),
        )
    };
    assert_eq!(
        (&fitting(&scan, &with_type(4))[0], &fitting(&scan, &with_type(0))[0]),
        (&vec![1], &vec![])
    );
}

#[test]
fn erratum_an_attribute_after_a_pattern_is_kept() {
    let hart = sample("hart/catalog.xml")
        .replace("<DeviceFlag/>", r#"<DeviceFlag><hartident:RegExpr match="0"/></DeviceFlag>"#);
    assert!(
        neutral(&hart).contains(r#"ident:protocolSpecificName="Flags"><ident:RegExpr match="0"/>"#)
    );
    let interbus = sample("interbus/catalog.xml")
        .replace("<IdTypeID/>", r#"<IdTypeID><ibsident:RegExpr match="D"/></IdTypeID>"#);
    assert!(
        neutral(&interbus)
            .contains(r#"ident:protocolSpecificName="ProductName"><ident:RegExpr match="D"/>"#)
    );
}

#[test]
fn erratum_interbus_parts_are_separated_and_constrain_one_by_one() {
    let (scan, catalog) = plant("interbus");
    let device = &Scan::from_xml(&scan).unwrap().devices[0];
    assert_eq!(
        (device.value(&Key::Address), device.value(&Key::TypeId)),
        (Some("1.1.0"), Some("2/16/0"))
    );
    for (attributes, fits) in [
        ("PDLength=\"016\"", true),
        ("PALength=\"16\"", false),
        ("identCode=\"21\" ibsident:PDLength=\"6\" ibsident:PALength=\"0\"", false),
        ("identCode=\"02\" ibsident:PDLength=\"16\" ibsident:PALength=\"0\"", true),
    ] {
        assert_eq!(
            fitting(&scan, &catalog.replace("identCode=\"2\"", attributes))[0] == [0],
            fits,
            "{attributes}"
        );
    }
}

#[test]
fn erratum_what_the_stylesheets_drop_still_counts_in_matching() {
    let (scan, catalog) = plant("interbus");
    let extend = |xml: &str, kind: &str| {
        xml.replace(&format!("</{kind}_IBS>"), &format!("<ManufacturerSpecificExtension ibsident:manufacturerSpecificExtension=\"x\"/></{kind}_IBS>"))
    };
    let extended = extend(&catalog, "DeviceIdentification");
    assert!(
        !neutral(&extended).contains("Extension") && !neutral(&extended).contains("busCategory")
    );
    assert_eq!(
        (
            &fitting(&scan, &extended)[0],
            &fitting(&extend(&scan, "ScanIdentification"), &extended)[0]
        ),
        (&vec![], &vec![0])
    );
    assert!(fitting(&scan, &catalog.replace("000000000001", "000000000002")).concat().is_empty());
}

#[test]
fn erratum_the_rest_of_hart_is_mapped_like_its_neighbours() {
    let xml = neutral(&sample("hart/scan.xml"));
    for expected in [
        r#"<IdBusProtocolVersion ident:value="5""#,
        r#"<IdTypeID ident:value="7""#,
        r#"<IdSoftwareRevision ident:value="4""#,
        r#"<IdHardwareRevision ident:value="3.1""#,
    ] {
        assert!(xml.contains(expected), "{expected}");
    }
}

#[test]
fn numbers_are_compared_by_value_and_text_as_it_is() {
    let (scan, catalog) = plant("hart");
    let padded = scan
        .replace("deviceTypeID=\"7\"", "deviceTypeID=\"007\"")
        .replace("softwareRevision=\"4\"", "softwareRevision=\" 04\"");
    assert_eq!(fitting(&padded, &catalog)[0], [1, 0]);
    assert_eq!(fitting(&neutral(&padded), &neutral(&catalog))[0], [1, 0]);

    let (scan, catalog) = plant("interbus");
    let revision = |value| {
        catalog.replacen(
            "<IdSoftwareRevision/>",
            &format!("<IdSoftwareRevision ibsident:firmwareRevision=\"{value}\"/>"),
            1,
        )
    };
    assert_eq!(fitting(&scan, &revision("1.10"))[1], [1]);
    assert!(
        fitting(&scan, &revision("1.1"))[1].is_empty()
            && fitting(&neutral(&scan), &neutral(&revision("1.1")))[1].is_empty()
    );
}

#[test]
fn candidates_rank_by_level_then_by_constraints_and_ties_are_named() {
    let id = |key| Id::new(key).with_value("1");
    let device = Device::new([id(Key::Manufacturer), id(Key::TypeId)]);
    let levels = [
        Level::IdentSupport,
        Level::GenericSupport,
        Level::ProfileSupport,
        Level::BlockspecificProfileSupport,
        Level::SpecificSupport,
    ];
    let mut entries: Vec<_> = levels.map(|level| Entry::new(level, [id(Key::TypeId)])).into();
    entries.push(Entry::new(Level::SpecificSupport, device.ids.clone()));

    let mut matcher = matcher(&Catalog::new(entries.clone()));
    let outcome = matcher.match_device(None, &device);
    assert_eq!(entry_numbers(&outcome), [5, 4, 3, 2, 1, 0]);
    assert!(!outcome.is_tie());
    matcher.add(&Catalog::new(entries)).unwrap();
    assert!(matcher.match_device(None, &device).is_tie());
}

#[test]
fn results_explain_themselves() {
    let (scan, catalog) = plant("hart");
    let scan = Scan::from_xml(&scan).unwrap();
    let matcher = matcher(&Catalog::from_xml(&catalog).unwrap());
    let fit = matcher
        .explain(scan.bus_category, &scan.devices[0], EntryId { catalog: 0, index: 1 })
        .unwrap();
    assert_eq!(
        fit.checks.iter().map(|check| check.verdict).collect::<Vec<_>>(),
        [Verdict::Fits; 5]
    );

    let nearest = &matcher.nearest_misses(scan.bus_category, &scan.devices[1], 1)[0];
    let miss = nearest.checks.iter().find(|check| check.verdict != Verdict::Fits).unwrap();
    assert_eq!(
        (nearest.entry.index, &miss.key, miss.verdict),
        (2, &Some(Key::SoftwareRevision), Verdict::Excluded)
    );
    assert_eq!(
        matcher.match_scan(&scan)[2].error.as_ref().unwrap().communication_error.as_str(),
        "timeout"
    );
}

#[test]
fn a_bad_pattern_is_an_error_that_names_the_entry() {
    let catalog = Catalog::from_xml(&sample("hart/catalog.xml").replace("^1$", "(1")).unwrap();
    let error = Matcher::new().add(&catalog).unwrap_err();
    assert!(
        error.code() == Code::InvalidPattern
            && error.to_string().contains("entry 2 (from 0), IdSoftwareRevision: the pattern `(1`"),
        "{error}"
    );
}

#[test]
fn a_modbus_device_is_built_from_its_objects() {
    let device = Device::from_modbus_objects(
        "17",
        [(5, "Panel"), (0, "Acme"), (1, "PM200"), (2, "1.6"), (0x80, "x")],
    )
    .unwrap();
    let catalog = sample("modbus/catalog.xml")
        .replace("\"ModelName\"", "\"modelName\"")
        .replace(" modbusident:protocolName=\"protocol_Modbus\"", "");
    assert_eq!(fitting(&Scan::new([device]).to_xml().unwrap(), &catalog), [[0]]);
    assert_eq!(
        Device::from_modbus_objects("17", [(0, "Acme"), (2, "1.6")]).unwrap_err().code(),
        Code::MissingElement
    );
}

/// An id from so few keys and values that many are equal, or nearly.
fn random_id(may_have_pattern: bool, rng: &mut Rng) -> Id {
    let keys = [Key::Manufacturer, Key::TypeId, Key::named("x"), Key::named("X")];
    let mut id = Id::new(rng.choice(keys).unwrap());

    let value = rng.choice(["", "1", "01", "1.0", "2", "a"]).unwrap();
    if rng.u8(..4) > 0 {
        id = id.with_value(value);
    }

    let patterns = [RegExpr::new().with_match("^1"), RegExpr::new().with_nomatch("2")];
    let pattern = rng.choice(patterns).unwrap();
    if may_have_pattern && rng.u8(..3) == 0 {
        id = id.with_pattern(pattern);
    }
    id
}

fn random_entry(rng: &mut Rng) -> Entry {
    Entry::new(Level::GenericSupport, (0..3).map(|_| random_id(true, rng)))
}

fn random_device(rng: &mut Rng) -> Device {
    Device::new((0..3).map(|_| random_id(false, rng)))
}

#[test]
fn the_index_finds_what_comparing_every_pair_finds() {
    let rng = &mut Rng::with_seed(4);
    let mut catalog = Catalog::new((0..300).map(|_| random_entry(rng)));
    catalog.bus_category = Some(Uuid::nil());
    let matcher = matcher(&catalog);

    let mut candidates = 0;
    for _ in 0..300 {
        let device = random_device(rng);
        let bus = rng.choice([None, Some(Uuid::nil()), Some(Uuid::max())]).unwrap();
        let outcome = matcher.match_device(bus, &device);
        assert_eq!(outcome, matcher.match_device_with_every_entry(bus, &device));
        candidates += outcome.candidates.len();
    }
    // The two ways would also agree if nothing ever fitted.
    assert!(candidates > 1000);
}

#[test]
fn a_misspelt_pattern_is_an_error_and_not_an_open_entry() {
    let misspelt = sample("modbus/catalog.xml").replace(" match=", " Match=");
    let error = Catalog::from_xml(&misspelt).unwrap_err();
    assert!(
        error.code() == Code::InvalidPattern && error.to_string().contains("entry 0"),
        "{error}"
    );
}

#[test]
fn a_catalogue_of_an_unknown_protocol_is_not_taken_for_another_kind_of_document() {
    let name = "FDTPumpDeviceTypeIdentSchema.xml";
    let schemas = fdt_runtime::SchemaSet::bundled()
        .with_source(name, fdt_tests::schema(r#"<ElementType name="FDT"/>"#));
    let options = fdt_runtime::Options::new().schemas(schemas);
    let read = Catalog::from_xml_with(&format!(r#"<FDT xmlns="x-schema:{name}"/>"#), &options);
    assert_eq!(read.unwrap_err().code(), Code::NoMapping);
}
