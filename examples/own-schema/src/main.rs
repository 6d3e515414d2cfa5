//! Uses bindings for a schema of its own, together with the base types of the runtime.

mod bindings {
    fdt::include_bindings!();
}

use bindings::pump::communication::{Direction, Message, MessageContent, SetSpeed};
use fdt::Document;
use fdt::base::data_types::CommunicationData;

fn main() -> fdt::Result<()> {
    let request = SetSpeed::new(1450).with_communication_data(CommunicationData::new([0x01]));
    let xml = Message::new(request).to_xml()?;
    println!("{xml}");

    if let MessageContent::SetSpeed(request) = Message::from_xml(&xml)?.content {
        let direction: Direction = request.direction_or_default();
        println!("{} rpm, {direction}", request.revolutions_per_minute);
    }
    Ok(())
}
