//! Other people's project files.

use std::fs;

use fdt_project::Finder;
use fdt_runtime::Document;
use fdt_runtime::ident::{Catalog, Matcher, Scan};

use crate::support::given_folder;

#[test]
#[ignore = "needs FDT_CORPUS"]
fn both_projects_list_their_devices_and_give_up_their_documents() {
    let corpus = given_folder("FDT_CORPUS");
    for (name, devices, vendor, (root, schema)) in [
        ("m580-safety.zef", 2, "Schneider", ("BusInformation", "DTMParameterSchema.xml")),
        ("sycon-profinet.zip", 1, "Hilscher", ("FDT", "DTMInitSchema.xml")),
    ] {
        let bytes = fs::read(corpus.join("field/projects").join(name)).unwrap();
        let found = Finder::new().devices(name, &bytes);
        assert_eq!((found.devices.len(), &found.diagnostics[..]), (devices, &[][..]));
        assert!(
            found.devices.iter().all(
                |own| own.address.is_some() && own.vendor.as_ref().unwrap().starts_with(vendor)
            )
        );

        let documents: Vec<_> =
            Finder::new().documents(name, &bytes).into_iter().map(Result::unwrap).collect();
        let inner =
            documents.iter().find(|own| own.root == root && own.schema() == schema).unwrap();
        fdt_runtime::AnyDocument::from_xml(&inner.xml).unwrap();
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
    let catalogs = |index: usize| {
        outcomes[index].candidates.iter().map(|own| own.entry.catalog).collect::<Vec<_>>()
    };
    assert_eq!([catalogs(0), catalogs(1)], [vec![2], vec![]]);
}
