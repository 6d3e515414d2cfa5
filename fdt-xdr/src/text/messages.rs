//! Showing input in messages: escaped, shortened, and with a hint at what was meant.

use std::borrow::Cow;

use super::syntax::split_name;

/// Whether a terminal would act on the character rather than show it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with unprintable characters as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_unprintable(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

/// The start of a text that may be too long for a message.
pub fn shortened(text: &str) -> Cow<'_, str> {
    const SHOWN_CHARS: usize = 100;
    match text.char_indices().nth(SHOWN_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Input, as a message shows it.
pub fn quoted(text: &str) -> String {
    if text.is_empty() { "an empty value".into() } else { format!("`{}`", shortened(text)) }
}

/// "`a`, `b` or `c`", cut short if there are very many.
pub fn alternatives<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 20;
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    let more = names.count();
    if more > 0 {
        shown.push(format!("{more} more"));
    }
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "nothing".into(),
    }
}

/// The candidate that `name` is most likely a misspelling of. Prefixes do not count.
pub fn closest<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let name = split_name(name).1.to_lowercase();
    let near = candidates.into_iter().filter_map(|candidate| {
        let typos = count_typos(&name, split_name(candidate.as_ref()).1)?;
        Some((typos, candidate))
    });
    near.min_by_key(|(typos, _)| *typos).map(|(_, candidate)| candidate)
}

/// How many edits turn a lower-case name into the candidate, if they are few enough to be typos.
fn count_typos(name: &str, candidate: &str) -> Option<usize> {
    /// The comparison takes quadratic time, so longer names are not compared.
    const MAX_LENGTH: usize = 200;
    let tolerance = (name.len() / 3).clamp(1, 3);
    if name.len() > MAX_LENGTH || candidate.len().abs_diff(name.len()) > tolerance {
        return None;
    }
    let typos = strsim::osa_distance(name, &candidate.to_lowercase());
    (typos <= tolerance).then_some(typos)
}

/// "; did you mean `x`?", or nothing.
pub fn suggestion<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> String {
    match closest(name, candidates) {
        Some(meant) => format!("; did you mean {}?", quoted(meant.as_ref())),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_become_text() {
        assert_eq!(printable("a\x1b[2J\n\u{202E}"), "a\\u{1b}[2J\\n\\u{202e}");
    }
}
