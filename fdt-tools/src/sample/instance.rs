//! An element that can be edited into a valid or an invalid document.

use fdt_xdr::datatype::Kind;
use fdt_xdr::text::push_escaped;

/// A schema of the closure, and one of its elements.
pub(super) type Target = (usize, usize);

#[derive(Debug, Clone)]
pub(super) struct Instance {
    pub target: Target,
    pub name: String,
    pub attributes: Vec<(String, Value)>,
    /// Before the children.
    pub text: Option<Value>,
    pub children: Vec<Instance>,
}

#[derive(Debug, Clone)]
pub(super) struct Value {
    pub text: String,
    /// Set for ids and references that are chosen once the document is complete.
    pub pending: Option<Kind>,
    pub is_optional: bool,
    /// No case is about it, so it may be replaced.
    pub is_random: bool,
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self { text, pending: None, is_optional: false, is_random: false }
    }
}

impl Instance {
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        match self.attributes.iter_mut().find(|(known, _)| known == name) {
            Some((_, old)) => *old = value.into(),
            None => self.attributes.push((name.into(), value.into())),
        }
    }

    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.children.iter_mut().for_each(|child| child.visit(visit));
    }

    fn values(&mut self) -> impl Iterator<Item = &mut Value> {
        self.attributes.iter_mut().map(|(_, value)| value).chain(&mut self.text)
    }

    /// Makes the ids distinct and points references at one. Fails if a required one has no target.
    pub fn link_ids(&mut self) -> Option<()> {
        let mut ids = Vec::new();
        self.visit(&mut |instance| {
            for value in instance.values().filter(|value| value.pending == Some(Kind::Id)) {
                // The length stays as it was chosen, where that leaves room for the number.
                let number = ids.len().to_string();
                value.text = format!("i{number:0>0$}", value.text.len().saturating_sub(1));
                value.pending = None;
                ids.push(value.text.clone());
            }
        });
        let mut is_complete = true;
        self.visit(&mut |instance| match ids.first() {
            Some(id) => instance
                .values()
                .filter(|value| value.pending.is_some())
                .for_each(|value| value.text.clone_from(id)),
            None => {
                instance
                    .attributes
                    .retain(|(_, value)| value.pending.is_none() || !value.is_optional);
                instance.text.take_if(|value| value.pending.is_some());
                is_complete &= instance.values().all(|value| value.pending.is_none());
            }
        });
        is_complete.then_some(())
    }

    /// Indents, unless `depth` is `None`.
    pub fn write(&self, out: &mut String, declarations: &str, depth: Option<usize>) {
        let new_line = |out: &mut String, depth: Option<usize>| {
            out.extend(depth.map(|depth| format!("\n{}", "  ".repeat(depth))))
        };
        new_line(out, depth);
        out.extend(["<", &self.name, declarations]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\""]);
            push_escaped(out, &value.text, true);
            out.push('"');
        }
        if self.text.is_none() && self.children.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        self.text.iter().for_each(|value| push_escaped(out, &value.text, false));
        let depth = depth.filter(|_| self.text.is_none());
        self.children.iter().for_each(|child| child.write(out, "", depth.map(|depth| depth + 1)));
        new_line(out, depth);
        out.extend(["</", &self.name, ">"]);
    }
}
