//! The way of a message through the steps of a trace.

use fdt_project::log::Finding;
use fdt_runtime::Options;

use crate::messages::{Direction, Doubling, Entry, LogReader};
use crate::routing::Router;
use crate::step::Step;
use crate::transcript::Transcript;

/// Judges the entries of one log, or of several that are joined.
#[derive(Default)]
pub(crate) struct Conversation {
    doubling: Doubling,
    router: Router,
    transcript: Transcript,
}

impl Conversation {
    pub fn take(&mut self, entry: Entry, visit: &mut impl FnMut(Step)) {
        self.doubling.push(entry);
        self.route_ready_entries(visit);
    }

    /// Gives out all steps so far, because the log pauses.
    pub fn flush(&mut self, visit: &mut impl FnMut(Step)) {
        self.doubling.flush();
        self.route_ready_entries(visit);
        self.transcript.flush(visit);
    }

    pub fn finish(mut self, visit: &mut impl FnMut(Step)) {
        self.doubling.decide_all();
        self.route_ready_entries(visit);
        self.router.finish(&mut self.transcript);
        self.transcript.finish(visit);
    }

    fn route_ready_entries(&mut self, visit: &mut impl FnMut(Step)) {
        while let Some(entry) = self.doubling.pop() {
            self.router.take(entry, &mut self.transcript);
            self.transcript.release(visit);
        }
    }
}

/// Starts a new conversation with each file, and with each member of an archive.
pub(crate) struct SeparateLogs {
    options: Options,
    current: Option<CurrentLog>,
}

struct CurrentLog {
    reader: LogReader,
    direction: Direction,
    conversation: Conversation,
}

impl SeparateLogs {
    pub fn new(options: Options) -> Self {
        Self { options, current: None }
    }

    pub fn take(&mut self, finding: Finding, file: &str, visit: &mut impl FnMut(Step)) {
        if let Some(ended) = self.current.take_if(|current| current.reader.log() != file) {
            ended.finish(visit);
        }
        let CurrentLog { reader, direction, conversation } =
            self.current.get_or_insert_with(|| CurrentLog {
                reader: LogReader::new(file),
                direction: Direction::default(),
                conversation: Conversation::default(),
            });
        reader.read(finding, &self.options, |entry| {
            direction.push(entry, |ready| conversation.take(ready, visit));
        });
    }

    pub fn flush(&mut self, visit: &mut impl FnMut(Step)) {
        if let Some(current) = &mut self.current {
            current.direction.flush(|entry| current.conversation.take(entry, visit));
            current.conversation.flush(visit);
        }
    }

    pub fn finish(self, visit: &mut impl FnMut(Step)) {
        if let Some(current) = self.current {
            current.finish(visit);
        }
    }
}

impl CurrentLog {
    fn finish(mut self, visit: &mut impl FnMut(Step)) {
        if let Some(last) = self.reader.finish() {
            self.direction.push(last, |entry| self.conversation.take(entry, visit));
        }
        self.direction.finish(|entry| self.conversation.take(entry, visit));
        self.conversation.finish(visit);
    }
}
