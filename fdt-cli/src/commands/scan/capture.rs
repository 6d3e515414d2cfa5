//! `fdt scan --capture`: the devices that answered in a recording of a network.

use std::path::Path;

use clap::ValueEnum;
use fdt_runtime::Result;
use fdt_runtime::comm::Capture;

use super::report::Report;
use crate::input::Input;
use crate::status::Status;
use crate::wording::counted;

const LOOKED_FOR: &str = "the capture has no answer to DCP Identify, no PROFINET I&M0 record and no HART-IP reply with an identity";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Protocol {
    Hart,
    Profinet,
}

pub fn scan(path: &Path, chosen: Option<Protocol>, mut report: Report<'_>) -> Result<Status> {
    let input = Input::new(path);
    let (capture, outcome) = Capture::read(input.open()?);
    let outcome = outcome.map_err(|error| error.in_file(&input.name()));
    let has_profinet = !capture.profinet.stations().is_empty();
    let has_hart = capture.hart.count() > 0;

    if chosen.is_none() && has_profinet && has_hart {
        warn_of_both_protocols(&capture, &mut report);
    }
    // A capture that could not be read to its end may have more than was seen.
    if outcome.is_ok() {
        if !has_profinet && !has_hart {
            report.hint(LOOKED_FOR);
        } else if chosen == Some(Protocol::Profinet) && !has_profinet {
            report.hint("the capture has only HART devices");
        } else if chosen == Some(Protocol::Hart) && !has_hart {
            report.hint("the capture has only PROFINET stations");
        }
        if !capture.hart.is_complete() {
            report.warn("HART devices may be missing: the capture has only the start of some replies, or too many");
        }
    }

    let default = if has_hart && !has_profinet { Protocol::Hart } else { Protocol::Profinet };
    match chosen.unwrap_or(default) {
        Protocol::Hart => report.hart(&capture.hart, outcome),
        Protocol::Profinet => report.profinet(&capture.profinet, outcome),
    }
}

fn warn_of_both_protocols(capture: &Capture, report: &mut Report<'_>) {
    let stations = counted(capture.profinet.stations().len(), "PROFINET station");
    let devices = counted(capture.hart.count(), "HART device");
    report.warn(&format!(
        "the capture has {stations} and {devices}; this is its PROFINET scan. Choose with `--protocol profinet` or `--protocol hart`"
    ));
}
