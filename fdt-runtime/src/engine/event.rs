//! What the engine tells its consumer.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    /// The start of a child that its parent's content model names at this place.
    Declared,
    /// The start of any other element: the root, open content, or something tolerated.
    Other,
    /// Text to keep, other than the value of a text-only element.
    Text,
    /// A comment or processing instruction inside the root, if they are kept.
    Comment,
    /// The end of the innermost open element.
    End,
    /// The end of the input, or of what could be read of it.
    Done,
}
