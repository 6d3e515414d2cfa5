//! Logs that have every message twice, because both sides log it, or because it stands as text and
//! as a property. The second of each is left out.
//!
//! A DTM may also really send a request twice. So when the first copy comes, the entries are held
//! back until the next few show whether the log does that with every message. Each protocol is judged
//! by itself, because each has its own channel.

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::message::{Entry, Handle, Message, Protocol, Role, Service};
use crate::clock::{MICROS_PER_MILLI, Stamp};

const NOTE: &str = "the log has its messages twice; the second of each is left out";
/// A copy comes within this many messages of its original.
const REACH: usize = 16;
/// So many messages must stand twice, requests and answers among them.
const ENOUGH_PAIRS: usize = 3;
/// If the log ends or pauses, so many will do.
const FEWEST_PAIRS: usize = 2;
/// So many requests will do without any answer.
const MANY_PAIRS: usize = 16;
/// A log that had every message twice has stopped that if so many in a row stand once.
const ENOUGH_SINGLES: usize = 2;
/// Two threads log one message within this many microseconds.
const COPY_DELAY: i64 = 50 * MICROS_PER_MILLI;
/// So many entries are held back at most.
const MAX_HELD: usize = 64;

#[derive(Default)]
pub(crate) struct Doubling {
    protocols: HashMap<Protocol, Watch>,
    held: VecDeque<Held>,
    /// A failure may name no protocol. It then goes with the message before it.
    last_protocol: Option<Protocol>,
    has_noted: bool,
}

struct Held {
    entry: Entry,
    /// Its protocol, if it is a suspected copy that waits for the verdict.
    suspected_in: Option<Protocol>,
}

impl Doubling {
    pub fn push(&mut self, entry: Entry) {
        let Entry::Message(message) = &entry else {
            return self.hold(Held { entry, suspected_in: None });
        };
        if message.protocol.is_some() {
            self.last_protocol.clone_from(&message.protocol);
        }
        let protocol = self.last_protocol.clone().unwrap_or_else(Protocol::unknown);
        let watch = self.protocols.entry(protocol.clone()).or_default();

        let is_copy = watch.record(message);
        let verdict = watch.verdict(ENOUGH_PAIRS);
        match watch.habit {
            Habit::Twice { .. } if is_copy => {}
            Habit::Suspected(_) if is_copy => {
                self.hold(Held { entry, suspected_in: Some(protocol.clone()) });
            }
            _ => self.hold(Held { entry, suspected_in: None }),
        }
        if let Some(verdict) = verdict {
            self.decide(&protocol, verdict);
        }
    }

    /// The next entry that is ready.
    pub fn pop(&mut self) -> Option<Entry> {
        if self.held.front()?.suspected_in.is_some() {
            return None;
        }
        Some(self.held.pop_front()?.entry)
    }

    /// Decides what can be decided when the log pauses. The rest waits for the next messages,
    /// because a copy that was taken for a message would give a false finding.
    pub fn flush(&mut self) {
        let suspected: Vec<_> =
            self.held.iter().filter_map(|held| held.suspected_in.clone()).collect();
        for protocol in suspected {
            if let Some(verdict) = self.verdict_so_far(&protocol) {
                self.decide(&protocol, verdict);
            }
        }
        // A master on a serial line often repeats a request, and that gives no finding.
        for held in &mut self.held {
            if let Entry::Message(message) = &held.entry
                && message.protocol == Some(Protocol::HartFrames)
                && message.role.is_from_dtm()
            {
                held.suspected_in = None;
            }
        }
    }

    fn verdict_so_far(&self, protocol: &Protocol) -> Option<Verdict> {
        self.protocols.get(protocol)?.verdict(FEWEST_PAIRS)
    }

    /// Decides by what has come so far.
    pub fn decide_all(&mut self) {
        while let Some(protocol) = self.held.iter().find_map(|held| held.suspected_in.clone()) {
            let verdict = self.verdict_so_far(&protocol);
            self.decide(&protocol, verdict.unwrap_or_else(|| self.likelier_verdict(&protocol)));
        }
    }

    /// For a protocol that has only had requests twice, because its answers are slow to come. That
    /// is the logger's doing if they are many, or if it doubles another protocol.
    fn likelier_verdict(&self, protocol: &Protocol) -> Verdict {
        let Some(Watch { habit: Habit::Suspected(evidence), .. }) = self.protocols.get(protocol)
        else {
            return Verdict::Once;
        };
        let is_likely = self.has_noted || evidence.doubled_requests >= MANY_PAIRS;
        let repeats_anyway = *protocol == Protocol::HartFrames || evidence.needs_doubled_connect;
        if is_likely && !repeats_anyway { Verdict::Twice } else { Verdict::Once }
    }

    fn hold(&mut self, held: Held) {
        self.held.push_back(held);
        if self.held.len() > MAX_HELD {
            self.decide_all();
        }
    }

    fn decide(&mut self, protocol: &Protocol, verdict: Verdict) {
        let is_suspect = |held: &Held| held.suspected_in.as_ref() == Some(protocol);
        let watch = self.protocols.entry(protocol.clone()).or_default();
        if verdict == Verdict::Once {
            watch.habit = Habit::Once;
            for held in self.held.iter_mut().filter(|held| is_suspect(held)) {
                held.suspected_in = None;
            }
            return;
        }

        watch.habit = Habit::Twice { singles_in_a_row: 0 };
        self.held.retain(|held| !is_suspect(held));
        let first_message = self.held.iter_mut().find_map(|held| match &mut held.entry {
            Entry::Message(message) if message.protocol.as_ref() == Some(protocol) => Some(message),
            _ => None,
        });
        if let Some(message) = first_message
            && !self.has_noted
        {
            message.step.notes.push(NOTE.into());
            self.has_noted = true;
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Once,
    Twice,
}

#[derive(Default)]
enum Habit {
    /// The log has only just begun.
    #[default]
    Unknown,
    Suspected(Evidence),
    Twice {
        singles_in_a_row: usize,
    },
    Once,
}

#[derive(Default)]
struct Evidence {
    doubled_requests: usize,
    doubled_answers: usize,
    /// A log that has had single messages needs stronger proof. No sound conversation has the same
    /// `ConnectResponse` twice.
    needs_doubled_connect: bool,
    has_single: bool,
}

/// A message whose copy may still come.
struct Original {
    /// How many messages of its protocol came before it.
    index: usize,
    fingerprint: u64,
    role: Role,
    handle: Option<Handle>,
    stamp: Option<Stamp>,
}

impl Original {
    /// Whether a message is the other side's next turn on its connection. That side has logged the
    /// original by then, so no copy of it is to be expected any more.
    fn is_followed_by(&self, message: &Message) -> bool {
        // A `ConnectRequest` and a failure have no reference.
        let may_share_connection =
            self.handle == message.handle || self.handle.is_none() || message.handle.is_none();
        let is_answered = self.role.is_from_dtm() && message.role.is_answer();
        let is_acted_on = self.role.is_answer() && message.role.is_from_dtm();
        may_share_connection && (is_answered || is_acted_on)
    }
}

/// What is known of one protocol.
#[derive(Default)]
struct Watch {
    habit: Habit,
    originals: VecDeque<Original>,
    /// The last message that has counted as single, if it is an answer.
    passed_answer: Option<Original>,
    message_count: usize,
}

impl Watch {
    /// Adds a message to the evidence, and returns whether it repeats an earlier one.
    fn record(&mut self, message: &Message) -> bool {
        let index = self.message_count;
        self.message_count += 1;
        // A logger may be set up anew, but that is looked for only where a connection starts.
        if matches!(self.habit, Habit::Once) && message.role != Role::Request(Service::Connect) {
            self.originals.clear();
            return false;
        }

        let mut hasher = DefaultHasher::new();
        (&message.element, &message.handle).hash(&mut hasher);
        let fingerprint = hasher.finish();
        let is_repeated = |original: &Original| original.fingerprint == fingerprint;
        if let Some(place) = self.originals.iter().position(is_repeated) {
            self.originals.remove(place);
            self.count_pair(message.role);
            return true;
        }
        // A DTM that does not wait may send a request before it has logged the last answer.
        let is_late_copy = self.passed_answer.as_ref().is_some_and(is_repeated)
            && matches!(self.habit, Habit::Twice { singles_in_a_row: 1 });
        if is_late_copy {
            self.passed_answer = None;
            return true;
        }

        let stamp = message.stamp();
        for original in std::mem::take(&mut self.originals) {
            if original.index + REACH < index
                || (original.is_followed_by(message) && !self.may_cross(&original, message, stamp))
            {
                self.count_single(&original);
                self.passed_answer = original.role.is_answer().then_some(original);
            } else {
                self.originals.push_back(original);
            }
        }
        let handle = message.handle.clone();
        self.originals.push_back(Original {
            index,
            fingerprint,
            role: message.role,
            handle,
            stamp,
        });
        false
    }

    /// Whether a message may have come between an original and its copy, because another thread
    /// logged it. That is believed only of a log that has shown copies.
    fn may_cross(&self, original: &Original, message: &Message, stamp: Option<Stamp>) -> bool {
        let may_be_unrelated = original.handle.is_none() || message.handle.is_none();
        let elapsed = stamp.zip(original.stamp).and_then(|(later, earlier)| later.since(earlier));
        match self.habit {
            Habit::Unknown | Habit::Once => false,
            Habit::Suspected(_) => may_be_unrelated,
            Habit::Twice { .. } => {
                may_be_unrelated || elapsed.is_some_and(|elapsed| elapsed.at_least < COPY_DELAY)
            }
        }
    }

    fn count_pair(&mut self, role: Role) {
        match self.habit {
            Habit::Unknown => self.habit = Habit::Suspected(Evidence::default()),
            Habit::Once => {
                let evidence = Evidence { needs_doubled_connect: true, ..Evidence::default() };
                self.habit = Habit::Suspected(evidence);
            }
            Habit::Twice { .. } => self.habit = Habit::Twice { singles_in_a_row: 0 },
            Habit::Suspected(_) => {}
        }
        let Habit::Suspected(evidence) = &mut self.habit else { return };
        if role.is_from_dtm() {
            evidence.doubled_requests += 1;
        } else if matches!(role, Role::Response(_)) {
            // Two failures or two burst messages in a row are often equal.
            evidence.doubled_answers += 1;
        }
        if role == Role::Response(Service::Connect) {
            evidence.needs_doubled_connect = false;
        }
    }

    fn count_single(&mut self, original: &Original) {
        // The log may start between a message and its copy.
        if original.index == 0 {
            return;
        }
        match &mut self.habit {
            Habit::Suspected(evidence) => evidence.has_single = true,
            Habit::Twice { singles_in_a_row } if *singles_in_a_row + 1 < ENOUGH_SINGLES => {
                *singles_in_a_row += 1;
            }
            _ => self.habit = Habit::Once,
        }
    }

    /// `None` if nothing is suspected, or if the evidence does not decide.
    fn verdict(&self, needed_pairs: usize) -> Option<Verdict> {
        let Habit::Suspected(evidence) = &self.habit else { return None };
        if evidence.has_single {
            return Some(Verdict::Once);
        }
        let is_proven = evidence.doubled_requests > 0
            && evidence.doubled_answers > 0
            && evidence.doubled_requests + evidence.doubled_answers >= needed_pairs
            && !evidence.needs_doubled_connect;
        is_proven.then_some(Verdict::Twice)
    }
}
