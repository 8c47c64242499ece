//! Text to tokens and remarks. It cannot fail: what is not EXPRESS becomes a token of its own.

use std::ops::Range;

use crate::token::{Kind, Token};
use crate::{FileId, Span};

/// A text and its tokens.
pub(crate) struct Lexed<'a> {
    pub file: FileId,
    pub text: &'a str,
    /// The last one is `EndOfFile`.
    pub tokens: Vec<Token>,
    /// Each remark, with its delimiters.
    pub remarks: Vec<Range<usize>>,
}

pub(crate) fn lex(file: FileId, text: &str) -> Lexed<'_> {
    let mut tokens = Vec::with_capacity(text.len() / 8);
    let mut remarks = Vec::new();
    let mut at = 0;
    loop {
        at += count(&text.as_bytes()[at..], |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
        if at == text.len() {
            break;
        }
        let (lexeme, length) = next(&text[at..]);
        let (start, end) = (at as u32, (at + length) as u32);
        match lexeme {
            Lexeme::Token(kind) => tokens.push(Token { kind, start, end }),
            Lexeme::Remark => remarks.push(at..at + length),
            Lexeme::Space => {}
        }
        at += length;
    }
    let end = tokens.last().map_or(0, |last| last.end);
    tokens.push(Token { kind: Kind::EndOfFile, start: end, end });
    Lexed { file, text, tokens, remarks }
}

impl<'a> Lexed<'a> {
    /// Past the last token, this is `EndOfFile`.
    pub fn kind(&self, token: usize) -> Kind {
        self.tokens.get(token).map_or(Kind::EndOfFile, |token| token.kind)
    }

    pub fn span(&self, token: usize) -> Span {
        let Token { start, end, .. } = self.tokens[token];
        Span { file: self.file, start, end }
    }

    /// The span of one or more tokens.
    pub fn span_of(&self, tokens: Range<usize>) -> Span {
        self.span(tokens.start).to(self.span(tokens.end - 1))
    }

    pub fn token_text(&self, token: usize) -> &'a str {
        &self.text[self.span(token).range()]
    }

    /// The bytes between `token` and the one before it.
    pub fn gap_before(&self, token: usize) -> Range<usize> {
        let start = token.checked_sub(1).map_or(0, |before| self.tokens[before].end as usize);
        match self.tokens[token] {
            Token { kind: Kind::EndOfFile, .. } => start..self.text.len(),
            token => start..token.start as usize,
        }
    }

    /// The remarks between `token` and the one before it.
    pub fn remarks_before(&self, token: usize) -> &[Range<usize>] {
        let gap = self.gap_before(token);
        let first_from = |at: usize| self.remarks.partition_point(|remark| remark.start < at);
        &self.remarks[first_from(gap.start)..first_from(gap.end)]
    }
}

/// Whether the token or remark `left` would read differently with `right` straight after it.
pub(crate) fn runs_into(left: &str, right: &str) -> bool {
    let joined: String = left.chars().chain(right.chars().take(3)).collect();
    !left.is_empty() && next(&joined).1 != left.len()
}

enum Lexeme {
    Token(Kind),
    Remark,
    Space,
}

/// What `text` starts with, and its length.
fn next(text: &str) -> (Lexeme, usize) {
    let bytes = text.as_bytes();
    let (kind, length) = match bytes {
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let length = count(bytes, is_word_byte);
            (Kind::of_word(&text[..length]), length)
        }
        [b'0'..=b'9', ..] => number(bytes),
        [b'-', b'-', ..] => return (Lexeme::Remark, line_length(bytes)),
        [b'(', b'*', ..] => match remark_length(bytes) {
            Some(length) => return (Lexeme::Remark, length),
            None => (Kind::UnclosedRemark, bytes.len()),
        },
        [b'\'', ..] => string(bytes),
        [b'"', rest @ ..] => match count(rest, |byte| !matches!(byte, b'"' | b'\n' | b'\r')) {
            length if rest.get(length) == Some(&b'"') => (Kind::EncodedLiteral, length + 2),
            length => (Kind::UnclosedString, length + 1),
        },
        [b'%', b'0' | b'1', ..] => {
            let digits = count(&bytes[1..], |byte| matches!(byte, b'0' | b'1'));
            (Kind::BinaryLiteral, 1 + digits)
        }
        _ => match Kind::symbol_at(bytes) {
            Some(kind) => (kind, kind.spelling().len()),
            None => {
                let first = text.chars().next().unwrap_or(' ');
                // Joined files have a byte order mark in the middle.
                if first.is_whitespace() || first == '\u{feff}' {
                    return (Lexeme::Space, first.len_utf8());
                }
                (Kind::Stray, first.len_utf8())
            }
        },
    };
    (Lexeme::Token(kind), length)
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn count(bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !is_wanted(byte)).unwrap_or(bytes.len())
}

fn line_length(bytes: &[u8]) -> usize {
    count(bytes, |byte| !matches!(byte, b'\n' | b'\r'))
}

fn number(bytes: &[u8]) -> (Kind, usize) {
    let digits_from = |at: usize| at + count(&bytes[at..], |byte| byte.is_ascii_digit());
    let whole = digits_from(0);
    let mantissa = match bytes[whole..] {
        [b'.', ..] => digits_from(whole + 1),
        _ => whole,
    };
    let length = match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_from(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(mantissa + 2),
        _ => mantissa,
    };
    if length == whole { (Kind::IntegerLiteral, length) } else { (Kind::RealLiteral, length) }
}

/// The length of the `(* *)` remark that `bytes` start with, if it is closed. Remarks nest.
pub(crate) fn remark_length(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth <= 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// A string may run over lines, but not over what is plainly code: otherwise one lost quote would
/// turn the rest of the file inside out.
fn string(bytes: &[u8]) -> (Kind, usize) {
    let mut at = 1;
    let mut passed_statement = false;
    loop {
        match &bytes[at..] {
            [b'\'', b'\'', ..] => at += 2,
            // This quote opens another string.
            [b'\'', next, ..] if passed_statement && !b" \t\r\n;,)]+".contains(next) => break,
            [b'\'', ..] => return (Kind::StringLiteral, at + 1),
            [b'\n', line @ ..] if bounds_declaration(line) => break,
            [b';', rest @ ..] => {
                passed_statement |=
                    rest[count(rest, |byte| b" \t\r".contains(&byte))..].starts_with(b"\n");
                at += 1;
            }
            [] => break,
            _ => at += 1,
        }
    }
    (Kind::UnclosedString, line_length(bytes))
}

fn bounds_declaration(line: &[u8]) -> bool {
    let line = &line[count(line, |byte| matches!(byte, b' ' | b'\t'))..];
    let word = str::from_utf8(&line[..count(line, is_word_byte)]).unwrap_or_default();
    let kind = Kind::of_word(word);
    kind.ends_declaration()
        || matches!(kind, Kind::EndConstant | Kind::EndSchema)
        || kind.declaration_end().is_some() && word == kind.spelling()
}
