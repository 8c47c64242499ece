//! EXPRESS as HTML: highlighted, with its names as links.

use std::ops::Range;

use express_parser::{LexemeKind, Span, lexemes};
use express_sema::index::{Occurrence, built_ins};

use crate::html::{Text, put};
use crate::links::Page;
use crate::site::Site;

/// Whether the names that a stretch of text declares get their `id` in it. On a page, one does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Anchors {
    Here,
    Elsewhere,
}

/// The text of `span`, less the indentation of its first line.
pub(crate) fn linked(out: &mut String, site: &Site<'_>, page: &Page, span: Span, anchors: Anchors) {
    let before = &site.sources.file_text(span.file).as_bytes()[..span.start as usize];
    let indent = before.iter().rev().take_while(|it| matches!(it, b' ' | b'\t')).count();
    let text = site.sources.text(span);
    let mut names = site.index.within(span);
    let mut link = |out: &mut String, range: Range<usize>| {
        let mut at = range.start;
        while let [name, rest @ ..] = names
            && ((name.span.start - span.start) as usize) < range.end
        {
            let start = (name.span.start - span.start) as usize;
            let end = ((name.span.end - span.start) as usize).min(range.end);
            // Of several meanings, a redeclaration's own name is the one that needs its `id`.
            let same = names.iter().take_while(|it| it.span == name.span);
            let declared = same.clone().find(|it| it.target.name(site.model).span == it.span);
            if start >= at {
                put!(out, "{}", Text(&text[at..start]));
                let id = declared.filter(|_| anchors == Anchors::Here);
                let used = same.clone().find(|&it| Some(it) != declared).unwrap_or(name);
                anchor(out, site, page, id, used, &text[start..end]);
                at = end;
            }
            names = rest;
        }
        put!(out, "{}", Text(&text[at..range.end]));
        at > range.start
    };
    highlight(out, text, indent, &mut link);
}

/// Text that is in no schema, such as what an amendment took out.
pub(crate) fn plain(out: &mut String, text: &str) {
    highlight(out, text, 0, &mut |out, range| {
        put!(out, "{}", Text(&text[range]));
        false
    });
}

fn anchor(
    out: &mut String,
    site: &Site<'_>,
    page: &Page,
    declared: Option<&Occurrence>,
    used: &Occurrence,
    text: &str,
) {
    out.push_str("<a");
    if let Some(id) = declared.and_then(|it| site.links.anchor(it.target)) {
        put!(out, " id=\"{id}\"");
    }
    if used.target.header(site.model).is_none() {
        out.push_str(" class=\"m\"");
    }
    put!(out, " href=\"{}\">{}</a>", site.links.href(Some(page), used.target), Text(text));
}

/// `link` writes a range of the text, and says whether it found a name there.
fn highlight(
    out: &mut String,
    text: &str,
    indent: usize,
    link: &mut dyn FnMut(&mut String, Range<usize>) -> bool,
) {
    let mut at = 0;
    for lexeme in lexemes(text) {
        space(out, &text[at..lexeme.range.start], indent);
        at = lexeme.range.end;
        let (word, start) = (&text[lexeme.range.clone()], out.len());
        let is_linked = link(out, lexeme.range);
        let class = match lexeme.kind {
            LexemeKind::String => "s",
            _ if is_linked => continue,
            LexemeKind::Keyword => "k",
            LexemeKind::Number => "n",
            LexemeKind::Remark => "r",
            LexemeKind::Name if built_ins().any(|it| it.eq_ignore_ascii_case(word)) => "k",
            _ => continue,
        };
        out.insert_str(start, &format!("<span class=\"{class}\">"));
        out.push_str("</span>");
    }
}

fn space(out: &mut String, gap: &str, indent: usize) {
    for (number, line) in gap.split('\n').enumerate() {
        let skipped = if number == 0 { 0 } else { indent };
        out.extend((number > 0).then_some('\n'));
        out.extend(line.chars().skip(skipped).map(|it| if it == '\t' { it } else { ' ' }));
    }
}
