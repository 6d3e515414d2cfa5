//! Runs the simulated transmitter for `fdt scan` or another client, and the simulated gateway on the
//! next port: `[PORT [SECONDS]]`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let port: u16 = arguments.next().map_or(Ok(5094), |port| port.parse())?;
    let seconds = arguments.next().map_or(Ok(600), |seconds| seconds.parse())?;
    println!("listening on {} for {seconds} seconds", fdt_examples::start_server(port)?);
    let next = if port == 0 { 0 } else { port.wrapping_add(1) };
    match fdt_examples::start_gateway(next) {
        Ok(address) => println!("the gateway is on {address}"),
        Err(cause) => eprintln!("the gateway cannot have port {next}: {cause}"),
    }
    std::thread::sleep(std::time::Duration::from_secs(seconds));
    Ok(())
}
