//! Following standard input, so that each message is printed soon after it has been logged.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use fdt_runtime::{Error, Result};
use fdt_trace::LiveTrace;

use super::transcript::Transcript;

const PIECE_SIZE: usize = 64 << 10;
/// So many pieces may be read ahead.
const QUEUE_LENGTH: usize = 16;
/// What has come is printed when so much time has been spent waiting for more. Input that is all
/// there, such as a file's, is hardly waited for, and so gives the same output as the file.
const PATIENCE: Duration = Duration::from_millis(300);

pub fn follow_standard_input(mut trace: LiveTrace, transcript: &mut Transcript<'_>) -> Result<()> {
    // A read cannot be given a time limit, so another thread does it.
    let (sender, pieces) = mpsc::sync_channel(QUEUE_LENGTH);
    thread::spawn(move || send_standard_input(&sender));

    // `None` while nothing is left to print.
    let mut waited: Option<Duration> = None;
    let outcome = loop {
        let start = Instant::now();
        let time_limit = waited.map_or(Duration::MAX, |waited| PATIENCE.saturating_sub(waited));
        match pieces.recv_timeout(time_limit) {
            Ok(Ok(piece)) => {
                waited = Some(waited.map_or(Duration::ZERO, |waited| waited + start.elapsed()));
                trace.push(&piece, |step| transcript.add_step(step));
            }
            Err(RecvTimeoutError::Timeout) => {
                waited = None;
                trace.flush(|step| transcript.add_step(step));
                transcript.flush();
                // A log that grows may never end, so there is no waiting for that.
                if transcript.is_unread() {
                    break Ok(());
                }
            }
            Ok(Err(cause)) => break Err(Error::io(Path::new("-"), &cause)),
            Err(RecvTimeoutError::Disconnected) => break Ok(()),
        }
    };
    trace.finish(|step| transcript.add_step(step));
    outcome
}

fn send_standard_input(sender: &SyncSender<io::Result<Vec<u8>>>) {
    let mut buffer = vec![0; PIECE_SIZE];
    loop {
        let piece = match io::stdin().read(&mut buffer) {
            Ok(0) => return,
            Ok(length) => Ok(buffer[..length].to_vec()),
            Err(cause) if cause.kind() == ErrorKind::Interrupted => continue,
            Err(cause) => Err(cause),
        };
        let is_last = piece.is_err();
        if sender.send(piece).is_err() || is_last {
            return;
        }
    }
}
