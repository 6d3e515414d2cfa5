//! PACTware 4's `.pw4`: a flat list of nodes, each of which names its parent and holds its items as
//! escaped XML. The parent of a device is a channel node, and the parent of that is another device.

use std::collections::{HashMap, HashSet};

use fdt_runtime::{AnyElement, Uuid};
use fdt_xdr::text::quoted;
use fdt_xdr::{Code, Severity};

use super::device::Device;
use super::elements::{attribute, child, descendants_named, parse_bus_category};
use super::network::Network;
use crate::search::parser;

/// How many buses of a channel count. Each node below the channel gets a copy of them.
const MAX_BUSES: usize = 16;

/// What a node is connected to.
#[derive(Clone, Default)]
struct Connection {
    /// The index in the inventory of the nearest device above it.
    parent: Option<usize>,
    /// The buses of the channel between the two.
    buses: Vec<Uuid>,
}

pub(super) fn read(network: &mut Network<'_>, root: &AnyElement) {
    let nodes: Vec<_> = descendants_named(root, "ProjectNode").collect();
    let mut children_by_parent: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, node) in nodes.iter().enumerate() {
        children_by_parent.entry(parent_id(node)).or_default().push(index);
    }

    // From the top down, and then the nodes that are left because their parents form a circle.
    let ids: HashSet<_> = nodes.iter().map(|node| id(node)).collect();
    let top_nodes = (0..nodes.len()).filter(|&index| !ids.contains(&parent_id(nodes[index])));
    let starts = top_nodes.chain(0..nodes.len());
    let mut pending: Vec<_> = starts.rev().map(|index| (index, Connection::default())).collect();

    let mut is_seen = vec![false; nodes.len()];
    while let Some((index, connection)) = pending.pop() {
        if is_seen[index] {
            continue;
        }
        is_seen[index] = true;

        let for_children = read_node(network, nodes[index], connection);
        let children = children_by_parent.remove(&id(nodes[index])).unwrap_or_default();
        pending.extend(children.into_iter().rev().map(|child| (child, for_children.clone())));
    }
}

fn id(node: &AnyElement) -> String {
    node.attribute("NodeId").unwrap_or_default().to_lowercase()
}

fn parent_id(node: &AnyElement) -> String {
    node.attribute("ParentNode").unwrap_or_default().to_lowercase()
}

/// Adds the node if it is a device. Returns what its children are connected to.
fn read_node(network: &mut Network<'_>, node: &AnyElement, connection: Connection) -> Connection {
    let items = Items::read(network, node);
    match items.get("NodeType").as_deref() {
        Some("NODE") => {
            let index = network.add(Device {
                name: items.get("Tagname"),
                vendor: items.get("Vendor"),
                device_type: items.get("Name"),
                address: items.get("Address"),
                prog_id: items.get("Classname"),
                bus_categories: connection.buses,
                parent: connection.parent,
                ..Device::default()
            });
            Connection { parent: Some(index), buses: Vec::new() }
        }
        Some("CHANNEL") => Connection { parent: connection.parent, buses: items.buses() },
        _ => connection,
    }
}

/// One property of a node.
struct Item {
    name: String,
    value: String,
}

impl Item {
    /// `None` if its name or its value is blank.
    fn read(element: &AnyElement) -> Option<Self> {
        let name = attribute(element, "name")?;
        let value = child(element, "Value")?.text().trim().to_owned();
        if value.is_empty() { None } else { Some(Self { name, value }) }
    }
}

#[derive(Default)]
struct Items(Vec<Item>);

impl Items {
    fn read(network: &mut Network<'_>, node: &AnyElement) -> Self {
        let data = child(node, "NodeData").and_then(|node_data| node_data.attribute("Data"));
        let data = data.unwrap_or_default();
        if !data.contains("<PWData") {
            // Nodes of other kinds hold window layouts.
            return Self::default();
        }

        let xml = data.trim_start_matches(|next: char| next == '\u{FEFF}' || next.is_whitespace());
        match parser().read_well_formed(xml) {
            Ok(root) => {
                Self(descendants_named(&root, "PWDataItem").filter_map(Item::read).collect())
            }
            Err(error) => {
                let name = quoted(node.attribute("NodeCaption").unwrap_or_default());
                let message = format!("the node {name} cannot be read: {}", error.first().message);
                network.report(Severity::Error, Code::MalformedXml, &message);
                Self::default()
            }
        }
    }

    fn get(&self, name: &str) -> Option<String> {
        self.0.iter().find(|item| item.name == name).map(|item| item.value.clone())
    }

    /// The buses of a channel. The spelling of their items is PACTware's.
    fn buses(&self) -> Vec<Uuid> {
        self.0
            .iter()
            .filter(|item| item.name.starts_with("ProtocollId"))
            .filter_map(|item| parse_bus_category(&item.value))
            .take(MAX_BUSES)
            .collect()
    }
}
