//! Patterns in the dialect of Microsoft's ATL, translated for the regex crate.

use std::iter::Peekable;
use std::str::Chars;

use regex::{Regex, RegexBuilder};

const MAX_DEPTH: usize = 50;
const NEGATION: &str = "`!` can be translated only right after a leading `^`, or before one last character or class; use `nomatch` instead";

#[derive(Debug, Clone)]
pub(super) struct Pattern {
    pub source: String,
    required: Regex,
    /// What a leading `^!` rules out.
    forbidden: Option<Regex>,
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, String> {
        let negated = source.strip_prefix("^!");
        let mut parser = Parser {
            rest: negated.unwrap_or(source).chars().peekable(),
            depth: 0,
            has_alternatives: false,
        };
        let forbidden = negated.map(|_| parser.negated()).transpose()?;
        let required = parser.alternatives(None)?;
        Ok(match forbidden {
            None => Self { source: source.into(), required: compile(&required)?, forbidden: None },
            Some(_) if parser.has_alternatives => return Err(NEGATION.into()),
            Some(atom) => Self {
                source: source.into(),
                required: compile(&format!("^{required}"))?,
                forbidden: Some(compile(&format!("^{}", atom.text))?),
            },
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

fn literal(c: char) -> String {
    format!("\\x{{{:X}}}", u32::from(c))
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

struct Atom {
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

struct Parser<'p> {
    rest: Peekable<Chars<'p>>,
    depth: usize,
    /// Whether there is a `|` outside all groups.
    has_alternatives: bool,
}

impl Parser<'_> {
    fn alternatives(&mut self, closing: Option<char>) -> Result<String, String> {
        let mut out = String::new();
        loop {
            match self.rest.next_if(|c| matches!(c, ')' | '}' | '|' | '^' | '$' | '!')) {
                Some('|') => {
                    self.has_alternatives |= self.depth == 0;
                    out.push('|');
                }
                Some(anchor @ ('^' | '$')) => out.push(anchor),
                Some('!') => {
                    let atom = self.negated()?;
                    if !atom.is_class
                        || self.depth > 0
                        || !matches!(self.rest.peek(), None | Some('|'))
                    {
                        return Err(NEGATION.into());
                    }
                    out += &format!("(?:[^{}]|$)", atom.text);
                }
                found @ Some(_) if found == closing => return Ok(out),
                Some(bracket) => return Err(format!("`{bracket}` closes nothing")),
                None if self.rest.peek().is_some() => {
                    out += &self.atom()?.text;
                    if let Some(repetition) = self.rest.next_if(|c| matches!(c, '?' | '+' | '*')) {
                        out.push(repetition);
                        // Laziness changes what is matched, not whether.
                        self.rest.next_if_eq(&'?');
                    }
                }
                None => {
                    return closing
                        .map_or(Ok(out), |bracket| Err(format!("a `{bracket}` is missing")));
                }
            }
        }
    }

    /// What follows a `!`.
    fn negated(&mut self) -> Result<Atom, String> {
        let atom = self.atom()?;
        if matches!(self.rest.peek(), Some('?' | '+' | '*')) {
            Err(NEGATION.into())
        } else {
            Ok(atom)
        }
    }

    fn atom(&mut self) -> Result<Atom, String> {
        match self.rest.next().ok_or("it ends after `!`")? {
            '(' | '{' if self.depth >= MAX_DEPTH => {
                Err(format!("groups nest more than {MAX_DEPTH} deep"))
            }
            opening @ ('(' | '{') => {
                self.depth += 1;
                let inner = self.alternatives(Some(if opening == '(' { ')' } else { '}' }))?;
                self.depth -= 1;
                Ok(Atom::group(&inner))
            }
            '[' => self.class(),
            '.' => Ok(Atom::class("\\x00-\\x{10FFFF}")),
            '\\' => self.abbreviation(),
            c @ ('?' | '+' | '*') => Err(format!("`{c}` has nothing to repeat")),
            c @ (')' | '}' | '|' | '^' | '$' | '!') => Err(format!("`{c}` cannot be negated")),
            c => Ok(Atom::class(&literal(c))),
        }
    }

    fn escaped(&mut self) -> Result<char, String> {
        self.rest.next().ok_or_else(|| "it ends in `\\`".into())
    }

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
            other => Atom::class(
                &class_members(other)
                    .map_or_else(|| plain(other).map(literal), |members| Ok(members.into()))?,
            ),
        })
    }

    fn class(&mut self) -> Result<Atom, String> {
        let negation = self.rest.next_if_eq(&'^').map_or("", |_| "^");
        let mut members = String::new();
        loop {
            let low = match self.rest.next().ok_or("a `]` is missing")? {
                ']' if members.is_empty() => return Err("a class is empty".into()),
                ']' => return Ok(Atom::class(&[negation, &members].concat())),
                '\\' => match self.escaped()? {
                    letter if letter.is_ascii_alphanumeric() => {
                        members += class_members(letter)
                            .ok_or_else(|| format!("`\\{letter}` cannot stand in a class"))?;
                        continue;
                    }
                    other => other,
                },
                other => other,
            };
            members += &literal(low);
            let mut ahead = self.rest.clone();
            if let (Some('-'), Some(high)) =
                (ahead.next(), ahead.next().filter(|&high| high != ']'))
            {
                self.rest = ahead;
                let high = if high == '\\' { plain(self.escaped()?)? } else { high };
                if high < low {
                    return Err(format!("the range `{low}-{high}` runs backwards"));
                }
                members += &format!("-{}", literal(high));
            }
        }
    }
}

/// A character after `\` that stands for itself. A letter such as `\s` is from another dialect.
fn plain(c: char) -> Result<char, String> {
    if c.is_ascii_alphanumeric() {
        Err(format!("`\\{c}` means nothing in this dialect"))
    } else {
        Ok(c)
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
