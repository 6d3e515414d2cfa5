//! Reads the devices of an INTERBUS topology scan, and writes the address of each.

use fdt_runtime::base::parameter::{BusInformation, UserDefinedBus};
use fdt_runtime::base::topology_scan::TopologyScan;
use fdt_runtime::interbus::{Address, device::InterbusDevice};
use fdt_runtime::{Document, Options};

fn main() -> fdt_runtime::Result<()> {
    let scan = TopologyScan::from_xml(include_str!("samples/interbus/topology.xml"))?;
    for device in scan.devices::<InterbusDevice>()? {
        let address = Address {
            system: device.system_number,
            segment: device.segment_number,
            position: device.position_number,
        };
        println!("ident code {} at {address}", device.ident_code);

        let mut bus = UserDefinedBus::new();
        bus.set_interbus_address(address);
        let information = BusInformation::new().with_user_defined_bus(bus);
        println!("{}", information.to_xml_with(&Options::new().indent(2))?);
    }
    Ok(())
}
