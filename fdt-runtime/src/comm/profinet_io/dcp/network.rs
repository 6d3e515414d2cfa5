//! Identify on a network interface.

use std::time::Duration;

use super::Scanner;
use crate::comm::BusError;

impl Scanner {
    /// Sends one Identify to all stations on an interface, such as `eth1`, and listens for `time`.
    ///
    /// It needs Linux, and the capability `CAP_NET_RAW`.
    pub fn scan(&mut self, interface: &str, time: Duration) -> Result<(), BusError> {
        let result = listen(self, interface, time).map_err(BusError::LinkLost);
        self.is_incomplete |= result.is_err();
        result
    }
}

#[cfg(not(target_os = "linux"))]
fn listen(_: &mut Scanner, _: &str, _: Duration) -> Result<(), String> {
    Err("sending DCP needs Linux; record an Identify with Wireshark, and scan the capture".into())
}

#[cfg(target_os = "linux")]
fn listen(scanner: &mut Scanner, name: &str, time: Duration) -> Result<(), String> {
    use std::hash::{BuildHasher, RandomState};
    use std::io::ErrorKind;

    use fdt_xdr::text::alternatives;
    use pnet_datalink::{Channel, Config};

    use super::ethernet::Frame;
    use super::frame::{answer, identify_all};

    let interfaces = pnet_datalink::interfaces();
    let interface = interfaces.iter().find(|own| own.name == name).ok_or_else(|| {
        format!(
            "there is no such interface; expected {}",
            alternatives(interfaces.iter().map(|own| &own.name))
        )
    })?;
    let source = interface.mac.ok_or("it is no Ethernet interface")?.octets();
    let (read_timeout, write_timeout) =
        (Some(Duration::from_millis(20)), Some(Duration::from_secs(1)));
    let config = Config { read_timeout, write_timeout, promiscuous: false, ..Config::default() };
    let (mut sender, mut receiver) = match pnet_datalink::channel(interface, config) {
        Ok(Channel::Ethernet(sender, receiver)) => (sender, receiver),
        Ok(_) => return Err("it is no Ethernet interface".into()),
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
            return Err("raw Ethernet needs the capability CAP_NET_RAW; run as root, or grant it with `setcap cap_net_raw+ep PROGRAM`".into());
        }
        Err(cause) => return Err(cause.to_string()),
    };

    // Spreading the answers over half the time keeps a large network from flooding us.
    let (transaction, delay) =
        (RandomState::new().hash_one(source) as u32, (time.as_millis() / 20).clamp(1, 400) as u16);
    sender
        .send_to(&identify_all(source, transaction, delay), None)
        .transpose()
        .map_err(|cause| cause.to_string())?;
    let start = std::time::Instant::now();
    while start.elapsed() < time {
        let frame = match receiver.next() {
            Ok(frame) => frame,
            Err(cause)
                if matches!(
                    cause.kind(),
                    ErrorKind::TimedOut | ErrorKind::Interrupted | ErrorKind::WouldBlock
                ) =>
            {
                continue;
            }
            Err(cause) => return Err(cause.to_string()),
        };
        let Some(reply) = Frame::from_ethernet(frame) else { continue };
        if answer(&reply).and_then(|own| own.get(2..6)) == Some(&transaction.to_be_bytes()) {
            scanner.add_answer(&reply, None);
        } else if frame.starts_with(&source) {
            scanner.add_answer(
                &reply,
                Some(BusError::Invalid("the answer is to another request".into())),
            );
        }
    }
    Ok(())
}
