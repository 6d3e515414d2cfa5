//! Results that are rows of named cells, as CSV or as JSON.

use std::io::{self, Write};

use fdt_xdr::text::printable;
use serde::ser::{Serialize, Serializer};
use serde_json::Value;

/// Each key with its value, in order.
pub struct Row(pub Vec<(&'static str, Value)>);

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

/// A spreadsheet would run what starts like a formula, also after a `;`, where some split cells.
fn inert(text: &str) -> String {
    let guard = |part: &str| {
        let is_formula = part
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠']);
        format!("{}{}", if is_formula { "'" } else { "" }, printable(part))
    };
    text.split(';').map(guard).collect::<Vec<_>>().join(";")
}

/// A key that a row lacks gives an empty cell.
pub fn write_csv(columns: &[&str], rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns)?;
    for Row(cells) in rows {
        writer.write_record(columns.iter().map(|column| {
            match cells.iter().find(|(key, _)| key == column) {
                Some((_, Value::String(text))) => inert(text),
                None | Some((_, Value::Null)) => String::new(),
                Some((_, other @ (Value::Array(_) | Value::Object(_)))) => {
                    inert(&other.to_string())
                }
                Some((_, other)) => other.to_string(),
            }
        }))?;
    }
    writer.flush()
}
