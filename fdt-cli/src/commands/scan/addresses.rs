//! The addresses in the arguments of `fdt scan`: those of devices, and that of a server.

use std::collections::BTreeSet;
use std::net::Ipv6Addr;

use fdt_runtime::{Code, Error, Result};

/// Reads a list such as `0,3,8-10`.
pub fn parse_addresses(list: &str) -> Result<BTreeSet<u8>, String> {
    let mut addresses = BTreeSet::new();
    for range in list.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let range = parse_address(first)?..=parse_address(last)?;
        if range.is_empty() {
            return Err("a range runs backwards".into());
        }
        addresses.extend(range);
    }
    Ok(addresses)
}

fn parse_address(text: &str) -> Result<u8, &'static str> {
    text.trim().parse().map_err(|_| "polling addresses are 0 to 63, and Modbus units 0 to 255")
}

/// Fails if a server's address lacks its port, and then shows it with the usual one.
pub fn require_port(server: &str, usual_port: u16) -> Result<()> {
    let without_brackets = server.trim_matches(['[', ']']);
    let is_bare_ipv6 = without_brackets.parse::<Ipv6Addr>().is_ok();
    if server.contains(':') && !server.ends_with(':') && !is_bare_ipv6 {
        return Ok(());
    }

    let host = if is_bare_ipv6 { format!("[{without_brackets}]") } else { server.replace(':', "") };
    let message = format!(
        "the address `{server}` has no port; with the usual one it is `{host}:{usual_port}`"
    );
    Err(Error::new(Code::InvalidConfig, message))
}
