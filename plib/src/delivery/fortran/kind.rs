//! What kind of statement a text is. FORTRAN reserves no word, so an assignment is tried first.

/// Clause 5.2.1 also excludes PROGRAM and BLOCK DATA, which start units.
const EXCLUDED: [&str; 15] = [
    "BACKSPACE",
    "CLOSE",
    "COMMON",
    "DATA",
    "ENDFILE",
    "ENTRY",
    "EQUIVALENCE",
    "FORMAT",
    "INQUIRE",
    "OPEN",
    "READ",
    "REWIND",
    "SAVE",
    "STOP",
    "WRITE",
];
const TYPES: [&str; 8] = [
    "INTEGER",
    "REAL",
    "DOUBLEPRECISION",
    "DOUBLECOMPLEX",
    "COMPLEX",
    "LOGICAL",
    "CHARACTER",
    "TYPE(",
];

/// A program unit, or a procedure inside one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Subroutine,
    Function,
    Module,
    /// PROGRAM or BLOCK DATA.
    Excluded(&'static str),
    /// Statements with no heading.
    Main,
}

/// A `&str` is what follows the keyword.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'t> {
    /// A typed FUNCTION is a `Declaration`, since only its place tells the two apart.
    Start(Sort, &'t str),
    End,
    Contains,
    Interface,
    EndInterface,
    Excluded(&'static str),
    Declaration {
        is_integer: bool,
        attributes: &'t str,
        entities: &'t str,
    },
    Implicit(&'t str),
    Use,
    Include,
    BlockIf,
    EndIf,
    ArithmeticIf(&'t str),
    Do(&'t str),
    /// CONTINUE or END DO.
    LoopEnd,
    GoTo(&'t str),
    Call(&'t str),
    Return(&'t str),
    Assign(&'t str),
    Print(&'t str),
    Pause,
    Other,
}

/// The kind of `text`, and the offset where that starts: after a construct's name, or after the
/// condition of a logical IF.
pub(super) fn action(text: &str) -> (usize, Kind<'_>) {
    let mut rest = text;
    if let Some(named) = after_name(rest).strip_prefix(':').filter(|it| !it.starts_with(':')) {
        rest = named;
    }
    while let Some(condition) =
        rest.strip_prefix("IF").filter(|it| it.starts_with('(') && !is_assignment(rest))
    {
        let start = text.len() - rest.len();
        rest = after_brackets(condition);
        if rest == "THEN" {
            return (start, Kind::BlockIf);
        } else if rest.starts_with(|it: char| it.is_ascii_digit()) {
            return (start, Kind::ArithmeticIf(rest));
        }
    }
    (text.len() - rest.len(), if is_assignment(rest) { Kind::Other } else { by_keyword(rest) })
}

fn by_keyword(text: &str) -> Kind<'_> {
    if let Some(name) = EXCLUDED.iter().find(|it| text.starts_with(**it)) {
        return Kind::Excluded(name);
    }
    let bare = without_prefixes(text);
    if let Some((is_integer, rest)) = after_type(bare) {
        let (attributes, entities) = rest.split_once("::").unwrap_or(("", rest));
        return Kind::Declaration { is_integer, attributes, entities };
    }
    type Make = for<'t> fn(&'t str) -> Kind<'t>;
    let keywords: [(&str, Make); 27] = [
        ("SUBROUTINE", |rest| Kind::Start(Sort::Subroutine, rest)),
        ("FUNCTION", |rest| Kind::Start(Sort::Function, rest)),
        ("PROGRAM", |rest| Kind::Start(Sort::Excluded("PROGRAM"), rest)),
        ("BLOCKDATA", |rest| Kind::Start(Sort::Excluded("BLOCK DATA"), rest)),
        ("MODULEPROCEDURE", |_| Kind::Other),
        ("MODULE", |rest| Kind::Start(Sort::Module, rest)),
        ("ENDSUBROUTINE", |_| Kind::End),
        ("ENDFUNCTION", |_| Kind::End),
        ("ENDPROGRAM", |_| Kind::End),
        ("ENDBLOCKDATA", |_| Kind::End),
        ("ENDMODULE", |_| Kind::End),
        ("ENDINTERFACE", |_| Kind::EndInterface),
        ("ENDIF", |_| Kind::EndIf),
        ("ENDDO", |_| Kind::LoopEnd),
        ("END", |rest| if rest.is_empty() { Kind::End } else { Kind::Other }),
        ("CONTAINS", |_| Kind::Contains),
        ("CONTINUE", |_| Kind::LoopEnd),
        ("INTERFACE", |_| Kind::Interface),
        ("IMPLICIT", |rest| Kind::Implicit(rest)),
        ("INCLUDE", |_| Kind::Include),
        ("USE", |_| Kind::Use),
        ("GOTO", |rest| Kind::GoTo(rest)),
        ("CALL", |rest| Kind::Call(rest)),
        ("RETURN", |rest| Kind::Return(rest)),
        ("ASSIGN", |rest| Kind::Assign(rest)),
        ("PRINT", |rest| Kind::Print(rest)),
        ("PAUSE", |_| Kind::Pause),
    ];
    let known = keywords.iter().find_map(|(word, make)| bare.strip_prefix(word).map(make));
    known.or(text.strip_prefix("DO").map(Kind::Do)).unwrap_or(Kind::Other)
}

/// `A(I)%B = 1`, but not `DO 10 I = 1, 5`.
fn is_assignment(text: &str) -> bool {
    let mut rest = after_name(text);
    loop {
        rest = match rest.as_bytes() {
            [b'(', ..] => after_brackets(rest),
            [b'%', ..] => after_name(&rest[1..]),
            [b'=', ..] => return items(rest).nth(1).is_none(),
            _ => return false,
        };
    }
}

pub(super) fn without_prefixes(mut text: &str) -> &str {
    while let Some(rest) =
        ["RECURSIVE", "PURE", "ELEMENTAL"].iter().find_map(|it| text.strip_prefix(it))
    {
        text = rest;
    }
    text
}

/// Whether the type that starts `text` is INTEGER, and what follows its kind or length.
pub(super) fn after_type(text: &str) -> Option<(bool, &str)> {
    let word = TYPES.iter().find(|it| text.starts_with(**it))?;
    let rest = &text[word.trim_end_matches('(').len()..];
    let rest = rest
        .strip_prefix('*')
        .map_or(rest, |it| it.trim_start_matches(|it: char| it.is_ascii_digit()));
    Some((*word == "INTEGER", after_brackets(rest)))
}

pub(super) fn is_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '$'
}

/// The name that `text` starts with.
pub(super) fn name(text: &str) -> &str {
    &text[..text.len() - after_name(text).len()]
}

fn after_name(text: &str) -> &str {
    text.trim_start_matches(is_word)
}

/// What follows the brackets that `text` starts with, if it starts with one.
pub(super) fn after_brackets(text: &str) -> &str {
    let mut depth = 0;
    let end = text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth <= 0
    });
    if text.starts_with('(') { end.map_or("", |at| &text[at + 1..]) } else { text }
}

/// What is in the brackets that `text` starts with.
pub(super) fn in_brackets(text: &str) -> &str {
    let whole = &text[..text.len() - after_brackets(text).len()];
    whole.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or_default()
}

/// The parts between the commas that are outside brackets.
pub(super) fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |it| {
        depth += i32::from(it == '(') - i32::from(it == ')');
        it == ',' && depth == 0
    })
}
