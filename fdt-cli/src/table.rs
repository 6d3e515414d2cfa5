//! Tables for people: rows in aligned columns, fitted to the terminal if there is one.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use fdt_xdr::text::printable;
use unicode_width::UnicodeWidthStr;

use crate::terminal::{split_line, wrapped};

/// A wider cell pushes only its own row to the right, instead of all rows.
const MAX_WIDTH: usize = 80;
/// On a terminal, a column is not squeezed further than this.
const MIN_WIDTH: usize = 14;
/// The number of blanks between two columns.
const GAP: usize = 2;

pub struct Table {
    /// The titles and then the rows, in one string, because there can be millions of cells. Each
    /// cell ends in a line break. One within a cell is escaped.
    cells: String,
    cell_count: usize,
    columns: Vec<Column>,
}

#[derive(Clone, Default)]
struct Column {
    /// The width of its widest cell that is within `MAX_WIDTH`.
    width: usize,
    /// It is optional, and has had only dashes so far.
    is_hidden: bool,
}

fn is_printable_ascii(text: &str) -> bool {
    text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
}

/// How much of a terminal's line a cell takes.
fn display_width(cell: &str) -> usize {
    if cell.is_ascii() { cell.len() } else { cell.width() }
}

impl Table {
    pub fn new(titles: &[&str]) -> Self {
        let columns = vec![Column::default(); titles.len()];
        let mut table = Self { cells: String::new(), cell_count: 0, columns };
        for title in titles {
            table.push(title);
        }
        table
    }

    /// Shows the columns with these titles only if a row has something in them. Call it before
    /// adding rows.
    pub fn without_empty(mut self, optional_titles: &[&str]) -> Self {
        for (column, title) in self.columns.iter_mut().zip(self.cells.split_terminator('\n')) {
            column.is_hidden = optional_titles.contains(&title);
        }
        self
    }

    /// Adds the next cell, which starts a new row if the last one is full.
    pub fn push(&mut self, cell: impl Display) {
        let start = self.cells.len();
        _ = write!(self.cells, "{cell}");
        self.end_cell(start);
    }

    /// Adds the next cell, with a dash for a text that is missing or empty.
    pub fn push_or_dash(&mut self, cell: Option<impl AsRef<str>>) {
        let start = self.cells.len();
        self.cells += match cell.as_ref().map(AsRef::as_ref) {
            None | Some("") => "-",
            Some(text) => text,
        };
        self.end_cell(start);
    }

    /// Escapes and measures the cell that starts at this offset.
    fn end_cell(&mut self, start: usize) {
        let width = if is_printable_ascii(&self.cells[start..]) {
            self.cells.len() - start
        } else {
            let unescaped = self.cells.split_off(start);
            self.cells += &printable(&unescaped);
            display_width(&self.cells[start..])
        };

        let column_index = self.cell_count % self.columns.len();
        let column = &mut self.columns[column_index];
        if width <= MAX_WIDTH {
            column.width = column.width.max(width);
        }
        if column.is_hidden && &self.cells[start..] != "-" {
            column.is_hidden = false;
        }

        self.cells.push('\n');
        self.cell_count += 1;
    }

    pub fn write(&self, out: &mut dyn Write, terminal_width: Option<usize>) -> io::Result<()> {
        match terminal_width {
            Some(terminal_width) => self.write_fitted(out, terminal_width),
            None => self.write_unfitted(out),
        }
    }

    /// Each row is one line, however long.
    fn write_unfitted(&self, out: &mut dyn Write) -> io::Result<()> {
        let blanks = " ".repeat(MAX_WIDTH + GAP);
        let is_ascii = self.cells.is_ascii();
        let mut line = String::new();
        let mut rest = self.cells.as_str();
        while !rest.is_empty() {
            for column in &self.columns {
                // `split` is made for long text, and is slower than this on short cells.
                let Some(end) = rest.bytes().position(|byte| byte == b'\n') else { return Ok(()) };
                if !column.is_hidden {
                    let cell = &rest[..end];
                    let width = if is_ascii { cell.len() } else { display_width(cell) };
                    line += cell;
                    line += &blanks[..column.width.saturating_sub(width) + GAP];
                }
                rest = &rest[end + 1..];
            }
            writeln!(out, "{}", line.trim_end())?;
            line.clear();
        }
        Ok(())
    }

    /// The widest columns give way, and their cells take several lines. If that is not enough, each
    /// row becomes a list.
    fn write_fitted(&self, out: &mut dyn Write, terminal_width: usize) -> io::Result<()> {
        let cells = self.visible_cells();
        let column_count = self.columns.iter().filter(|column| !column.is_hidden).count();
        let Some(widths) = fitted_widths(&cells, column_count, terminal_width) else {
            let (titles, cells) = cells.split_at(column_count);
            return write_lists(out, titles, cells, terminal_width);
        };

        for row in cells.chunks(column_count) {
            write_wrapped_row(out, row, &widths)?;
        }
        Ok(())
    }

    fn visible_cells(&self) -> Vec<&str> {
        let cells = self.cells.split_terminator('\n').zip(self.columns.iter().cycle());
        cells.filter(|(_, column)| !column.is_hidden).map(|(cell, _)| cell).collect()
    }
}

/// The width of each column, with the widest ones cut as little as the terminal allows. `None` if
/// they would be narrower than `MIN_WIDTH`.
fn fitted_widths(cells: &[&str], column_count: usize, terminal_width: usize) -> Option<Vec<usize>> {
    let widest_cell = |column_index: usize| {
        cells[column_index..].iter().step_by(column_count).map(|cell| display_width(cell)).max()
    };
    let full_widths: Vec<usize> = (0..column_count).filter_map(widest_cell).collect();

    for cap in (MIN_WIDTH..=terminal_width).rev() {
        let widths = full_widths.iter().map(|&width| width.min(cap));
        let gaps = GAP * column_count.saturating_sub(1);
        if widths.clone().sum::<usize>() + gaps <= terminal_width {
            return Some(widths.collect());
        }
    }
    None
}

/// Writes as many lines as the longest cell needs.
fn write_wrapped_row(out: &mut dyn Write, row: &[&str], widths: &[usize]) -> io::Result<()> {
    let mut unwritten = row.to_vec();
    while unwritten.iter().any(|cell| !cell.is_empty()) {
        let mut line = String::new();
        for (cell, &width) in unwritten.iter_mut().zip(widths) {
            let (piece, rest) = split_line(cell, width);
            line += piece;
            line += &" ".repeat(width.saturating_sub(display_width(piece)) + GAP);
            *cell = rest;
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// Writes each row as a paragraph, with a line for each cell that has something in it.
fn write_lists(
    out: &mut dyn Write,
    titles: &[&str],
    cells: &[&str],
    terminal_width: usize,
) -> io::Result<()> {
    let indent = titles.iter().map(|title| title.len() + GAP).max().unwrap_or(0);
    for row in cells.chunks(titles.len()) {
        for (title, cell) in titles.iter().zip(row) {
            if !matches!(*cell, "" | "-") {
                let line = format!("{title:indent$}{cell}");
                writeln!(out, "{}", wrapped(&line, terminal_width, indent))?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
