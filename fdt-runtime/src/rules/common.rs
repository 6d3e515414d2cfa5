//! The rules of all annexes.

use super::rule::*;
use crate::Code;

pub(super) const RULES: &[Rule] = &[Rule {
    schema: "",
    element: "RegExpr",
    code: Code::InvalidPattern,
    basis: INFERENCE,
    check: |pattern, _| malformed(pattern),
    keeping: &[
        Keeping::Value("RegExpr", "match", "^1"),
        Keeping::Value("RegExpr", "nomatch", "^2"),
    ],
}];

fn malformed(pattern: &Seen) -> Option<String> {
    ["match", "nomatch"].into_iter().filter_map(|name| pattern.text(name)).find_map(|source| {
        let count =
            || has_count(source).then(|| "in FDT's patterns `{…}` is a group, not a count".into());
        let problem =
            crate::ident::pattern_problem(source).filter(|_| !source.is_empty()).or_else(count)?;
        Some(format!("the pattern {} cannot be used: {problem}", fdt_xdr::text::quoted(source)))
    })
}

/// As in `\d{3}` or `[A-F]{2,4}`. It would be read as a group that holds those digits.
fn has_count(source: &str) -> bool {
    source.match_indices('{').any(|(at, _)| {
        let follows_class =
            matches!(source.as_bytes()[..at], [.., b']'] | [.., b'\\', b'a'..=b'z']);
        let inside = source[at + 1..].split_once('}').map_or("", |own| own.0);
        follows_class
            && !inside.is_empty()
            && inside.bytes().all(|own| own.is_ascii_digit() || own == b',')
    })
}
