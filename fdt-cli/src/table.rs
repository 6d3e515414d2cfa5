//! Rows in columns.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use fdt_xdr::text::printable;
use unicode_width::UnicodeWidthStr;

use crate::terminal::{split_line, wrapped};

/// A wider cell pushes its own row to the right, instead of all.
const MAX_WIDTH: usize = 80;
/// On a terminal, a column is not squeezed further than this.
const MIN_WIDTH: usize = 14;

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
        let start = self.cells.len();
        self.cells +=
            cell.as_ref().map(AsRef::as_ref).filter(|text| !text.is_empty()).unwrap_or("-");
        self.end_cell(start);
    }

    pub fn with_rows(mut self, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        rows.into_iter().flatten().for_each(|cell| self.push(cell));
        self
    }

    /// Adds the next cell, which starts a row if the last is full.
    pub fn push(&mut self, cell: impl Display) {
        let start = self.cells.len();
        _ = write!(self.cells, "{cell}");
        self.end_cell(start);
    }

    fn end_cell(&mut self, start: usize) {
        let (mut own, column) = (self.cells.len() - start, self.count % self.widths.len());
        if !is_plain(&self.cells[start..]) {
            let raw = self.cells.split_off(start);
            self.cells += &printable(&raw);
            own = width(&self.cells[start..]);
        }
        self.widths[column] = self.widths[column].max(if own <= MAX_WIDTH { own } else { 0 });
        self.is_hidden[column] &= &self.cells[start..] == "-";
        self.cells.push('\n');
        self.count += 1;
    }

    pub fn write(&self, out: &mut dyn Write, terminal: Option<usize>) -> io::Result<()> {
        match terminal {
            Some(width) => self.write_within(out, width),
            None => self.write_whole(out),
        }
    }

    /// The widest columns give way, and their cells take several lines. If that is not enough, each
    /// row becomes a list.
    fn write_within(&self, out: &mut dyn Write, limit: usize) -> io::Result<()> {
        let cells = self.cells.split_terminator('\n').zip(self.is_hidden.iter().cycle());
        let cells: Vec<_> =
            cells.filter(|(_, is_hidden)| !**is_hidden).map(|(own, _)| own).collect();
        let count = self.is_hidden.iter().filter(|&own| !own).count();
        let widest = |column| cells[column..].iter().step_by(count).map(|own| width(own)).max();
        let natural: Vec<_> = (0..count).filter_map(widest).collect();
        let fits =
            |most: &usize| natural.iter().map(|own| own.min(most) + 2).sum::<usize>() <= limit + 2;
        let Some(most) = (MIN_WIDTH..=limit).rev().find(fits) else {
            return write_lists(out, cells.split_at(count), limit);
        };
        for row in cells.chunks(count) {
            let mut rests = row.to_vec();
            while rests.iter().any(|own| !own.is_empty()) {
                let mut line = String::new();
                for (rest, room) in rests.iter_mut().zip(natural.iter().map(|own| most.min(*own))) {
                    let piece;
                    (piece, *rest) = split_line(rest, room);
                    line.extend([piece, &" ".repeat(room.saturating_sub(width(piece)) + 2)]);
                }
                writeln!(out, "{}", line.trim_end())?;
            }
        }
        Ok(())
    }

    fn write_whole(&self, out: &mut dyn Write) -> io::Result<()> {
        let (blanks, mut line) = (" ".repeat(MAX_WIDTH + 2), String::new());
        let (is_ascii, mut rest) = (self.cells.is_ascii(), &*self.cells);
        while !rest.is_empty() {
            for (room, is_hidden) in self.widths.iter().zip(&self.is_hidden) {
                // Cells are too short for a search that is faster on long text.
                let Some(end) = rest.bytes().position(|byte| byte == b'\n') else { return Ok(()) };
                if !is_hidden {
                    let own = if is_ascii { end } else { width(&rest[..end]) };
                    line.extend([&rest[..end], &blanks[..room.saturating_sub(own) + 2]]);
                }
                rest = &rest[end + 1..];
            }
            writeln!(out, "{}", line.trim_end())?;
            line.clear();
        }
        Ok(())
    }
}

fn write_lists(
    out: &mut dyn Write,
    (titles, cells): (&[&str], &[&str]),
    limit: usize,
) -> io::Result<()> {
    let indent = titles.iter().map(|own| own.len() + 2).max().unwrap_or(0);
    for row in cells.chunks(titles.len()) {
        for (title, cell) in titles.iter().zip(row).filter(|(_, cell)| !matches!(**cell, "" | "-"))
        {
            writeln!(out, "{}", wrapped(&format!("{title:indent$}{cell}"), limit, indent))?;
        }
        writeln!(out)?;
    }
    Ok(())
}
