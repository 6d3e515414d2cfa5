//! Listing the DTM instances of a project. Each format has its own file, and this one chooses
//! among them.

mod control_expert;
mod device;
mod elements;
mod network;
mod pactware;
mod stations;
mod sycon;
mod topology;

use std::ops::ControlFlow;

use fdt_runtime::AnyElement;
use fdt_xdr::{Code, Diagnostic, Error};

pub use self::device::{Device, Inventory};
use self::network::Network;
use self::stations::{Station, add_ip_addresses, stations_in};
use crate::document::Document;
use crate::finding::{Finding, Whereabouts};
use crate::layers;
use crate::limits::Limits;
use crate::lookalike::Lookalike;
use crate::search::{Cost, Values, Visitor, parser};

const CONTROL_EXPERT_ROOTS: [&str; 2] = ["ZEFExchangeFile", "FEFExchangeFile"];
const PACTWARE_ROOT: &str = "PACTwareProject";

/// See [`Finder::devices`](crate::Finder::devices).
pub(crate) fn list(limits: Limits, name: &str, bytes: &[u8]) -> Inventory {
    let mut lister = Lister { limits, ..Lister::default() };
    let mut cost = layers::new_search(limits, name, &mut lister).skip_comments(true).run(bytes);
    lister.list_postponed(&mut cost);
    add_ip_addresses(&mut lister.inventory.devices, &lister.stations);

    let has_error = lister.inventory.diagnostics.iter().any(Diagnostic::is_error);
    if !lister.has_network && !has_error {
        let general = "it holds neither an FDT topology export nor a project of SYCON.net, PACTware 4 or Control Expert";
        let message = Lookalike::of(name, bytes).map_or(general, Lookalike::explanation);
        lister.add_error(&Error::new(Code::WrongRoot, message).in_file(name));
    }
    lister.inventory
}

/// The kinds of documents that list devices.
#[derive(Clone, Copy)]
enum ProjectFormat {
    TopologyExport,
    Sycon,
    Pactware,
    ControlExpert,
}

impl ProjectFormat {
    fn of(document: &Document) -> Option<Self> {
        let has_schema = |schema: &str| document.schema().eq_ignore_ascii_case(schema);
        let root = document.root.as_str();
        if has_schema("FDTTopologyImportExportSchema.xml") {
            Some(Self::TopologyExport)
        } else if root == "Devices" && has_schema("StoreSchema.xml") {
            Some(Self::Sycon)
        } else if root == PACTWARE_ROOT {
            Some(Self::Pactware)
        } else if CONTROL_EXPERT_ROOTS.contains(&root) {
            Some(Self::ControlExpert)
        } else {
            None
        }
    }
}

/// Adds the devices below the root of a document to a network.
type ReadDevices = fn(&mut Network<'_>, &AnyElement);

/// Collects the devices from the documents of one file.
#[derive(Default)]
struct Lister {
    limits: Limits,
    inventory: Inventory,
    stations: Vec<Station>,
    /// Whether any document was of a project's format, even one without devices.
    has_network: bool,
    /// The sources of the topology exports.
    export_sources: Vec<String>,
    /// The documents of Control Expert. A `.zef` archive has a topology export beside its `.xef`, and
    /// the export says more. So they wait until all exports are known.
    postponed: Vec<Document>,
}

impl Lister {
    fn list_devices(
        &mut self,
        document: &Document,
        read_devices: ReadDevices,
        cost: &mut Cost,
    ) -> Result<(), Error> {
        self.has_network = true;
        let root = parser().read_well_formed(&document.xml)?;
        self.inventory.diagnostics.extend_from_slice(&document.warnings);

        let mut network = Network {
            limits: self.limits,
            cost,
            source: &document.source,
            inventory: &mut self.inventory,
            stations: &mut self.stations,
        };
        read_devices(&mut network, &root);
        Ok(())
    }

    fn list_postponed(&mut self, cost: &mut Cost) {
        for document in std::mem::take(&mut self.postponed) {
            if self.has_export_beside(&document) {
                continue;
            }
            if let Err(error) = self.list_devices(&document, control_expert::read, cost) {
                self.add_error(&error.in_file(&document.source));
            }
        }
    }

    fn has_export_beside(&self, document: &Document) -> bool {
        let Some(archive) = archive_of(&document.source) else { return false };
        self.export_sources.iter().any(|export| archive_of(export) == Some(archive))
    }

    /// A document that lists no devices may still have their IP addresses.
    fn read_stations(&mut self, document: &Document) -> Result<(), Error> {
        if !document.xml.contains("nameOfStation") {
            return parser().check_well_formed(&document.xml);
        }
        let root = parser().read_well_formed(&document.xml)?;
        self.stations.extend(stations_in(&root));
        Ok(())
    }

    fn add_error(&mut self, error: &Error) {
        self.inventory.diagnostics.extend_from_slice(error.diagnostics());
    }
}

impl Visitor for Lister {
    fn wants(&self, element_name: &[u8]) -> bool {
        element_name == PACTWARE_ROOT.as_bytes()
            || CONTROL_EXPERT_ROOTS.iter().any(|root| element_name == root.as_bytes())
    }

    fn read(&mut self, document: &Document, cost: &mut Cost) -> Result<Values, Error> {
        let Some(format) = ProjectFormat::of(document) else {
            self.read_stations(document)?;
            return Ok(Values::Search);
        };
        match format {
            ProjectFormat::TopologyExport => {
                self.export_sources.push(document.source.clone());
                self.list_devices(document, topology::read, cost)?;
            }
            ProjectFormat::Sycon => self.list_devices(document, sycon::read, cost)?,
            ProjectFormat::Pactware => self.list_devices(document, pactware::read, cost)?,
            ProjectFormat::ControlExpert => self.postponed.push(document.clone()),
        }
        Ok(Values::Skip)
    }

    fn take(&mut self, finding: Finding, _: Whereabouts<'_>) -> ControlFlow<()> {
        if let Finding::Problem(error) | Finding::CutAtEnd(error) = finding {
            self.add_error(&error);
        }
        ControlFlow::Continue(())
    }
}

/// The source of the archive that a source is a member of.
fn archive_of(source: &str) -> Option<&str> {
    source.rsplit_once('!').map(|(archive, _member)| archive)
}
