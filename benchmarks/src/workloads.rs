//! Seeded documents.

use std::fmt::Write;

use fastrand::Rng;
use fdt_runtime::base::ident::{IdDtmSupportLevel, RegExpr};
use fdt_runtime::ident::{Catalog, Device, Entry, Id, Key, Scan};

const FDT: &str = r#"xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;

/// A HART reply, of about 380 bytes.
pub fn message() -> String {
    format!(
        r#"<?xml version="1.0"?>
<FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml" {FDT}><DataExchangeResponse commandNumber="3" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301"><fdt:CommunicationData byteArray="41400000073F8CCCCD2041B4000039"/><Status deviceStatus="0"><CommandResponse value="0"/></Status></DataExchangeResponse></FDT>"#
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
<FDT xmlns="x-schema:FDTHARTScanIdentSchema.xml" xmlns:hartident="x-schema:FDTHARTIdentSchema.xml" {FDT}>
<ScanIdentifications fdt:busCategory="036D1498-387B-11D4-86E1-00E0987270B9" resultState="final">
"#
    );
    for number in 0..devices {
        let address = number % 64 + if is_faulty { 256 } else { 0 };
        let [manufacturer, device_type, software, level] =
            [rng.u8(..), rng.u8(..), rng.u8(..20), rng.u8(..9)];
        let (hardware, serial) = (f64::from(rng.u8(10..99)) / 10.0, rng.u32(..1 << 24));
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
        r#"<FDT xmlns="x-schema:FDTProfinetIOScanIdentSchema.xml" xmlns:pnioident="x-schema:FDTProfinetIOIdentSchema.xml" {FDT}>
<ScanIdentifications fdt:busCategory="DFC98364-DAB8-493B-BB92-23B3F92FEBCD" resultState="final">"#
    );
    let address = "nameOfStation=io ipAddress=192.0.2.7 macAddress=02-00-00-00-00-07 ipSubnetMask=255.255.255.0 ipDefaultGateway=192.0.2.1";
    for _ in 0..devices {
        xml += "\n<ScanIdentification_DCP>";
        for (name, prefix, attributes) in [
            ("IdBusProtocol", "pnioident", "busProtocol=protocol_DCP"),
            ("IdAddress", "pnioident", address),
            ("IdManufacturer", "fdt", "manufacturerId=4711"),
            ("IdTypeID", "fdt", "deviceTypeId=515"),
            ("IdDeviceRole", "pnioident", "deviceRole=ProfinetIO_Device"),
        ] {
            let mut attributes: Vec<_> =
                attributes.split(' ').flat_map(|own| own.split_once('=')).collect();
            rng.shuffle(&mut attributes);
            _ = write!(xml, "\n{}<{name}", " ".repeat(rng.usize(..4)));
            for (local, value) in attributes {
                let (blanks, quote) = (" ".repeat(rng.usize(1..5)), ["'", "\""][rng.usize(..2)]);
                _ = write!(xml, "{blanks}{prefix}:{local}={quote}{value}{quote}");
            }
            xml += ["/>", " />"][rng.usize(..2)];
        }
        xml += "</ScanIdentification_DCP>";
    }
    xml + "</ScanIdentifications></FDT>"
}

/// A PROFINET station of 64 modules with four submodules each, long descriptions and records.
pub fn parameters() -> String {
    let mut rng = Rng::with_seed(2);
    let words = [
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
    let text = |rng: &mut Rng, count: usize| {
        (0..count).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(" ")
    };
    let mut xml = format!(
        r#"<?xml version="1.0"?>
<DeviceList xmlns="x-schema:FDTProfinetIOParameterSchema.xml" {FDT}>
<Network nameOfStation="station-1" dynIpAddress="0" ipAddress="192.0.2.5" ipSubnetMask="255.255.255.0" ipDefaultGateway="192.0.2.1"/>
<Device><Identification localIndex="1" fdt:deviceTypeId="787" fdt:manufacturerId="4711"/>
<AR arType="1" arProperties="49" arUUID="3F2504E0-4F89-41D3-9A0C-0305E82C3301">
<AlarmCR alarmCRType="1" alarmCRProperties="0" rtaTimeoutFactor="1" rtaRetries="3" localAlarmReference="0" maxAlarmDataLength="200"/>
<ModuleList>
"#
    );
    for slot in 0..64 {
        let (name, descriptor) = (text(&mut rng, 3), text(&mut rng, 30));
        _ = writeln!(
            xml,
            r#"<Module slotNumber="{slot}" moduleIdentNumber="{}" moduleProperties="0" fdt:name="{name}" fdt:descriptor="{descriptor}"><SubModuleList>"#,
            rng.u32(..)
        );
        for subslot in 1..=4 {
            let (name, descriptor) = (text(&mut rng, 3), text(&mut rng, 60));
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

/// As many devices as entries. One entry in fifty has a pattern for its type, and one in a
/// thousand has no exact value but its protocol.
pub fn plant(size: usize) -> (Scan, Catalog) {
    let mut rng = Rng::with_seed(3);
    let id = |key, value: u8| Id::new(key).with_value(value.to_string());
    let protocol = Id::new(Key::BusProtocol).with_value("HART");
    let mut ids = || {
        vec![
            protocol.clone(),
            id(Key::Manufacturer, rng.u8(..120)),
            id(Key::TypeId, rng.u8(..)),
            id(Key::SoftwareRevision, rng.u8(..2)),
        ]
    };
    let devices: Vec<_> = (0..size).map(|_| Device::new(ids())).collect();
    let entries = (0..size).map(|number| {
        let mut ids = ids();
        if number % 1000 == 0 {
            return Entry::new(IdDtmSupportLevel::GenericSupport, [protocol.clone()]);
        } else if number % 50 == 0 {
            ids[2] = Id::new(Key::TypeId)
                .with_pattern(RegExpr::new().with_match(format!(r"^{}\d$", number % 23)));
        }
        Entry::new(IdDtmSupportLevel::SpecificSupport, ids)
    });
    (Scan::new(devices), Catalog::new(entries))
}

/// As many devices as entries, whose type is a model and a variant. Many share either.
pub fn plant_with_parts(size: usize) -> (Scan, Catalog) {
    let items = |item: &str, attributes: &str| {
        let line = |number| {
            format!(
                r#"<{item}{attributes}><IdTypeID i:value="M{}/V{}" i:protocolSpecificName="model/variant"/></{item}>"#,
                number / 100,
                number % 100
            )
        };
        (0..size).map(line).collect::<String>()
    };
    let ident = r#"xmlns:i="x-schema:DTMIdentSchema.xml""#;
    let scan = format!(
        r#"<ScanIdentifications xmlns="x-schema:DTMScanIdentSchema.xml" {ident} resultState="final">{}</ScanIdentifications>"#,
        items("ScanIdentification", "")
    );
    let catalog = format!(
        r#"<DeviceIdentifications xmlns="x-schema:DTMDeviceTypeIdentSchema.xml" {ident}>{}</DeviceIdentifications>"#,
        items("DeviceIdentification", r#" i:idDTMSupportLevel="specificSupport""#)
    );
    let read = fdt_runtime::Document::from_xml(&scan)
        .and_then(|scan| Ok((scan, fdt_runtime::Document::from_xml(&catalog)?)));
    read.expect("both are valid")
}
