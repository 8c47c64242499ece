//! What a line looks like, taken alone.

use crate::FileId;
use crate::lexer::lex;
use crate::token::Kind;

/// The keyword of the schema, interface clause or declaration that starts on this line.
pub(super) fn starts(line: &str) -> Option<Kind> {
    use Kind::*;
    let lexed = lex(FileId::default(), line);
    let [first, second, third] = [0, 1, 2].map(|at| lexed.kind(at));
    // A sentence may also start with "Entity" or "Rule".
    let is_upper_case = lexed.token_text(0) == first.spelling();
    let is_start = match (first, third) {
        (Use | Reference, _) => {
            second == From && (is_upper_case || matches!(lexed.kind(3), Open | Semicolon))
        }
        (Constant, _) => is_upper_case && (second == EndOfFile || third == Colon),
        (EndSchema, _) => matches!(second, Semicolon | EndOfFile),
        _ if !second.is_name() => false,
        (Schema, Semicolon | StringLiteral)
        | (Entity, Semicolon | Abstract | Supertype | Subtype)
        | (Type, Equal)
        | (Procedure, Semicolon) => true,
        (Function | Procedure, Open | Colon) | (Rule | SubtypeConstraint, For) => {
            is_upper_case || !is_prose(line)
        }
        (Schema | Entity | Type | Function | Procedure | Rule | SubtypeConstraint, _) => {
            is_upper_case
                && (third == EndOfFile || line.trim_end().ends_with(';') && !has_sentence(line))
        }
        _ => false,
    };
    is_start.then_some(first)
}

/// A declaration's keyword, with the name left for the next line.
pub(super) fn lone_keyword(line: &str) -> Option<Kind> {
    Some(Kind::of_word(line))
        .filter(|kind| kind.declaration_end().is_some() && line == kind.spelling())
}

/// `END_ENTITY;` and its kin.
pub(super) fn is_closer(line: &str) -> bool {
    let lexed = lex(FileId::default(), line);
    (lexed.kind(0).ends_declaration() || lexed.kind(0) == Kind::EndConstant)
        && lexed.kind(1) == Kind::Semicolon
}

/// Whether the line ends a remark that began on an earlier one.
pub(super) fn closes_remark(line: &str) -> bool {
    line.strip_suffix("*)")
        .is_some_and(|rest| !rest.contains('*') || rest.ends_with(' ') && !rest.contains("(*"))
}

/// "EXPRESS specification:", in any language.
pub(super) fn is_listing_label(line: &str) -> bool {
    line.contains("EXPRESS") && line.split_whitespace().count() <= 3
}

/// A converter makes a heading of a short line of capitals, such as `WHERE`.
pub(super) fn is_code_taken_for_heading(line: &str) -> bool {
    let lexed = lex(FileId::default(), line);
    let is_clause = matches!(
        lexed.kind(0),
        Kind::Where | Kind::Derive | Kind::Inverse | Kind::Unique | Kind::Local
    );
    line.trim_end().ends_with(';') || is_clause && lexed.kind(1) == Kind::EndOfFile
}

/// A sentence, a footnote or a picture. A line that ends a statement is never one.
pub(super) fn is_prose(line: &str) -> bool {
    let lexed = lex(FileId::default(), line);
    let is_code =
        lexed.tokens.iter().any(|token| matches!(token.kind, Kind::Semicolon | Kind::Assign));
    let is_markup =
        ["<sup>", "<!--", "![", "[^"].iter().any(|start| line.trim_start().starts_with(start));
    is_markup || !is_code && has_sentence(line)
}

/// In code, no two words stand side by side unless one is a keyword.
pub(super) fn has_sentence(line: &str) -> bool {
    let lexed = lex(FileId::default(), line);
    let is_word = |at: usize| match lexed.kind(at) {
        Kind::Name => true,
        Kind::Stray => lexed.token_text(at).starts_with(char::is_alphabetic),
        _ => false,
    };
    let is_pair = |&at: &usize| is_word(at - 1) && is_word(at) && !lexed.gap_before(at).is_empty();
    (1..lexed.tokens.len()).filter(is_pair).count() >= 2
}

/// A copyright line, or the number of a standard such as `ISO 10303-41:2005(E)`.
pub(super) fn is_running_head(line: &str) -> bool {
    use Kind::*;
    let lexed = lex(FileId::default(), line);
    let kinds: Vec<Kind> = lexed.tokens.iter().map(|token| token.kind).collect();
    if kinds.iter().any(|kind| matches!(kind, Semicolon | Assign | StringLiteral)) {
        return false;
    }
    let is_copyright = |at: usize| {
        let text = lexed.token_text(at);
        text == "©"
            || at > 0
                && text.eq_ignore_ascii_case("reserved")
                && lexed.token_text(at - 1).eq_ignore_ascii_case("rights")
    };
    let is_number = |at: usize| {
        matches!(kinds[at..], [Name | Stray, IntegerLiteral, Minus | Colon, IntegerLiteral, ..])
            && lexed.token_text(at).chars().all(char::is_uppercase)
            && lexed.token_text(at).len() > 1
    };
    (0..kinds.len()).any(|at| is_copyright(at) || is_number(at))
}

/// `12`, `– 12 –` or `Page 12 of 80`.
pub(super) fn is_page_number(line: &str) -> bool {
    let line = line.trim();
    let is_dash = |c: char| matches!(c, '-' | '–' | '—');
    let number = match line.strip_prefix(is_dash).and_then(|rest| rest.strip_suffix(is_dash)) {
        Some(number) => number.trim(),
        None => line
            .strip_prefix("Page ")
            .map_or(line, |rest| rest.split(" of ").next().unwrap_or(rest)),
    };
    (1..=4).contains(&number.len()) && number.bytes().all(|byte| byte.is_ascii_digit())
}
