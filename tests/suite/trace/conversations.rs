//! Logs of a well-behaved random DTM that talks to our own channels.

use std::collections::BTreeMap;

use fastrand::Rng;
use fdt_examples::Transmitter;
use fdt_runtime::comm::{Channel, Event, Protocol, RequestId, annex, hart, interbus, profinet_io};
use fdt_runtime::{Document, Uuid};

use crate::comm::support::{PcpDevice, Pumps, REFUSED, Rack, SILENT, UNPLUGS};

/// One message on one line.
#[derive(Debug, Clone)]
pub struct Entry {
    pub xml: String,
    /// The index of the request that the channel meant it for.
    pub answers: Option<usize>,
}

impl Entry {
    pub fn is(&self, name: &str) -> bool {
        self.xml.contains(&format!("{name} "))
    }

    pub fn reference(&self) -> Option<Uuid> {
        let (_, from_value) = self.xml.split_once("communicationReference=\"")?;
        from_value.split('"').next()?.parse().ok()
    }

    pub fn is_success(&self) -> bool {
        let is_refusal = self.is("ResponseError") || self.xml.contains("errorCode=\"0");
        self.answers.is_some() && !self.is("CommunicationError") && !is_refusal
    }
}

/// The requests of a protocol. In each, `@` stands for the attribute with the reference.
pub struct Dialect {
    pub schema: &'static str,
    connect: fn(&mut Rng) -> String,
    transaction: fn(&mut Rng) -> String,
    /// The requests that end a connection.
    endings: &'static [&'static str],
    others: &'static [&'static str],
    has_sequences: bool,
}

impl Dialect {
    pub fn document(&self, message: &str, reference: Uuid) -> String {
        let message = message.replace('@', &format!("communicationReference=\"{reference:X}\""));
        format!(
            r#"<FDT xmlns="x-schema:{}" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">{message}</FDT>"#,
            self.schema
        )
    }
}

const DATA: &str = r#"<fdt:CommunicationData byteArray="01"/>"#;

pub const HART: Dialect = Dialect {
    schema: "FDTHARTCommunicationSchema.xml",
    connect: |rng| {
        let address = [1, 1, 1, 9][rng.usize(..4)];
        format!(
            r#"<ConnectRequest fdt:tag="T"><ShortAddress shortAddress="{address}"/></ConnectRequest>"#
        )
    },
    transaction: |rng| {
        let command = [0, 1, 2, 3, 13, 20, 200][rng.usize(..7)];
        format!(r#"<DataExchangeRequest commandNumber="{command}" @/>"#)
    },
    endings: &["<DisconnectRequest @/>", "<Abort @/>"],
    others: &["<SubscribeRequest @/>", "<UnsubscribeRequest @/>"],
    has_sequences: true,
};

pub const PROFINET: Dialect = Dialect {
    schema: "FDTProfinetIOCommunicationSchema.xml",
    connect: |rng| {
        let name = ["a", "a", "b", "b", "absent", "locked"][rng.usize(..6)];
        format!(
            r#"<ConnectRequest nameOfStation="{name}" fdt:manufacturerId="1" fdt:deviceTypeId="2" localIndex="3" systemTag="t" readOnly="{}"/>"#,
            u8::from(rng.u8(..4) == 0)
        )
    },
    transaction: |rng| {
        let index = [1, 2, 3, 4, 5, 6, REFUSED, SILENT, UNPLUGS][rng.usize(..9)];
        let record = format!(r#"@ api="0" slot="1" subSlot="1" index="{index}""#);
        if rng.bool() {
            format!("<ReadRequest {record}/>")
        } else {
            format!("<WriteRequest {record}>{DATA}</WriteRequest>")
        }
    },
    endings: &["<DisconnectRequest @/>", "<Abort @/>"],
    others: &["<CancelTransaction @/>"],
    has_sequences: true,
};

pub const INTERBUS: Dialect = Dialect {
    schema: "FDTInterbusPCPCommunicationSchema.xml",
    connect: |rng| {
        format!(
            r#"<ConnectRequest systemNumber="1" segmentNumber="2" positionNumber="{}" password="{}" accessGroup="0"/>"#,
            rng.u8(..4),
            rng.u8(..9)
        )
    },
    transaction: |rng| {
        let id = format!(r#"@ invokeId="{}""#, rng.u8(..9));
        let object = r#"index="7" subIndex="0""#;
        match rng.u8(..3) {
            0 => format!("<ReadRequest {id} {object}/>"),
            1 => format!("<WriteRequest {id} {object}>{DATA}</WriteRequest>"),
            _ => format!("<IdentifyRequest {id}/>"),
        }
    },
    endings: &[
        r#"<DisconnectRequest reasonCode="0" abortDetail="" @/>"#,
        r#"<DisconnectRequest reasonCode="2" abortDetail="" @/>"#,
        r#"<Abort reasonCode="0" abortDetail="" @/>"#,
    ],
    others: &[],
    has_sequences: true,
};

pub const PUMP: Dialect = Dialect {
    schema: "FDTPumpCommunicationSchema.xml",
    connect: |rng| format!(r#"<ConnectRequest station="{}"/>"#, rng.u8(1..9)),
    transaction: |rng| format!(r#"<SetSpeed rpm="{}" @/>"#, rng.u8(..9)),
    endings: &["<DisconnectRequest @/>", "<Abort @/>"],
    others: &[],
    has_sequences: false,
};

/// Whether the DTM waits for each answer before it sends more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pace {
    Waiting,
    Eager,
}

/// The log of a conversation with each kind of channel.
pub fn logs(seed: u64, pace: Pace) -> [(&'static Dialect, Vec<Entry>); 4] {
    let rng = &mut Rng::with_seed(seed);
    [
        (&HART, converse(hart::channel(Transmitter::default()), &HART, pace, rng)),
        (&PROFINET, converse(profinet_io::channel(Rack::default()), &PROFINET, pace, rng)),
        (&INTERBUS, converse(interbus::channel(PcpDevice::default()), &INTERBUS, pace, rng)),
        (&PUMP, converse(annex::channel(Pumps::default()).unwrap(), &PUMP, pace, rng)),
    ]
}

/// A second HART modem. Its device has the polling address of the first one's, and another tag.
pub fn second_modem(seed: u64, pace: Pace) -> Vec<Entry> {
    let rng = &mut Rng::with_seed(!seed);
    let mut entries = converse(hart::channel(Transmitter::default()), &HART, pace, rng);
    for entry in &mut entries {
        entry.xml = entry.xml.replace(r#"tag="T""#, r#"tag="U""#);
    }
    entries
}

/// Conversations that run at the same time, as one log.
pub struct Interleaved {
    pub entries: Vec<Entry>,
    /// For each conversation, where each of its entries has gone.
    pub places: Vec<Vec<usize>>,
}

pub fn interleave(conversations: &[Vec<Entry>], rng: &mut Rng) -> Interleaved {
    let mut turns = Vec::new();
    for (conversation, entries) in conversations.iter().enumerate() {
        turns.extend(entries.iter().map(|_| conversation));
    }
    rng.shuffle(&mut turns);

    let mut entries = Vec::new();
    let mut places = vec![Vec::new(); conversations.len()];
    for conversation in turns {
        let taken: &mut Vec<usize> = &mut places[conversation];
        let Entry { xml, answers } = conversations[conversation][taken.len()].clone();
        taken.push(entries.len());
        entries.push(Entry { xml, answers: answers.map(|request| taken[request]) });
    }
    Interleaved { entries, places }
}

#[derive(Default)]
struct Log {
    entries: Vec<Entry>,
    requests: BTreeMap<RequestId, usize>,
}

impl Log {
    fn note<M: Document>(&mut self, events: Vec<Event<M>>) {
        for event in events {
            let xml = event.message.to_xml().unwrap().lines().map(str::trim).collect();
            self.entries.push(Entry { xml, answers: event.request.map(|id| self.requests[&id]) });
        }
    }
}

struct OpenConnection {
    reference: Uuid,
    /// What its sequence still needs, the last message first.
    planned: Vec<String>,
}

fn converse<P: Protocol>(
    mut channel: Channel<P>,
    dialect: &Dialect,
    pace: Pace,
    rng: &mut Rng,
) -> Vec<Entry> {
    let mut log = Log::default();
    // The references are random, so only a list keeps the order the same for each seed.
    let mut open: Vec<OpenConnection> = Vec::new();
    for _ in 0..rng.usize(10..50) {
        open.retain(|known| channel.connections().any(|reference| reference == known.reference));
        let is_new = |reference: &Uuid| open.iter().all(|known| known.reference != *reference);
        if let Some(reference) = channel.connections().find(is_new) {
            open.push(OpenConnection { reference, planned: Vec::new() });
        }

        let chosen = rng.usize(..4 * open.len() + 1) / 4;
        let xml = match open.get_mut(chosen) {
            None => dialect.document(&(dialect.connect)(rng), Uuid::nil()),
            Some(OpenConnection { reference, planned }) => {
                let request = planned.pop().unwrap_or_else(|| next_request(dialect, planned, rng));
                dialect.document(&request, *reference)
            }
        };
        let receipt = channel.submit(P::Message::from_xml(&xml).unwrap());
        log.requests.insert(receipt.request, log.entries.len());
        log.entries.push(Entry { xml, answers: None });
        log.note(receipt.events);
        if pace == Pace::Waiting || rng.u8(..3) == 0 {
            log.note(channel.poll());
        }
    }
    log.note(channel.poll());
    log.entries
}

fn next_request(dialect: &Dialect, planned: &mut Vec<String>, rng: &mut Rng) -> String {
    match rng.u8(..12) {
        0 => rng.choice(dialect.endings).unwrap().to_string(),
        1 | 2 if !dialect.others.is_empty() => rng.choice(dialect.others).unwrap().to_string(),
        3 if dialect.has_sequences => {
            planned.extend(["<SequenceStart @/>".into(), "<SequenceEnd @/>".into()]);
            planned.extend((0..rng.u8(1..4)).map(|_| (dialect.transaction)(rng)));
            "<SequenceBegin @/>".into()
        }
        _ => (dialect.transaction)(rng),
    }
}
