//! Builds a HART request, reads a response, and shows what a mistake looks like.

use fdt_runtime::Document;
use fdt_runtime::hart::communication::{DataExchangeRequest, Fdt, FdtContent};

fn main() -> fdt_runtime::Result<()> {
    let xml = include_str!("samples/hart/response.xml");
    if let FdtContent::DataExchangeResponse(response) = Fdt::from_xml(xml)?.content {
        let bytes = response.communication_data.map(|data| data.byte_array).unwrap_or_default();
        println!("command {} answered {bytes:02X?}", response.command_number);

        let request = DataExchangeRequest::new(3, response.communication_reference);
        println!("{}", Fdt::new(request).to_xml()?);
    }

    // This attribute must not have a prefix.
    if let Err(error) = Fdt::from_xml(&xml.replace("byteArray", "fdt:byteArray")) {
        println!("{error}");
    }
    Ok(())
}
