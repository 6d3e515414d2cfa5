//! The rules of all annexes.

use fdt_xdr::text::quoted;

use super::rule::{INFERENCE, Keeping, Rule};
use super::seen::Seen;
use crate::Code;
use crate::ident::pattern_problem;

pub(super) const RULES: &[Rule] = &[Rule {
    schema: "",
    element: "RegExpr",
    code: Code::InvalidPattern,
    basis: INFERENCE,
    check: |pattern, _| malformed_pattern(pattern),
    keeping: &[
        Keeping::Value("RegExpr", "match", "^1"),
        Keeping::Value("RegExpr", "nomatch", "^2"),
    ],
}];

fn malformed_pattern(pattern: &Seen) -> Option<String> {
    for attribute in ["match", "nomatch"] {
        if let Some(source) = pattern.text(attribute)
            && let Some(problem) = problem_of(source)
        {
            return Some(format!("the pattern {} cannot be used: {problem}", quoted(source)));
        }
    }
    None
}

fn problem_of(source: &str) -> Option<String> {
    if source.is_empty() {
        return None;
    }
    if let Some(problem) = pattern_problem(source) {
        return Some(problem);
    }
    has_count(source).then(|| "in FDT's patterns `{…}` is a group, not a count".into())
}

/// Whether a pattern tries to count, as in `\d{3}` or `[A-F]{2,4}`. That is well-formed, but it is
/// read as a group that holds those digits.
fn has_count(source: &str) -> bool {
    source.match_indices('{').any(|(brace, _)| {
        let before = &source.as_bytes()[..brace];
        let follows_class = matches!(before, [.., b']'] | [.., b'\\', b'a'..=b'z']);
        let inside = source[brace + 1..].split_once('}').map_or("", |(inside, _)| inside);
        follows_class
            && !inside.is_empty()
            && inside.bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
    })
}
