//! `fdt trace`: the messages in logs, each with what it means and what is wrong with it.

mod live;
mod transcript;

use std::path::PathBuf;

use clap::Args;
use fdt_runtime::{Result, Severity};
use fdt_trace::Tracer;

use self::transcript::Transcript;
use crate::arguments::{Reading, VerdictFormat as Format};
use crate::console::Console;
use crate::input::Input;
use crate::settings::Settings;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    /// Logs, archives or folders of them, or - to follow standard input as it grows
    #[arg(required = true, value_name = "LOG")]
    logs: Vec<PathBuf>,

    /// Read all files, and the members of archives, as one log, in the order of their time stamps
    #[arg(long)]
    join: bool,

    #[arg(long, value_enum, default_value = "text")]
    format: Format,

    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Result<Status> {
        let settings = self.reading.load()?;
        let inputs: Vec<_> = self.logs.iter().flat_map(|path| Input::expand_to_any(path)).collect();
        let denies_warnings = self.reading.denies_warnings();
        let warning_severity = if denies_warnings { Severity::Error } else { Severity::Warning };
        let mut transcript = Transcript::new(console, self.format, warning_severity);
        if let [Ok(only_input)] = &inputs[..] {
            transcript.leave_out_heading_of(&only_input.name());
        }

        if self.join {
            trace_joined(inputs, &settings, &mut transcript);
        } else {
            for input in inputs {
                if let Err(error) =
                    input.and_then(|input| trace(&input, &settings, &mut transcript))
                {
                    transcript.add_unreadable_log(&error);
                }
            }
        }
        Ok(transcript.finish())
    }
}

fn tracer_for(input: &Input, settings: &Settings) -> Tracer {
    Tracer::new().options(settings.options(input)).limits(settings.project_limits)
}

fn trace(input: &Input, settings: &Settings, transcript: &mut Transcript<'_>) -> Result<()> {
    let tracer = tracer_for(input, settings);
    let count_before = transcript.message_count();
    if input.is_stdin() {
        live::follow_standard_input(tracer.live(&input.name()), transcript)?;
    } else {
        let log = input.bytes(&settings.project_limits)?;
        tracer.for_each(&input.name(), &log, |step| transcript.add_step(step));
    }

    if transcript.message_count() == count_before {
        transcript.add_log_without_messages(input);
    }
    Ok(())
}

struct Log {
    input: Input,
    name: String,
    bytes: Vec<u8>,
}

fn trace_joined(inputs: Vec<Result<Input>>, settings: &Settings, transcript: &mut Transcript<'_>) {
    let read = |input: Input| {
        let bytes = input.bytes(&settings.project_limits)?;
        Ok(Log { name: input.name(), input, bytes })
    };
    let mut logs = Vec::new();
    for input in inputs {
        match input.and_then(read) {
            Ok(log) => logs.push(log),
            Err(error) => transcript.add_unreadable_log(&error),
        }
    }

    let Some(first) = logs.first() else { return };
    let named_logs = logs.iter().map(|log| (log.name.as_str(), log.bytes.as_slice()));
    tracer_for(&first.input, settings)
        .for_each_joined(named_logs, |step| transcript.add_step(step));
    if transcript.message_count() == 0 {
        for log in &logs {
            transcript.add_log_without_messages(&log.input);
        }
    }
}
