//! Any bytes as the replies of a Modbus server on the loopback interface.

#![no_main]

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use fdt_runtime::Document;
use fdt_runtime::comm::modbus_tcp::Scanner;

/// The replies that are left, each after its length.
static SCRIPT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

static SERVER: LazyLock<SocketAddr> = LazyLock::new(|| {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || listener.incoming().flatten().for_each(|stream| _ = serve(stream)));
    address
});

fn serve(mut stream: TcpStream) -> std::io::Result<()> {
    let mut request = [0; 11];
    loop {
        stream.read_exact(&mut request)?;
        let mut script = SCRIPT.lock().unwrap();
        let length = script.first().map_or(0, |&length| script.len().min(usize::from(length) + 1));
        let pdu: Vec<_> = script.drain(..length).skip(1).collect();
        stream.write_all(
            &[&request[..4], &(pdu.len() as u16 + 1).to_be_bytes(), &request[6..7], &pdu].concat(),
        )?;
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    *SCRIPT.lock().unwrap() = bytes.into();
    // The system may have run out of ports for a moment.
    let Ok(mut scanner) = Scanner::connect(*SERVER, Duration::from_secs(1)) else { return };
    _ = scanner.scan(1);
    scanner.neutral().validate().unwrap();
});
