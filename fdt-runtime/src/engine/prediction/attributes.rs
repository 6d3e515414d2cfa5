//! The attributes of a predicted tag.

use fdt_xdr::datatype::number::leading_digits;

use super::bound_prefixes::BoundPrefixes;
use super::lookahead::Lookahead;
use crate::engine::parts::start_tag::{StartTag, is_plainly_valid};
use crate::engine::schemas::declaration::DeclaredElement;
use crate::engine::schemas::expectations::{ExpectedAttribute, ExpectedElement, WIDTH};
use crate::xml::scan::is_space;
use crate::xml::tag::Attribute;
use crate::xml::{QName, Span};

/// Reads a tag's attributes if all are declared and plainly valid. Each method gives `None` if not.
///
/// This is the innermost loop of reading, and its steps are inlined into it.
pub(super) struct AttributeReader<'a> {
    window: &'a str,
    bound_prefixes: &'a BoundPrefixes,
    tag: &'a mut StartTag,
}

impl<'a> AttributeReader<'a> {
    #[inline]
    pub fn new(window: &'a str, bound_prefixes: &'a BoundPrefixes, tag: &'a mut StartTag) -> Self {
        tag.clear();
        Self { window, bound_prefixes, tag }
    }

    /// Reads from `offset` to the end of the tag, and returns that end.
    #[inline(always)]
    pub fn read(
        mut self,
        declaration: DeclaredElement<'_>,
        expected: &ExpectedElement<'_>,
        mut offset: usize,
    ) -> Option<usize> {
        let mut required = 0;
        let end = loop {
            let &[byte, next_byte] = self.window.as_bytes().get(offset..)?.first_chunk()?;
            if byte == b'>' {
                self.tag.xml.is_self_closing = false;
                break offset + 1;
            }
            if [byte, next_byte] == *b"/>" {
                self.tag.xml.is_self_closing = true;
                break offset + 2;
            }
            // White space must come before each attribute.
            if !is_space(byte) {
                return None;
            }
            offset += 1;
            // More white space or the end of the tag may follow, in place of a name.
            if is_space(next_byte) || matches!(next_byte, b'>' | b'/') {
                continue;
            }

            let attribute = self.read_name(&expected.attributes, offset)?;
            offset = self.read_value(attribute, attribute.name.found_at(offset))?;
            required += usize::from(attribute.is_required);
        };
        if required == declaration.element.required_attributes { Some(end) } else { None }
    }

    /// Finds the attribute whose name is at `start`, and fills its slot, which is its index in
    /// the element's type.
    #[inline(always)]
    fn read_name<'e, 's>(
        &mut self,
        expected: &'e [ExpectedAttribute<'s>],
        start: usize,
    ) -> Option<&'e ExpectedAttribute<'s>> {
        let mut lookahead = Lookahead::default();
        let ahead = lookahead.bytes(self.window, start)?;
        // Attributes mostly come in the schema's order, so try the one after those seen so far.
        let likeliest = self.tag.slots.after_furthest();
        let slot = find_slot(expected, ahead, likeliest)?;
        let attribute = &expected[slot];
        if attribute.prefix.is_some_and(|prefix| self.bound_prefixes.binding(prefix).is_none()) {
            return None;
        }
        let is_first_of_its_name = self.tag.slots.fill(slot, self.tag.xml.attributes.len());
        if is_first_of_its_name { Some(attribute) } else { None }
    }

    /// Reads the value after a name and its `=`, and adds the attribute to the tag. Returns its end.
    #[inline(always)]
    fn read_value(&mut self, expected: &ExpectedAttribute<'_>, name: QName) -> Option<usize> {
        // The `=` is at `name.end`. It was compared together with the name.
        let opening_quote = name.end + 1;
        let [quote @ (b'"' | b'\''), rest @ ..] = self.window.as_bytes().get(opening_quote..)?
        else {
            return None;
        };

        // Most values are numbers. Parsing one checks it, and finds its end too.
        if let Some(max_number) = expected.max_number {
            let (number, length) = leading_digits(rest);
            if length == 0 || number > max_number.into() || rest.get(length) != Some(quote) {
                return None;
            }
            let value = Span { start: opening_quote + 1, end: opening_quote + 1 + length };
            self.tag.xml.attributes.push(Attribute::with_number(name, value, number as u32));
            return Some(value.end + 1);
        }

        let (attribute, end) = self.tag.xml.read_value(self.window, name, opening_quote).ok()?;
        if !is_plainly_valid(expected.declaration, self.tag.xml.value(&attribute, self.window)) {
            return None;
        }
        self.tag.xml.attributes.push(attribute);
        Some(end)
    }
}

/// The slot of the attribute whose name the bytes start with. The search starts at the likeliest.
///
/// An expected name includes its `=`, so `tag` is not taken for the start of `tagName`.
#[inline(always)]
fn find_slot(
    expected: &[ExpectedAttribute<'_>],
    ahead: &[u8; WIDTH],
    likeliest: usize,
) -> Option<usize> {
    // Plain loops, because the compiler leaves `position` a call.
    let (earlier, later) = expected.split_at_checked(likeliest)?;
    for (distance, attribute) in later.iter().enumerate() {
        if attribute.name.is_start_of(ahead) {
            return Some(likeliest + distance);
        }
    }
    for (slot, attribute) in earlier.iter().enumerate() {
        if attribute.name.is_start_of(ahead) {
            return Some(slot);
        }
    }
    None
}
