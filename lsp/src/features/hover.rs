//! What a name is, with its remarks; for an entity, also all that it inherits.

use express_parser::{LexemeKind, Span, lexemes};
use express_sema::index::{Index, Target, members};
use express_sema::model::{AlgorithmKind, AttributeId, AttributeKind, TypeId};
use serde_json::{Value, json};

use crate::cursor::Cursor;
use crate::snapshot::Snapshot;

/// A select may list hundreds of members.
const LONGEST_DECLARATION: usize = 1200;

pub(crate) fn hover(cursor: &Cursor<'_>, as_markdown: bool) -> Value {
    let Some((span, targets)) = cursor.name() else { return Value::Null };
    let declared_here = targets.iter().find(|it| it.name(cursor.model).span == span);
    let Some(&target) = declared_here.or(targets.first()) else { return Value::Null };
    let (code, remarks) = (code(cursor, target), remarks(cursor, target).unwrap_or_default());
    let (kind, value) = match as_markdown {
        true => {
            let longest_run = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            ("markdown", format!("{fence}express\n{code}\n{fence}\n\n{}", escaped(remarks)))
        }
        false => ("plaintext", format!("{code}\n\n{remarks}")),
    };
    let contents = json!({ "kind": kind, "value": value.trim_end() });
    json!({ "contents": contents, "range": cursor.snapshot.range(span) })
}

pub(super) fn remarks<'s>(cursor: &Cursor<'s>, target: Target) -> Option<&'s str> {
    let model = cursor.model;
    match target {
        Target::Schema(id) => model[id].doc.as_deref(),
        Target::Attribute(id) => {
            model[id].doc.as_deref().or(model[model.origin(id)].doc.as_deref())
        }
        _ => target.header(model)?.doc.as_deref(),
    }
}

/// `OPTIONAL LIST [1:?] OF label`.
pub(super) fn attribute_type(snapshot: &Snapshot, index: &Index, id: AttributeId) -> String {
    let is_optional = matches!(index.model()[id].kind, AttributeKind::Explicit { optional: true });
    let optional = if is_optional { "OPTIONAL " } else { "" };
    format!("{optional}{}", one_line(snapshot.sources.text(index.written_type(id))))
}

fn code(cursor: &Cursor<'_>, target: Target) -> String {
    let (model, name) = (cursor.model, &target.name(cursor.model).text);
    let text = |span: Span| cursor.snapshot.sources.text(span);
    match target {
        Target::Type(id) if model.entity(id).is_some() => entity(cursor, id),
        Target::Type(id) => one_line(head(text(model[id].header.span))),
        Target::Constant(id) => one_line(text(model[id].header.span)),
        Target::Algorithm(id) => {
            let head = one_line(head(text(model[id].header.span)));
            match &model[id].kind {
                AlgorithmKind::Rule { .. } => head + " -- a global rule",
                _ => head,
            }
        }
        Target::Attribute(id) => {
            let owner = &model[model[id].owner].header.name.text;
            let declaration = match model[id].kind {
                AttributeKind::Explicit { .. } => {
                    format!("{name} : {};", attribute_type(cursor.snapshot, cursor.index, id))
                }
                AttributeKind::Derived(_) => format!("DERIVE {}", one_line(text(model[id].span))),
                AttributeKind::Inverse { .. } => {
                    format!("INVERSE {}", one_line(text(model[id].span)))
                }
            };
            format!("{declaration} -- in {owner}")
        }
        Target::Variable(id) => format!("{name} : {}", model.describe(&model[id].ty)),
        Target::Item(id, _) => format!("{}.{name}", model[id].header.name.text),
        _ => format!("SCHEMA {name};"),
    }
}

/// As if it declared all its attributes itself, with those of a Part 21 file numbered.
fn entity(cursor: &Cursor<'_>, id: TypeId) -> String {
    let model = cursor.model;
    let name = |id: TypeId| model[id].header.name.text.as_str();
    let mut code = format!("ENTITY {}", name(id));
    if let Some(entity) = model.entity(id) {
        let supertypes: Vec<&str> = entity.supertypes.iter().map(|&it| name(it)).collect();
        code += if entity.is_abstract { " ABSTRACT" } else { "" };
        if !supertypes.is_empty() {
            code += &format!(" SUBTYPE OF ({})", supertypes.join(", "));
        }
    }
    code += ";";
    for member in members(model, id) {
        let attribute = &model[member.narrowest];
        let mut note = match (member.position, &attribute.kind) {
            (Some(at), AttributeKind::Explicit { .. }) => at.to_string(),
            (Some(at), _) => format!("{at}, derived: written *"),
            (None, AttributeKind::Inverse { .. }) => "inverse".to_owned(),
            (None, _) => "derived".to_owned(),
        };
        if model[member.origin].owner != id {
            note += &format!(", from {}", name(model[member.origin].owner));
        }
        let ty = attribute_type(cursor.snapshot, cursor.index, member.narrowest);
        code += &format!("\n  {} : {ty}; -- {note}", attribute.name.text);
    }
    code
}

/// Up to the first `;` outside brackets.
fn head(text: &str) -> &str {
    let mut depth = 0;
    for lexeme in lexemes(text) {
        match &text[lexeme.range.clone()] {
            "(" => depth += 1,
            ")" => depth -= 1,
            ";" if depth <= 0 => return &text[..lexeme.range.end],
            _ => {}
        }
    }
    text
}

fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for lexeme in lexemes(text).into_iter().filter(|it| it.kind != LexemeKind::Remark) {
        if line.len() > LONGEST_DECLARATION {
            return line + " ..";
        }
        let word = &text[lexeme.range.clone()];
        if lexeme.range.start > end && !line.is_empty() && !line.ends_with('(') && word != ")" {
            line.push(' ');
        }
        line += word;
        end = lexeme.range.end;
    }
    line
}

/// A remark is text, and not Markdown. A `_` inside a word marks nothing, and is left to be read.
fn escaped(remark: &str) -> String {
    let characters: Vec<char> = remark.chars().collect();
    let is_word = |at: Option<usize>| {
        at.and_then(|at| characters.get(at)).is_some_and(|it| it.is_alphanumeric())
    };
    let mut text = String::new();
    for (at, &character) in characters.iter().enumerate() {
        let is_markup = match character {
            '_' => !(is_word(at.checked_sub(1)) && is_word(Some(at + 1))),
            '#' | '-' | '+' | '=' | '>' => at == 0 || characters[at - 1] == '\n',
            _ => "\\`*[]<&~|".contains(character),
        };
        text.extend(is_markup.then_some('\\'));
        text.push(character);
    }
    text
}
