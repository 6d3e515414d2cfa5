//! Simulated buses and servers, and a short way to say what a channel answered.

pub mod frames;
mod pcp_device;
mod pumps;
mod rack;
pub mod station;

use std::net::{SocketAddr, TcpListener, TcpStream};
use std::{io, thread};

use fdt_runtime::comm::Event;
use fdt_runtime::{AnyElement, Document};

pub use self::pcp_device::PcpDevice;
pub use self::pumps::Pumps;
pub use self::rack::{REFUSED, Rack, SILENT, UNPLUGS};

/// Each event as its element's name, with `!` if the device refused, or as its error's kind.
pub fn summary<M: Document>(events: &[Event<M>]) -> Vec<String> {
    events.iter().map(summarise).collect()
}

fn summarise<M: Document>(event: &Event<M>) -> String {
    // Reading the message back also shows that it is valid.
    let root = AnyElement::from_xml(&event.message.to_xml().unwrap()).unwrap();
    let message = root.elements().next().unwrap();
    let name = message.attribute("communicationError").unwrap_or(message.name.local());
    let is_refusal = message.elements().any(|child| child.name.local() == "ResponseError")
        || message.attribute("errorCode").is_some_and(|code| !code.is_empty());
    if is_refusal { format!("{name}!") } else { name.to_owned() }
}

/// Listens on the loopback interface, and serves one connection after the other.
pub fn tcp_server(serve: impl Fn(TcpStream) -> io::Result<()> + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            // A client that hangs up ends its connection with an error.
            _ = serve(stream);
        }
    });
    address
}
