//! What matching finds.

use std::cmp::Reverse;

use crate::base::data_types::CommunicationError;
use crate::base::ident::IdDtmSupportLevel;
use crate::ident::model::Key;

/// An entry of one of a matcher's catalogues.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EntryId {
    /// The catalogue, from 0 in the order in which they were added.
    pub catalog: usize,
    /// The entry, from 0 in document order.
    pub index: usize,
}

/// An entry that fits a device.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// Which entry.
    pub entry: EntryId,
    /// How fully it supports the device.
    pub support_level: IdDtmSupportLevel,
    /// How many elements it constrains.
    pub constrained: usize,
    /// The entry's [`name`](crate::ident::Entry::name).
    pub name: Option<String>,
    /// The entry's [`vendor`](crate::ident::Entry::vendor).
    pub vendor: Option<String>,
    /// Whether it constrains nothing, so that it fits every device on its bus.
    pub bus_only: bool,
    /// Whether it ranks before its equals. It does if it has the device's version, or if it fits
    /// only by its bus and is of the device's vendor.
    pub(super) is_preferred: bool,
}

/// How good a candidate is. The fields compare in their order, and the best rank is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    level: u8,
    constrained: Reverse<usize>,
    is_preferred: Reverse<bool>,
}

impl Candidate {
    pub(super) fn rank(&self) -> Rank {
        let level = match self.support_level {
            IdDtmSupportLevel::SpecificSupport => 0,
            IdDtmSupportLevel::BlockspecificProfileSupport => 1,
            IdDtmSupportLevel::ProfileSupport => 2,
            IdDtmSupportLevel::GenericSupport => 3,
            IdDtmSupportLevel::IdentSupport => 4,
            IdDtmSupportLevel::Unlisted(_) => 5,
        };
        Rank {
            level,
            constrained: Reverse(self.constrained),
            is_preferred: Reverse(self.is_preferred),
        }
    }
}

/// What was found for one device.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The entries that fit, best first. Equals keep the order of the catalogues.
    pub candidates: Vec<Candidate>,
    /// The error that the scan holds for the device, which is then not matched.
    pub error: Option<CommunicationError>,
}

impl Outcome {
    /// Whether the second candidate is as good as the first.
    pub fn is_tie(&self) -> bool {
        matches!(&self.candidates[..], [first, second, ..] if first.rank() == second.rank())
    }
}

/// How a device compares with an entry.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Which entry.
    pub entry: EntryId,
    /// The bus category if both have one, and each element that the entry constrains.
    pub checks: Vec<Check>,
}

/// One comparison.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What was compared; `None` is the bus category.
    pub key: Option<Key>,
    /// The scanned value.
    pub found: Option<String>,
    /// What the entry asks for, in words.
    pub expected: String,
    /// The result.
    pub verdict: Verdict,
}

/// The result of one comparison.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The value is accepted.
    Fits,
    /// The value is another, and satisfies no `match` pattern.
    Differs,
    /// A `nomatch` pattern fits.
    Excluded,
    /// The scan has no such value.
    NotScanned,
}
