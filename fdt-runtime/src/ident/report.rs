//! Matching as the command and the C library report it.

use std::io::Read;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::document::{Listed, stream};
use super::matching::{Candidate, EntryId, Explanation, Matcher, Outcome};
use super::model::{Device, Key, Scan};
use crate::base::scan_ident::ResultState;
use crate::{Options, Parsed, Result};

/// How many of the entries that do not fit a device are explained.
const NEAREST_MISSES: usize = 3;

/// A matcher, with what is needed to report its results.
#[doc(hidden)]
#[derive(Default)]
pub struct Reporter {
    pub matcher: Matcher,
    /// The file of each catalogue. Without any, catalogues are reported by their numbers.
    pub files: Vec<String>,
    /// Whether the JSON has each candidate's checks, and the nearest misses.
    pub explains: bool,
}

impl Reporter {
    /// Matches each device as it is read. If the scan is then invalid, the results do not count.
    pub fn run(
        &self,
        scan: impl Read,
        options: &Options,
        mut visit: impl FnMut(&Matched<'_>),
    ) -> Result<Parsed<()>> {
        stream(scan, options, |list, devices| {
            let scan = &Scan::from_list(list)?;
            let mut number = 0;
            devices(&mut |device| {
                let outcome = self.matcher.match_device(scan.bus_category, device);
                visit(&Matched { reporter: self, scan, number, device, outcome });
                number += 1;
                Ok(())
            })
        })
    }
}

/// One device of a scan, with what was found for it.
#[doc(hidden)]
pub struct Matched<'m> {
    reporter: &'m Reporter,
    scan: &'m Scan,
    /// The device's place in the scan, from 0.
    pub number: usize,
    pub device: &'m Device,
    pub outcome: Outcome,
}

#[doc(hidden)]
impl Matched<'_> {
    pub fn explain(&self, candidate: &Candidate) -> Option<Explanation> {
        self.reporter.matcher.explain(self.scan.bus_category, self.device, candidate.entry)
    }

    pub fn misses(&self) -> Vec<Explanation> {
        let count = if self.outcome.error.is_some() { 0 } else { NEAREST_MISSES };
        self.reporter.matcher.nearest_misses(self.scan.bus_category, self.device, count)
    }
}

impl Serialize for Matched<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Reporter { files, explains, .. } = self.reporter;
        let outcome = &self.outcome;
        let error = outcome.error.as_ref().map(|error| &error.communication_error);

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("device", &self.number)?;
        map.serialize_entry("address", &self.device.value(&Key::Address))?;
        map.serialize_entry("error", &error)?;
        map.serialize_entry("tie", &outcome.is_tie())?;
        map.serialize_entry("incomplete_scan", &(self.scan.result_state != ResultState::Final))?;

        let candidates = outcome.candidates.iter().map(|candidate| ReportedCandidate {
            files,
            candidate,
            explanation: if *explains { self.explain(candidate) } else { None },
        });
        map.serialize_entry("candidates", &candidates.collect::<Vec<_>>())?;

        if *explains {
            let misses =
                self.misses().into_iter().map(|explanation| ReportedMiss { files, explanation });
            map.serialize_entry("misses", &misses.collect::<Vec<_>>())?;
        }
        map.end()
    }
}

struct ReportedCandidate<'r> {
    files: &'r [String],
    candidate: &'r Candidate,
    explanation: Option<Explanation>,
}

impl Serialize for ReportedCandidate<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let candidate = self.candidate;
        let mut map = serializer.serialize_map(None)?;
        serialize_entry_id(&mut map, candidate.entry, self.files)?;
        map.serialize_entry("support_level", &candidate.support_level)?;
        map.serialize_entry("constrained", &candidate.constrained)?;
        if let Some(name) = &candidate.name {
            map.serialize_entry("name", name)?;
        }
        if let Some(vendor) = &candidate.vendor {
            map.serialize_entry("vendor", vendor)?;
        }
        if candidate.bus_only {
            map.serialize_entry("bus_only", &true)?;
        }
        if let Some(explanation) = &self.explanation {
            map.serialize_entry("checks", &explanation.checks)?;
        }
        map.end()
    }
}

struct ReportedMiss<'r> {
    files: &'r [String],
    explanation: Explanation,
}

impl Serialize for ReportedMiss<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        serialize_entry_id(&mut map, self.explanation.entry, self.files)?;
        map.serialize_entry("checks", &self.explanation.checks)?;
        map.end()
    }
}

/// Names an entry by its catalogue's file, or else that catalogue's number, and by its index.
fn serialize_entry_id<M: SerializeMap>(
    map: &mut M,
    entry: EntryId,
    files: &[String],
) -> Result<(), M::Error> {
    match files.get(entry.catalog) {
        Some(file) => map.serialize_entry("file", file)?,
        None => map.serialize_entry("catalog", &entry.catalog)?,
    }
    map.serialize_entry("index", &entry.index)
}
