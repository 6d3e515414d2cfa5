//! What the tests of matching share.

use fdt_runtime::ident::{Catalog, Matcher, Outcome, Scan};

pub fn matcher(catalog: &Catalog) -> Matcher {
    let mut matcher = Matcher::new();
    matcher.add(catalog).unwrap();
    matcher
}

/// The numbers of the entries that fit, best first.
pub fn entry_numbers(outcome: &Outcome) -> Vec<usize> {
    outcome.candidates.iter().map(|candidate| candidate.entry.index).collect()
}

/// For each device, the numbers of the entries that fit, best first.
pub fn fitting(scan: &Scan, catalog: &Catalog) -> Vec<Vec<usize>> {
    matcher(catalog).match_scan(scan).iter().map(entry_numbers).collect()
}
