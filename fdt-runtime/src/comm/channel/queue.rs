//! The transactions that wait, and the sequences that they form.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Channel, Connection, Pending, error, held};
use crate::Uuid;
use crate::base::data_types::{CommunicationError, CommunicationErrorKind as Kind};
use crate::comm::outline::Service;
use crate::comm::{BusError, Protocol};

/// Transactions that run without interruption. A lone one is a batch too.
pub(super) struct Batch<M> {
    reference: Uuid,
    pub requests: Vec<Pending<M>>,
    limit: Option<Duration>,
    delay: Duration,
    is_collecting: bool,
    /// One of its requests was refused, so running the others would do half a job.
    is_incomplete: bool,
}

impl<M> Batch<M> {
    pub fn new(reference: Uuid, requests: Vec<Pending<M>>) -> Self {
        Self {
            reference,
            requests,
            limit: None,
            delay: Duration::ZERO,
            is_collecting: false,
            is_incomplete: false,
        }
    }
}

impl<P: Protocol> Channel<P> {
    pub(super) fn enqueue(&mut self, reference: Uuid, request: Pending<P::Message>) {
        let sequence = self
            .connections
            .get_mut(&reference)
            .and_then(|connection| connection.sequence.as_mut());
        let batches = self
            .queue
            .iter()
            .filter(|batch| batch.reference == reference)
            .chain(sequence.as_deref());
        let is_full = batches.map(|batch| batch.requests.len()).sum::<usize>() >= self.max_pending;
        match sequence.filter(|sequence| sequence.is_collecting) {
            collecting if is_full => {
                collecting.into_iter().for_each(|sequence| sequence.is_incomplete = true);
                self.fail(&request, error(Kind::Busy, "too many transactions are waiting"));
            }
            Some(sequence) => sequence.requests.push(request),
            None => self.queue.push_back(Batch::new(reference, vec![request])),
        }
    }

    pub(super) fn control_sequence(
        &mut self,
        service: &Service,
        reference: Uuid,
    ) -> Result<(), CommunicationError> {
        let Some(Connection { sequence, .. }) = self.connections.get_mut(&reference) else {
            return Ok(());
        };
        let milliseconds = |count: u32| Duration::from_millis(count.into());
        match (service, sequence.as_ref().map(|sequence| sequence.is_collecting)) {
            (&Service::SequenceBegin { limit_ms, delay_ms, .. }, None) => {
                let (limit, delay) = (
                    limit_ms.filter(|&limit| limit > 0).map(milliseconds),
                    milliseconds(delay_ms.unwrap_or(0)),
                );
                // Its transactions are still collected, so that none runs without its gap.
                let is_incomplete = delay > self.max_delay;
                *sequence = Some(Batch {
                    is_incomplete,
                    limit,
                    delay,
                    is_collecting: true,
                    ..Batch::new(reference, Vec::new())
                });
                if is_incomplete {
                    return Err(error(
                        Kind::Abort,
                        "the delayTime is longer than this channel allows",
                    ));
                }
            }
            (Service::SequenceBegin { .. }, Some(_)) => {
                return Err(error(Kind::Busy, "the last sequence has not been started"));
            }
            (Service::SequenceEnd(_), Some(true)) => {
                sequence.iter_mut().for_each(|sequence| sequence.is_collecting = false)
            }
            (Service::SequenceEnd(_), _) => {
                return Err(error(Kind::Abort, "SequenceEnd needs a SequenceBegin before it"));
            }
            (_, Some(false)) => {
                self.queue.extend(sequence.take().filter(|sequence| !sequence.requests.is_empty()))
            }
            _ => return Err(error(Kind::Abort, "SequenceStart needs a SequenceEnd before it")),
        }
        Ok(())
    }

    pub(super) fn run(&mut self, batch: Batch<P::Message>) {
        let started = self.clock.now();
        let mut stop = batch
            .is_incomplete
            .then(|| error(Kind::Abort, "a request of this sequence was refused"));
        let mut lost = None;
        for (index, request) in batch.requests.iter().enumerate() {
            if index > 0 && stop.is_none() && !self.wait(&batch, started) {
                stop = Some(error(Kind::Timeout, "the sequence ran out of time"));
            }
            let (None, Some(connection)) = (&stop, self.connections.get_mut(&batch.reference))
            else {
                stop.iter().for_each(|stop| self.fail(request, stop.clone()));
                continue;
            };
            let succeeded = match held(self.protocol.as_mut())
                .transact(&mut connection.link, &request.message)
            {
                Ok(reply) => self.answer(request, reply.message) && !reply.is_failure,
                Err(cause) => {
                    self.fail(request, (&cause).into());
                    lost = matches!(cause, BusError::LinkLost(_))
                        .then(|| CommunicationError::from(&cause));
                    false
                }
            };
            if !succeeded {
                stop = lost.clone().or_else(|| {
                    Some(error(Kind::Abort, "the sequence stopped at an earlier error"))
                });
            }
        }
        if let Some(cause) = lost {
            self.drop_connection(batch.reference, Some(&cause));
        }
    }

    /// Leaves the gap before a sequence's next call. Returns whether there is time for that call.
    fn wait(&mut self, batch: &Batch<P::Message>, started: Duration) -> bool {
        let has_time_at = |moment: Duration| {
            batch.limit.is_none_or(|limit| moment.saturating_sub(started) < limit)
        };
        if !has_time_at(self.clock.now() + batch.delay) {
            return false;
        }
        if !batch.delay.is_zero() {
            self.clock.sleep(batch.delay);
        }
        has_time_at(self.clock.now())
    }

    /// Takes a connection's waiting transactions away, and answers each with `cause` if given.
    pub(super) fn end_pending(&mut self, reference: Uuid, cause: Option<&CommunicationError>) {
        let (ended, kept): (VecDeque<_>, _) = std::mem::take(&mut self.queue)
            .into_iter()
            .partition(|batch| batch.reference == reference);
        self.queue = kept;
        let collected =
            self.connections.get_mut(&reference).and_then(|connection| connection.sequence.take());
        for request in ended.into_iter().chain(collected).flat_map(|batch| batch.requests) {
            cause.into_iter().for_each(|cause| self.fail(&request, cause.clone()));
        }
    }
}
