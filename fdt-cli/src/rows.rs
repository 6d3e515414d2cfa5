//! Results that are rows of named cells, as CSV or as JSON.

use std::io::{self, Write};

use fdt_xdr::text::printable;
use serde::ser::{Serialize, Serializer};
use serde_json::Value;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];

/// The name of each column with its value, in order. As JSON it is an object.
pub struct Row(pub Vec<(&'static str, Value)>);

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(column, value)| (column, value)))
    }
}

impl Row {
    /// A column that the row lacks gives an empty cell.
    fn csv_cell(&self, column: &str) -> String {
        let Some((_, value)) = self.0.iter().find(|(name, _)| *name == column) else {
            return String::new();
        };
        match value {
            Value::Null => String::new(),
            Value::Bool(_) | Value::Number(_) => value.to_string(),
            Value::String(text) => without_formulas(text),
            Value::Array(_) | Value::Object(_) => without_formulas(&value.to_string()),
        }
    }
}

/// Puts a `'` before what a spreadsheet would run as a formula. It does so after each `;` too,
/// because some spreadsheets split cells there.
fn without_formulas(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(FORMULA_STARTS);
        format!("{}{}", if is_formula { "'" } else { "" }, printable(part))
    };
    text.split(';').map(guard).collect::<Vec<_>>().join(";")
}

pub fn write_csv(columns: &[&str], rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns)?;
    for row in rows {
        writer.write_record(columns.iter().map(|column| row.csv_cell(column)))?;
    }
    writer.flush()
}
