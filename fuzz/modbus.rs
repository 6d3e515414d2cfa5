//! Any bytes as the replies of a Modbus server on the loopback interface.

#![no_main]

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::modbus_tcp::Scanner;

/// The length of a request for a device's identification.
const REQUEST_LENGTH: usize = 11;

/// The replies that are left, each after a byte with its length.
static SCRIPT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

static SERVER: LazyLock<SocketAddr> = LazyLock::new(|| {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            // It ends with an error when the client hangs up.
            _ = serve(stream);
        }
    });
    address
});

fn serve(mut stream: TcpStream) -> std::io::Result<()> {
    let mut request = [0; REQUEST_LENGTH];
    loop {
        stream.read_exact(&mut request)?;
        let transaction_and_protocol = &request[..4];
        let unit = request[6];

        let reply = next_reply();
        // The length in the header counts the unit too.
        let length = (1 + reply.len() as u16).to_be_bytes();
        stream.write_all(&[transaction_and_protocol, &length, &[unit], &reply].concat())?;
    }
}

/// Takes a reply off the script. It is cut short or empty where the script ends.
fn next_reply() -> Vec<u8> {
    let mut script = SCRIPT.lock().unwrap();
    let Some(&length) = script.first() else { return Vec::new() };
    let end = script.len().min(1 + usize::from(length));
    script.drain(..end).skip(1).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    *SCRIPT.lock().unwrap() = bytes.into();
    // The system may have run out of ports for a moment.
    let Ok(mut scanner) = Scanner::connect(*SERVER, Duration::from_secs(1)) else { return };
    _ = scanner.scan(1);
    scanner.neutral().validate().unwrap();
});
