//! Reads what starts with `<!` or `<?`.

use fdt_xdr::text::{is_name_char, is_name_start, quoted, trim};
use memchr::memmem;

use super::stop::Stop;
use super::tree::Node;

/// The XML declaration that we write.
pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\"?>";

const INSTRUCTION: &str = "<?";
const COMMENT: &str = "<!--";
const CDATA: &str = "<![CDATA[";
const DOCTYPE: &str = "<!DOCTYPE";

const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    Declaration,
    Doctype,
    /// A comment or a processing instruction.
    Remark,
    CdataSection,
}

/// Reads the markup whose `<` is at `start`. Returns its kind and its end. The text of a CDATA
/// section is appended to `text`.
pub(crate) fn read(input: &str, start: usize, text: &mut String) -> Result<(Markup, usize), Stop> {
    let rest = &input[start..];
    if rest.starts_with(DECLARATION) {
        Ok((Markup::Declaration, start + DECLARATION.len()))
    } else if rest.starts_with(INSTRUCTION) {
        let (content, end) = read_up_to(input, start + INSTRUCTION.len(), "?>")?;
        let kind =
            kind_of_instruction(content).map_err(|problem| Stop::malformed(start, problem))?;
        Ok((kind, end))
    } else if rest.starts_with(COMMENT) {
        let (content, end) = read_up_to(input, start + COMMENT.len(), "-->")?;
        if !can_be_comment(content) {
            return Err(Stop::malformed(start, "a comment cannot hold `--`"));
        }
        Ok((Markup::Remark, end))
    } else if rest.starts_with(CDATA) {
        let (content, end) = read_up_to(input, start + CDATA.len(), "]]>")?;
        text.push_str(&with_line_feeds(content));
        Ok((Markup::CdataSection, end))
    } else if rest.starts_with(DOCTYPE) {
        Ok((Markup::Doctype, read_doctype(input, start)?))
    } else if [INSTRUCTION, COMMENT, CDATA, DOCTYPE].iter().any(|opening| opening.starts_with(rest))
    {
        Err(Stop::Incomplete)
    } else {
        Err(Stop::malformed(start, "`<!` starts no comment, CDATA section or DOCTYPE"))
    }
}

/// Returns the text from `start` up to `closing`, and where `closing` ends.
fn read_up_to<'i>(input: &'i str, start: usize, closing: &str) -> Result<(&'i str, usize), Stop> {
    let rest = &input[start..];
    let length = memmem::find(rest.as_bytes(), closing.as_bytes()).ok_or(Stop::Incomplete)?;
    Ok((&rest[..length], start + length + closing.len()))
}

/// What has this content between `<?` and `?>`, or what is wrong with it.
fn kind_of_instruction(content: &str) -> Result<Markup, String> {
    let target = content.split(WHITE_SPACE).next().unwrap_or_default();
    if can_be_target(target) {
        return Ok(Markup::Remark);
    }
    if target != "xml" {
        return Err(format!("{} cannot name a processing instruction", quoted(target)));
    }
    if !is_declaration(&content[target.len()..]) {
        let expected = "`<?xml version=\"1.0\" encoding=\"…\"?>`";
        return Err(format!("malformed XML declaration; expected {expected}"));
    }
    Ok(Markup::Declaration)
}

/// Returns the end of the DOCTYPE at `start`.
fn read_doctype(input: &str, start: usize) -> Result<usize, Stop> {
    let body_start = start + DOCTYPE.len();
    let body = &input[body_start..];
    let length = doctype_length(body).ok_or(Stop::Incomplete)?;
    if body[length..].starts_with('[') {
        return Err(Stop::malformed(
            start,
            "a DOCTYPE with declarations is not read, and its entities are not expanded; remove it",
        ));
    }
    if after_doctype_identifiers(&body[..length]) != Some("") {
        return Err(Stop::malformed(start, "malformed DOCTYPE"));
    }
    Ok(body_start + length + 1)
}

/// The length up to the first `>` or `[` that is not in quotes.
fn doctype_length(body: &str) -> Option<usize> {
    let mut rest = body;
    loop {
        rest = &rest[rest.find(['>', '[', '"', '\''])?..];
        if rest.starts_with(['>', '[']) {
            return Some(body.len() - rest.len());
        }
        (_, rest) = split_literal(rest)?;
    }
}

/// What follows the root's name and any `SYSTEM` or `PUBLIC` identifiers.
fn after_doctype_identifiers(body: &str) -> Option<&str> {
    let body = after_space(body)?;
    let (root_name, rest) = body.split_at(body.find(WHITE_SPACE).unwrap_or(body.len()));
    if !is_name(root_name) {
        return None;
    }
    let rest = trim(rest);
    if let Some(identifier) = rest.strip_prefix("SYSTEM") {
        after_identifier(identifier)
    } else if let Some(identifiers) = rest.strip_prefix("PUBLIC") {
        after_identifier(after_identifier(identifiers)?)
    } else {
        Some(rest)
    }
}

/// What follows a blank and a quoted identifier.
fn after_identifier(text: &str) -> Option<&str> {
    let (_, rest) = split_literal(after_space(text)?)?;
    Some(rest)
}

/// Whether this can stand between `<?xml` and `?>`.
fn is_declaration(mut rest: &str) -> bool {
    let Some(version) = take_setting(&mut rest, "version") else { return false };
    let encoding = take_setting(&mut rest, "encoding");
    let standalone = take_setting(&mut rest, "standalone");

    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_label_byte = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    version.strip_prefix("1.").is_some_and(is_number)
        && encoding.is_none_or(|label| !label.is_empty() && label.bytes().all(is_label_byte))
        && matches!(standalone, None | Some("yes" | "no"))
        && trim(rest).is_empty()
}

/// If `text` starts with a blank and `name="value"`, takes that off and returns the value.
fn take_setting<'t>(text: &mut &'t str, name: &str) -> Option<&'t str> {
    let after_name = after_space(text)?.strip_prefix(name)?.trim_ascii_start();
    let (value, rest) = split_literal(after_name.strip_prefix('=')?.trim_ascii_start())?;
    *text = rest;
    Some(value)
}

/// What follows the white space at the start, if there is some.
fn after_space(text: &str) -> Option<&str> {
    let rest = text.trim_ascii_start();
    if rest.len() < text.len() { Some(rest) } else { None }
}

/// The quoted value at the start, and what follows it.
fn split_literal(text: &str) -> Option<(&str, &str)> {
    match text.chars().next()? {
        quote @ ('"' | '\'') => text[1..].split_once(quote),
        _ => None,
    }
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn can_be_comment(text: &str) -> bool {
    !text.contains("--") && !text.ends_with('-')
}

/// Whether a processing instruction can have this name.
pub(super) fn can_be_target(text: &str) -> bool {
    is_name(text) && !text.eq_ignore_ascii_case("xml")
}

/// Whether it is an XML name, in which colons are allowed anywhere.
fn is_name(text: &str) -> bool {
    text.starts_with(|first| first == ':' || is_name_start(first))
        && text.chars().all(|character| character == ':' || is_name_char(character))
}

/// The node for the whole text of a [`Markup::Remark`].
pub(crate) fn remark_node(remark: &str) -> Node {
    let remark = with_line_feeds(remark);
    if let Some(comment) = remark.strip_prefix(COMMENT) {
        return Node::Comment(comment.strip_suffix("-->").unwrap_or(comment).into());
    }
    let content = remark.get(INSTRUCTION.len()..remark.len() - "?>".len()).unwrap_or_default();
    let (target, data) = content.split_once(WHITE_SPACE).unwrap_or((content, ""));
    Node::ProcessingInstruction { target: target.into(), data: data.trim_ascii_start().into() }
}
