//! Whether an element still takes every content that it took.

use std::collections::{BTreeSet, HashSet, VecDeque};

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Element, Particle, Term};

use super::{Side, values};

/// A child's schema and name, the same in both versions.
type Symbol = (String, String);

/// The change, if there is one, and whether it refuses content that was valid.
pub(super) fn compare(sides: [&Side; 2], old: &Element, new: &Element) -> Option<(String, bool)> {
    if let (Some(before), Some(after)) = (old.datatype(), new.datatype()) {
        return values::compare(before, after);
    }
    let models = [Model::new(sides[0], old), Model::new(sides[1], new)];
    if old.content == new.content
        && old.particle == new.particle
        && models[0].symbols == models[1].symbols
    {
        return None;
    }
    let keeps_text = match (&old.content, &new.content) {
        (Content::Empty, _) | (_, Content::Mixed) | (Content::Elements, Content::Elements) => true,
        (Content::Elements | Content::Mixed, Content::Text(datatype)) => {
            *datatype == Datatype::default()
        }
        _ => false,
    };
    let mut description =
        format!("the content changed from {} to {}", describe(old), describe(new));
    let refused = refused_children(&models, sides[0]);
    match refused.as_deref() {
        Some([]) => description += "; it can no longer be without children",
        Some(children) => description += &format!("; no longer valid: {}", children.join(", ")),
        None => {}
    }
    Some((description, !keeps_text || refused.is_some()))
}

struct Model<'e> {
    element: &'e Element,
    symbols: Vec<Symbol>,
}

impl<'e> Model<'e> {
    fn new(side: &Side, element: &'e Element) -> Self {
        Self {
            element,
            symbols: element
                .children
                .iter()
                .map(|child| (side.identity_of(child.schema), child.name.clone()))
                .collect(),
        }
    }

    fn accepts(&self, state: u32) -> bool {
        self.element.automaton.states[state as usize].accepting
    }

    fn step(&self, state: u32, symbol: &Symbol) -> Option<u32> {
        let declared = self
            .symbols
            .iter()
            .position(|known| known == symbol)
            .and_then(|child| self.element.automaton.step(state, child));
        declared.or((self.element.open && self.accepts(state)).then_some(state))
    }
}

/// The shortest run of children that the old model takes and the new one does not.
fn refused_children([old, new]: &[Model<'_>; 2], old_side: &Side) -> Option<Vec<String>> {
    let existed = |(schema, name): &&Symbol| {
        let mut schemas = old_side.modules.iter().map(|module| &module.unit.schema);
        schemas.any(|known| {
            old_side.identity(known.file_name()) == *schema && known.element(name).is_some()
        })
    };
    let foreign = (String::new(), "any other element".into());
    let alphabet: BTreeSet<_> =
        old.symbols.iter().chain(new.symbols.iter().filter(existed)).chain([&foreign]).collect();

    let mut queue = VecDeque::from([(0, Some(0), Vec::new())]);
    let mut seen = HashSet::new();
    while let Some((before, after, run)) = queue.pop_front() {
        if old.accepts(before) && !after.is_some_and(|after| new.accepts(after)) {
            return Some(run);
        }
        for symbol in &alphabet {
            let Some(next) = old.step(before, symbol) else { continue };
            let after = after.and_then(|after| new.step(after, symbol));
            if seen.insert((next, after)) {
                queue.push_back((
                    next,
                    after,
                    [&run[..], std::slice::from_ref(&symbol.1)].concat(),
                ));
            }
        }
    }
    None
}

fn describe(element: &Element) -> String {
    match &element.content {
        Content::Empty => "empty".into(),
        Content::Text(datatype) => format!("`{}` text", datatype.kind.name()),
        Content::Mixed if element.children.is_empty() => "mixed".into(),
        Content::Mixed => format!("mixed `{}`", expression(&element.particle, element)),
        Content::Elements => format!("`{}`", expression(&element.particle, element)),
    }
}

/// In the notation of a DTD.
fn expression(particle: &Particle, element: &Element) -> String {
    let joined = |separator| {
        particle
            .members()
            .iter()
            .map(|member| expression(member, element))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let term = match particle.term {
        Term::Child(child) => element.children[child].qualified_name(),
        Term::Sequence(_) => format!("({})", joined(", ")),
        Term::Choice(_) => format!("({})", joined(" | ")),
    };
    term + match (particle.optional && particle.top_level().len() == 1, particle.repeated) {
        (false, false) => "",
        (true, false) => "?",
        (true, true) => "*",
        (false, true) => "+",
    }
}
