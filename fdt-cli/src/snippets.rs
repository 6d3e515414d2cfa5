//! Diagnostics for people, each with the line of its source and carets under the fault.

use std::collections::BTreeMap;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use fdt_runtime::{Code, Diagnostic, Position};
use fdt_xdr::text::printable;

use crate::advice;
use crate::excerpt::{Excerpt, excerpts};
use crate::input::Input;
use crate::terminal::error_width;

/// The width for a pipe or a file. It is wide enough that the renderer cuts no excerpt.
const WIDTH_WITHOUT_TERMINAL: usize = 400;

/// Where a diagnostic is, as far as that is known.
enum Site<'e> {
    Unknown,
    File { name: String },
    Line { name: String, position: Position, excerpt: Option<&'e Excerpt> },
}

impl<'e> Site<'e> {
    fn of(
        diagnostic: &Diagnostic,
        source: Option<&Input>,
        excerpts: &'e BTreeMap<Position, Excerpt>,
    ) -> Self {
        let Some(source) = source else { return Self::Unknown };
        let Some(position) = diagnostic.position else {
            return Self::File { name: printable(&source.name()).into_owned() };
        };

        let location = source.locate(position);
        let name = printable(&location.file).into_owned();
        if diagnostic.code == Code::TooManyDiagnostics {
            return Self::File { name };
        }
        Self::Line { name, position: location.position, excerpt: excerpts.get(&position) }
    }
}

/// The diagnostics that name no file are about `input`.
pub fn render(diagnostics: &[Diagnostic], input: Option<&Input>) -> String {
    let mut rendered = Vec::new();
    for same_file in diagnostics.chunk_by(|left, right| left.file == right.file) {
        let named_file = same_file[0].file.as_ref().map(Input::new);
        let source = named_file.as_ref().or(input);
        let positions = same_file.iter().filter_map(|diagnostic| diagnostic.position);
        let excerpts = match source {
            Some(source) => excerpts(source.reopen(), positions),
            None => BTreeMap::new(),
        };
        let start = source.map(Input::start);

        let mut given_advice = Vec::new();
        for diagnostic in same_file {
            let mut help =
                start.as_ref().and_then(|start| advice::for_diagnostic(diagnostic, start));
            // Once for each file is enough.
            if given_advice.contains(&help) {
                help = None;
            } else {
                given_advice.push(help);
            }
            rendered.push(render_one(diagnostic, &Site::of(diagnostic, source, &excerpts), help));
        }
    }
    rendered.join("\n\n") + "\n"
}

fn render_one(diagnostic: &Diagnostic, site: &Site<'_>, help: Option<&str>) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.as_str());
    let mut group = with_site(Group::with_title(title), site);
    if !diagnostic.path.is_empty() {
        group = group.element(Level::NOTE.message(format!("at {}", printable(&diagnostic.path))));
    }
    if let Some(help) = help {
        group = group.element(Level::HELP.message(help));
    }

    let width = error_width().unwrap_or(WIDTH_WITHOUT_TERMINAL);
    let rendered = Renderer::styled().term_width(width).render(&[group]);
    match site {
        Site::Line { name, position, excerpt: Some(excerpt) } => {
            with_true_column(&rendered, name, *position, excerpt)
        }
        _ => rendered,
    }
}

fn with_site<'a>(group: Group<'a>, site: &'a Site<'_>) -> Group<'a> {
    match site {
        Site::Unknown => group,
        Site::File { name } => group.element(Origin::path(name)),
        Site::Line { name, position, excerpt: None } => {
            let origin = Origin::path(name).line(position.line as usize);
            group.element(origin.char_column(position.column as usize))
        }
        Site::Line { name, position, excerpt: Some(excerpt) } => {
            let carets = AnnotationKind::Primary.span(excerpt.span.clone());
            let snippet = Snippet::source(&excerpt.text).path(name.as_str());
            group.element(snippet.line_start(position.line as usize).annotation(carets))
        }
    }
}

/// The renderer counts the column within the excerpt, which may be the middle of a long line.
fn with_true_column(rendered: &str, file: &str, position: Position, excerpt: &Excerpt) -> String {
    let Position { line, column } = position;
    let column_in_excerpt = excerpt.text[..excerpt.span.start].chars().count() + 1;
    let wrong_place = format!("{file}:{line}:{column_in_excerpt}\n");
    rendered.replacen(&wrong_place, &format!("{file}:{line}:{column}\n"), 1)
}
