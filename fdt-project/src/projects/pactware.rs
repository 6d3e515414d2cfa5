//! PACTware 4's `.pw4`: a flat list of nodes, each of which names its parent and holds its items as
//! escaped XML. A device hangs on a channel node, and that on another device.

use std::collections::{HashMap, HashSet};

use fdt_runtime::AnyElement;
use fdt_xdr::{Code, Severity};

use super::device::Device;
use super::elements::{attribute, category, child, named};
use super::network::Network;
use crate::search::parser;

/// Each name with its value, unless that is blank.
type Items = Vec<(String, String)>;

fn items(network: &mut Network<'_>, node: &AnyElement) -> Items {
    let data = child(node, "NodeData").and_then(|own| own.attribute("Data")).unwrap_or_default();
    // Nodes of other kinds hold window layouts.
    if !data.contains("<PWData") {
        return Vec::new();
    }
    let item = |own: &AnyElement| {
        let value = child(own, "Value")?.text();
        Some((attribute(own, "name")?, value.trim().to_owned()))
            .filter(|(_, value)| !value.is_empty())
    };
    match parser()
        .read_well_formed(data.trim_start_matches(|c: char| c == '\u{FEFF}' || c.is_whitespace()))
    {
        Ok(tree) => named(&tree, "PWDataItem").filter_map(item).collect(),
        Err(error) => {
            let name = fdt_xdr::text::quoted(node.attribute("NodeCaption").unwrap_or_default());
            let message = format!("the node {name} cannot be read: {}", error.first().message);
            network.report(Severity::Error, Code::MalformedXml, &message);
            Vec::new()
        }
    }
}

fn item(items: &Items, name: &str) -> Option<String> {
    items.iter().find(|(own, _)| own == name).map(|(_, value)| value.clone())
}

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    let id = |node: &AnyElement, name| node.attribute(name).unwrap_or_default().to_lowercase();
    let nodes: Vec<_> = named(root, "ProjectNode").collect();
    let known: HashSet<_> = nodes.iter().map(|own| id(own, "NodeId")).collect();
    let mut children: HashMap<_, Vec<_>> = HashMap::new();
    nodes
        .iter()
        .enumerate()
        .for_each(|(index, own)| children.entry(id(own, "ParentNode")).or_default().push(index));

    // From the top down, and then whatever names its parents in a circle.
    let tops = (0..nodes.len()).filter(|&own| !known.contains(&id(nodes[own], "ParentNode")));
    let mut pending: Vec<_> =
        tops.chain(0..nodes.len()).rev().map(|own| (own, None, Vec::new())).collect();
    let mut seen = vec![false; nodes.len()];
    while let Some((index, mut parent, mut buses)) = pending.pop() {
        if std::mem::replace(&mut seen[index], true) {
            continue;
        }
        let items = items(network, nodes[index]);
        match item(&items, "NodeType").as_deref() {
            Some("NODE") => {
                parent = Some(network.add(Device {
                    name: item(&items, "Tagname"),
                    vendor: item(&items, "Vendor"),
                    device_type: item(&items, "Name"),
                    address: item(&items, "Address"),
                    prog_id: item(&items, "Classname"),
                    bus_categories: std::mem::take(&mut buses),
                    parent,
                    ..Device::default()
                }));
            }
            Some("CHANNEL") => {
                let protocols = items.iter().filter(|(name, _)| name.starts_with("ProtocollId"));
                buses = protocols.filter_map(|(_, value)| category(value)).take(16).collect();
            }
            _ => {}
        }
        let below = children.remove(&id(nodes[index], "NodeId")).unwrap_or_default();
        pending.extend(below.into_iter().rev().map(|own| (own, parent, buses.clone())));
    }
}
