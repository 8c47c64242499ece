//! The parser drops a declaration that has a syntax error, and that is the one being typed. This
//! gets most of it back: without the line at fault, or else up to that line.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use express_parser::visit::{NameRole, VisitMut};
use express_parser::{Diagnostic, Lexeme, LexemeKind, Sources, Span, ast, lexemes, parse};

/// In each schema. A file that is damaged throughout is not worth the time.
const MOST_DECLARATIONS: usize = 50;
const MOST_CUTS: usize = 40;
const KEYWORDS: [&str; 5] = ["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE"];
const HEAD: &str = "SCHEMA s; ";

pub(crate) fn salvaged<'s>(
    sources: &Sources,
    schemas: &'s [ast::Schema],
    faults: &[Diagnostic],
) -> Cow<'s, [ast::Schema]> {
    let mut all = Cow::Borrowed(schemas);
    for (at, schema) in schemas.iter().enumerate().filter(|(_, it)| !it.broken.is_empty()) {
        for span in broken_declarations(sources, schema).into_iter().take(MOST_DECLARATIONS) {
            let is_inside = |it: &&Diagnostic| {
                it.is_error()
                    && it.span.file == span.file
                    && (span.start + 1..=span.end).contains(&it.span.start)
            };
            let fault = faults.iter().find(is_inside).map_or(span.end, |it| it.span.start);
            let text = sources.text(span);
            let mut attempts = attempts(text, (fault - span.start) as usize).into_iter();
            if let Some(mut declaration) = attempts.find_map(|it| declaration(&it)) {
                Move { to: span, text }.declaration(&mut declaration);
                declaration.span = span;
                let schema = &mut all.to_mut()[at];
                schema.broken.retain(|it| it.span != declaration.name.span);
                schema.declarations.push(declaration);
            }
        }
    }
    all
}

/// The words of `text`, without its remarks.
pub(crate) fn tokens(text: &str) -> Vec<Lexeme> {
    let mut tokens = lexemes(text);
    tokens.retain(|it| it.kind != LexemeKind::Remark);
    tokens
}

/// Each from its keyword to its closer or, if it has none, to what comes next.
fn broken_declarations(sources: &Sources, schema: &ast::Schema) -> Vec<Span> {
    let file = schema.span.file;
    let text = sources.file_text(file);
    let tokens = tokens(text);
    let word = |at: usize| tokens.get(at).map_or("", |it| &text[it.range.clone()]);
    let start = |at: usize| tokens.get(at).map_or(text.len(), |it| it.range.start) as u32;
    let sound: HashSet<u32> = schema.declarations.iter().map(|it| it.span.start).collect();
    let names: HashSet<u32> = schema.broken.iter().map(|it| it.span.start).collect();
    let is_among = |at, words: &[&str]| words.iter().any(|it| it.eq_ignore_ascii_case(word(at)));
    let is_broken = |at: usize| names.contains(&start(at + 1)) && is_among(at, &KEYWORDS);
    let starts_another =
        |&at: &usize| is_broken(at) || sound.contains(&start(at)) || is_among(at, &["END_SCHEMA"]);
    let extent = |first: usize| {
        let next = (first + 1..tokens.len()).find(starts_another).unwrap_or(tokens.len());
        let is_closed = is_among(next - 2, &[&format!("END_{}", word(first))]);
        let end = if is_closed { tokens[next - 1].range.end as u32 } else { start(next) };
        Span { file, start: start(first), end }
    };
    (0..tokens.len()).filter(|&at| is_broken(at)).map(extent).collect()
}

/// Texts that may parse, best first. What they keep of `text` is at the same offsets.
fn attempts(text: &str, fault: usize) -> Vec<String> {
    let tokens = tokens(text);
    let line = |at: usize| {
        let start = text[..at].rfind('\n').map_or(0, |it| it + 1);
        start..text[at..].find('\n').map_or(text.len(), |it| at + it)
    };
    let without = |gone: Range<usize>| {
        [&text[..gone.start], &" ".repeat(gone.len()), &text[gone.end..]].concat()
    };
    let before = &tokens[..tokens.partition_point(|it| it.range.start < fault)];
    // An unfinished line is often found out only on the next.
    let unfinished = before.last().filter(|it| &text[it.range.clone()] != ";");
    let lines = unfinished.map(|it| it.range.start).into_iter().chain([fault]).map(line);
    let mut attempts: Vec<String> = lines.map(without).collect();

    let keyword = tokens.first().map_or("", |it| &text[it.range.clone()]).to_ascii_uppercase();
    let endings: &[&str] = match keyword.as_str() {
        "ENTITY" | "TYPE" => &[""],
        "RULE" => &["", "WHERE TRUE;"],
        _ => &["", "RETURN;", "END_LOCAL; RETURN;"],
    };
    let cuts: Vec<usize> =
        before.iter().filter(|it| &text[it.range.clone()] == ";").map(|it| it.range.end).collect();
    // The last few, and then the first few, where the variables are declared.
    let early = cuts.iter().take(MOST_CUTS.min(cuts.len().saturating_sub(MOST_CUTS))).rev();
    for &cut in cuts.iter().rev().take(MOST_CUTS).chain(early) {
        attempts.extend(endings.iter().map(|it| format!("{} {it} END_{keyword};", &text[..cut])));
    }
    attempts
}

fn declaration(text: &str) -> Option<ast::Declaration> {
    let mut sources = Sources::default();
    let file = sources.add("", format!("{HEAD}{text}\nEND_SCHEMA;"));
    let mut schema = parse(&sources, file).schemas.into_iter().next()?;
    let declaration = schema.declarations.pop().filter(|_| schema.broken.is_empty())?;
    (declaration.span.start as usize == HEAD.len()).then_some(declaration)
}

/// Moves the spans of an attempt to where `text` is in its file.
struct Move<'t> {
    to: Span,
    text: &'t str,
}

impl VisitMut for Move<'_> {
    fn name(&mut self, name: &mut ast::Name, _role: NameRole) {
        self.span(&mut name.span);
    }

    fn span(&mut self, span: &mut Span) {
        // The ending that an attempt added is not in the file.
        let moved = |at: u32| {
            let at = (at as usize - HEAD.len()).min(self.text.len());
            self.to.start + (0..=at).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0) as u32
        };
        *span = Span { file: self.to.file, start: moved(span.start), end: moved(span.end) };
    }
}
