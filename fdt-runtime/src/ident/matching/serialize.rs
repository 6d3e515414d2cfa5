//! The results of matching for serde.

use fdt_xdr::serialize_struct;
use serde::{Serialize, Serializer};

use super::outcome::{Candidate, Check, EntryId, Explanation, Outcome, Verdict};
use crate::ident::model::Key;

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(match self {
            Self::Fits => "fits",
            Self::Differs => "differs",
            Self::Excluded => "excluded",
            Self::NotScanned => "not-scanned",
        })
    }
}

serialize_struct!(EntryId, |id| { catalog: id.catalog, index: id.index });
serialize_struct!(Candidate, |candidate| {
    entry: candidate.entry,
    support_level: candidate.support_level,
    constrained: candidate.constrained,
    name: candidate.name,
    vendor: candidate.vendor,
    bus_only: candidate.bus_only,
});
serialize_struct!(Explanation, |explanation| {
    entry: explanation.entry,
    checks: explanation.checks,
});
serialize_struct!(Outcome, |outcome| {
    error: outcome.error.as_ref().map(|error| &error.communication_error),
    tie: outcome.is_tie(),
    candidates: outcome.candidates,
});
serialize_struct!(Check, |check| {
    element: check.key.as_ref().map_or("busCategory".into(), Key::to_string),
    found: check.found,
    expected: check.expected,
    verdict: check.verdict,
});
