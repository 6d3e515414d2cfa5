//! Tells what a DTM and its communication channel said to each other in a log, and what was wrong
//! with that.
//!
//! It works for any annex, by the names that all share: `ConnectRequest`, `communicationReference`
//! and so on. Connections may interleave, and the log may start and end anywhere.
//!
//! ```
//! let log = r#"10:02:01 <FDT xmlns="x-schema:FDTHARTCommunicationSchema.xml"><DataExchangeRequest
//!     commandNumber="1" communicationReference="3F2504E0-4F89-41D3-9A0C-0305E82C3301"/></FDT>"#;
//! let steps = fdt_trace::Tracer::new().steps("frame.log", log.as_bytes());
//!
//! assert_eq!(steps[0].summary, "command 1 (read primary variable)");
//! assert_eq!(steps[0].diagnostics[0].code.as_str(), "unanswered-request");
//! ```

mod connection;
mod conversation;
mod echo;
mod message;
mod steps;
mod words;

use fdt_project::{Finder, Limits};
pub use fdt_runtime::{Code, Diagnostic, Options, Uuid};

use self::conversation::Conversation;
use self::message::Message;
pub use self::steps::Step;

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

    /// What a log may cost to unpack.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// A step for each message, and for each thing that looks like one and cannot be read. Other
    /// documents are passed over. `name` is only the start of each step's source.
    pub fn steps(&self, name: &str, log: &[u8]) -> Vec<Step> {
        let mut steps = Vec::new();
        self.for_each(name, log, |step| steps.push(step));
        steps
    }

    /// The same, one at a time. A request is held back until it is answered.
    pub fn for_each(&self, name: &str, log: &[u8], mut visit: impl FnMut(Step)) {
        let mut conversation = Conversation::default();
        Finder::new().limits(self.limits).skip_comments(true).for_each(name, log, |found| {
            match found {
                Ok(document) => Message::read(document, &self.options)
                    .into_iter()
                    .for_each(|own| conversation.take(own)),
                Err(error) => conversation.take_unreadable(&error),
            }
            conversation.release(&mut visit);
        });
        conversation.finish(&mut visit);
    }
}
