//! Takes the PROFINET configuration out of a parameter document, changes it and puts it back.

use fdt_runtime::base::parameter::Fdt;
use fdt_runtime::{Document, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut parameters = Fdt::from_xml(include_str!("samples/profinet-io/parameters.xml"))?;
    let bus = parameters
        .dtm_device
        .as_mut()
        .and_then(|device| device.bus_information.as_mut())
        .and_then(|information| information.user_defined_bus.as_mut())
        .ok_or("no bus data")?;

    let mut station = bus.device_list()?.ok_or("not PROFINET")?;
    station.network.name_of_station = "valves-2".into();
    bus.set_device_list(&station)?;

    println!("{}", parameters.to_xml_with(&Options::new().indent(2))?);
    Ok(())
}
