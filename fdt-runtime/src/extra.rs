//! Generated values inside [`Extra`], which holds them as trees.

use crate::binding::trees::{is_of_type, to_tree, to_typed};
use crate::{AnyElement, Element, Extra, Node, Result};

impl Extra {
    /// The first element of type `T`, also if an inline schema of the same name declared it.
    pub fn get<T: Element>(&self) -> Result<Option<T>> {
        self.elements().find(|element| is_of_type::<T>(element)).map(to_typed).transpose()
    }

    /// All elements of type `T`, as [`get`](Self::get) finds them.
    pub fn get_all<T: Element>(&self) -> Result<Vec<T>> {
        self.elements().filter(|element| is_of_type::<T>(element)).map(to_typed).collect()
    }

    /// Adds a typed element at the end. It gets the prefix that its schema's elements have here
    /// already, or else the conventional one.
    pub fn push<T: Element>(&mut self, element: &T) -> Result<()> {
        self.push_node(self.prefixed(element)?);
        Ok(())
    }

    /// Replaces all elements of type `T` with this one, which gets its prefix as in
    /// [`push`](Self::push).
    pub fn set<T: Element>(&mut self, element: &T) -> Result<()> {
        let tree = self.prefixed(element)?;
        self.retain_nodes(|node| !node.as_element().is_some_and(is_of_type::<T>));
        self.push_node(tree);
        Ok(())
    }

    /// The element as a tree, with the prefix that it is to have here.
    fn prefixed<T: Element>(&self, element: &T) -> Result<AnyElement> {
        let mut tree = to_tree(element)?;
        let namespace = tree.name.namespace().to_owned();
        let prefix = match self.elements().find(|sibling| sibling.name.namespace() == namespace) {
            Some(sibling) => sibling.name.prefix(),
            None => T::TYPE.schema.conventional_prefix()?,
        };
        set_missing_prefixes(&mut tree, &namespace, prefix);
        Ok(tree)
    }
}

/// Gives the prefix to each element of this namespace that has none.
fn set_missing_prefixes(tree: &mut AnyElement, namespace: &str, prefix: &str) {
    let mut pending = vec![tree];
    while let Some(element) = pending.pop() {
        if element.name.prefix().is_empty() && element.name.namespace() == namespace {
            element.name.set_prefix(prefix);
        }
        pending.extend(element.children.iter_mut().filter_map(Node::as_element_mut));
    }
}
