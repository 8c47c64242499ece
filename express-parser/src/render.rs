//! Shows a diagnostic with the lines that it points at.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Severity, Sources, Span};

/// The most source that one snippet takes, in bytes.
const LONGEST_SNIPPET: usize = 4000;
/// What is shown on each side of a place in a longer line.
const MARGIN: usize = 50;

/// A span in a file as it was read, cut to its first line.
struct Place<'a> {
    span: Span,
    line: Range<usize>,
    /// The diagnostic's own span has none.
    label: Option<&'a str>,
}

impl Diagnostic {
    /// The message, `file:line:column`, the source lines and the help, with no final line break.
    ///
    /// Control characters are replaced and long lines are cut, so it is safe on a terminal.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group =
            Group::with_title(level.primary_title(printable(&self.message)).id(self.code));
        let labels = self.labels.iter().map(|(span, text)| place(sources, *span, Some(text)));
        let mut clusters: Vec<Vec<Place>> = vec![vec![place(sources, self.span, None)]];
        for label in labels {
            let is_near = |other: &Place| {
                other.span.file == label.span.file
                    && lines([other, &label]).len() <= LONGEST_SNIPPET
            };
            match clusters.iter_mut().find(|cluster| cluster.iter().all(is_near)) {
                Some(cluster) => cluster.push(label),
                None => clusters.push(vec![label]),
            }
        }
        for cluster in &clusters {
            group = with_snippet(group, sources, cluster);
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(printable(help)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

fn place<'a>(sources: &Sources, span: Span, label: Option<&'a str>) -> Place<'a> {
    let span = sources.origin(span);
    let text = sources.file_text(span.file);
    let at = span.start as usize;
    let start = text[..at].rfind('\n').map_or(0, |before| before + 1);
    let end = text[at..].find('\n').map_or(text.len(), |after| at + after);
    Place { span: Span { end: span.end.min(end as u32), ..span }, line: start..end, label }
}

fn lines<'a>(places: impl IntoIterator<Item = &'a Place<'a>>) -> Range<usize> {
    let lines = places.into_iter().map(|place| place.line.clone());
    lines.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}

fn with_snippet<'a>(mut group: Group<'a>, sources: &Sources, places: &[Place]) -> Group<'a> {
    let first = places[0].span;
    let (text, location) = (sources.file_text(first.file), sources.locate(first));
    let mut shown = lines(places);
    let mut path = Some(printable(location.file));
    if shown.len() > LONGEST_SNIPPET {
        let at = first.start as usize;
        let edge = |at: usize| crate::source::char_start(text, at.clamp(shown.start, shown.end));
        shown = edge(at.saturating_sub(MARGIN))..edge(at + MARGIN);
        // A snippet would count the column from where the line is cut.
        let origin = path.take().map(Origin::path);
        group = group.elements(origin.map(|origin| {
            origin.line(location.line as usize).char_column(location.column as usize)
        }));
    }
    let offset = |at: u32| printable(&text[shown.start..shown.end.min(at as usize)]).len();
    let annotations = places.iter().map(|place| {
        let range = offset(place.span.start)..offset(place.span.end);
        match place.label {
            Some(label) => AnnotationKind::Context.span(range).label(printable(label)),
            None => AnnotationKind::Primary.span(range),
        }
    });
    let first_line = sources.locate(Span { start: shown.start as u32, ..first }).line;
    let snippet = Snippet::source(printable(&text[shown.clone()]) + "\n");
    group.element(snippet.path(path).line_start(first_line as usize).annotations(annotations))
}

/// Swaps one character for one, so that columns hold.
fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\n' | '\t' => c,
        '\r' | '\x0b' | '\x0c' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(replace).collect()
}
