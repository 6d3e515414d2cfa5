//! Entries and devices of different buses, and the device types of INTERBUS.

use fastrand::Rng;
use fdt_runtime::base::data_types::*;
use fdt_runtime::base::ident::IdDtmSupportLevel::{GenericSupport, SpecificSupport};
use fdt_runtime::base::information::{DtmDeviceTypes, DtmInfo, FdtVersion};
use fdt_runtime::ident::{Catalog, Device, Key, Outcome, Scan};
use fdt_runtime::{Document, Uuid, bus_category, interbus};
use fdt_tests::sample;

use super::support::{fitting, matcher};

/// A category that the library does not know, which stands in for that of INTERBUS.
const INTERBUS: Uuid = Uuid::from_u128(1);

#[derive(Clone, Copy)]
struct Bus {
    /// Its folder of samples.
    name: &'static str,
    category: Uuid,
}

const BUSES: [Bus; 4] = [
    Bus { name: "hart", category: bus_category::HART },
    Bus { name: "profinet-io", category: bus_category::PROFINET_IO },
    Bus { name: "interbus", category: INTERBUS },
    Bus { name: "modbus", category: bus_category::MODBUS_TCP },
];

/// What a device type may say of a bus: nothing, that it needs it, or that it offers it to others.
const ROLES: [Option<CommunicationType>; 3] =
    [None, Some(CommunicationType::Required), Some(CommunicationType::Supported)];

fn with_bus(
    mut device_type: DtmDeviceType,
    bus: Uuid,
    role: Option<CommunicationType>,
) -> DtmDeviceType {
    let category =
        BusCategory::new(bus).with_communication_type_entry(role.map(CommunicationTypeEntry::new));
    device_type.bus_categories.get_or_insert_default().bus_category.push(category);
    device_type
}

fn catalog(types: impl IntoIterator<Item = DtmDeviceType>) -> Catalog {
    let mut list = DtmDeviceTypes::default();
    list.dtm_device_type.extend(types);
    let info = DtmInfo::new(FdtVersion::new(1, 2), VersionInformation::new("DTM"));
    info.with_dtm_device_types(list).try_into().unwrap()
}

/// The catalogue as it is, and after it has been stored in each way.
fn stored(catalog: Catalog) -> [Catalog; 3] {
    let json = serde_json::from_str(&serde_json::to_string(&catalog).unwrap()).unwrap();
    assert_eq!(json, catalog);
    [Catalog::from_xml(&catalog.to_xml().unwrap()).unwrap(), json, catalog]
}

/// Half of the time, the number that the device has under this key.
fn sometimes_number<T: std::str::FromStr>(device: &Device, key: Key, rng: &mut Rng) -> Option<T> {
    let number = device.value(&key)?.parse().ok()?;
    if rng.bool() { Some(number) } else { None }
}

/// Makes a type with the numbers of each scanned device, on any buses and in any roles. Checks that
/// only those fit that can use the scan's bus, and returns the number of fits.
fn check_device_types(scan: &Scan, scanned: Bus, round: usize, rng: &mut Rng) -> usize {
    let is_like_scanned = |bus: Bus| {
        // Without a category, nothing tells a Modbus device from one on an unknown bus.
        let is_unknown = scanned.name == "modbus" && scan.bus_category.is_none();
        bus.category == scanned.category || (is_unknown && bus.category == INTERBUS)
    };

    let mut types = Vec::new();
    let mut may_fit = vec![false; scan.devices.len()];
    for (entry, device) in scan.devices.iter().enumerate() {
        let mut device_type = DtmDeviceType::new(VersionInformation::new("n"));
        device_type.manufacturer_id = sometimes_number(device, Key::Manufacturer, rng);
        device_type.device_type_id = sometimes_number(device, Key::TypeId, rng);
        for _ in 0..rng.u8(1..3) {
            let role = rng.choice(ROLES).unwrap();
            let bus = rng.choice(BUSES).unwrap();
            may_fit[entry] |= is_like_scanned(bus) && role != Some(CommunicationType::Supported);
            device_type = with_bus(device_type, bus.category, role);
        }
        types.push(device_type);
    }

    let mut fits = 0;
    for catalog in stored(catalog(types)) {
        for entry in fitting(scan, &catalog).concat() {
            assert!(may_fit[entry], "round {round}, entry {entry}");
            fits += 1;
        }
    }
    fits
}

/// Takes the sample catalogue of a bus, with entries that leave every value open. Checks that it
/// fits only a scan of the same bus, and returns the number of fits.
fn check_open_entries(scan: &Scan, scanned: Bus, listed: Bus) -> usize {
    let mut open = Catalog::from_xml(&sample(&format!("{}/catalog.xml", listed.name))).unwrap();
    open.bus_category = Some(listed.category);
    for id in open.entries.iter_mut().flat_map(|entry| &mut entry.ids) {
        id.value = None;
        id.patterns.clear();
    }

    let mut fits = 0;
    for catalog in [Catalog::from_xml(&open.to_xml().unwrap()).unwrap(), open] {
        let count = fitting(scan, &catalog).concat().len();
        assert_eq!(count > 0, scanned.name == listed.name, "{}, {}", scanned.name, listed.name);
        fits += count;
    }
    fits
}

#[test]
fn nothing_fits_across_buses() {
    let rng = &mut Rng::with_seed(1);
    let mut type_fits = 0;
    let mut entry_fits = 0;
    for round in 0..200 {
        let scanned = rng.choice(BUSES).unwrap();
        let listed = rng.choice(BUSES).unwrap();
        let mut scan = Scan::from_xml(&sample(&format!("{}/scan.xml", scanned.name))).unwrap();
        scan.bus_category = if rng.bool() { Some(scanned.category) } else { None };

        type_fits += check_device_types(&scan, scanned, round, rng);
        entry_fits += check_open_entries(&scan, scanned, listed);
    }
    // The test must not pass only because nothing fits on the same bus either.
    assert!(type_fits > 100 && entry_fits > 100, "{type_fits}, {entry_fits}");
}

fn outcome(device: &Device, catalog: &Catalog) -> Outcome {
    matcher(catalog).match_device(None, device)
}

#[test]
fn an_interbus_type_fits_by_its_ident_code_and_the_identify_answer() {
    let device_type = |vendor, name, version, code| {
        let version = VersionInformation::new(name).with_vendor(vendor).with_version(version);
        with_bus(interbus::device_type(version, code, Some([0, 0xA0, 0x45])), INTERBUS, None)
    };
    let types = catalog([
        device_type("Other", "Drive 7", "9", 243),
        device_type("Acme", "Scale 40", "1.1", 243),
        device_type("Acme", "Scale 40", "1.10", 243),
        device_type("Acme", "Scale 40", "1.10", 2),
    ]);
    let scanned = Scan::from_xml(&sample("interbus/scan.xml")).unwrap().devices;
    let topology = |xml: String| Scan::from_xml(&xml).unwrap().devices.remove(0);
    let with_pcp = sample("interbus/topology.xml");
    let without_pcp = topology(with_pcp.replace("PALength=\"1\"", "PALength=\"0\""));
    for types in stored(types) {
        let ranked = |device| {
            let candidates = outcome(device, &types).candidates.into_iter();
            candidates
                .map(|candidate| (candidate.entry.index, candidate.support_level))
                .collect::<Vec<_>>()
        };
        let scale = topology(with_pcp.clone());
        for device in [&scanned[1], &scale] {
            assert_eq!(ranked(device), [(2, SpecificSupport), (1, SpecificSupport)]);
            assert!(!outcome(device, &types).is_tie());
        }
        assert_eq!(ranked(&without_pcp), [0, 1, 2].map(|index| (index, GenericSupport)));
        assert_eq!((ranked(&scanned[0]), ranked(&scanned[2])), (vec![(3, GenericSupport)], vec![]));
    }
}

#[test]
fn among_types_that_fit_by_their_bus_the_devices_own_vendor_is_first() {
    let type_of = |vendor| DtmDeviceType::new(VersionInformation::new("Any").with_vendor(vendor));
    let types = [
        type_of("Other"),
        type_of("Acme"),
        type_of("ACME").with_manufacturer_id(249).with_device_type_id(1),
    ];
    let types = catalog(types.map(|device_type| with_bus(device_type, bus_category::HART, None)));
    let mut device = Scan::from_xml(&sample("hart/scan.xml")).unwrap().devices.remove(0);
    let ranking = outcome(&device, &types);
    let best = &ranking.candidates[0];
    assert_eq!((best.name.as_deref(), best.vendor.as_deref()), (Some("Any"), Some("Acme")));
    assert!(best.bus_only && !ranking.is_tie());
    device.ids.retain(|id| id.key != Key::Manufacturer);
    assert!(outcome(&device, &types).is_tie());
}
