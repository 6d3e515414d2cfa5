//! Whether an element still takes every content that it took, and into the same fields.

use fdt_xdr::datatype::Datatype;
use fdt_xdr::declarations::Content;
use fdt_xdr::model::{Element, Particle, Term};

use super::changes::{Breaks, Difference};
use super::content_model::ContentModel;
use super::side::{Side, Sides};
use super::trouble::{self, Trouble};
use super::values;

pub(super) fn compare(sides: Sides<'_>, old: &Element, new: &Element) -> Option<Difference> {
    if let (Some(old_text), Some(new_text)) = (old.datatype(), new.datatype()) {
        return values::compare(old_text, new_text);
    }
    let old_model = ContentModel::new(sides.old, old);
    let new_model = ContentModel::new(sides.new, new);
    if old_model.is_unchanged_in(&new_model) {
        return None;
    }

    let mut description =
        format!("the content changed from {} to {}", describe(old), describe(new));
    let mut breaks = Breaks::DOCUMENTS.only_if(!keeps_text(old, new));
    if let Some(harm) = harm_to_children(&old_model, &new_model, sides.old) {
        description += &format!("; {}", harm.description);
        breaks = breaks | harm.breaks;
    }
    Some(Difference { description, breaks })
}

/// Whether the new element takes any text that the old one took, white space included. At most one
/// of them is text-only.
fn keeps_text(old: &Element, new: &Element) -> bool {
    let was_empty = old.content == Content::Empty;
    match &new.content {
        Content::Mixed => true,
        Content::Elements => was_empty || old.content == Content::Elements,
        Content::Text(datatype) => {
            let takes_any_text = *datatype == Datatype::default();
            takes_any_text || (was_empty && !old.reconstructed)
        }
        Content::Empty => was_empty,
    }
}

/// How the new model treats children worse than the old one, if it does.
fn harm_to_children(
    old: &ContentModel<'_>,
    new: &ContentModel<'_>,
    old_side: &Side,
) -> Option<Difference> {
    if let Some(trouble) = trouble::find(old, new, old_side) {
        return Some(explain(trouble));
    }
    let newly_named_twice = new.named_twice().filter(|child| old.declares(child));
    let name = old.named_twice().chain(newly_named_twice).next()?.name;
    Some(Difference {
        description: format!("`{name}` is named more than once, so it may fill another field"),
        breaks: Breaks::CODE,
    })
}

fn explain(trouble: Trouble<'_>) -> Difference {
    match trouble {
        Trouble::Refused(run) if run.is_empty() => Difference {
            description: "it can no longer be without children".into(),
            breaks: Breaks::DOCUMENTS,
        },
        Trouble::Refused(run) => Difference {
            description: format!("no longer valid: {}", run.join(", ")),
            breaks: Breaks::DOCUMENTS,
        },
        Trouble::Moved(run) => Difference {
            description: format!(
                "the last of these moves between a field and `extra`: {}",
                run.join(", ")
            ),
            breaks: Breaks::ALL,
        },
    }
}

fn describe(element: &Element) -> String {
    match &element.content {
        Content::Empty => "empty".into(),
        Content::Text(datatype) => format!("`{}` text", datatype.kind.name()),
        Content::Mixed if element.children.is_empty() => "mixed".into(),
        Content::Mixed => format!("mixed `{}`", dtd_notation(&element.particle, element)),
        Content::Elements => format!("`{}`", dtd_notation(&element.particle, element)),
    }
}

/// A content model as a DTD writes it, such as `(A, (B | C)*)`.
fn dtd_notation(particle: &Particle, element: &Element) -> String {
    let members: Vec<_> =
        particle.members().iter().map(|member| dtd_notation(member, element)).collect();
    let term = match particle.term {
        Term::Child(child) => element.children[child].qualified_name(),
        Term::Sequence(_) => format!("({})", members.join(", ")),
        Term::Choice(_) => format!("({})", members.join(" | ")),
    };

    // If all members of a sequence are optional, their marks already say that it may be empty.
    let is_marked_optional = particle.optional && particle.top_level().len() == 1;
    let mark = match (is_marked_optional, particle.repeated) {
        (false, false) => "",
        (true, false) => "?",
        (true, true) => "*",
        (false, true) => "+",
    };
    term + mark
}
