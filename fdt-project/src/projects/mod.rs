//! The DTM instances of a project, one format a file.

mod control_expert;
mod device;
mod elements;
mod network;
mod pactware;
mod sycon;
mod topology;

use std::collections::HashMap;
use std::ops::ControlFlow;

use fdt_runtime::AnyElement;
use fdt_xdr::{Code, Diagnostic, Error};

pub use self::device::{Device, Inventory};
use self::network::Network;
use crate::document::Document;
use crate::limits::Limits;
use crate::search::{Cost, Values, Visitor, parser};
use crate::{kinds, layers};

const CONTROL_EXPERT: [&str; 2] = ["ZEFExchangeFile", "FEFExchangeFile"];
const PACTWARE: &str = "PACTwareProject";

struct Lister {
    limits: Limits,
    inventory: Inventory,
    stations: Vec<(String, String)>,
    has_network: bool,
    /// A `.zef` has both, and its topology export says more. So each `.xef` waits here with its source.
    exports: Vec<String>,
    waiting: Vec<Document>,
}

type Read = fn(&mut Network<'_>, &AnyElement);

/// The archive that a source is a member of.
fn archive(source: &str) -> Option<&str> {
    source.rsplit_once('!').map(|(archive, _)| archive)
}

impl Lister {
    fn list(&mut self, document: &Document, read: Read, cost: &mut Cost) -> Result<(), Error> {
        self.has_network = true;
        let tree = parser().read_well_formed(&document.xml)?;
        self.inventory.diagnostics.extend_from_slice(&document.warnings);
        let Self { limits, inventory, stations, .. } = self;
        read(
            &mut Network { limits: *limits, cost, source: &document.source, inventory, stations },
            &tree,
        );
        Ok(())
    }

    /// A master keeps the addresses of its stations. A name with two of them is left without.
    fn add_ip_addresses(&mut self) {
        let mut known = HashMap::new();
        for (name, address) in &self.stations {
            known
                .entry(name)
                .and_modify(|own: &mut Option<_>| _ = own.take_if(|own| *own != address))
                .or_insert(Some(address));
        }
        for device in self.inventory.devices.iter_mut().filter(|own| own.ip_address.is_none()) {
            device.ip_address = device.address.as_ref().and_then(|name| known.get(name)?.cloned());
        }
    }
}

impl Visitor for Lister {
    fn wants(&self, name: &[u8]) -> bool {
        CONTROL_EXPERT.iter().chain([&PACTWARE]).any(|own| own.as_bytes() == name)
    }

    fn read(&mut self, document: &Document, cost: &mut Cost) -> Result<Values, Error> {
        let is = |schema: &str| document.schema().eq_ignore_ascii_case(schema);
        let read: Read = match &*document.root {
            _ if is("FDTTopologyImportExportSchema.xml") => {
                self.exports.push(document.source.clone());
                topology::read
            }
            "Devices" if is("StoreSchema.xml") => sycon::read,
            PACTWARE => pactware::read,
            root if CONTROL_EXPERT.contains(&root) => {
                self.waiting.push(document.clone());
                return Ok(Values::Skip);
            }
            _ if document.xml.contains("nameOfStation") => {
                self.stations
                    .extend(elements::stations(&parser().read_well_formed(&document.xml)?));
                return Ok(Values::Search);
            }
            _ => return parser().check_well_formed(&document.xml).map(|()| Values::Search),
        };
        self.list(document, read, cost).map(|()| Values::Skip)
    }

    fn take(&mut self, found: Result<Document, Error>) -> ControlFlow<()> {
        found
            .err()
            .iter()
            .for_each(|error| self.inventory.diagnostics.extend_from_slice(error.diagnostics()));
        ControlFlow::Continue(())
    }
}

pub(crate) fn list(limits: Limits, name: &str, bytes: &[u8]) -> Inventory {
    let (inventory, stations, exports, waiting) = Default::default();
    let mut lister = Lister { limits, inventory, stations, has_network: false, exports, waiting };
    let mut cost = layers::new_search(limits, name, &mut lister).skip_comments(true).run(bytes);
    for document in std::mem::take(&mut lister.waiting) {
        let own = archive(&document.source);
        if own.is_none() || lister.exports.iter().all(|export| archive(export) != own) {
            let listed = lister.list(&document, control_expert::read, &mut cost);
            listed
                .err()
                .into_iter()
                .for_each(|error| _ = lister.take(Err(error.in_file(&document.source))));
        }
    }
    lister.add_ip_addresses();
    if !lister.has_network && !lister.inventory.diagnostics.iter().any(Diagnostic::is_error) {
        let advice = kinds::advice(name, bytes);
        let general = "it holds neither an FDT topology export nor a project of SYCON.net, PACTware 4 or Control Expert";
        _ = lister.take(Err(Error::new(Code::WrongRoot, advice.unwrap_or(general)).in_file(name)));
    }
    lister.inventory
}
