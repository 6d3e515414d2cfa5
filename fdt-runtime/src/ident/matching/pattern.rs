//! Patterns in the dialect of Microsoft's ATL, translated for the regex crate.
//!
//! The dialect differs from the usual one in three ways. `{…}` is a group and not a count, the
//! letters after `\` have other meanings, and `!` negates what follows it. The regex crate cannot
//! look ahead, so only two uses of `!` are translated.

use std::iter::Peekable;
use std::str::Chars;

use regex::{Regex, RegexBuilder};

/// How deep groups may nest. The parser recurses for each.
const MAX_DEPTH: usize = 50;
const UNSUPPORTED_NEGATION: &str = "`!` can be translated only right after a leading `^`, or before one last character or class; use `nomatch` instead";

#[derive(Debug, Clone)]
pub(super) struct Pattern {
    pub source: String,
    required: Regex,
    /// What a leading `^!` rules out.
    forbidden: Option<Regex>,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, String> {
        let Some(after_negation) = source.strip_prefix("^!") else {
            let required = Parser::new(source).alternatives(None)?;
            return Ok(Self {
                source: source.into(),
                required: compile(&required)?,
                forbidden: None,
            });
        };

        let mut parser = Parser::new(after_negation);
        let forbidden = parser.negated_atom()?;
        let required = parser.alternatives(None)?;
        if parser.has_alternatives {
            return Err(UNSUPPORTED_NEGATION.into());
        }
        Ok(Self {
            source: source.into(),
            required: compile(&format!("^{required}"))?,
            forbidden: Some(compile(&format!("^{}", forbidden.text))?),
        })
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.required.is_match(text)
            && !self.forbidden.as_ref().is_some_and(|forbidden| forbidden.is_match(text))
    }
}

fn compile(pattern: &str) -> Result<Regex, String> {
    RegexBuilder::new(pattern)
        .dot_matches_new_line(true)
        .build()
        .map_err(|_| "it is too large".into())
}

/// A character, escaped so that it means itself anywhere in a regex.
fn literal(character: char) -> String {
    format!("\\x{{{:X}}}", u32::from(character))
}

fn is_repetition(character: &char) -> bool {
    matches!(character, '?' | '+' | '*')
}

/// Whether a character has a meaning of its own, and starts no atom.
fn is_operator(character: &char) -> bool {
    matches!(character, ')' | '}' | '|' | '^' | '$' | '!')
}

/// The members of the class that a letter after `\` stands for.
fn class_members(letter: char) -> Option<&'static str> {
    Some(match letter {
        'a' => "a-zA-Z0-9",
        'b' => " \\t",
        'c' => "a-zA-Z",
        'd' => "0-9",
        'h' => "0-9a-fA-F",
        _ => return None,
    })
}

/// What can be repeated or negated: a character, a class or a group.
struct Atom {
    /// In the syntax of the regex crate.
    text: String,
    /// Whether it matches exactly one character.
    is_class: bool,
}

impl Atom {
    fn class(members: &str) -> Self {
        Self { text: format!("[{members}]"), is_class: true }
    }

    fn group(inner: &str) -> Self {
        Self { text: format!("(?:{inner})"), is_class: false }
    }
}

/// Reads a pattern, and returns each piece in the syntax of the regex crate.
struct Parser<'p> {
    rest: Peekable<Chars<'p>>,
    /// How many groups are open.
    depth: usize,
    /// Whether there is a `|` outside all groups.
    has_alternatives: bool,
}

impl<'p> Parser<'p> {
    fn new(source: &'p str) -> Self {
        Self { rest: source.chars().peekable(), depth: 0, has_alternatives: false }
    }

    /// Reads up to and including the `closing` bracket, or without one to the end of the pattern.
    fn alternatives(&mut self, closing: Option<char>) -> Result<String, String> {
        let mut regex = String::new();
        while self.rest.peek().is_some() {
            match self.rest.next_if(is_operator) {
                None => regex += &self.repeated_atom()?,
                Some('|') => {
                    self.has_alternatives |= self.depth == 0;
                    regex.push('|');
                }
                Some(anchor @ ('^' | '$')) => regex.push(anchor),
                Some('!') => regex += &self.final_negation()?,
                Some(bracket) if Some(bracket) == closing => return Ok(regex),
                Some(bracket) => return Err(format!("`{bracket}` closes nothing")),
            }
        }
        match closing {
            Some(bracket) => Err(format!("a `{bracket}` is missing")),
            None => Ok(regex),
        }
    }

    /// An atom, with the `?`, `+` or `*` after it if there is one.
    fn repeated_atom(&mut self) -> Result<String, String> {
        let mut regex = self.atom()?.text;
        if let Some(repetition) = self.rest.next_if(is_repetition) {
            regex.push(repetition);
            // A further `?` makes it lazy, which changes what is matched but not whether.
            self.rest.next_if_eq(&'?');
        }
        Ok(regex)
    }

    /// What follows a `!` that does not lead the pattern. If nothing comes after it, "not followed
    /// by `x`" is the same as "followed by another character, or by the end".
    fn final_negation(&mut self) -> Result<String, String> {
        let atom = self.negated_atom()?;
        let is_last = self.depth == 0 && matches!(self.rest.peek(), None | Some('|'));
        if !atom.is_class || !is_last {
            return Err(UNSUPPORTED_NEGATION.into());
        }
        Ok(format!("(?:[^{}]|$)", atom.text))
    }

    /// The atom after a `!`, which must not be repeated.
    fn negated_atom(&mut self) -> Result<Atom, String> {
        let atom = self.atom()?;
        if self.rest.peek().is_some_and(is_repetition) {
            return Err(UNSUPPORTED_NEGATION.into());
        }
        Ok(atom)
    }

    /// Only after a `!` can this meet an operator or the end of the pattern.
    fn atom(&mut self) -> Result<Atom, String> {
        match self.rest.next().ok_or("it ends after `!`")? {
            '(' => self.group(')'),
            '{' => self.group('}'),
            '[' => self.class(),
            '.' => Ok(Atom::class("\\x00-\\x{10FFFF}")),
            '\\' => self.abbreviation(),
            sign if is_repetition(&sign) => Err(format!("`{sign}` has nothing to repeat")),
            sign if is_operator(&sign) => Err(format!("`{sign}` cannot be negated")),
            character => Ok(Atom::class(&literal(character))),
        }
    }

    fn group(&mut self, closing: char) -> Result<Atom, String> {
        if self.depth >= MAX_DEPTH {
            return Err(format!("groups nest more than {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let inner = self.alternatives(Some(closing))?;
        self.depth -= 1;
        Ok(Atom::group(&inner))
    }

    /// The character after a `\`.
    fn escaped(&mut self) -> Result<char, String> {
        self.rest.next().ok_or_else(|| "it ends in `\\`".into())
    }

    /// What a `\` outside a class starts.
    fn abbreviation(&mut self) -> Result<Atom, String> {
        Ok(match self.escaped()? {
            'n' => Atom::group("\\r\\n|\\r|\\n"),
            'q' => Atom::group("\"[^\"]*\"|'[^']*'"),
            'w' => Atom::group("[a-zA-Z]+"),
            'z' => Atom::group("[0-9]+"),
            digit @ '0'..='9' => {
                return Err(format!(
                    "the back reference `\\{digit}` cannot be matched in linear time"
                ));
            }
            other => match class_members(other) {
                Some(members) => Atom::class(members),
                None => Atom::class(&literal(escaped_sign(other)?)),
            },
        })
    }

    /// What follows a `[`.
    fn class(&mut self) -> Result<Atom, String> {
        let negation = if self.rest.next_if_eq(&'^').is_some() { "^" } else { "" };
        let mut members = String::new();
        loop {
            match self.rest.next().ok_or("a `]` is missing")? {
                ']' if members.is_empty() => return Err("a class is empty".into()),
                ']' => return Ok(Atom::class(&format!("{negation}{members}"))),
                '\\' => match self.escaped()? {
                    letter if letter.is_ascii_alphanumeric() => {
                        members += class_members(letter)
                            .ok_or_else(|| format!("`\\{letter}` cannot stand in a class"))?;
                    }
                    sign => members += &self.character_or_range(sign)?,
                },
                character => members += &self.character_or_range(character)?,
            }
        }
    }

    /// In a class, the range that starts with this character, or else the character alone.
    fn character_or_range(&mut self, low: char) -> Result<String, String> {
        // A `-` just before the `]` stands for itself.
        let mut ahead = self.rest.clone();
        let high = match (ahead.next(), ahead.next()) {
            (Some('-'), Some(high)) if high != ']' => high,
            _ => return Ok(literal(low)),
        };
        self.rest = ahead;

        let high = if high == '\\' { escaped_sign(self.escaped()?)? } else { high };
        if high < low {
            return Err(format!("the range `{low}-{high}` runs backwards"));
        }
        Ok(format!("{}-{}", literal(low), literal(high)))
    }
}

/// A character after `\` that stands for itself. A letter such as `\s` is from another dialect.
fn escaped_sign(character: char) -> Result<char, String> {
    if character.is_ascii_alphanumeric() {
        Err(format!("`\\{character}` means nothing in this dialect"))
    } else {
        Ok(character)
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn the_dialect_means_what_atl_means() {
        for (pattern, fits, misses) in [
            ("2", "123", "13"),
            ("^a.c$", "a\nc", "xabc"),
            (r"^\a\b\c\d\h$", "7 x1F", "7 x1G"),
            (r"^\w\z$", "Pump12", "Pump_12"),
            (r"^\q$", "'a b'", "'a b\""),
            (r"a\nb", "a\r\nb", "anb"),
            ("^a{2}$", "a2", "aa"),
            ("^{ab|c}+?$", "abcab", "abb"),
            (r"^[^a-c\d][a&&b-]$", "x-", "1&"),
            (r"^1\.\+$", "1.+", "1x+"),
            ("a!b", "abac", "abab"),
            ("a![bc]", "a", "ac"),
            ("^!(Demo).*1$", "Real1", "Demo1"),
        ] {
            let compiled = Pattern::new(pattern).unwrap();
            assert!(compiled.is_match(fits), "{pattern} {fits}");
            assert!(!compiled.is_match(misses), "{pattern} {misses}");
        }
    }

    #[test]
    fn what_cannot_be_translated_is_refused() {
        let deep = "(".repeat(100_000);
        for pattern in [
            "(a", "a)", "{a)", "[a", "[]", "[z-a]", "*a", "a**", "^*", "a\\", r"{a}\0", r"\s",
            r"[\w]", "a!bc", "(a!b)c", "^!a|b", "a!", "(?i)a", &deep,
        ] {
            assert!(Pattern::new(pattern).is_err(), "{pattern:.20}");
        }
    }
}
