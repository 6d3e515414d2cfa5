//! Rows in columns.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use fdt_xdr::text::printable;
use unicode_width::UnicodeWidthStr;

/// A wider cell pushes its own row to the right, instead of all.
const MAX_WIDTH: usize = 80;

pub struct Table {
    /// Each cell ends in a line break, which it cannot hold.
    cells: String,
    count: usize,
    widths: Vec<usize>,
    /// For each column, whether it is left out because it has had only dashes.
    is_hidden: Vec<bool>,
}

fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
}

fn width(cell: &str) -> usize {
    if cell.is_ascii() { cell.len() } else { cell.width() }
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        let (widths, is_hidden) = (vec![0; header.len()], vec![false; header.len()]);
        let mut table = Self { cells: String::new(), count: 0, widths, is_hidden };
        header.iter().for_each(|title| table.push(title));
        table
    }

    /// Shows the columns with these titles only if a row has something in them.
    pub fn without_empty(mut self, titles: &[&str]) -> Self {
        self.is_hidden =
            self.cells.split_terminator('\n').map(|own| titles.contains(&own)).collect();
        self
    }

    pub fn push_or_dash(&mut self, cell: Option<impl AsRef<str>>) {
        self.push(cell.as_ref().map(AsRef::as_ref).filter(|text| !text.is_empty()).unwrap_or("-"));
    }

    pub fn with_rows(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        rows.into_iter().flatten().for_each(|cell| self.push(cell));
        self
    }

    /// Adds the next cell, which starts a row if the last is full.
    pub fn push(&mut self, cell: impl Display) {
        let start = self.cells.len();
        _ = write!(self.cells, "{cell}");
        if !is_plain(&self.cells[start..]) {
            let raw = self.cells.split_off(start);
            self.cells += &printable(&raw);
        }
        let (own, column) = (width(&self.cells[start..]), self.count % self.widths.len());
        self.widths[column] = self.widths[column].max(if own <= MAX_WIDTH { own } else { 0 });
        self.is_hidden[column] &= &self.cells[start..] == "-";
        self.cells.push('\n');
        self.count += 1;
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (blanks, mut line) = (" ".repeat(MAX_WIDTH + 2), String::new());
        for (cell, column) in self.cells.split_terminator('\n').zip((0..self.widths.len()).cycle())
        {
            if !self.is_hidden[column] {
                line.extend([cell, &blanks[..self.widths[column].saturating_sub(width(cell)) + 2]]);
            }
            if column + 1 == self.widths.len() {
                writeln!(out, "{}", line.trim_end())?;
                line.clear();
            }
        }
        Ok(())
    }
}
