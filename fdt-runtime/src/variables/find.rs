//! Finding the variables in a tree, all of them or one by its path.

use fdt_xdr::text::{alternatives, quoted, suggestion};

use super::read;
use super::variable::Variable;
use crate::{AnyElement, Code, Error, Result};

/// A variable, and where its element is.
pub(super) struct Located {
    pub variable: Variable,
    /// The way from the root to the element. Each step is an index among the nodes of a parent.
    steps: Vec<usize>,
}

impl Located {
    /// Its element, in the tree in which it was found.
    pub fn element_in<'e>(&self, root: &'e mut AnyElement) -> &'e mut AnyElement {
        let mut element = root;
        for &index in &self.steps {
            element = element.children[index].as_element_mut().expect("each step is to an element");
        }
        element
    }
}

/// An element that the search has yet to look at.
struct Unvisited<'e> {
    element: &'e AnyElement,
    /// Its index among the nodes of its parent. The root has none.
    index: Option<usize>,
    /// How many steps lead to its parent.
    parent_steps: usize,
    /// How many named groups are around it.
    group_count: usize,
}

/// All variables, in document order.
pub(super) fn all(root: &AnyElement) -> Vec<Located> {
    let mut located = Vec::new();
    // The way to the element that is being looked at, and the names of the groups around it.
    let mut steps = Vec::new();
    let mut groups = Vec::new();

    // A tree can be too deep for recursion.
    let mut unvisited =
        vec![Unvisited { element: root, index: None, parent_steps: 0, group_count: 0 }];
    while let Some(Unvisited { element, index, parent_steps, group_count }) = unvisited.pop() {
        steps.truncate(parent_steps);
        steps.extend(index);
        groups.truncate(group_count);

        if let Some(variable) = read::variable(element) {
            let variable = Variable { groups: groups.clone(), ..variable };
            located.push(Located { variable, steps: steps.clone() });
            continue;
        }
        if let Some(name) = group_name(element) {
            groups.push(name.to_owned());
        }

        for (index, node) in element.children.iter().enumerate().rev() {
            if let Some(child) = node.as_element() {
                unvisited.push(Unvisited {
                    element: child,
                    index: Some(index),
                    parent_steps: steps.len(),
                    group_count: groups.len(),
                });
            }
        }
    }
    located
}

fn group_name(element: &AnyElement) -> Option<&str> {
    match element.name.local() {
        "DtmVariables" | "DtmItemInfoGroup" => {
            element.attribute("name").filter(|name| !name.is_empty())
        }
        _ => None,
    }
}

/// The only variable that has this path, or else the only one whose path ends with it.
pub(super) fn by_path(root: &AnyElement, wanted: &str) -> Result<Located> {
    let mut located = all(root);
    let paths: Vec<_> = located.iter().map(|located| located.variable.path()).collect();

    let mut fitting: Vec<_> = (0..paths.len()).filter(|&index| paths[index] == wanted).collect();
    if fitting.is_empty() {
        let ending = format!("/{wanted}");
        fitting = (0..paths.len()).filter(|&index| paths[index].ends_with(&ending)).collect();
    }

    let problem = match fitting[..] {
        [only] => return Ok(located.swap_remove(only)),
        [] => {
            let names = located.iter().map(|located| &located.variable.name);
            let hint = suggestion(wanted, paths.iter().chain(names));
            format!("no variable is named {}{hint}", quoted(wanted))
        }
        _ => {
            let meant = alternatives(fitting.iter().map(|&index| &paths[index]));
            format!("{} variables are named {}; it could be {meant}", fitting.len(), quoted(wanted))
        }
    };
    Err(Error::new(Code::MissingElement, problem))
}
