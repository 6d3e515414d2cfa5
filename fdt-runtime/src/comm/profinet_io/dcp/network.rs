//! Sending Identify on a network interface, and listening for the answers.

use std::time::Duration;

use super::Scanner;
use crate::comm::BusError;

impl Scanner {
    /// Sends one Identify to all stations on an interface, such as `eth1`, and listens for `time`.
    ///
    /// It needs Linux, and the capability `CAP_NET_RAW`.
    pub fn scan(&mut self, interface: &str, time: Duration) -> Result<(), BusError> {
        let result = platform::identify_all(self, interface, time).map_err(BusError::LinkLost);
        self.is_incomplete |= result.is_err();
        result
    }
}

#[cfg(not(target_os = "linux"))]
mod platform {
    use super::{Duration, Scanner};

    pub fn identify_all(_: &mut Scanner, _: &str, _: Duration) -> Result<(), String> {
        Err("sending DCP needs Linux; record an Identify with Wireshark, and scan the capture"
            .into())
    }
}

#[cfg(target_os = "linux")]
mod platform {
    use std::io::ErrorKind;
    use std::time::{Duration, Instant};

    use fdt_xdr::text::alternatives;
    use pnet_datalink::{Channel, Config, DataLinkReceiver, DataLinkSender};

    use crate::comm::BusError;
    use crate::comm::dcp::ethernet::{Frame, Mac};
    use crate::comm::dcp::{Scanner, identify};
    use crate::comm::random::random_u64;
    use crate::comm::transport::is_nothing_yet;

    const NOT_ETHERNET: &str = "it is no Ethernet interface";
    /// Four seconds, in DCP's unit of ten milliseconds.
    const MAX_DELAY: u128 = 400;

    /// Adds the stations that answer within `time`. An error is the reason in words.
    pub fn identify_all(scanner: &mut Scanner, name: &str, time: Duration) -> Result<(), String> {
        let Interface { mac, mut sender, mut receiver } = Interface::open(name)?;

        // Spreading the answers over half the time keeps a large network from flooding us.
        let delay = (time.as_millis() / 2 / 10).clamp(1, MAX_DELAY) as u16;
        let transaction = random_u64() as u32;
        let request = identify::request_to_all(mac, transaction, delay);
        if let Some(Err(cause)) = sender.send_to(&request, None) {
            return Err(cause.to_string());
        }

        let start = Instant::now();
        while start.elapsed() < time {
            let bytes = match receiver.next() {
                Ok(bytes) => bytes,
                Err(cause) if is_nothing_yet(&cause) => continue,
                Err(cause) => return Err(cause.to_string()),
            };
            let Some(frame) = Frame::from_ethernet(bytes) else { continue };
            // A frame starts with its destination.
            let is_for_us = bytes.starts_with(&mac);
            if identify::is_answer_to(&frame, transaction) {
                let problem = None;
                scanner.add_answer(&frame, problem);
            } else if is_for_us {
                let problem = BusError::Invalid("the answer is to another request".into());
                scanner.add_answer(&frame, Some(problem));
            }
        }
        Ok(())
    }

    /// A network interface that is open for raw Ethernet.
    struct Interface {
        mac: Mac,
        sender: Box<dyn DataLinkSender>,
        receiver: Box<dyn DataLinkReceiver>,
    }

    impl Interface {
        fn open(name: &str) -> Result<Self, String> {
            let interfaces = pnet_datalink::interfaces();
            let Some(interface) = interfaces.iter().find(|interface| interface.name == name) else {
                let names = alternatives(interfaces.iter().map(|interface| &interface.name));
                return Err(format!("there is no such interface; expected {names}"));
            };
            let mac = interface.mac.ok_or(NOT_ETHERNET)?.octets();

            let config = Config {
                read_timeout: Some(Duration::from_millis(20)),
                write_timeout: Some(Duration::from_secs(1)),
                promiscuous: false,
                ..Config::default()
            };
            match pnet_datalink::channel(interface, config) {
                Ok(Channel::Ethernet(sender, receiver)) => Ok(Self { mac, sender, receiver }),
                Ok(_) => Err(NOT_ETHERNET.into()),
                Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
                    let advice = "run as root, or grant it with `setcap cap_net_raw+ep PROGRAM`";
                    Err(format!("raw Ethernet needs the capability CAP_NET_RAW; {advice}"))
                }
                Err(cause) => Err(cause.to_string()),
            }
        }
    }
}
