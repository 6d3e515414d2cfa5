//! The attributes of a predicted tag.

use fdt_xdr::datatype::number;

use super::expectations::{Bindings, Field, WIDTH, ahead};
use crate::engine::attributes::{fill_slot, is_plainly_valid};
use crate::xml::Span;
use crate::xml::tag::{QName, Tag};

/// Reads the attributes of a tag, if all are declared and plainly valid.
pub(super) struct Attributes<'a> {
    pub tag: &'a mut Tag,
    pub slots: &'a mut Vec<u32>,
    pub input: &'a str,
    pub bindings: &'a Bindings,
}

impl Attributes<'_> {
    /// Reads from `at` to the end of the tag, which it returns.
    #[inline(always)]
    pub fn read(
        mut self,
        fields: &[Field<'_>],
        mut missing: usize,
        mut at: usize,
    ) -> Option<usize> {
        let bytes = self.input.as_bytes();
        self.tag.clear();
        self.slots.clear();
        loop {
            match bytes.get(at..)?.first_chunk()? {
                next @ ([b'>', _] | b"/>") => {
                    self.tag.self_closing = next[0] == b'/';
                    return (missing == 0).then_some(at + 1 + usize::from(self.tag.self_closing));
                }
                [0..=b' ', 0..=b' ' | b'>' | b'/'] => at += 1,
                [0..=b' ', _] => {
                    let (slot, field) = self.find(fields, ahead(bytes, at + 1, &mut None)?)?;
                    fill_slot(self.slots, slot, self.tag.attributes.len())?;
                    at = self.read_value(field, at + 1)? + 1;
                    missing -= usize::from(field.is_required);
                }
                _ => return None,
            }
        }
    }

    /// Documents mostly follow the schema's order, so the search starts after the furthest so far.
    #[inline(always)]
    fn find<'f, 's>(
        &self,
        fields: &'f [Field<'s>],
        window: &[u8; WIDTH],
    ) -> Option<(usize, &'f Field<'s>)> {
        let (next, mut slot) = (self.slots.len(), self.slots.len());
        while let Some(field) = fields.get(slot) {
            if field.name.starts(window, self.bindings).is_some() {
                return Some((slot, field));
            }
            slot += 1;
        }
        fields
            .iter()
            .enumerate()
            .take(next)
            .find(|(_, own)| own.name.starts(window, self.bindings).is_some())
    }

    /// Takes the attribute that starts at `start`. Returns where its closing quote is.
    #[inline(always)]
    fn read_value(&mut self, field: &Field<'_>, start: usize) -> Option<usize> {
        let (local, end) =
            (start + usize::from(field.name.local), start + usize::from(field.name.end));
        let (name, start) = (QName { start, local, end }, end + 2);
        let [quote @ (b'"' | b'\''), rest @ ..] = self.input.as_bytes().get(start - 1..)? else {
            return None;
        };
        // Most values are numbers, whose check also finds their end.
        if field.most > 0 {
            let (value, length) = number::leading_digits(rest);
            (length > 0 && value <= field.most.into() && rest.get(length) == Some(quote))
                .then_some(())?;
            self.tag.push_number(name, Span { start, end: start + length }, value as u32);
            return Some(start + length);
        }
        let (read, end) = self.tag.read_value(self.input, name, start, *quote).ok()?;
        is_plainly_valid(field.attribute, self.tag.value(&read, self.input)).then_some(())?;
        self.tag.attributes.push(read);
        Some(end)
    }
}
