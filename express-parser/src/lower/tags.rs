//! Remark tags: `(*"entity.attribute" text *)` describes what it names, wherever it stands.

use std::collections::HashMap;

use super::doc::content;
use crate::ast::{Declaration, DeclarationKind, Name, Schema, WhereRule};
use crate::lexer::Lexed;

/// A tag that names nothing leaves an ordinary remark, as the standard says.
pub(crate) fn attach_tagged_remarks(lexed: &Lexed, schemas: &mut [Schema]) {
    let mut by_name: HashMap<usize, HashMap<String, usize>> = HashMap::new();
    for remark in
        lexed.remarks.iter().filter(|remark| lexed.text[remark.start + 2..].starts_with('"'))
    {
        let (Some(tag), text) = content(lexed, remark) else { continue };
        let (tag, at) = (tag.to_ascii_lowercase(), remark.start as u32);
        let position = schemas.partition_point(|schema| schema.span.start <= at).saturating_sub(1);
        let Some(schema) = schemas.get_mut(position) else { return };
        let declarations = &mut schema.declarations;
        let by_name = by_name.entry(position).or_insert_with(|| {
            declarations.iter().map(|declaration| declaration.name.key.clone()).zip(0..).collect()
        });
        let around = declarations.partition_point(|declaration| declaration.span.end <= at);
        let is_own_member = declarations
            .get_mut(around)
            .is_some_and(|around| around.span.start <= at && member(around, &tag).is_some());
        let path: Vec<&str> = tag.split('.').collect();
        let doc = match path.strip_prefix(&[schema.name.key.as_str()]).unwrap_or(&path) {
            _ if is_own_member => member(&mut declarations[around], &tag),
            [] => Some(&mut schema.doc),
            [name] => by_name.get(*name).map(|&index| &mut declarations[index].doc),
            [name, inner] => {
                by_name.get(*name).and_then(|&index| member(&mut declarations[index], inner))
            }
            _ => None,
        };
        match doc {
            Some(Some(doc)) => doc.extend(["\n", &text]),
            Some(doc) => *doc = Some(text),
            None => {}
        }
    }
}

/// The doc of an attribute or a rule.
fn member<'a>(declaration: &'a mut Declaration, key: &str) -> Option<&'a mut Option<String>> {
    let mut members: Vec<(Option<&Name>, &mut Option<String>)> = Vec::new();
    let where_rules: &mut [WhereRule] = match &mut declaration.kind {
        DeclarationKind::Entity(entity) => {
            members.extend(entity.explicit.iter_mut().map(|it| (Some(&it.name.name), &mut it.doc)));
            members.extend(entity.derived.iter_mut().map(|it| (Some(&it.name.name), &mut it.doc)));
            members.extend(entity.inverse.iter_mut().map(|it| (Some(&it.name.name), &mut it.doc)));
            members
                .extend(entity.unique_rules.iter_mut().map(|it| (it.label.as_ref(), &mut it.doc)));
            &mut entity.where_rules
        }
        DeclarationKind::Type(defined) => &mut defined.where_rules,
        DeclarationKind::Rule(rule) => &mut rule.where_rules,
        _ => return None,
    };
    members.extend(where_rules.iter_mut().map(|it| (it.label.as_ref(), &mut it.doc)));
    members
        .into_iter()
        .find_map(|(name, doc)| name.is_some_and(|name| name.key == key).then_some(doc))
}
