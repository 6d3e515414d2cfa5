//! Runs the simulated transmitter for `fdt scan` or another client: `[PORT [SECONDS]]`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let port = arguments.next().map_or(Ok(5094), |port| port.parse())?;
    let seconds = arguments.next().map_or(Ok(600), |seconds| seconds.parse())?;
    println!("listening on {} for {seconds} seconds", fdt_examples::start_server(port)?);
    std::thread::sleep(std::time::Duration::from_secs(seconds));
    Ok(())
}
