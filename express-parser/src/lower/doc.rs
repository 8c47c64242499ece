//! Finds the remarks that describe an item.

use std::ops::Range;

use crate::lexer::{Lexed, is_word_byte};
use crate::token::Kind;

/// The remarks just above the item made of `tokens`, and those that end its last line.
pub(crate) fn doc(lexed: &Lexed, tokens: Range<usize>) -> Option<String> {
    let is_declaration = tokens.len() > 2 && lexed.kind(tokens.end - 2).ends_declaration();
    let untagged = |remarks: &[Range<usize>]| -> Vec<String> {
        let contents = remarks.iter().map(|remark| content(lexed, remark));
        contents.filter_map(|(tag, text)| tag.is_none().then_some(text)).collect()
    };
    let mut parts = untagged(above(lexed, tokens.start));
    let mut tail = untagged(trailing(lexed, tokens.end));
    if is_declaration {
        tail.retain(|text| !is_echo(text, lexed.token_text(tokens.start + 1)));
    }
    parts.append(&mut tail);
    let doc = parts.join("\n");
    doc.contains(char::is_alphanumeric).then(|| doc.trim_matches('\n').to_owned())
}

/// The bytes of the item made of `tokens`, with the remarks that belong to it.
pub(crate) fn extent(lexed: &Lexed, tokens: Range<usize>) -> Range<usize> {
    let bare = lexed.span_of(tokens.clone()).range();
    let start = above(lexed, tokens.start).first().map_or(bare.start, |remark| remark.start);
    start..trailing(lexed, tokens.end).last().map_or(bare.end, |remark| remark.end)
}

/// The remarks before `token` that no blank line parts from it, less those of the line before.
fn above<'a>(lexed: &'a Lexed, token: usize) -> &'a [Range<usize>] {
    let remarks = &lexed.remarks_before(token)[trailing(lexed, token).len()..];
    let mut next = lexed.tokens[token].start as usize;
    let is_adjacent = |remark: &&Range<usize>| {
        let breaks = lexed.text[remark.end..next].matches('\n').count();
        next = remark.start;
        breaks < 2
    };
    let adjacent = remarks.iter().rev().take_while(is_adjacent).count();
    &remarks[remarks.len() - adjacent..]
}

/// The remarks before `token` that end the line of the token before it.
fn trailing<'a>(lexed: &'a Lexed, token: usize) -> &'a [Range<usize>] {
    let remarks = lexed.remarks_before(token);
    let gap = lexed.gap_before(token);
    if token == 0 || remarks.is_empty() {
        return &[];
    }
    let line_end = match lexed.text[gap.clone()].find('\n') {
        Some(at) => gap.start + at,
        None if lexed.kind(token) == Kind::EndOfFile => gap.end,
        None => return &[],
    };
    &remarks[..remarks.partition_point(|remark| remark.start < line_end)]
}

/// `END_ENTITY; -- name` and `-- 10303-41: some_schema` only say what ends there.
fn is_echo(text: &str, name: &str) -> bool {
    let is_separator = |c: char| !u8::try_from(c).is_ok_and(is_word_byte);
    let mut words = text.rsplit(is_separator).filter(|word| !word.is_empty());
    let last = words.next().unwrap_or_default();
    let is_short = words.count() <= 4;
    is_short && (last.eq_ignore_ascii_case(name) || last.contains('_'))
}

/// A remark's tag, and its text without delimiters or indentation.
pub(super) fn content<'a>(lexed: &Lexed<'a>, remark: &Range<usize>) -> (Option<&'a str>, String) {
    let text = &lexed.text[remark.clone()];
    let body = match text.strip_prefix("--") {
        Some(body) => body,
        None => &text[2..text.len() - 2],
    };
    let is_tag = |tag: &str| tag.bytes().all(|byte| is_word_byte(byte) || byte == b'.');
    let (tag, body) = match body.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        Some((tag, rest)) if is_tag(tag) => (Some(tag), rest),
        _ => (None, body),
    };
    let lines: Vec<&str> = body.trim().lines().map(str::trim).collect();
    (tag, lines.join("\n"))
}
