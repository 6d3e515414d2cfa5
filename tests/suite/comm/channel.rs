//! What the channel does for every protocol, tried on PROFINET.

use std::collections::BTreeMap;

use fastrand::Rng;
use fdt_runtime::Uuid;
use fdt_runtime::base::data_types::CommunicationData;
use fdt_runtime::comm::Channel;
use fdt_runtime::comm::profinet_io::{self, ProfinetIo};
use fdt_runtime::profinet_io::communication::*;

use super::support::{REFUSED, Rack, SILENT, UNPLUGS, summary};

/// A channel on a `Rack`, with room for three connections and four waiting requests.
struct Bench {
    channel: Channel<ProfinetIo<Rack>>,
}

fn station(name: &str) -> ConnectRequest {
    ConnectRequest::new(name, 1, 2, 3, "test")
}

fn read(reference: Uuid, index: u16) -> ReadRequest {
    ReadRequest::new(reference, 0, 1, 1, index)
}

fn write(reference: Uuid, index: u16) -> WriteRequest {
    WriteRequest::new(reference, 0, 1, 1, index, CommunicationData::new([9]))
}

impl Bench {
    fn new() -> Self {
        let rack = Rack::default();
        let clock = rack.clock.clone();
        let channel = profinet_io::channel(rack)
            .with_clock(clock)
            .with_max_connections(3)
            .with_max_pending(4);
        Self { channel }
    }

    fn connect(&mut self, request: ConnectRequest) -> Uuid {
        self.channel.request(Fdt::new(request))[0].connection.unwrap()
    }

    /// Submits the request and lets the channel work.
    fn ask(&mut self, request: impl Into<FdtContent>) -> Vec<String> {
        summary(&self.channel.request(Fdt::new(request)))
    }

    /// Only submits the request, so the answers are those that come at once.
    fn submit(&mut self, request: impl Into<FdtContent>) -> Vec<String> {
        summary(&self.channel.submit(Fdt::new(request)).events)
    }

    /// Collects reads of these records in a sequence, and returns the answers to starting it.
    fn sequence(&mut self, begin: SequenceBegin, records: &[u16]) -> Vec<String> {
        let reference = begin.communication_reference;
        let mut answers = self.ask(begin);
        for &index in records {
            answers.extend(self.ask(read(reference, index)));
        }
        answers.extend(self.ask(SequenceEnd::new(reference)));
        // Until the start, the only answer is that a request finds the queue full.
        assert!(answers.iter().all(|answer| answer == "busy"), "{answers:?}");
        self.ask(SequenceStart::new(reference))
    }
}

#[test]
fn a_connection_reads_writes_and_closes() {
    let mut bench = Bench::new();
    let reference = bench.connect(station("a"));
    let receipt =
        bench.channel.submit(Fdt::new(read(reference, 1).with_length(2).with_node_id("n")));
    let answer = bench.channel.poll().remove(0);
    assert_eq!((answer.request, answer.connection), (Some(receipt.request), Some(reference)));
    assert_eq!(
        answer.message,
        Fdt::new(ReadResponse::new(reference, CommunicationData::new([1, 2])).with_node_id("n"))
    );
    assert_eq!(bench.ask(write(reference, 1)), ["WriteResponse"]);
    assert_eq!(bench.ask(DisconnectRequest::new(reference)), ["DisconnectResponse"]);
    assert_eq!(bench.ask(read(reference, 1)), ["invalidCommunicationReference"]);
    assert!(bench.channel.bus_mut().open.is_empty());
}

#[test]
fn failures_get_their_proper_answers() {
    let mut bench = Bench::new();
    assert_eq!(bench.ask(station("absent")), ["noConnection"]);
    assert_eq!(bench.ask(station("locked")), ["ConnectResponse!"]);
    assert_eq!(bench.channel.connections().count(), 0);

    let reference = bench.connect(station("a").with_read_only(true));
    assert_eq!(bench.ask(write(reference, 1)), ["WriteResponse!"]);
    assert!(bench.channel.bus_mut().calls.is_empty());
    assert_eq!(bench.ask(read(reference, REFUSED)), ["ReadResponse!"]);
    assert_eq!(bench.ask(read(reference, SILENT)), ["timeout"]);
    assert_eq!(bench.ask(WriteResponse::new(reference)), ["abort"]);
    assert_eq!(bench.ask(read(reference, 1)), ["ReadResponse"]);
    assert!(bench.channel.request_xml("<FDT/>").is_err());
}

#[test]
fn a_lost_link_aborts_its_connection_and_no_other() {
    let mut bench = Bench::new();
    let [first, second, third] = ["a", "b", "c"].map(|name| bench.connect(station(name)));
    assert_eq!(bench.ask(station("d")), ["busy"]);
    for request in [read(first, UNPLUGS), read(second, 1), read(first, 2)] {
        bench.submit(request);
    }
    assert_eq!(
        summary(&bench.channel.poll()),
        ["noConnection", "noConnection", "Abort", "ReadResponse"]
    );
    bench.channel.bus_mut().dead.insert(2);
    assert_eq!(bench.channel.poll()[0].message, Fdt::new(Abort::new(second)));
    assert_eq!(bench.channel.connections().collect::<Vec<_>>(), [third]);
}

#[test]
fn waiting_requests_end_with_cancel_disconnect_and_abort() {
    let mut bench = Bench::new();
    let [first, second, third] = ["a", "b", "c"].map(|name| bench.connect(station(name)));
    for reference in [first, second, third] {
        bench.submit(read(reference, 1));
    }
    assert_eq!(bench.submit(CancelTransaction::new(first)), ["abort"]);
    bench.submit(read(first, 2));
    assert_eq!(bench.submit(DisconnectRequest::new(first)), ["abort", "DisconnectResponse"]);
    assert!(bench.submit(Abort::new(second)).is_empty());
    assert_eq!(bench.channel.abort(third).unwrap().message, Fdt::new(Abort::new(third)));
    assert_eq!((bench.channel.abort(third), bench.channel.poll()), (None, vec![]));
    assert!(bench.channel.bus_mut().calls.is_empty() && bench.channel.bus_mut().open.is_empty());
}

#[test]
fn a_sequence_runs_uninterrupted_with_its_gaps() {
    let mut bench = Bench::new();
    let [first, second] = ["a", "b"].map(|name| bench.connect(station(name)));
    bench.submit(SequenceBegin::new(first).with_delay_time(25).with_sequence_time(0));
    for request in [read(first, 1), read(second, 7), read(first, 2)] {
        bench.submit(request);
    }
    bench.submit(SequenceEnd::new(first));
    bench.submit(SequenceStart::new(first));
    assert_eq!(bench.ask(read(second, 8)).len(), 4);
    assert_eq!(bench.channel.bus_mut().calls, [(0, 7), (10, 1), (45, 2), (55, 8)]);
}

#[test]
fn a_sequence_stops_at_an_error_at_its_time_limit_and_if_incomplete() {
    let mut bench = Bench::new();
    let reference = bench.connect(station("a"));
    let begin = || SequenceBegin::new(reference);
    assert_eq!(
        bench.sequence(begin(), &[1, REFUSED, 3]),
        ["ReadResponse", "ReadResponse!", "abort"]
    );
    assert_eq!(
        bench.sequence(begin().with_delay_time(20).with_sequence_time(50), &[1, 2, 3, 4]),
        ["ReadResponse", "ReadResponse", "timeout", "timeout"]
    );
    assert_eq!(bench.sequence(begin(), &[1, 2, 3, 4, 5]), ["abort"; 4]);
    assert_eq!(bench.channel.bus_mut().calls.len(), 4);
}

#[test]
fn a_sequence_cannot_hold_up_the_channel_for_days() {
    let mut bench = Bench::new();
    let reference = bench.connect(station("a"));
    assert_eq!(bench.ask(SequenceBegin::new(reference).with_delay_time(u32::MAX)), ["abort"]);
    bench.ask(read(reference, 1));
    bench.ask(SequenceEnd::new(reference));
    assert_eq!(bench.ask(SequenceStart::new(reference)), ["abort"]);
    assert_eq!(bench.channel.bus_mut().calls, []);
}

#[test]
fn sequence_requests_out_of_order_are_refused_and_change_nothing() {
    let mut bench = Bench::new();
    let reference = bench.connect(station("a"));
    assert_eq!(
        [bench.ask(SequenceEnd::new(reference)), bench.ask(SequenceStart::new(reference))],
        [["abort"]; 2]
    );
    bench.ask(SequenceBegin::new(reference));
    bench.ask(read(reference, 1));
    assert_eq!(
        [bench.ask(SequenceBegin::new(reference)), bench.ask(SequenceStart::new(reference))],
        [["busy"], ["abort"]]
    );
    bench.ask(SequenceEnd::new(reference));
    assert_eq!(bench.ask(SequenceStart::new(reference)), ["ReadResponse"]);
}

fn random_request(reference: Uuid, rng: &mut Rng) -> FdtContent {
    let index = rng.choice([1, 1, 1, 1, 1, REFUSED, SILENT, UNPLUGS]).unwrap();
    match rng.u8(..16) {
        0 | 1 => station(rng.choice(["a", "a", "absent", "locked"]).unwrap()).into(),
        2 => DisconnectRequest::new(reference).into(),
        3 => Abort::new(reference).into(),
        4 => CancelTransaction::new(reference).into(),
        5 | 6 => SequenceBegin::new(reference)
            .with_sequence_time(rng.u32(..40))
            .with_delay_time(rng.u32(..20))
            .into(),
        7 | 8 => SequenceEnd::new(reference).into(),
        9 | 10 => SequenceStart::new(reference).into(),
        11 => write(reference, index).into(),
        _ => read(reference, index).into(),
    }
}

#[test]
fn random_request_orders_leak_nothing_and_answer_each_transaction_once() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut channel = Bench::new().channel;
        let mut references = vec![Uuid::nil()];
        // The connection of each read or write that has no answer yet, by the request's id.
        let mut waiting = BTreeMap::new();
        for _ in 0..200 {
            let reference = *rng.choice(references.iter().rev().take(4)).unwrap();
            let request = random_request(reference, &mut rng);
            let is_transaction =
                matches!(request, FdtContent::ReadRequest(_) | FdtContent::WriteRequest(_));
            if matches!(request, FdtContent::Abort(_)) {
                waiting.retain(|_, connection| *connection != reference);
            }

            let receipt = channel.submit(Fdt::new(request));
            if is_transaction {
                waiting.insert(receipt.request, reference);
            }
            let mut events = receipt.events;
            if rng.bool() {
                events.extend(channel.poll());
            }

            for (event, name) in events.iter().zip(summary(&events)) {
                if name == "ConnectResponse"
                    && let Some(connection) = event.connection
                {
                    references.push(connection);
                }
                if let Some(answered) = event.request {
                    let was_waiting = waiting.remove(&answered).is_some();
                    let is_immediate = answered == receipt.request && !is_transaction;
                    assert!(was_waiting || is_immediate, "seed {seed}: {event:?}");
                }
            }
            assert_eq!(channel.pending(), waiting.len(), "seed {seed}");
            assert_eq!(channel.connections().count(), channel.bus_mut().open.len(), "seed {seed}");
        }

        for reference in references {
            channel.abort(reference);
        }
        assert_eq!((channel.pending(), channel.bus_mut().open.len()), (0, 0));
    }
}
