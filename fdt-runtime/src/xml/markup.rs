//! What starts with `<!` or `<?`.

use fdt_xdr::text::{is_name_char, is_name_start, quoted, trim};
use memchr::memmem;

use super::{DECLARATION, Stop, push_checked, push_line};
use crate::{Code, Node, Options};

const OPENINGS: [&str; 4] = ["<?", "<!--", "<![CDATA[", "<!DOCTYPE"];

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    Declaration,
    Doctype,
    /// A comment or processing instruction.
    Remark,
    /// A CDATA section, whose text was appended.
    Text,
}

/// Reads the markup whose `<` is at `start`. Returns its kind and its end.
pub(crate) fn read(input: &str, start: usize, text: &mut String) -> Result<(Markup, usize), Stop> {
    let rest = &input[start..];
    if rest.starts_with(DECLARATION) {
        return Ok((Markup::Declaration, start + DECLARATION.len()));
    }
    let malformed = |message: &str| Stop::malformed(start, message);
    let Some(opening) = OPENINGS.into_iter().find(|opening| rest.starts_with(opening)) else {
        let is_cut_short = OPENINGS.iter().any(|opening| opening.starts_with(rest));
        return Err(if is_cut_short {
            Stop::Incomplete
        } else {
            malformed("`<!` starts no comment, CDATA section or DOCTYPE")
        });
    };
    let body = &rest[opening.len()..];
    let up_to = |closing: &str| {
        let length = memmem::find(body.as_bytes(), closing.as_bytes()).ok_or(Stop::Incomplete)?;
        Ok((&body[..length], start + opening.len() + length + closing.len()))
    };
    match opening {
        "<?" => {
            let (content, end) = up_to("?>")?;
            let target = content.split([' ', '\t', '\n', '\r']).next().unwrap_or_default();
            match target {
                "xml" if is_declaration(&content[target.len()..]) => Ok((Markup::Declaration, end)),
                "xml" => Err(malformed(
                    "malformed XML declaration; expected `<?xml version=\"1.0\" encoding=\"…\"?>`",
                )),
                _ if is_target(target) => Ok((Markup::Remark, end)),
                _ => Err(malformed(&format!(
                    "{} cannot name a processing instruction",
                    quoted(target)
                ))),
            }
        }
        "<!--" => match up_to("-->")? {
            (content, end) if is_comment(content) => Ok((Markup::Remark, end)),
            _ => Err(malformed("a comment cannot hold `--`")),
        },
        "<![CDATA[" => up_to("]]>").map(|(content, end)| {
            text.push_str(&with_line_feeds(content));
            (Markup::Text, end)
        }),
        _ => match body.split_at(doctype_length(body).ok_or(Stop::Incomplete)?) {
            (_, tail) if tail.starts_with('[') => Err(malformed(
                "a DOCTYPE with declarations is not read, and its entities are not expanded; remove it",
            )),
            (content, tail) if is_doctype(content) => {
                Ok((Markup::Doctype, input.len() - tail.len() + 1))
            }
            _ => Err(malformed("malformed DOCTYPE")),
        },
    }
}

/// Up to the first `>` or `[` that is not in quotes.
fn doctype_length(body: &str) -> Option<usize> {
    let mut rest = body;
    loop {
        rest = &rest[rest.find(['>', '[', '"', '\''])?..];
        if rest.starts_with(['>', '[']) {
            return Some(body.len() - rest.len());
        }
        rest = literal(rest)?.1;
    }
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn is_comment(text: &str) -> bool {
    !text.contains("--") && !text.ends_with('-')
}

/// The node of a whole [`Markup::Remark`].
pub(crate) fn node(remark: &str) -> Node {
    let remark = with_line_feeds(remark);
    if let Some(comment) = remark.strip_prefix("<!--") {
        return Node::Comment(comment.strip_suffix("-->").unwrap_or(comment).into());
    }
    let inner = remark.get(2..remark.len() - 2).unwrap_or_default();
    let (target, data) = inner.split_once([' ', '\t', '\n']).unwrap_or((inner, ""));
    Node::ProcessingInstruction { target: target.into(), data: data.trim_ascii_start().into() }
}

/// Appends a comment or processing instruction. Neither has escapes, so some text cannot be in one.
pub(crate) fn push_remark(out: &mut String, node: &Node) -> crate::Result<()> {
    let problem = match node {
        Node::Comment(text) if is_comment(text) => {
            out.extend(["<!--", text, "-->"]);
            return push_checked(&mut String::new(), text, false);
        }
        Node::Comment(_) => "a comment cannot hold `--` or end in `-`".into(),
        Node::ProcessingInstruction { target, .. } if !is_target(target) => {
            format!("{} cannot name a processing instruction", quoted(target))
        }
        Node::ProcessingInstruction { target, data } if !data.contains("?>") => {
            out.extend(["<?", target, if data.is_empty() { "" } else { " " }, data, "?>"]);
            return push_checked(&mut String::new(), data, false);
        }
        Node::ProcessingInstruction { .. } => "a processing instruction cannot hold `?>`".into(),
        _ => "only comments and processing instructions can stand outside the root".into(),
    };
    Err(crate::Error::new(Code::MalformedXml, problem))
}

/// Appends what stands before or after the root.
pub(crate) fn push_outside(
    out: &mut String,
    nodes: &[Node],
    options: &Options,
) -> crate::Result<()> {
    nodes.iter().try_for_each(|node| {
        if options.indent > 0 {
            push_line(out, 0);
        }
        push_remark(out, node)
    })
}

fn is_target(text: &str) -> bool {
    is_name(text) && !text.eq_ignore_ascii_case("xml")
}

fn is_name(text: &str) -> bool {
    text.starts_with(|c| c == ':' || is_name_start(c))
        && text.chars().all(|c| c == ':' || is_name_char(c))
}

/// What follows at least one blank.
fn after_space(text: &str) -> Option<&str> {
    Some(text.trim_ascii_start()).filter(|rest| rest.len() < text.len())
}

/// A quoted value, and what follows it.
fn literal(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    text[1..].split_once(quote)
}

fn is_declaration(mut rest: &str) -> bool {
    let mut take = |name: &str| {
        let after_name = after_space(rest)?.strip_prefix(name)?.trim_ascii_start();
        let (value, tail) = literal(after_name.strip_prefix('=')?.trim_ascii_start())?;
        rest = tail;
        Some(value)
    };
    let is_minor =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |label: &str| {
        !label.is_empty()
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    take("version").and_then(|version| version.strip_prefix("1.")).is_some_and(is_minor)
        && take("encoding").is_none_or(is_label)
        && take("standalone").is_none_or(|value| matches!(value, "yes" | "no"))
        && trim(rest).is_empty()
}

fn is_doctype(text: &str) -> bool {
    let after_identifiers = || {
        let text = after_space(text)?;
        let (name, rest) = text.split_at(text.find([' ', '\t', '\n', '\r']).unwrap_or(text.len()));
        is_name(name).then_some(())?;
        match trim(rest).split_at_checked(6) {
            Some(("SYSTEM", rest)) => Some(literal(after_space(rest)?)?.1),
            Some(("PUBLIC", rest)) => {
                Some(literal(after_space(literal(after_space(rest)?)?.1)?)?.1)
            }
            _ => Some(trim(rest)),
        }
    };
    after_identifiers() == Some("")
}
