//! The words of a text, for highlighting and for editors.

use std::ops::Range;

use crate::FileId;
use crate::lexer::lex;
use crate::token::Kind;

/// One word, literal, symbol or remark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lexeme {
    /// What it is.
    pub kind: LexemeKind,
    /// Its bytes in the text.
    pub range: Range<usize>,
}

/// What a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LexemeKind {
    /// A reserved word.
    Keyword,
    /// Any other word, the built-in functions included.
    Name,
    /// An integer, a real or a binary.
    Number,
    /// A string with its quotes, or one that is not closed.
    String,
    /// A remark with its delimiters, or one that is not closed.
    Remark,
    /// Punctuation, or a character that is not EXPRESS.
    Symbol,
}

/// All of `text` but its white space, in order. The text need not parse.
pub fn lexemes(text: &str) -> Vec<Lexeme> {
    let lexed = lex(FileId::default(), text);
    let mut remarks = lexed.remarks.into_iter().peekable();
    let mut lexemes = Vec::with_capacity(lexed.tokens.len());
    let remark = |range| Lexeme { kind: LexemeKind::Remark, range };
    for token in lexed.tokens.iter().filter(|it| it.kind != Kind::EndOfFile) {
        let range = token.start as usize..token.end as usize;
        while let Some(before) = remarks.next_if(|it| it.start < range.start) {
            lexemes.push(remark(before));
        }
        lexemes.push(Lexeme { kind: class(token.kind), range });
    }
    lexemes.extend(remarks.map(remark));
    lexemes
}

/// The reserved words, in upper case.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    Kind::KEYWORDS.iter().map(|kind| kind.spelling())
}

fn class(kind: Kind) -> LexemeKind {
    match kind {
        Kind::Name => LexemeKind::Name,
        Kind::IntegerLiteral | Kind::RealLiteral | Kind::BinaryLiteral => LexemeKind::Number,
        Kind::StringLiteral | Kind::EncodedLiteral | Kind::UnclosedString => LexemeKind::String,
        Kind::UnclosedRemark => LexemeKind::Remark,
        _ if kind.is_keyword() => LexemeKind::Keyword,
        _ => LexemeKind::Symbol,
    }
}
