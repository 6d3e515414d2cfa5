//! Entries and devices of different buses, and the device types of INTERBUS.

use fastrand::Rng;
use fdt_runtime::base::data_types::*;
use fdt_runtime::base::ident::IdDtmSupportLevel::{GenericSupport, SpecificSupport};
use fdt_runtime::base::information::{DtmDeviceTypes, DtmInfo, FdtVersion};
use fdt_runtime::ident::{Catalog, Device, Key, Matcher, Outcome, Scan};
use fdt_runtime::{Document, Uuid, bus_category, interbus};
use fdt_tests::sample;

use super::fitting;

const INTERBUS: Uuid = Uuid::from_u128(1);
const BUSES: [(&str, Uuid); 4] = [
    ("hart", bus_category::HART),
    ("profinet-io", bus_category::PROFINET_IO),
    ("interbus", INTERBUS),
    ("modbus", bus_category::MODBUS_TCP),
];

fn on(mut device_type: DtmDeviceType, bus: Uuid, role: Option<CommunicationType>) -> DtmDeviceType {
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

#[test]
fn nothing_fits_across_buses() {
    let (rng, mut fits) = (&mut Rng::with_seed(1), [0; 2]);
    for round in 0..200 {
        let [(scanned, bus), (listed, _)] = [(); 2].map(|()| rng.choice(BUSES).unwrap());
        let mut scan = Scan::from_xml(&sample(&format!("{scanned}/scan.xml"))).unwrap();
        scan.bus_category = Some(bus).filter(|_| rng.bool());
        // Types with the numbers of the scanned devices, on any buses and in any roles.
        let (mut types, mut may_fit) = (Vec::new(), Vec::new());
        for device in &scan.devices {
            let mut own = DtmDeviceType::new(VersionInformation::new("n"));
            [own.manufacturer_id, own.device_type_id] = [Key::Manufacturer, Key::TypeId]
                .map(|key| device.value(&key)?.parse().ok().filter(|_| rng.bool()));
            may_fit.push(false);
            for _ in 0..rng.u8(1..3) {
                let role = rng
                    .choice([
                        None,
                        Some(CommunicationType::Required),
                        Some(CommunicationType::Supported),
                    ])
                    .unwrap();
                let other = rng.choice(BUSES).unwrap().1;
                // Without a category, nothing tells a Modbus device from one on an unknown bus.
                let is_alike = other == bus
                    || (scanned, other, scan.bus_category) == ("modbus", INTERBUS, None);
                may_fit[types.len()] |= is_alike && role != Some(CommunicationType::Supported);
                own = on(own, other, role);
            }
            types.push(own);
        }
        for entry in stored(catalog(types)).iter().flat_map(|own| fitting(&scan, own).concat()) {
            assert!(may_fit[entry], "round {round}, entry {entry}");
            fits[0] += 1;
        }
        // The annex's own catalogue, with entries that leave everything open.
        let mut open = Catalog::from_xml(&sample(&format!("{listed}/catalog.xml"))).unwrap();
        open.bus_category = BUSES.iter().find(|own| own.0 == listed).map(|own| own.1);
        for id in open.entries.iter_mut().flat_map(|entry| &mut entry.ids) {
            (id.value, id.patterns) = (None, Vec::new());
        }
        for open in [Catalog::from_xml(&open.to_xml().unwrap()).unwrap(), open] {
            let count = fitting(&scan, &open).concat().len();
            assert_eq!(count > 0, scanned == listed, "{scanned}, {listed}");
            fits[1] += count;
        }
    }
    assert!(fits.iter().all(|&count| count > 100), "{fits:?}");
}

fn outcome(device: &Device, catalog: &Catalog) -> Outcome {
    let mut matcher = Matcher::new();
    matcher.add(catalog).unwrap();
    matcher.match_device(None, device)
}

#[test]
fn an_interbus_type_fits_by_its_ident_code_and_the_identify_answer() {
    let device_type = |vendor, name, version, code| {
        let version = VersionInformation::new(name).with_vendor(vendor).with_version(version);
        on(interbus::device_type(version, code, Some([0, 0xA0, 0x45])), INTERBUS, None)
    };
    let types = catalog([
        device_type("Other", "Drive 7", "9", 243),
        device_type("Acme", "Scale 40", "1.1", 243),
        device_type("Acme", "Scale 40", "1.10", 243),
        device_type("Acme", "Scale 40", "1.10", 2),
    ]);
    let later = Scan::from_xml(&sample("interbus/scan.xml")).unwrap().devices;
    let topology = |xml: String| Scan::from_xml(&xml).unwrap().devices.remove(0);
    let with_pcp = sample("interbus/topology.xml");
    let without = topology(with_pcp.replace("PALength=\"1\"", "PALength=\"0\""));
    for types in stored(types) {
        let found = |device| {
            let candidates = outcome(device, &types).candidates.into_iter();
            candidates.map(|own| (own.entry.index, own.support_level)).collect::<Vec<_>>()
        };
        let scale = topology(with_pcp.clone());
        for device in [&later[1], &scale] {
            assert_eq!(found(device), [(2, SpecificSupport), (1, SpecificSupport)]);
            assert!(!outcome(device, &types).is_tie());
        }
        assert_eq!(found(&without), [0, 1, 2].map(|index| (index, GenericSupport)));
        assert_eq!((found(&later[0]), found(&later[2])), (vec![(3, GenericSupport)], vec![]));
    }
}

#[test]
fn among_types_that_fit_by_their_bus_the_devices_own_vendor_is_first() {
    let of = |vendor| DtmDeviceType::new(VersionInformation::new("Any").with_vendor(vendor));
    let types =
        [of("Other"), of("Acme"), of("ACME").with_manufacturer_id(249).with_device_type_id(1)];
    let types = catalog(types.map(|own| on(own, bus_category::HART, None)));
    let mut device = Scan::from_xml(&sample("hart/scan.xml")).unwrap().devices.remove(0);
    let found = outcome(&device, &types);
    let best = &found.candidates[0];
    assert_eq!((best.name.as_deref(), best.vendor.as_deref()), (Some("Any"), Some("Acme")));
    assert!(best.bus_only && !found.is_tie());
    device.ids.retain(|id| id.key != Key::Manufacturer);
    assert!(outcome(&device, &types).is_tie());
}
