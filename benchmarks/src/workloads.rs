//! The documents that are measured. Their random values are seeded, so every run has the same.

use std::fmt::Write;

use fastrand::Rng;
use fdt_runtime::Document;
use fdt_runtime::base::ident::{IdDtmSupportLevel, RegExpr};
use fdt_runtime::ident::{Catalog, Device, Entry, Id, Key, Scan};

const XMLNS_FDT: &str = r#"xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;

/// A HART reply, of about 380 bytes.
pub fn message() -> String {
    format!(
        r#"<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" {XMLNS_FDT}><DataExchangeResponse commandNumber="3" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301"><fdt:CommunicationData byteArray="41400000073F8CCCCD2041B4000039"/><Status deviceStatus="0"><CommandResponse value="0"/></Status></DataExchangeResponse></FDT>"#
    )
}

/// A log with this many HART requests, each with that reply.
pub fn log(exchanges: usize) -> String {
    let reply = message().replace('\n', "");
    let request = r#"<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml"><DataExchangeRequest commandNumber="3" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301"/></FDT>"#;
    format!("09:30:01.207 request {request}\n09:30:01.650 response {reply}\n").repeat(exchanges)
}

/// A HART scan, of about 690 bytes a device. If `is_faulty`, each has an invalid address.
pub fn scan(devices: usize, is_faulty: bool) -> String {
    let mut rng = Rng::with_seed(1);
    let mut xml = format!(
        r#"<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTScanIdentSchema.xml" xmlns:hartident="x-schema:FDTHARTIdentSchema.xml" {XMLNS_FDT}>
<ScanIdentifications fdt:busCategory="036D1498-387B-11D4-86E1-00E0987270B9" resultState="final">
"#
    );
    for number in 0..devices {
        // A short address is one byte.
        let address = number % 64 + if is_faulty { 256 } else { 0 };
        let manufacturer = rng.u8(..);
        let device_type = rng.u8(..);
        let software = rng.u8(..20);
        let level = rng.u8(..9);
        let hardware = f64::from(rng.u8(10..99)) / 10.0;
        let serial = rng.u32(..1 << 24);
        _ = write!(
            xml,
            r#"<ScanIdentification configuredState="availableButNotConfigured">
 <IdAddress hartident:shortAddress="{address}"/>
 <IdBusProtocol hartident:busProtocol="HART"/>
 <IdBusProtocolVersion hartident:universalCommandRevisionLevel="5"/>
 <IdManufacturer hartident:manufacturerIdentificationCode="{manufacturer}"/>
 <IdTypeID hartident:deviceTypeID="{device_type}"/>
 <IdSoftwareRevision hartident:softwareRevision="{software}"/>
 <IdHardwareRevision hartident:hardwareRevision="{hardware}"/>
 <IdTag hartident:tag="PT-{number:05}"/>
 <IdSerialNumber hartident:deviceID="{serial}"/>
 <DeviceCommandRevisionLevel hartident:deviceCommandRevisionLevel="{level}"/>
 <DeviceFlag hartident:deviceFlag="0"/>
</ScanIdentification>
"#
        );
    }
    xml + "</ScanIdentifications>\n</FDT>\n"
}

/// A PROFINET scan with its attributes in random order, and with random spacing and quotes. So
/// hardly a tag is written like an earlier one.
pub fn shuffled_scan(devices: usize) -> String {
    let mut rng = Rng::with_seed(3);
    let mut xml = format!(
        r#"<FDT xmlns="x-schema:FDTProfinetIOScanIdentSchema.xml" xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml" {XMLNS_FDT}>
<ScanIdentifications fdt:busCategory="DFC98364-DAB8-493B-BB92-23B3F92FEBCD" resultState="final">"#
    );
    let address = [
        "pnioident:nameOfStation=io",
        "pnioident:ipAddress=192.0.2.7",
        "pnioident:macAddress=02-00-00-00-00-07",
        "pnioident:ipSubnetMask=255.255.255.0",
        "pnioident:ipDefaultGateway=192.0.2.1",
    ];
    for _ in 0..devices {
        xml += "\n<ScanIdentification_DCP>";
        xml += &shuffled_tag(&mut rng, "IdBusProtocol", &["pnioident:busProtocol=protocol_DCP"]);
        xml += &shuffled_tag(&mut rng, "IdAddress", &address);
        xml += &shuffled_tag(&mut rng, "IdManufacturer", &["fdt:manufacturerId=4711"]);
        xml += &shuffled_tag(&mut rng, "IdTypeID", &["fdt:deviceTypeId=515"]);
        xml += &shuffled_tag(&mut rng, "IdDeviceRole", &["pnioident:deviceRole=ProfinetIO_Device"]);
        xml += "</ScanIdentification_DCP>";
    }
    xml + "</ScanIdentifications></FDT>"
}

/// An empty element on a new line. Each attribute is given as `name=value`, without quotes.
fn shuffled_tag(rng: &mut Rng, element: &str, attributes: &[&str]) -> String {
    let mut attributes: Vec<_> =
        attributes.iter().filter_map(|attribute| attribute.split_once('=')).collect();
    rng.shuffle(&mut attributes);

    let indentation = " ".repeat(rng.usize(..4));
    let mut tag = format!("\n{indentation}<{element}");
    for (name, value) in attributes {
        let blanks = " ".repeat(rng.usize(1..5));
        let quote = pick(rng, &["'", "\""]);
        _ = write!(tag, "{blanks}{name}={quote}{value}{quote}");
    }
    tag + pick(rng, &["/>", " />"])
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn random_words(rng: &mut Rng, count: usize) -> String {
    const WORDS: [&str; 12] = [
        "analog",
        "input",
        "24 V",
        "isolated",
        "250 µs",
        "diagnostics",
        "channel",
        "module",
        "with",
        "two-wire",
        "0…20 mA",
        "for",
    ];
    let words: Vec<_> = (0..count).map(|_| pick(rng, &WORDS)).collect();
    words.join(" ")
}

/// A PROFINET station of 64 modules with four submodules each, long descriptions and records.
pub fn parameters() -> String {
    let mut rng = Rng::with_seed(2);
    let mut xml = format!(
        r#"<?xml version="1.0"?>
<DeviceList xmlns="x-schema:FDTProfinetIOParameterSchema.xml" {XMLNS_FDT}>
<Network nameOfStation="station-1" dynIpAddress="0" ipAddress="192.0.2.5" ipSubnetMask="255.255.255.0" ipDefaultGateway="192.0.2.1"/>
<Device><Identification localIndex="1" fdt:deviceTypeId="787" fdt:manufacturerId="4711"/>
<AR arType="1" arProperties="49" arUUID="3F2504E0-4F89-41D3-9A0C-0305E82C3301">
<AlarmCR alarmCRType="1" alarmCRProperties="0" rtaTimeoutFactor="1" rtaRetries="3" localAlarmReference="0" maxAlarmDataLength="200"/>
<ModuleList>
"#
    );
    for slot in 0..64 {
        let name = random_words(&mut rng, 3);
        let descriptor = random_words(&mut rng, 30);
        _ = writeln!(
            xml,
            r#"<Module slotNumber="{slot}" moduleIdentNumber="{}" moduleProperties="0" fdt:name="{name}" fdt:descriptor="{descriptor}"><SubModuleList>"#,
            rng.u32(..)
        );
        for subslot in 1..=4 {
            let name = random_words(&mut rng, 3);
            let descriptor = random_words(&mut rng, 60);
            let record: String = (0..64).map(|_| format!("{:02X}", rng.u8(..))).collect();
            _ = writeln!(
                xml,
                r#"<SubModule subSlotNumber="{subslot}" fdt:name="{name} &lt;{subslot}&gt;" fdt:descriptor="{descriptor}" subModuleIdentNumber="{}" api="0" sendClockFactor="32" reductionRatio="16" watchdogFactor="3" dataHoldFactor="3"><RecordParamDataList><RecordParamData index="128" recordData="{record}"/></RecordParamDataList></SubModule>"#,
                rng.u16(..)
            );
        }
        xml += "</SubModuleList></Module>\n";
    }
    xml + "</ModuleList></AR></Device></DeviceList>\n"
}

/// A scan and a catalog, with `size` devices and entries. One entry in fifty has a pattern for its
/// type, and one in a thousand has no exact value but its protocol.
pub fn plant(size: usize) -> (Scan, Catalog) {
    let mut rng = Rng::with_seed(3);
    let devices: Vec<_> = (0..size).map(|_| Device::new(random_ids(&mut rng))).collect();

    let mut entries = Vec::new();
    for number in 0..size {
        let [protocol, manufacturer, mut device_type, software] = random_ids(&mut rng);
        if number % 1000 == 0 {
            entries.push(Entry::new(IdDtmSupportLevel::GenericSupport, [protocol]));
            continue;
        }
        if number % 50 == 0 {
            // Ten types, which differ in their last digit.
            let pattern = RegExpr::new().with_match(format!(r"^{}\d$", number % 23));
            device_type = Id::new(Key::TypeId).with_pattern(pattern);
        }
        let ids = [protocol, manufacturer, device_type, software];
        entries.push(Entry::new(IdDtmSupportLevel::SpecificSupport, ids));
    }
    (Scan::new(devices), Catalog::new(entries))
}

fn random_ids(rng: &mut Rng) -> [Id; 4] {
    let numeric_id = |key, number: u8| Id::new(key).with_value(number.to_string());
    [
        Id::new(Key::BusProtocol).with_value("HART"),
        numeric_id(Key::Manufacturer, rng.u8(..120)),
        numeric_id(Key::TypeId, rng.u8(..)),
        numeric_id(Key::SoftwareRevision, rng.u8(..2)),
    ]
}

/// A scan and a catalog whose types have two parts, a model and a variant. Each device matches one
/// entry, but shares either part with many.
pub fn plant_with_parts(size: usize) -> (Scan, Catalog) {
    const VARIANTS: usize = 100;
    const XMLNS_IDENT: &str = r#"xmlns:i="x-schema:DTMIdentSchema.xml""#;

    let mut devices = String::new();
    let mut entries = String::new();
    for number in 0..size {
        let model = number / VARIANTS;
        let variant = number % VARIANTS;
        let id = format!(
            r#"<IdTypeID i:value="M{model}/V{variant}" i:protocolSpecificName="model/variant"/>"#
        );
        _ = write!(devices, "<ScanIdentification>{id}</ScanIdentification>");
        _ = write!(
            entries,
            r#"<DeviceIdentification i:idDTMSupportLevel="specificSupport">{id}</DeviceIdentification>"#
        );
    }

    let scan = format!(
        r#"<ScanIdentifications xmlns="x-schema:DTMScanIdentSchema.xml" {XMLNS_IDENT} resultState="final">{devices}</ScanIdentifications>"#
    );
    let catalog = format!(
        r#"<DeviceIdentifications xmlns="x-schema:DTMDeviceTypeIdentSchema.xml" {XMLNS_IDENT}>{entries}</DeviceIdentifications>"#
    );
    (
        Scan::from_xml(&scan).expect("a valid scan"),
        Catalog::from_xml(&catalog).expect("a valid catalog"),
    )
}
