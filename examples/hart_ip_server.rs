//! Runs the simulated transmitter for `fdt scan` or another client, and the simulated gateway on the
//! next port: `[PORT [SECONDS]]`.

const HART_IP_PORT: u16 = 5094;
const ANY_FREE_PORT: u16 = 0;
const DEFAULT_SECONDS: u64 = 600;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let port: u16 = arguments.next().map_or(Ok(HART_IP_PORT), |port| port.parse())?;
    let seconds = arguments.next().map_or(Ok(DEFAULT_SECONDS), |seconds| seconds.parse())?;

    let address = fdt_examples::start_server(port)?;
    println!("listening on {address} for {seconds} seconds");

    let gateway_port = if port == ANY_FREE_PORT { ANY_FREE_PORT } else { port.wrapping_add(1) };
    match fdt_examples::start_gateway(gateway_port) {
        Ok(address) => println!("the gateway is on {address}"),
        Err(cause) => eprintln!("the gateway cannot have port {gateway_port}: {cause}"),
    }

    std::thread::sleep(std::time::Duration::from_secs(seconds));
    Ok(())
}
