//! Whether an element still takes every content that it took, and into the same fields.

use std::collections::{BTreeSet, HashMap, VecDeque};

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::{Content, Late};
use fdt_xdr::model::{Element, Particle, Term};

use super::changes::Breaks;
use super::side::{Side, Symbol};
use super::values;

const FOREIGN: Symbol<'_> = ("*", "any other element");

/// The change, if there is one.
pub(super) fn compare(sides: [&Side; 2], old: &Element, new: &Element) -> Option<(String, Breaks)> {
    if let (Some(before), Some(after)) = (old.datatype(), new.datatype()) {
        return values::compare(before, after)
            .map(|(change, narrows)| (change, Breaks::DOCUMENTS.only_if(narrows)));
    }
    let models = [Model::new(sides[0], old), Model::new(sides[1], new)];
    if models[0].is_like(&models[1]) {
        return None;
    }
    let keeps_text = match (&old.content, &new.content) {
        (_, Content::Mixed) | (Content::Elements, Content::Elements) => true,
        (_, Content::Text(datatype)) if !matches!(old.content, Content::Text(_)) => {
            *datatype == Datatype::default()
                || (old.content == Content::Empty && !old.reconstructed)
        }
        (before, _) => *before == Content::Empty,
    };
    let mut description =
        format!("the content changed from {} to {}", describe(old), describe(new));
    let mut breaks = Breaks::DOCUMENTS.only_if(!keeps_text);
    let (detail, whom) = match trouble(&models, sides[0]) {
        Some(Trouble::Refused(run)) if run.is_empty() => {
            ("it can no longer be without children".into(), Breaks::DOCUMENTS)
        }
        Some(Trouble::Refused(run)) => {
            (format!("no longer valid: {}", run.join(", ")), Breaks::DOCUMENTS)
        }
        Some(Trouble::Moved(run)) => (
            format!("the last of these moves between a field and `extra`: {}", run.join(", ")),
            Breaks::ALL,
        ),
        None => match models[0].named_twice().or_else(|| models[1].named_twice_among(&models[0])) {
            Some(name) => (
                format!("`{name}` is named more than once, so it may fill another field"),
                Breaks::CODE,
            ),
            None => return Some((description, breaks)),
        },
    };
    description += &format!("; {detail}");
    breaks = breaks | whom;
    Some((description, breaks))
}

struct Model<'e> {
    element: &'e Element,
    symbols: Vec<Symbol<'e>>,
    indices: HashMap<Symbol<'e>, usize>,
    unknown: BTreeSet<Symbol<'e>>,
}

impl<'e> Model<'e> {
    fn new(side: &'e Side, element: &'e Element) -> Self {
        let symbols: Vec<_> = element
            .children
            .iter()
            .map(|child| (side.identity(child.schema), &*child.name))
            .collect();
        let unknown = element.unknown.iter().filter(|unknown| !unknown.is_attribute);
        Self {
            element,
            indices: symbols.iter().enumerate().map(|(index, &symbol)| (symbol, index)).collect(),
            unknown: unknown
                .map(|unknown| (side.identity(unknown.schema), &*unknown.name))
                .collect(),
            symbols,
        }
    }

    fn is_like(&self, other: &Self) -> bool {
        let (own, others) = (self.element, other.element);
        (&own.content, &own.particle, &self.symbols, &self.unknown)
            == (&others.content, &others.particle, &other.symbols, &other.unknown)
            && own.children.iter().zip(&others.children).all(|(a, b)| a.late == b.late)
            && (others.any_order || !own.any_order)
    }

    fn mentions(&self) -> Vec<usize> {
        fn count(particle: &Particle, counts: &mut [usize]) {
            if let Term::Child(child) = particle.term {
                counts[child] += 1;
            }
            particle.members().iter().for_each(|member| count(member, counts));
        }
        let mut counts = vec![0; self.symbols.len()];
        // The children of an ambiguous model are one list.
        if !self.element.automaton.ambiguous {
            count(&self.element.particle, &mut counts);
        }
        counts
    }

    fn named_twice(&self) -> Option<&'e str> {
        self.named_twice_among(self)
    }

    fn named_twice_among(&self, other: &Self) -> Option<&'e str> {
        let mut counts = self.symbols.iter().zip(self.mentions());
        counts
            .find(|(symbol, count)| *count > 1 && other.indices.contains_key(symbol))
            .map(|(symbol, _)| symbol.1)
    }

    fn accepts(&self, state: u32) -> bool {
        self.element.automaton.states[state as usize].accepting
    }

    /// The next state, and whether the child fills a field.
    fn step(&self, state: u32, symbol: &Symbol<'_>) -> Option<(u32, bool)> {
        let child = self.indices.get(symbol).copied();
        match child.and_then(|child| Some((self.element.automaton.step(state, child)?, child))) {
            Some((next, child)) => Some((next, self.element.children[child].late != Late::All)),
            None => {
                let is_taken = self.element.reconstructed
                    || self.unknown.contains(symbol)
                    || (self.element.open && self.accepts(state));
                is_taken.then_some((state, false))
            }
        }
    }

    /// Of a model that is read in any order: whether a child is required, has a field, and a list.
    fn slot(&self, symbol: &Symbol<'_>) -> (bool, bool, bool) {
        let Some(&index) = self.indices.get(symbol) else { return (false, false, false) };
        let child = &self.element.children[index];
        let has_field = child.late != Late::All;
        (
            !self.element.particle.top_level()[index].optional,
            has_field,
            has_field && child.is_listed(),
        )
    }
}

/// A run of children that the old model takes.
enum Trouble<'e> {
    Refused(Vec<&'e str>),
    /// The new one takes it too, but the last child fills a field in only one of them.
    Moved(Vec<&'e str>),
}

fn trouble<'e>(models @ [old, new]: &[Model<'e>; 2], old_side: &Side) -> Option<Trouble<'e>> {
    if old.element.reconstructed && (old.element.any_order || new.element.any_order) {
        return trouble_in_any_order(models);
    }
    // Before, a schema refused what it did not declare. One that was not imported may have existed.
    let could_occur = |(schema, name): &&Symbol<'_>| {
        old.element.reconstructed
            || old_side.schema(schema).is_none_or(|known| {
                known.declarations.reconstructed || known.element(name).is_some()
            })
    };
    let named =
        old.symbols.iter().chain(&old.unknown).chain(new.symbols.iter().filter(could_occur));
    let alphabet: BTreeSet<_> = named.copied().chain([FOREIGN]).collect();
    let is_lax = old.element.open || old.element.reconstructed || !old.unknown.is_empty();

    // Each pair of states, with the pair and the child that first led to it.
    let mut came_from = HashMap::from([((0, Some(0)), None)]);
    let run_to = |came_from: &HashMap<_, Option<(_, &'e str)>>, pair| {
        let steps = std::iter::successors(came_from[&pair], |(previous, _)| came_from[previous]);
        let mut run: Vec<_> = steps.map(|(_, name)| name).collect();
        run.reverse();
        run
    };
    let (mut queue, mut moved) = (VecDeque::from([(0, Some(0))]), None);
    while let Some(pair @ (before, after)) = queue.pop_front() {
        if old.accepts(before) && !after.is_some_and(|after| new.accepts(after)) {
            return Some(Trouble::Refused(run_to(&came_from, pair)));
        }
        let edges = old.element.automaton.states[before as usize].edges.iter();
        let expected = edges.map(|edge| &old.symbols[edge.child as usize]);
        for symbol in expected.chain(alphabet.iter().take_while(|_| is_lax)) {
            let Some((next, had_field)) = old.step(before, symbol) else { continue };
            let step = after.and_then(|after| new.step(after, symbol));
            if moved.is_none() && step.is_some_and(|(_, has_field)| has_field != had_field) {
                moved = Some([run_to(&came_from, pair), vec![symbol.1]].concat());
            }
            let next = (next, step.map(|(state, _)| state));
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some((pair, symbol.1))
            });
        }
    }
    moved.map(Trouble::Moved)
}

fn trouble_in_any_order<'e>([old, new]: &[Model<'e>; 2]) -> Option<Trouble<'e>> {
    // With at most one child, a sequence reads the same in any order.
    let is_loose = |model: &Model<'_>| {
        model.element.any_order
            || (model.symbols.len() <= 1 && model.element.particle.members().is_empty())
    };
    let mut symbols = old.symbols.iter().chain(&new.symbols);
    if !is_loose(old) || !is_loose(new) {
        return Some(Trouble::Moved(symbols.take(2).map(|symbol| symbol.1).collect()));
    }
    if new.symbols.iter().any(|symbol| new.slot(symbol).0 && !old.slot(symbol).0) {
        return Some(Trouble::Refused(
            old.symbols.iter().filter(|symbol| old.slot(symbol).0).map(|symbol| symbol.1).collect(),
        ));
    }
    let differs = |symbol: &&Symbol<'_>| {
        let [(_, had_field, had_list), (_, has_field, has_list)] =
            [old, new].map(|model| model.slot(symbol));
        (had_field, had_list) != (has_field, has_list)
    };
    symbols.find(differs).map(|symbol| Trouble::Moved(vec![symbol.1]))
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
