//! XML's character classes, positions in text, and text inside messages.

mod cursor;
mod messages;
mod syntax;

pub use self::cursor::{Cursor, position_at};
pub use self::messages::{
    alternatives, closest, is_unprintable, printable, quoted, shortened, suggestion,
};
pub use self::syntax::{
    entity, escaped, find_illegal_char, is_name_char, is_name_start, is_ncname, is_nmtoken,
    is_space, is_xml_char, join_name, push_escaped, same, split_name, trim,
};
