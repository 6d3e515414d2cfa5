//! Matches a Modbus device's identification objects against a catalogue, and says why it fits.

use fdt_runtime::Document;
use fdt_runtime::ident::{Catalog, Device, Matcher};

fn main() -> fdt_runtime::Result<()> {
    let mut matcher = Matcher::new();
    matcher.add(&Catalog::from_xml(include_str!("samples/modbus/catalog.xml"))?)?;

    // Objects 0, 1, 2 and 5 are the vendor, the product code, the revision and the model.
    let objects = [(0, "Acme"), (1, "PM200"), (2, "1.6"), (5, "Panel")];
    let meter = Device::from_modbus_objects("17", objects)?;

    for candidate in matcher.match_device(None, &meter).candidates {
        println!("entry {} fits ({})", candidate.entry.index, candidate.support_level);
        if let Some(explanation) = matcher.explain(None, &meter, candidate.entry) {
            for check in explanation.checks {
                println!("  {} satisfies {}", check.found.unwrap_or_default(), check.expected);
            }
        }
    }
    Ok(())
}
