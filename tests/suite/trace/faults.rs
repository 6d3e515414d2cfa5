//! Faults that can be planted in a conversation that had none.

use fastrand::Rng;

use super::conversations::{Dialect, Entry, HART};

pub struct Fault {
    pub name: &'static str,
    /// The code of the error that it must give.
    pub code: &'static str,
    /// Changes the conversation at an entry, if that is of the right kind. Returns the index of the
    /// faulty entry.
    plant: fn(&mut Vec<Entry>, usize, &Dialect) -> Option<usize>,
}

pub struct Planted {
    pub entries: Vec<Entry>,
    pub faulty: usize,
}

impl Fault {
    /// Plants it at a random place. `None` if the conversation has none that suits it.
    pub fn plant_in(&self, sound: &[Entry], dialect: &Dialect, rng: &mut Rng) -> Option<Planted> {
        // A failure does not name its request, so one could explain a response that follows.
        let is_failure_on_connection = |entry: &Entry| {
            entry.is("CommunicationError")
                && entry.answers.is_some_and(|request| !sound[request].is("ConnectRequest"))
        };
        let mut end = sound.len();
        if self.code.ends_with("response") {
            end = sound.iter().position(is_failure_on_connection).unwrap_or(end);
        }

        let mut places: Vec<_> = (0..end).collect();
        rng.shuffle(&mut places);
        places.into_iter().find_map(|place| {
            let mut entries = sound.to_vec();
            let faulty = (self.plant)(&mut entries, place, dialect)?;
            Some(Planted { entries, faulty })
        })
    }
}

const fn fault(
    name: &'static str,
    code: &'static str,
    plant: fn(&mut Vec<Entry>, usize, &Dialect) -> Option<usize>,
) -> Fault {
    Fault { name, code, plant }
}

pub const FAULTS: [Fault; 10] = [
    fault("an undeclared attribute", "undeclared-attribute", |entries, place, _| {
        let reference = " communicationReference=";
        replace(entries, place, reference, &format!(" extra=\"1\"{reference}"))
    }),
    fault("a request after the disconnect", "closed-reference", |entries, place, _| {
        if !entries[place].is("DisconnectResponse") {
            return None;
        }
        let request = entries[entries[place].answers?].xml.clone();
        let end = entries.len();
        Some(insert(entries, end, request))
    }),
    fault("a second response", "unexpected-response", |entries, place, _| {
        if !is_prompt_response_on_connection(entries, place) {
            return None;
        }
        let response = entries[place].xml.clone();
        Some(insert(entries, place + 1, response))
    }),
    fault("a response of another kind", "mismatched-response", |entries, place, _| {
        if !is_prompt_response_on_connection(entries, place) {
            return None;
        }
        replace(entries, place, "<WriteResponse ", "<ReadResponse ")?;
        let data =
            r#"<fdt:CommunicationData xmlns:fdt="x-schema:FDTDataTypesSchema.xml" byteArray=""/>"#;
        replace(entries, place, "\"/></FDT>", &format!("\">{data}</ReadResponse></FDT>"))
    }),
    fault("a response to another command", "mismatched-response", |entries, place, _| {
        if !is_prompt_response_on_connection(entries, place) {
            return None;
        }
        replace(entries, place, "commandNumber=\"1\"", "commandNumber=\"48\"")
    }),
    fault("a response from another address", "mismatched-response", |entries, place, _| {
        entries[place].answers?;
        replace(entries, place, "segmentNumber=\"2\"", "segmentNumber=\"3\"")
            .or_else(|| replace(entries, place, "shortAddress=\"1\"", "shortAddress=\"2\""))
    }),
    fault("a start without an end", "sequence-order", |entries, place, _| {
        if !entries[place].is("SequenceEnd") {
            return None;
        }
        let reference = entries[place].reference();
        let is_its_start =
            |entry: &Entry| entry.is("SequenceStart") && entry.reference() == reference;
        let start = place + entries[place..].iter().position(is_its_start)?;
        entries.remove(place);
        Some(start - 1)
    }),
    fault("a burst without a subscription", "unsubscribed-burst", |entries, place, dialect| {
        if dialect.schema != HART.schema || !entries[place].is("ConnectResponse") {
            return None;
        }
        let status = r#"<Status deviceStatus="0"><CommandResponse value="0"/></Status>"#;
        let burst = format!(
            r#"<DataExchangeResponse commandNumber="1" burstFrame="1" @>{status}</DataExchangeResponse>"#
        );
        let xml = dialect.document(&burst, entries[place].reference()?);
        Some(insert(entries, place + 1, xml))
    }),
    fault("a write on a read-only connection", "read-only-write", |entries, place, _| {
        if !entries[place].is("ConnectResponse") {
            return None;
        }
        let reference = entries[place].reference();
        let write = entries.iter().position(|entry| {
            entry.is("WriteResponse") && entry.is_success() && entry.reference() == reference
        })?;
        let request = entries[place].answers?;
        replace(entries, request, "readOnly=\"0\"", "readOnly=\"1\"")?;
        Some(write)
    }),
    fault("a response with a wrong reference", "unexpected-response", |entries, place, _| {
        let reference = entries[place].reference()?;
        // These would explain why the request has no answer.
        let explains = |entry: &Entry| {
            let endings = ["Abort", "CancelTransaction", "DisconnectRequest"];
            entry.reference() == Some(reference) && endings.iter().any(|name| entry.is(name))
        };
        if !is_prompt_response_on_connection(entries, place)
            || entries[place..].iter().any(explains)
        {
            return None;
        }
        replace(entries, place, &format!("{reference:X}"), "11111111-2222-3333-4444-555555555555")
    }),
];

/// Whether an entry is a response right after its request, and neither opens nor ends a connection.
fn is_prompt_response_on_connection(entries: &[Entry], place: usize) -> bool {
    let entry = &entries[place];
    entry.answers.is_some_and(|request| request + 1 == place)
        && entry.reference().is_some()
        && !entry.is("ConnectResponse")
        && !entry.is("DisconnectResponse")
}

fn replace(entries: &mut [Entry], place: usize, old: &str, new: &str) -> Option<usize> {
    let xml = &mut entries[place].xml;
    if !xml.contains(old) {
        return None;
    }
    *xml = xml.replace(old, new);
    Some(place)
}

fn insert(entries: &mut Vec<Entry>, place: usize, xml: String) -> usize {
    entries.insert(place, Entry { xml, answers: None });
    place
}
