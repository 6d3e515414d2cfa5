//! Content models: which children an element may have, in which order and how often.

/// A content model, or a part of one, as a regular expression over an element's children.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Particle {
    pub term: Term,
    pub optional: bool,
    pub repeated: bool,
}

/// What a particle matches each time that it occurs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Term {
    /// An index into [`Element::children`](super::Element::children).
    Child(usize),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

impl Particle {
    /// The members of a sequence or choice. A child has none.
    pub fn members(&self) -> &[Particle] {
        match &self.term {
            Term::Child(_) => &[],
            Term::Sequence(members) | Term::Choice(members) => members,
        }
    }

    /// The members of the outermost sequence, or the particle itself if it is no plain sequence.
    pub fn top_level(&self) -> &[Particle] {
        if self.is_plain_sequence() { self.members() } else { std::slice::from_ref(self) }
    }

    /// Whether it says nothing beyond what its members say one after the other.
    fn is_plain_sequence(&self) -> bool {
        matches!(self.term, Term::Sequence(_))
            && !self.repeated
            && (!self.optional || are_all_optional(self.members()))
    }

    pub(crate) fn is_child(&self) -> bool {
        matches!(self.term, Term::Child(_))
    }

    /// Builds a group in the simplest form that accepts the same children. The members must be in
    /// that form already. In it, `optional` is set exactly if the particle matches an empty list.
    pub fn group(is_choice: bool, members: Vec<Particle>, optional: bool, repeated: bool) -> Self {
        if is_choice {
            Self::choice(members, optional, repeated)
        } else {
            Self::sequence(members, optional, repeated)
        }
    }

    /// A [group](Self::group) whose members all occur, in order.
    pub(crate) fn sequence(members: Vec<Particle>, optional: bool, repeated: bool) -> Self {
        let optional = optional || are_all_optional(&members);
        let mut flat = Vec::new();
        for member in members {
            let is_plain_sequence = member.is_plain_sequence();
            match member.term {
                Term::Sequence(inner) if is_plain_sequence => flat.extend(inner),
                _ => flat.push(member),
            }
        }
        match <[Particle; 1]>::try_from(flat) {
            Ok([only]) => only.in_place_of_group(optional, repeated),
            Err(flat) => Self { term: Term::Sequence(flat), optional, repeated },
        }
    }

    /// A [group](Self::group) of which one member occurs.
    pub(crate) fn choice(members: Vec<Particle>, optional: bool, repeated: bool) -> Self {
        let optional = optional || members.iter().any(|member| member.optional);
        let mut flat = Vec::new();
        for mut member in members {
            // What the choice says about occurrence, its alternatives need not say again.
            member.optional =
                matches!(&member.term, Term::Sequence(inner) if are_all_optional(inner));
            member.repeated &= !repeated;

            match member.term {
                Term::Choice(inner) if !member.repeated => {
                    for mut alternative in inner {
                        alternative.repeated &= !repeated;
                        flat.push(alternative);
                    }
                }
                _ => flat.push(member),
            }
        }
        match <[Particle; 1]>::try_from(flat) {
            Ok([only]) => only.in_place_of_group(optional, repeated),
            Err(flat) => Self { term: Term::Choice(flat), optional, repeated },
        }
    }

    /// The model that names no child.
    pub(crate) fn empty() -> Self {
        Self { term: Term::Sequence(Vec::new()), optional: true, repeated: false }
    }

    /// A [group](Self::group) whose members occur any number of times, in any order.
    pub(crate) fn any_number_of(members: Vec<Particle>) -> Self {
        let optional = true;
        let repeated = true;
        Self::choice(members, optional, repeated)
    }

    /// The only member of a group, with the group's occurrence.
    fn in_place_of_group(self, optional: bool, repeated: bool) -> Self {
        match self.term {
            Term::Choice(alternatives) if repeated => {
                Self::choice(alternatives, optional, repeated)
            }
            term => Self { term, optional, repeated: repeated || self.repeated },
        }
    }

    /// The number of mentions of all children together, or `None` if the model repeats a group.
    pub(super) fn count_mentions(&self) -> Option<usize> {
        if self.is_child() {
            Some(1)
        } else if self.repeated {
            None
        } else {
            self.members().iter().map(Self::count_mentions).sum()
        }
    }
}

fn are_all_optional(members: &[Particle]) -> bool {
    members.iter().all(|member| member.optional)
}
