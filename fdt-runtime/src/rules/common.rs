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
        let problem = crate::ident::pattern_problem(source).filter(|_| !source.is_empty())?;
        Some(format!("the pattern {} cannot be used: {problem}", fdt_xdr::text::quoted(source)))
    })
}
