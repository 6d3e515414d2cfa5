//! Other people's project files.

use std::fs;

use fdt_project::Finder;
use fdt_runtime::Document;
use fdt_runtime::ident::{Catalog, Matcher, Scan};

use crate::support::given_folder;

/// A project file of the corpus, and what it is known to hold.
struct Project {
    file_name: &'static str,
    device_count: usize,
    /// How the vendor of each device starts.
    vendor: &'static str,
    /// The root and the schema of one of its documents.
    root: &'static str,
    schema: &'static str,
}

const PROJECTS: [Project; 2] = [
    Project {
        file_name: "m580-safety.zef",
        device_count: 2,
        vendor: "Schneider",
        root: "BusInformation",
        schema: "DTMParameterSchema.xml",
    },
    Project {
        file_name: "sycon-profinet.zip",
        device_count: 1,
        vendor: "Hilscher",
        root: "FDT",
        schema: "DTMInitSchema.xml",
    },
];

#[test]
#[ignore = "needs FDT_CORPUS"]
fn both_projects_list_their_devices_and_give_up_their_documents() {
    let corpus = given_folder("FDT_CORPUS");
    for Project { file_name, device_count, vendor, root, schema } in PROJECTS {
        let bytes = fs::read(corpus.join("field/projects").join(file_name)).unwrap();
        let inventory = Finder::new().devices(file_name, &bytes);
        assert_eq!(inventory.devices.len(), device_count);
        assert_eq!(inventory.diagnostics, []);
        for device in &inventory.devices {
            assert!(device.address.is_some());
            assert!(device.vendor.as_ref().unwrap().starts_with(vendor));
        }

        let documents: Vec<_> =
            Finder::new().documents(file_name, &bytes).into_iter().map(Result::unwrap).collect();
        let known =
            documents.iter().find(|document| document.root == root && document.schema() == schema);
        fdt_runtime::AnyDocument::from_xml(&known.unwrap().xml).unwrap();
    }
}

#[test]
#[ignore = "needs FDT_CORPUS"]
fn a_real_topology_scan_finds_the_one_dtm_that_fits() {
    let corpus = given_folder("FDT_CORPUS");
    let read = |name: &str| fs::read(corpus.join(format!("fdt/lasec/{name}.xml"))).unwrap();
    let mut matcher = Matcher::new();
    for name in ["DtmInfo_CodeWrights_HART", "DtmInfo_Smar_DF116", "DtmInfo_Smar_TT301"] {
        matcher.add(&Catalog::from_bytes(&read(name)).unwrap()).unwrap();
    }
    let outcomes = matcher.match_scan(&Scan::from_bytes(&read("HART_TopologyScan")).unwrap());
    let catalogs = |device: usize| {
        let candidates = outcomes[device].candidates.iter();
        candidates.map(|candidate| candidate.entry.catalog).collect::<Vec<_>>()
    };
    assert_eq!([catalogs(0), catalogs(1)], [vec![2], vec![]]);
}
