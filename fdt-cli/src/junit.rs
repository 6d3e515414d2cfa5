//! Verdicts as the JUnit XML that CI systems show.

use std::collections::HashMap;
use std::io::{self, Write};

use fdt_runtime::{Code, Diagnostic};
use fdt_xdr::text::{is_xml_char, printable};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

type XmlWriter<'w> = Writer<&'w mut dyn Write>;

/// A JUnit report. It is written at the end, because its first tag counts the cases.
pub struct Report {
    command: &'static str,
    cases: Vec<Case>,
    /// How many cases have had each class and name. GitLab shows only one of those that share both.
    name_counts: HashMap<[String; 2], usize>,
}

/// A document, or a message of a log. Its texts have been through `printable_xml_line`.
struct Case {
    file: String,
    /// The file without dots. Jenkins takes what is before the last dot for a package.
    class: String,
    name: String,
    fault: Option<Fault>,
    /// The warnings, one a line.
    warnings: Option<String>,
}

/// Why a case did not pass. The code and the message are those of its first error.
struct Fault {
    code: Code,
    message: String,
    /// All errors, one a line.
    errors: String,
}

impl Report {
    pub fn new(command: &'static str) -> Self {
        Self { command, cases: Vec::new(), name_counts: HashMap::new() }
    }

    /// Adds a case, which fails if it has an error. Warnings are its output.
    pub fn add(&mut self, file: &str, name: &str, diagnostics: &[Diagnostic]) {
        let (errors, warnings): (Vec<_>, Vec<_>) =
            diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
        let fault = errors.first().map(|first| Fault {
            code: first.code,
            message: printable_xml_line(&first.message),
            errors: printable_xml_lines(&errors),
        });
        let warnings =
            if warnings.is_empty() { None } else { Some(printable_xml_lines(&warnings)) };

        let file = printable_xml_line(file);
        let class = file.replace('.', "_");
        let name = self.unique_name(&class, printable_xml_line(name));
        self.cases.push(Case { file, class, name, fault, warnings });
    }

    fn unique_name(&mut self, class: &str, name: String) -> String {
        let count = self.name_counts.entry([class.into(), name.clone()]).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name} #{count}") }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let name = format!("fdt {}", self.command);
        let tests = self.cases.len().to_string();
        let failures = self.count_faults("failure").to_string();
        let errors = self.count_faults("error").to_string();
        let totals =
            [("name", &*name), ("tests", &*tests), ("failures", &*failures), ("errors", &*errors)];

        let mut xml = Writer::new(out);
        let standalone = None;
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), standalone)))?;
        start_line(&mut xml, 0)?;
        xml.create_element("testsuites").with_attributes(totals).write_inner_content(|xml| {
            start_line(xml, 1)?;
            let suite = xml.create_element("testsuite").with_attributes(totals);
            suite.write_inner_content(|xml| self.write_cases(xml))?;
            start_line(xml, 0)
        })?;
        start_line(&mut xml, 0)
    }

    fn write_cases(&self, xml: &mut XmlWriter<'_>) -> io::Result<()> {
        for case in &self.cases {
            start_line(xml, 2)?;
            xml.create_element("testcase")
                .with_attribute(("classname", case.class.as_str()))
                .with_attribute(("name", case.name.as_str()))
                .with_attribute(("file", case.file.as_str()))
                .write_inner_content(|xml| case.write_content(xml))?;
        }
        start_line(xml, 1)
    }

    fn count_faults(&self, element: &str) -> usize {
        let faults = self.cases.iter().filter_map(|case| case.fault.as_ref());
        faults.filter(|fault| fault.element() == element).count()
    }
}

impl Case {
    fn write_content(&self, xml: &mut XmlWriter<'_>) -> io::Result<()> {
        if let Some(fault) = &self.fault {
            xml.create_element(fault.element())
                .with_attribute(("type", fault.code.as_str()))
                .with_attribute(("message", fault.message.as_str()))
                .write_text_content(BytesText::new(&fault.errors))?;
        }
        if let Some(warnings) = &self.warnings {
            xml.create_element("system-out").write_text_content(BytesText::new(warnings))?;
        }
        Ok(())
    }
}

impl Fault {
    /// In JUnit, a case that could not be run at all has an error, and any other a failure.
    fn element(&self) -> &'static str {
        if self.code == Code::Io { "error" } else { "failure" }
    }
}

/// The writer's own indentation is off, because it would spread a case over several lines.
fn start_line(xml: &mut XmlWriter<'_>, depth: usize) -> io::Result<()> {
    let line_break = format!("\n{}", "  ".repeat(depth));
    xml.write_event(Event::Text(BytesText::new(&line_break)))
}

/// The text on one line, with only characters that XML allows and that a terminal does not act on.
/// quick-xml escapes markup, but would pass on a control character or U+FFFF as it is.
fn printable_xml_line(text: &str) -> String {
    printable(text).replace(|character| !is_xml_char(character), "\u{FFFD}")
}

fn printable_xml_lines(diagnostics: &[&Diagnostic]) -> String {
    let lines: Vec<_> =
        diagnostics.iter().map(|diagnostic| printable_xml_line(&diagnostic.to_string())).collect();
    lines.join("\n")
}
