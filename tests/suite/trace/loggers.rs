//! A model of what loggers do to messages. Each habit is drawn by itself.

use fastrand::Rng;

use super::conversations::Entry;

/// What a logger writes before a line, from the number of the line and that of the process.
const PREFIXES: [fn(usize, u32) -> String; 8] = [
    // DebugView, with the clock and with the seconds since its start.
    |line, process| format!("{line:08}\t{}\t[{process}] ", time(line, '.')),
    |line, process| format!("{line}\t{}.{:08}\t[{process}] ", line / 7, line * 131),
    |_, process| format!("[{process}] "),
    // log4net, NLog and Serilog.
    |line, process| format!("2026-03-01 {} [{process:>4}] DEBUG Fdt.Channel - ", time(line, ',')),
    |line, process| format!("2026-03-01 {}|DEBUG|Kanal ä {process}|", time(line, '.')),
    |line, process| format!("[{} DBG] <s:{process}> ", time(line, '.')),
    // syslog, in a file and on the wire.
    |line, process| format!("Mar  1 {} pc frame[{process}]: ", time(line, '.')),
    |line, process| format!("<135>1 2026-03-01T{}+01:00 pc frame {process} - ", time(line, '.')),
];
/// Those above that have no time of day.
const UNTIMED_PREFIXES: [usize; 2] = [1, 2];

const PROCESS: u32 = 4312;
const OTHER_PROCESS: u32 = 77;
const REMARKS: [&str; 5] = [
    "refresh the display",
    "cache of List<Item> is 80 % full",
    r"saved C:\temp\new.xml",
    "peer 00:1B:12:34:56:CD is up, checksum FFFFFFFFFFFFFFFFFFFF",
    "the <FDT> channel is \"idle\"",
];

/// It starts just before a full hour, and has no leading zero, so its width changes.
fn time(line: usize, decimal_sign: char) -> String {
    let millis = 35_990_000 + line * 170;
    let seconds = millis / 1000;
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    format!("{hours}:{minutes:02}:{:02}{decimal_sign}{:03}", seconds % 60, millis % 1000)
}

/// Where the program has line breaks in a message.
#[derive(Debug, Clone, Copy)]
enum Layout {
    Nowhere,
    BetweenTags,
    BetweenAttributes,
}

/// What the logger does with those.
#[derive(Debug, Clone, Copy, PartialEq)]
enum LineBreaks {
    Kept,
    Prefixed,
    Escaped(&'static str),
    /// Much as Serilog does it: the message is a quoted string, but keeps its line breaks.
    KeptInQuotes,
    /// Each entry is a line of JSON.
    InJson,
}

#[derive(Debug, Clone, Copy)]
pub struct Logger {
    prefix: usize,
    /// What the program writes before a message.
    introduction: &'static str,
    layout: Layout,
    line_breaks: LineBreaks,
    pub writes_twice: bool,
    has_remarks: bool,
    line_ending: &'static str,
    is_utf16: bool,
}

pub struct Log {
    lines: Vec<String>,
    /// The line on which each entry starts, from 1.
    pub starts: Vec<u64>,
    /// For each entry, how many lines come before all that was logged with it.
    pub lines_before: Vec<usize>,
}

impl Logger {
    pub fn random(rng: &mut Rng) -> Self {
        let escape = rng.choice([r"\r\n", r"\n", "#012", "#015#012", r"\x0a"]).unwrap();
        let line_breaks = [
            LineBreaks::Kept,
            LineBreaks::KeptInQuotes,
            LineBreaks::Prefixed,
            LineBreaks::Prefixed,
            LineBreaks::Escaped(escape),
            LineBreaks::InJson,
        ];
        Self {
            prefix: rng.usize(..PREFIXES.len()),
            introduction: rng.choice(["", "Sent: ", "message 17 (212 bytes) = "]).unwrap(),
            layout: rng
                .choice([Layout::Nowhere, Layout::BetweenTags, Layout::BetweenAttributes])
                .unwrap(),
            line_breaks: rng.choice(line_breaks).unwrap(),
            writes_twice: rng.u8(..3) == 0,
            has_remarks: rng.bool(),
            line_ending: rng.choice(["\n", "\r\n", "\t\r\n", "\r"]).unwrap(),
            is_utf16: rng.u8(..4) == 0,
        }
    }

    pub fn has_times(&self) -> bool {
        !UNTIMED_PREFIXES.contains(&self.prefix)
    }

    pub fn write(&self, entries: &[Entry], rng: &mut Rng) -> Log {
        let mut log = Log { lines: Vec::new(), starts: Vec::new(), lines_before: Vec::new() };
        for entry in entries {
            log.lines_before.push(log.lines.len());
            if self.has_remarks && rng.u8(..4) == 0 {
                self.add_line(&mut log, PROCESS, rng.choice(REMARKS).unwrap());
            }
            log.starts.push(log.lines.len() as u64 + 1);
            let message = self.laid_out(&entry.xml);
            if self.line_breaks == LineBreaks::InJson {
                self.add_json(&mut log, &message);
                continue;
            }
            self.add_message(&mut log, &message, rng);
            if self.writes_twice {
                self.add_message(&mut log, &message, rng);
            }
        }
        log
    }

    /// The bytes of a file with these lines of a log.
    pub fn file(&self, log: &Log, lines: std::ops::Range<usize>) -> Vec<u8> {
        let mut text = String::new();
        for line in &log.lines[lines] {
            // A program that logs wide strings may log the zero at their end.
            let zero = if self.is_utf16 && line.ends_with("</FDT>") { "\0" } else { "" };
            let ending = if zero.is_empty() {
                self.line_ending
            } else {
                self.line_ending.trim_start_matches('\t')
            };
            text.extend([line, zero, ending]);
        }
        if self.is_utf16 {
            "\u{FEFF}"
                .encode_utf16()
                .chain(text.encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect()
        } else {
            text.into_bytes()
        }
    }

    fn laid_out(&self, xml: &str) -> String {
        let tag_a_line = xml.replace("><", ">\n  <");
        match self.layout {
            Layout::Nowhere => xml.into(),
            Layout::BetweenTags => tag_a_line,
            Layout::BetweenAttributes => {
                tag_a_line.replace("\" ", "\"\n      ").replace("<FDT ", "<FDT\n  ")
            }
        }
    }

    fn add_line(&self, log: &mut Log, process: u32, text: &str) {
        log.lines.push(PREFIXES[self.prefix](log.lines.len(), process) + text);
    }

    fn add_message(&self, log: &mut Log, message: &str, rng: &mut Rng) {
        let mut entry = format!("{}{message}", self.introduction);
        if self.line_breaks == LineBreaks::KeptInQuotes {
            let escaped = message.replace('\\', r"\\").replace('"', r#"\""#);
            entry = format!("{}\"{}\"", self.introduction, escaped);
        }
        if let LineBreaks::Escaped(escape) = self.line_breaks {
            entry = entry.replace('\n', escape);
        }
        let mut lines = entry.lines();
        self.add_line(log, PROCESS, lines.next().unwrap());
        for line in lines {
            if self.line_breaks != LineBreaks::Prefixed {
                log.lines.push(line.into());
                continue;
            }
            if self.has_remarks && rng.u8(..20) == 0 {
                self.add_line(log, OTHER_PROCESS, REMARKS[rng.usize(..3)]);
            }
            self.add_line(log, PROCESS, line);
        }
    }

    /// If it writes twice, the message is in the text and in a property.
    fn add_json(&self, log: &mut Log, message: &str) {
        let mut entry = serde_json::json!({
            "At": format!("2026-03-01T{}Z", time(log.lines.len(), '.')),
            "Xml": message,
        });
        if self.writes_twice {
            entry["Text"] = format!("Sent {}", serde_json::Value::from(message)).into();
        }
        log.lines.push(entry.to_string());
    }

    pub fn is_json(&self) -> bool {
        self.line_breaks == LineBreaks::InJson
    }
}

impl Log {
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }
}
