//! The names that may stand at the cursor. The editor narrows them by what is typed.

use std::collections::HashSet;

use express_parser::{Lexeme, LexemeKind, keywords, lexemes};
use express_sema::index::{Target, built_ins};
use express_sema::model::{SchemaId, Type};
use serde_json::{Value, json};

use super::hover::{attribute_type, remarks};
use super::symbols::kinds;
use crate::cursor::Cursor;

const FUNCTION: u8 = 3;
const MODULE: u8 = 9;
const KEYWORD: u8 = 14;

/// `schemas` are the names of all in the workspace, imported or not.
pub(crate) fn completion(cursor: &Cursor<'_>, schemas: &[&str]) -> Value {
    let mut list = List { cursor, items: Vec::new(), seen: HashSet::new() };
    let typed = &cursor.text[..cursor.offset];
    let stem = typed.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
    let mut tokens = lexemes(cursor.text);
    tokens.truncate(tokens.partition_point(|it| it.range.start < stem.len()));
    let around = tokens.last().filter(|it| is_inside(cursor, it)).cloned();
    tokens.retain(|it| it.kind != LexemeKind::Remark);

    match (around, &tokens[..]) {
        (Some(Lexeme { kind: LexemeKind::String, range, .. }), _) => {
            list.in_string(&stem[range.start + 1..]);
        }
        (Some(_), _) => {}
        (_, [base @ .., dot]) if cursor.is(dot, ".") => list.members(cursor.type_of(base)),
        (_, [base @ .., mark]) if cursor.is(mark, "\\") => list.groups(cursor.type_of(base)),
        (_, [.., from]) if cursor.is(from, "FROM") => {
            schemas.iter().for_each(|name| list.word(name, MODULE));
        }
        (_, [base @ .., word]) if cursor.is(word, "FOR") && is_entity(cursor, base) => {
            list.members(cursor.type_of(base));
        }
        // `1.` is on its way to being a real.
        (_, [.., number])
            if number.kind == LexemeKind::Number && number.range.end >= stem.len() => {}
        _ => match imported_schema(cursor, &tokens) {
            Some(schema) => cursor.index.visible(schema).for_each(|it| list.name(it.0, it.1)),
            None => {
                cursor.in_scope().into_iter().for_each(|it| list.name(it.0, it.1));
                built_ins().for_each(|it| list.word(&it.to_ascii_uppercase(), FUNCTION));
                keywords().for_each(|it| list.word(it, KEYWORD));
            }
        },
    }
    list.items.sort_by(|a, b| a["label"].as_str().cmp(&b["label"].as_str()));
    list.items.into()
}

/// Whether the cursor is in this string or remark, which may have no closer yet.
fn is_inside(cursor: &Cursor<'_>, token: &Lexeme) -> bool {
    let text = cursor.word(token);
    let is_closed = match token.kind {
        LexemeKind::String => text.len() > 1 && text.ends_with(['\'', '"']),
        LexemeKind::Remark => text.starts_with("(*") && text.ends_with("*)"),
        _ => return false,
    };
    cursor.offset < token.range.end + usize::from(!is_closed)
}

fn is_entity(cursor: &Cursor<'_>, tokens: &[Lexeme]) -> bool {
    matches!(cursor.meanings(tokens)[..], [Target::Type(id)] if cursor.model.entity(id).is_some())
}

/// The schema of the import list that `tokens` leave open.
fn imported_schema(cursor: &Cursor<'_>, tokens: &[Lexeme]) -> Option<SchemaId> {
    match &tokens[..cursor.opener(tokens)?] {
        [.., from, name] if cursor.is(from, "FROM") => cursor.schema_named(cursor.word(name)),
        _ => None,
    }
}

struct List<'c> {
    cursor: &'c Cursor<'c>,
    items: Vec<Value>,
    /// In lower case. The first to have a name hides the others.
    seen: HashSet<String>,
}

impl List<'_> {
    fn word(&mut self, label: &str, kind: u8) {
        if self.seen.insert(label.to_ascii_lowercase()) {
            self.items.push(json!({ "label": label, "kind": kind }));
        }
    }

    fn name(&mut self, label: &str, target: Target) {
        let Cursor { snapshot, index, model, .. } = *self.cursor;
        if !self.seen.insert(label.to_ascii_lowercase()) {
            return;
        }
        let detail = match target {
            Target::Attribute(id) => attribute_type(snapshot, index, id),
            Target::Variable(id) => model.describe(&model[id].ty),
            _ => target.sort(model).to_owned(),
        };
        let mut item = json!({ "label": label, "kind": kinds(model, target).1, "detail": detail });
        if let Some(remarks) = remarks(self.cursor, target) {
            item["documentation"] = remarks.into();
        }
        self.items.push(item);
    }

    /// The attributes of an entity or of a select's members, or the items of an enumeration.
    fn members(&mut self, ty: Option<Type>) {
        let model = self.cursor.model;
        let Some(id) = ty.and_then(|it| model.named(&it)) else { return };
        let entities = model.alternatives(id).into_iter();
        let attributes = entities.flat_map(|it| model.all_attributes(it).rev());
        for target in attributes.map(Target::Attribute).chain(Target::items(model, id)) {
            self.name(&target.name(model).text, target);
        }
    }

    /// The entities that a value of `ty` may be seen as: its supertypes and subtypes.
    fn groups(&mut self, ty: Option<Type>) {
        let model = self.cursor.model;
        let bases = ty.and_then(|it| model.named(&it)).map(|it| model.alternatives(it));
        for (name, target) in self.cursor.in_scope() {
            let Target::Type(id) = target else { continue };
            let is_related = |&base| model.inherits(base, id) || model.inherits(id, base);
            if model.entity(id).is_some()
                && bases.as_ref().is_none_or(|it| it.iter().any(is_related))
            {
                self.name(name, target);
            }
        }
    }

    /// The next part of `'SCHEMA.ENTITY.ATTRIBUTE'`, after the parts in `typed`.
    fn in_string(&mut self, typed: &str) {
        let Cursor { index, model, .. } = *self.cursor;
        let types = |schema: &str| {
            let visible =
                self.cursor.schema_named(schema).into_iter().flat_map(|it| index.visible(it));
            visible.filter(|it| matches!(it.1, Target::Type(_))).collect::<Vec<_>>()
        };
        let named = |target: Target| (target.name(model).text.as_str(), target);
        let names = match typed.split('.').collect::<Vec<_>>()[..] {
            [""] => (0..model.schemas.len() as u32)
                .map(|it| named(Target::Schema(SchemaId(it))))
                .collect(),
            [schema, ""] => types(schema),
            [schema, entity, ""] => {
                match types(schema).iter().find(|it| it.0.eq_ignore_ascii_case(entity)) {
                    Some(&(_, Target::Type(id))) => {
                        model.all_attributes(id).rev().map(Target::Attribute).map(named).collect()
                    }
                    _ => Vec::new(),
                }
            }
            _ => Vec::new(),
        };
        names.into_iter().for_each(|(name, target)| self.name(&name.to_ascii_uppercase(), target));
    }
}
