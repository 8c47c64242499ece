//! Finds an entry's old text.

use std::ops::Range;

use crate::lexer::{Lexed, is_word_byte};
use crate::token::Kind;

/// The bytes of each occurrence of `wanted`, which has a token or more, among `tokens`.
pub(super) fn matches(lexed: &Lexed, tokens: Range<usize>, wanted: &Lexed) -> Vec<Range<usize>> {
    let length = wanted.tokens.len() - 1;
    let is_same = |at: usize, other: usize| {
        let (text, other) = (lexed.token_text(at), wanted.token_text(other));
        match lexed.kind(at) {
            Kind::StringLiteral => text == other,
            _ => text.eq_ignore_ascii_case(other),
        }
    };
    let found: Vec<Range<usize>> = tokens
        .clone()
        .filter(|&at| {
            at + length <= tokens.end && (0..length).all(|offset| is_same(at + offset, offset))
        })
        .map(|at| lexed.span_of(at..at + length).range())
        .collect();
    let is_spoilt = |at: usize| match lexed.kind(at) {
        Kind::UnclosedString | Kind::UnclosedRemark => true,
        Kind::StringLiteral => lexed.token_text(at).contains('\n'),
        _ => false,
    };
    if found.is_empty() && tokens.clone().any(is_spoilt) {
        return by_characters(lexed.text, lexed.span_of(tokens).range(), wanted.text);
    }
    found
}

fn by_characters(text: &str, within: Range<usize>, wanted: &str) -> Vec<Range<usize>> {
    let bytes = text.as_bytes();
    let wanted: Vec<u8> = wanted.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let offsets: Vec<usize> = within.filter(|&at| !bytes[at].is_ascii_whitespace()).collect();
    let splits_word = |at: usize| {
        at > 0 && at < bytes.len() && is_word_byte(bytes[at - 1]) && is_word_byte(bytes[at])
    };
    offsets
        .windows(wanted.len())
        .filter(|window| {
            window.iter().zip(&wanted).all(|(&at, byte)| bytes[at].eq_ignore_ascii_case(byte))
        })
        .map(|window| window[0]..window[window.len() - 1] + 1)
        .filter(|range| !splits_word(range.start) && !splits_word(range.end))
        .collect()
}
