//! The transactions that wait, and the sequences that they form.
//!
//! A sequence is a series of transactions that run without interruption. A connection collects them
//! between `SequenceBegin` and `SequenceEnd`, and `SequenceStart` queues them.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::event::{Event, RequestId};
use crate::Uuid;
use crate::base::data_types::{CommunicationError, CommunicationErrorKind as Kind};
use crate::comm::{BusError, Clock};

pub(super) fn error(kind: Kind, descriptor: &str) -> CommunicationError {
    CommunicationError::new(kind).with_descriptor(descriptor)
}

/// A request that has not been answered yet.
pub(super) struct Pending<M> {
    pub id: RequestId,
    pub connection: Option<Uuid>,
    pub node_id: Option<String>,
    pub message: M,
}

impl<M> Pending<M> {
    pub fn answered_with(&self, message: M) -> Event<M> {
        Event { request: Some(self.id), connection: self.connection, message }
    }
}

/// Transactions of one connection that run without interruption: a sequence, or a lone one.
pub(super) struct Batch<M> {
    pub reference: Uuid,
    pub requests: Vec<Pending<M>>,
    /// One of its requests was refused, so running the others would do half a job.
    pub is_incomplete: bool,
    /// The `sequenceTime`, within which each transaction must start.
    limit: Option<Duration>,
    /// The `delayTime`, which is the gap between two transactions.
    delay: Duration,
}

impl<M> Batch<M> {
    pub fn single(reference: Uuid, request: Pending<M>) -> Self {
        Self {
            reference,
            requests: vec![request],
            is_incomplete: false,
            limit: None,
            delay: Duration::ZERO,
        }
    }

    /// Leaves the gap before the next transaction. It fails if no time would be left for that.
    pub fn wait_for_next(&self, clock: &mut dyn Clock, started: Duration) -> Result<(), Stop> {
        let check_time_at = |moment: Duration| match self.limit {
            Some(limit) if moment.saturating_sub(started) >= limit => Err(Stop::OutOfTime),
            _ => Ok(()),
        };

        check_time_at(clock.now() + self.delay)?;
        if !self.delay.is_zero() {
            clock.sleep(self.delay);
        }
        check_time_at(clock.now())
    }
}

/// Why the rest of a batch is not carried out.
pub(super) enum Stop {
    Incomplete,
    OutOfTime,
    Failed,
    LinkLost(BusError),
}

impl Stop {
    /// The answer to each request that is left.
    pub fn cause(&self) -> CommunicationError {
        match self {
            Self::Incomplete => error(Kind::Abort, "a request of this sequence was refused"),
            Self::OutOfTime => error(Kind::Timeout, "the sequence ran out of time"),
            Self::Failed => error(Kind::Abort, "the sequence stopped at an earlier error"),
            Self::LinkLost(cause) => cause.into(),
        }
    }
}

/// A sequence that has not been started yet.
struct Sequence<M> {
    batch: Batch<M>,
    /// True until its `SequenceEnd`.
    is_collecting: bool,
}

/// The waiting transactions of all connections.
pub(super) struct Queue<M> {
    /// What the next poll runs, in this order.
    ready: VecDeque<Batch<M>>,
    /// By the reference of their connection, which has at most one.
    sequences: BTreeMap<Uuid, Sequence<M>>,
    /// How many transactions of one connection may wait.
    pub max_pending: usize,
    pub max_delay: Duration,
}

impl<M> Queue<M> {
    pub fn new() -> Self {
        Self {
            ready: VecDeque::new(),
            sequences: BTreeMap::new(),
            max_pending: 256,
            max_delay: Duration::from_secs(60),
        }
    }

    /// How many transactions wait.
    pub fn pending(&self) -> usize {
        let collected = self.sequences.values().map(|sequence| &sequence.batch);
        collected.chain(&self.ready).map(|batch| batch.requests.len()).sum()
    }

    fn pending_of(&self, reference: Uuid) -> usize {
        let collected = self.sequences.get(&reference).map(|sequence| &sequence.batch);
        let queued = self.ready.iter().filter(|batch| batch.reference == reference);
        queued.chain(collected).map(|batch| batch.requests.len()).sum()
    }

    /// Adds a transaction to the sequence that its connection is collecting, or else queues it.
    /// Gives it back if too many wait already.
    pub fn push(&mut self, reference: Uuid, request: Pending<M>) -> Result<(), Pending<M>> {
        let is_full = self.pending_of(reference) >= self.max_pending;
        let collecting =
            self.sequences.get_mut(&reference).filter(|sequence| sequence.is_collecting);
        if is_full {
            if let Some(sequence) = collecting {
                sequence.batch.is_incomplete = true;
            }
            return Err(request);
        }

        match collecting {
            Some(sequence) => sequence.batch.requests.push(request),
            None => self.ready.push_back(Batch::single(reference, request)),
        }
        Ok(())
    }

    pub fn begin_sequence(
        &mut self,
        reference: Uuid,
        limit_ms: Option<u32>,
        delay_ms: Option<u32>,
    ) -> Result<(), CommunicationError> {
        if self.sequences.contains_key(&reference) {
            return Err(error(Kind::Busy, "the last sequence has not been started"));
        }

        let milliseconds = |count: u32| Duration::from_millis(count.into());
        let limit = limit_ms.filter(|&limit| limit > 0).map(milliseconds);
        let delay = milliseconds(delay_ms.unwrap_or(0));
        // A refused sequence still collects its transactions, so that none runs without its gap.
        let is_refused = delay > self.max_delay;
        let batch =
            Batch { reference, requests: Vec::new(), is_incomplete: is_refused, limit, delay };
        self.sequences.insert(reference, Sequence { batch, is_collecting: true });

        if is_refused {
            return Err(error(Kind::Abort, "the delayTime is longer than this channel allows"));
        }
        Ok(())
    }

    pub fn end_sequence(&mut self, reference: Uuid) -> Result<(), CommunicationError> {
        match self.sequences.get_mut(&reference) {
            Some(sequence) if sequence.is_collecting => {
                sequence.is_collecting = false;
                Ok(())
            }
            _ => Err(error(Kind::Abort, "SequenceEnd needs a SequenceBegin before it")),
        }
    }

    pub fn start_sequence(&mut self, reference: Uuid) -> Result<(), CommunicationError> {
        if self.sequences.get(&reference).is_none_or(|sequence| sequence.is_collecting) {
            return Err(error(Kind::Abort, "SequenceStart needs a SequenceEnd before it"));
        }
        if let Some(Sequence { batch, .. }) = self.sequences.remove(&reference)
            && !batch.requests.is_empty()
        {
            self.ready.push_back(batch);
        }
        Ok(())
    }

    pub fn next_batch(&mut self) -> Option<Batch<M>> {
        self.ready.pop_front()
    }

    /// Takes away a connection's transactions: first the queued ones, then those of its sequence.
    pub fn remove(&mut self, reference: Uuid) -> Vec<Pending<M>> {
        let (queued, others): (VecDeque<_>, _) = std::mem::take(&mut self.ready)
            .into_iter()
            .partition(|batch| batch.reference == reference);
        self.ready = others;

        let collected = self.sequences.remove(&reference).map(|sequence| sequence.batch);
        queued.into_iter().chain(collected).flat_map(|batch| batch.requests).collect()
    }
}
