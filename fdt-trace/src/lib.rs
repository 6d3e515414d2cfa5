//! Tells what a DTM and its communication channel said to each other in a log, and what was wrong
//! with that.
//!
//! It works for any annex, by the names that all share: `ConnectRequest`, `communicationReference`
//! and so on. It also reads HART frames that a log shows as hex. Connections may interleave, and the
//! log may start and end anywhere.
//!
//! ```
//! let log = r#"10:02:01 <FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml"><DataExchangeRequest
//!     commandNumber="1" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301"/></FDT>"#;
//! let steps = fdt_trace::Tracer::new().steps("frame.log", log.as_bytes());
//!
//! assert_eq!(steps[0].summary, "command 1 (read primary variable)");
//! assert_eq!(steps[0].diagnostics[0].code.as_str(), "unanswered-request");
//! ```

// A trace has three steps, and a folder for each:
// 1. `messages` turns what is found in a log into messages.
// 2. `routing` finds the connection of each message.
// 3. `connection` follows one connection, and pairs its responses with its requests.
// `conversation` joins them, and all write into the `transcript`.
mod clock;
mod connection;
mod conversation;
mod live;
mod messages;
mod routing;
mod step;
mod transcript;

use fdt_project::{Limits, log};
pub use fdt_runtime::{Code, Diagnostic, Options, Uuid};

use self::conversation::{Conversation, SeparateLogs};
pub use self::live::LiveTrace;
use self::messages::JoinedLogs;
pub use self::step::Step;

/// Reads logs, in any form that `fdt-project` finds documents in.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Tracer {
    options: Options,
    limits: Limits,
}

impl Tracer {
    /// A tracer with the bundled schemas and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// How messages are validated, and with which schemas.
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// What a log may cost to unpack. The limit on diagnostics does not apply.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// A step for each message, and for each thing that looks like one and cannot be read. Other
    /// documents are passed over. `name` is only the start of each step's source. Each member of an
    /// archive is a log of its own.
    pub fn steps(&self, name: &str, log: &[u8]) -> Vec<Step> {
        let mut steps = Vec::new();
        self.for_each(name, log, |step| steps.push(step));
        steps
    }

    /// The same, one at a time. A step is held back while later messages can still add to it.
    pub fn for_each(&self, name: &str, log: &[u8], mut visit: impl FnMut(Step)) {
        let mut logs = SeparateLogs::new(self.options.clone());
        log::search(self.limits, name, log, |finding, file| logs.take(finding, file, &mut visit));
        logs.finish(&mut visit);
    }

    /// Reads several logs, each a name and its bytes, as one. The members of an archive are
    /// joined too. All messages are held in memory.
    ///
    /// Their messages are taken in the order of their time stamps. If those do not tell the order,
    /// the logs are taken as they are given, and the first step has a note that says so.
    pub fn for_each_joined<'l>(
        &self,
        logs: impl IntoIterator<Item = (&'l str, &'l [u8])>,
        mut visit: impl FnMut(Step),
    ) {
        let mut joined = JoinedLogs::default();
        for (name, log) in logs {
            log::search(self.limits, name, log, |finding, file| {
                joined.add(finding, file, &self.options);
            });
        }

        let mut conversation = Conversation::default();
        for entry in joined.into_entries() {
            conversation.take(entry, &mut visit);
        }
        conversation.finish(&mut visit);
    }

    /// Starts the trace of a log that is still being written.
    pub fn live(&self, name: &str) -> LiveTrace {
        LiveTrace::new(name, self.options.clone(), self.limits)
    }
}
