//! Verdicts as the JUnit XML that CI systems show.

use std::fmt::Write;

use fdt_runtime::{Code, Diagnostic};
use fdt_xdr::text::{escaped, is_xml_char, printable};

pub struct Report {
    command: &'static str,
    cases: String,
    count: usize,
    failures: usize,
    /// The cases that could not be read at all.
    errors: usize,
}

fn text(text: &str) -> String {
    escaped(&printable(text).replace(|c| !is_xml_char(c), "\u{FFFD}"))
}

impl Report {
    pub fn new(command: &'static str) -> Self {
        Self { command, cases: String::new(), count: 0, failures: 0, errors: 0 }
    }

    /// A case fails if it has an error. Warnings are its output.
    pub fn add(&mut self, file: &str, name: &str, diagnostics: &[Diagnostic]) {
        self.count += 1;
        let lines = |are_errors| {
            let chosen = diagnostics.iter().filter(|own| own.is_error() == are_errors);
            chosen.map(|own| text(&own.to_string())).collect::<Vec<_>>().join("\n")
        };
        _ = write!(
            self.cases,
            "    <testcase classname=\"{}\" name=\"{}\">",
            text(file),
            text(name)
        );
        if let Some(first) = diagnostics.iter().find(|own| own.is_error()) {
            let (kind, count) = if first.code == Code::Io {
                ("error", &mut self.errors)
            } else {
                ("failure", &mut self.failures)
            };
            *count += 1;
            _ = write!(
                self.cases,
                "<{kind} type=\"{}\" message=\"{}\">{}</{kind}>",
                first.code,
                text(&first.message),
                lines(true)
            );
        }
        if diagnostics.iter().any(|own| !own.is_error()) {
            _ = write!(self.cases, "<system-out>{}</system-out>", lines(false));
        }
        self.cases += "</testcase>\n";
    }

    pub fn finish(self) -> String {
        let Self { command, cases, count, failures, errors } = self;
        let counts = format!(
            "name=\"fdt {command}\" tests=\"{count}\" failures=\"{failures}\" errors=\"{errors}\""
        );
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>"
        )
    }
}
