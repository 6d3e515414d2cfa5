//! Looking rules up in the tables of all protocols.

use super::rule::Rule;
use super::{common, hart, interbus, modbus, profinet_io};

const TABLES: [&[Rule]; 5] =
    [common::RULES, hart::RULES, interbus::RULES, modbus::RULES, profinet_io::RULES];

/// The rules about an element of a schema.
pub fn about<'n>(file_name: &'n str, element: &'n str) -> impl Iterator<Item = &'static Rule> + 'n {
    // The name of an inline schema starts with `#`.
    let schema = file_name.trim_start_matches('#');
    let rules = TABLES.into_iter().flatten();
    rules.filter(move |rule| rule.element == element && starts_with_any_case(schema, rule.schema))
}

fn starts_with_any_case(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}
