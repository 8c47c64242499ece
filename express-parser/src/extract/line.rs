//! Takes the markup off each line of a document.

use super::shape;
use crate::FileId;
use crate::lexer::{is_word_byte, lex};
use crate::token::Kind;

#[derive(Default)]
pub(super) struct Line {
    /// Without Markdown, but with its markers.
    pub whole: String,
    /// Without its markers.
    pub text: String,
    /// It begins with `*)`.
    pub starts_code: bool,
    /// It ends with `(*`.
    pub ends_code: bool,
    pub starts_page: bool,
    pub is_heading: bool,
    pub fence: Fence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marker {
    Start,
    End,
}

/// The code fence that a line is in.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Fence {
    #[default]
    None,
    /// The line that opens or closes one.
    Edge,
    Untagged,
    Express,
    /// Tagged with another language.
    Foreign,
}

pub(super) fn read(document: &str) -> Vec<Line> {
    let mut open: Option<(&str, Fence)> = None;
    let mut lines = Vec::new();
    // In plain text a backslash is itself, as in the pattern 'a\*b'.
    let has_escapes = ["\\_", "\\*)", "(\\*"].iter().any(|escape| document.contains(escape));
    for raw in document.lines() {
        let fence = open.map_or(Fence::None, |(_, fence)| fence);
        let is_edge = match (fence_edge(raw), open) {
            (Some((run, tag)), None) => open.replace((run, tag_kind(tag))).is_none(),
            (Some((run, "")), Some((opener, _))) if run.starts_with(opener) => {
                open.take().is_some()
            }
            // The closer was lost.
            (Some((run, tag)), Some((opener, _))) if run == opener => {
                open.replace((run, tag_kind(tag))).is_some()
            }
            _ => false,
        };
        lines.push(match fence {
            _ if is_edge => Line { fence: Fence::Edge, ..Line::default() },
            Fence::Foreign => Line { fence, ..Line::default() },
            _ => line(raw, fence, has_escapes),
        });
    }
    lines
}

/// The run of backticks or tildes, and the language after it.
fn fence_edge(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let mark = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    let (run, tag) = line.split_at(line.len() - line.trim_start_matches(mark).len());
    (run.len() >= 3 && !tag.contains('`')).then_some((run, tag.trim()))
}

/// Converters tag EXPRESS with whatever it resembles, so only data and markup languages and the
/// common C-like ones count as foreign.
fn tag_kind(tag: &str) -> Fence {
    let tag = tag.to_ascii_lowercase();
    match tag.split(|c: char| !c.is_ascii_alphanumeric()).find(|word| !word.is_empty()) {
        Some("express" | "exp") => Fence::Express,
        Some(
            "xml" | "xsd" | "html" | "json" | "yaml" | "toml" | "mermaid" | "p21" | "sh" | "bash"
            | "shell" | "console" | "c" | "cpp" | "java" | "js" | "javascript" | "ts"
            | "typescript" | "python" | "rust" | "go",
        ) => Fence::Foreign,
        _ => Fence::Untagged,
    }
}

fn line(raw: &str, fence: Fence, has_escapes: bool) -> Line {
    let mut whole = raw.replace('\x0c', "");
    let mut is_heading = false;
    if fence == Fence::None {
        whole = without_bold(&whole);
        if has_escapes {
            whole = unescape(&whole);
        }
        if whole.starts_with('#') {
            whole = whole.trim_start_matches('#').to_owned();
            is_heading = !shape::is_code_taken_for_heading(&whole);
        }
    } else {
        whole = whole.replace("\\_", "_").replace("\\*)", "*)").replace("(\\*", "(*");
    }
    let after_start = strip_marker(whole.trim_start(), "*)", false);
    let body = after_start.unwrap_or(&whole);
    let before_end =
        ["(*", "(*)"].into_iter().find_map(|marker| strip_marker(body.trim_end(), marker, true));
    // In a string, or at the end of a remark such as `(* a (*) b *)`, it is no marker.
    let before_end = before_end.filter(|code| {
        lex(FileId::default(), code).tokens.iter().all(|token| token.kind != Kind::UnclosedRemark)
    });
    Line {
        text: before_end.unwrap_or(body).to_owned(),
        starts_code: after_start.is_some(),
        ends_code: before_end.is_some(),
        starts_page: raw.contains('\x0c'),
        is_heading,
        fence,
        whole,
    }
}

/// Removes `marker` from one end of `text`, whatever spaces a scan has put in it.
fn strip_marker<'a>(text: &'a str, marker: &str, at_end: bool) -> Option<&'a str> {
    if at_end {
        marker.chars().rev().try_fold(text, |rest, c| rest.trim_end().strip_suffix(c))
    } else {
        marker.chars().try_fold(text, |rest, c| rest.trim_start().strip_prefix(c))
    }
}

/// A backslash before a letter is the group qualifier, and stays.
fn unescape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        out.push(
            chars.next_if(|&next| c == '\\' && "\\_*[]<>|{}()+-.".contains(next)).unwrap_or(c),
        );
    }
    out.replace("&lt;", "<").replace("&gt;", ">").replace("&nbsp;", " ")
}

/// `**word**` loses its stars, but `a**2 + b**2` keeps them.
fn without_bold(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("**") {
        out.push_str(before);
        let opens = out.chars().next_back().is_none_or(|c| c.is_whitespace() || c == '(')
            && after.starts_with(char::is_alphabetic);
        let bold = after.split_once("**").filter(|(inside, tail)| {
            opens && !inside.ends_with(' ') && !tail.bytes().next().is_some_and(is_word_byte)
        });
        let (inside, tail) = bold.unwrap_or(("**", after));
        out.push_str(inside);
        rest = tail;
    }
    out + rest
}
