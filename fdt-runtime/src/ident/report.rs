//! Matching as the command and the C library report it.

use std::io::Read;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::document::{Listed, stream};
use super::matching::{Candidate, Explanation, Matcher, Outcome};
use super::model::{Device, Key, Scan};
use crate::base::scan_ident::ResultState;
use crate::{Options, Parsed, Result};

const NEAREST_MISSES: usize = 3;

#[doc(hidden)]
#[derive(Default)]
pub struct Reporter {
    pub matcher: Matcher,
    /// The file of each catalogue. Without any, catalogues are reported by their numbers.
    pub files: Vec<String>,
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
            let (scan, mut number) = (&Scan::from_list(list)?, 0);
            devices(&mut |device| {
                let outcome = self.matcher.match_device(scan.bus_category, device);
                visit(&Matched { reporter: self, scan, number, device, outcome });
                number += 1;
                Ok(())
            })
        })
    }
}

#[doc(hidden)]
pub struct Matched<'m> {
    reporter: &'m Reporter,
    scan: &'m Scan,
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
        let (Reporter { files, explains, .. }, outcome) = (self.reporter, &self.outcome);
        let candidates = outcome.candidates.iter().map(|own| Line {
            files,
            candidate: Some(own),
            explanation: explains.then(|| self.explain(own)).flatten(),
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("device", &self.number)?;
        map.serialize_entry("address", &self.device.value(&Key::Address))?;
        map.serialize_entry("error", &outcome.error.as_ref().map(|own| &own.communication_error))?;
        map.serialize_entry("tie", &outcome.is_tie())?;
        map.serialize_entry("incomplete_scan", &(self.scan.result_state != ResultState::Final))?;
        map.serialize_entry("candidates", &candidates.collect::<Vec<_>>())?;
        if *explains {
            let line = |miss| Line { files, candidate: None, explanation: Some(miss) };
            map.serialize_entry(
                "misses",
                &self.misses().into_iter().map(line).collect::<Vec<_>>(),
            )?;
        }
        map.end()
    }
}

/// A candidate or a miss.
struct Line<'l> {
    files: &'l [String],
    candidate: Option<&'l Candidate>,
    explanation: Option<Explanation>,
}

impl Serialize for Line<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(entry) =
            self.candidate.map(|own| own.entry).or(self.explanation.as_ref().map(|own| own.entry))
        {
            match self.files.get(entry.catalog) {
                Some(file) => map.serialize_entry("file", file),
                None => map.serialize_entry("catalog", &entry.catalog),
            }?;
            map.serialize_entry("index", &entry.index)?;
        }
        if let Some(own) = self.candidate {
            map.serialize_entry("support_level", &own.support_level)?;
            map.serialize_entry("constrained", &own.constrained)?;
            own.name.iter().try_for_each(|name| map.serialize_entry("name", name))?;
            own.vendor.iter().try_for_each(|vendor| map.serialize_entry("vendor", vendor))?;
            if own.bus_only {
                map.serialize_entry("bus_only", &true)?;
            }
        }
        self.explanation.iter().try_for_each(|own| map.serialize_entry("checks", &own.checks))?;
        map.end()
    }
}
