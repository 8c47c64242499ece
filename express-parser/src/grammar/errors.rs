//! Words a syntax error: what was expected, where, and what was probably meant.

use super::outline::{Piece, Role};
use super::{Mismatch, Rule, Stream};
use crate::lexer::Lexed;
use crate::token::Kind;
use crate::{Diagnostic, MAX_NESTING, Span};

pub(crate) fn explain(lexed: &Lexed, piece: &Piece, mismatch: &Mismatch) -> Diagnostic {
    lexical_error(lexed, mismatch.token)
        .or_else(|| misspelt_keyword(lexed, piece, mismatch))
        .unwrap_or_else(|| unexpected_token(lexed, piece, mismatch))
}

pub(crate) fn too_nested(span: Span) -> Diagnostic {
    Diagnostic::error(
        "too-deep",
        span,
        format!("this is nested more than {MAX_NESTING} levels deep"),
    )
    .with_help("move the inner part to a declaration of its own")
}

fn lexical_error(lexed: &Lexed, token: usize) -> Option<Diagnostic> {
    let opener = |token: usize, length: u32| {
        let span = lexed.span(token);
        Span { end: span.start + length, ..span }
    };
    let unclosed_string = |token: usize| {
        Diagnostic::error("syntax", opener(token, 1), "this string is not closed on its line")
            .with_help("end it with a quote; a `'` inside a string is written `''`")
    };
    let is_long_string = |token: usize| {
        lexed.kind(token) == Kind::StringLiteral && lexed.token_text(token).contains('\n')
    };
    Some(match lexed.kind(token) {
        // The quote that seemed to close the string opens the next one.
        _ if token > 0 && is_long_string(token - 1) && lexed.gap_before(token).is_empty() => {
            unclosed_string(token - 1)
        }
        Kind::UnclosedString => unclosed_string(token),
        Kind::UnclosedRemark => {
            Diagnostic::error("syntax", opener(token, 2), "this remark is never closed")
                .with_help("end it with `*)`; remarks nest, so each `(*` inside it needs one too")
        }
        _ => return None,
    })
}

/// Tries the keywords that resemble a nearby name, and believes one that lets the parse go on.
fn misspelt_keyword(lexed: &Lexed, piece: &Piece, mismatch: &Mismatch) -> Option<Diagnostic> {
    let found = mismatch.token;
    let starts = mismatch.within.iter().rev().take(3).map(|&(_, start)| start);
    let suspects = (0..3).filter_map(|back| found.checked_sub(back)).chain(starts);
    let (token, keyword) = suspects
        .filter(|&token| piece.tokens.contains(&token) && lexed.kind(token) == Kind::Name)
        .flat_map(|token| {
            similar_keywords(lexed.token_text(token))
                .into_iter()
                .map(move |keyword| (token, keyword))
        })
        .find(|&(token, keyword)| {
            let kind = |at: usize| if at == token { keyword } else { lexed.kind(at) };
            let stream = Stream::new(piece.tokens.start, piece.tokens.clone().map(kind));
            let role = match keyword {
                Kind::EndSchema if piece.role == Role::Declaration => Role::End,
                Kind::Constant if token == piece.tokens.start => return true,
                _ => piece.role,
            };
            stream.parse(role).err().is_none_or(|next| next.token > found + 2)
        })?;
    let message = format!("{} is not a keyword", quote(lexed, token));
    let help = format!("did you mean `{}`?", keyword.spelling());
    Some(Diagnostic::error("syntax", lexed.span(token), message).with_help(help))
}

/// The closest first.
fn similar_keywords(word: &str) -> Vec<Kind> {
    let word = word.to_ascii_uppercase();
    let mut similar: Vec<(usize, Kind)> = Kind::KEYWORDS
        .iter()
        .filter(|keyword| word.len() > 1 && keyword.spelling().len().abs_diff(word.len()) <= 2)
        .map(|&keyword| (strsim::osa_distance(&word, keyword.spelling()), keyword))
        .filter(|&(distance, keyword)| distance <= if keyword.spelling().len() > 5 { 2 } else { 1 })
        .collect();
    similar.sort_by_key(|&(distance, _)| distance);
    similar.into_iter().map(|(_, keyword)| keyword).collect()
}

fn unexpected_token(lexed: &Lexed, piece: &Piece, mismatch: &Mismatch) -> Diagnostic {
    let found = mismatch.token;
    let expected = mismatch.expected.as_str();
    let innermost =
        mismatch.within.iter().rev().find_map(|&(rule, start)| Some((noun(rule)?, start)));
    let place = match (expected, innermost) {
        ("`;`", _) if found > 0 && lexed.kind(found - 1).spelling().starts_with("END") => {
            format!(" after `{}`", lexed.kind(found - 1).spelling())
        }
        ("`;`", Some((noun, _))) => format!(" after the {noun}"),
        ("`SCHEMA`", _) | (_, None) => String::new(),
        (_, Some((noun, _))) if is_closer(expected) => format!(" to close the {noun}"),
        ("an expression" | "a type" | "a name", _) if found > piece.tokens.start => {
            format!(" after {}", quote(lexed, found - 1))
        }
        (_, Some((noun, _))) => format!(" in the {noun}"),
    };
    let message = format!("expected {expected}{place}, found {}", describe(lexed, found));
    let mut error = Diagnostic::error("syntax", lexed.span(found), message);

    // What is missing from the end of a line is shown there, and not at the next line's start.
    let is_on_later_line = found > 0 && lexed.text[lexed.gap_before(found)].contains('\n');
    let belongs_above = matches!(expected, "`;`" | "`THEN`" | "`)`" | "`]`" | "`}`");
    if is_on_later_line
        && belongs_above
        && !matches!(lexed.kind(found), Kind::EndOfFile | Kind::Stray)
    {
        let before = lexed.span(found - 1);
        error.span = Span { start: before.end, ..before };
        error = error.with_label(lexed.span(found), "unexpected here");
    }
    if is_closer(expected)
        && let Some(&(_, start)) = mismatch.within.last().filter(|&&(_, start)| start < found)
    {
        error = error.with_label(lexed.span(start), "opened here");
    }
    error.help = advice(lexed, mismatch);
    error
}

fn is_closer(expected: &str) -> bool {
    matches!(expected, "`)`" | "`]`" | "`}`") || expected.starts_with("`END")
}

/// Help for the slips that other languages and word processors cause.
fn advice(lexed: &Lexed, mismatch: &Mismatch) -> Option<String> {
    use Kind::*;
    let in_parameters = matches!(mismatch.within.last(), Some((self::Rule::parameters, _)));
    let found = mismatch.token;
    let (kind, text) = (lexed.kind(found), lexed.token_text(found));
    let before = found.checked_sub(1).map(|at| lexed.kind(at));
    let after = lexed.kind(found + 1);
    let expected = mismatch.expected.as_str();
    let is_used_as_name =
        expected == "a name" && !kind.spelling().starts_with("END") || after == Colon;
    let advice = match (before, kind) {
        _ if kind.is_keyword() && is_used_as_name => {
            return Some(format!("`{}` is a reserved word and cannot be a name", kind.spelling()));
        }
        (_, End)
            if after.is_keyword()
                && Kind::of_word(&format!("END_{}", after.spelling())).is_keyword() =>
        {
            return Some(format!("did you mean `END_{}`?", after.spelling()));
        }
        (_, Equal) if expected == "`:=`" => "assignment is written `:=`",
        (Some(Equal), Equal) | (_, Assign) if matches!(expected, "an expression" | "`THEN`") => {
            "equality is written `=`"
        }
        (_, Stray) if text == "!" && after == Equal => "inequality is written `<>`",
        (_, Stray) if text == "&" => "conjunction is written `AND`",
        (_, Stray) if text == "_" => "a name starts with a letter",
        (_, Stray) if matches!(text, "‘" | "’" | "`" | "´" | "“" | "”") => {
            "strings are quoted with `'`"
        }
        (_, Stray) if !text.is_ascii() => "outside strings and remarks, EXPRESS is ASCII",
        (_, Slash) if matches!(after, Slash | Star) => "remarks are written `-- ..` or `(* .. *)`",
        (_, Star) if after == Close => "this `*)` closes no remark",
        (_, Dot) if after == IntegerLiteral => "a real starts with a digit, as in `0.5`",
        (_, Comma) if in_parameters => "parameters of different types are separated by `;`",
        (_, Derive | Inverse | Unique | Where) if expected == "`END_ENTITY`" => {
            "the clauses come once each, in the order DERIVE, INVERSE, UNIQUE, WHERE"
        }
        (_, Name | StringLiteral) if matches!(expected, "`)`" | "`]`") => {
            "is a `,` or an operator missing?"
        }
        _ if expected == "a declaration" => {
            "a schema holds ENTITY, TYPE, FUNCTION, PROCEDURE, RULE, CONSTANT, SUBTYPE_CONSTRAINT, USE and REFERENCE"
        }
        _ => return None,
    };
    Some(advice.to_owned())
}

fn describe(lexed: &Lexed, token: usize) -> String {
    match lexed.kind(token) {
        Kind::EndOfFile => "the end of the file".to_owned(),
        Kind::StringLiteral | Kind::EncodedLiteral => "a string".to_owned(),
        Kind::Stray => match lexed.token_text(token).chars().next() {
            Some(c) if c.is_ascii_graphic() => format!("`{c}`"),
            Some(c) if c.escape_debug().len() == 1 => format!("`{c}` (U+{:04X})", c as u32),
            c => format!("the character U+{:04X}", c.unwrap_or_default() as u32),
        },
        _ => quote(lexed, token),
    }
}

fn quote(lexed: &Lexed, token: usize) -> String {
    const LONGEST: usize = 80;
    let text = lexed.token_text(token);
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// What a reader calls the construct that `rule` matches.
fn noun(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::schema_head => "schema's name",
        Rule::schema_end => "schema",
        Rule::interface => "interface clause",
        Rule::interface_list | Rule::names => "list of names",
        Rule::constant => "constant",
        Rule::constants | Rule::constants_end => "CONSTANT block",
        Rule::defined_type => "type",
        Rule::aggregate_of => "aggregate type",
        Rule::bounds => "bounds",
        Rule::width => "width",
        Rule::entity => "entity",
        Rule::entity_head => "entity's head",
        Rule::subtypes => "SUPERTYPE clause",
        Rule::subtype_of => "SUBTYPE clause",
        Rule::one_of => "ONEOF list",
        Rule::subtype_constraint => "subtype constraint",
        Rule::explicit_attribute => "attribute",
        Rule::derived_attribute => "derived attribute",
        Rule::inverse_attribute => "inverse attribute",
        Rule::unique_rule => "UNIQUE rule",
        Rule::where_rule => "WHERE rule",
        Rule::function => "function",
        Rule::function_head => "function's head",
        Rule::procedure => "procedure",
        Rule::procedure_head => "procedure's head",
        Rule::global_rule => "rule",
        Rule::rule_head => "rule's head",
        Rule::parameters => "parameter list",
        Rule::locals => "LOCAL block",
        Rule::local => "local variable",
        Rule::if_statement => "IF statement",
        Rule::return_statement => "RETURN statement",
        Rule::call_statement => "procedure call",
        Rule::assignment => "assignment",
        Rule::repeat_statement => "REPEAT statement",
        Rule::repeat_head => "REPEAT's controls",
        Rule::case_statement => "CASE statement",
        Rule::compound_statement => "BEGIN block",
        Rule::alias_statement => "ALIAS statement",
        Rule::jump_statement => "statement",
        Rule::arguments => "arguments",
        Rule::parenthesized => "parentheses",
        Rule::query => "QUERY",
        Rule::aggregate => "aggregate",
        Rule::interval => "interval",
        Rule::index => "index",
        _ => return None,
    })
}
