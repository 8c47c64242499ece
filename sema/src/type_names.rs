//! The names that types go by at run time: in data files, and in TYPEOF and USEDIN.

use std::collections::BTreeMap;

use express_parser::Diagnostic;
use foldhash::HashMap;

use crate::declared::Symbol;
use crate::imports::Imports;
use crate::model::{Model, NamedType, SchemaId, TypeId, TypeKind};
use crate::scopes::Scopes;

pub(crate) fn assign(
    model: &mut Model,
    scopes: &Scopes<'_>,
    imports: &Imports,
    root: Option<SchemaId>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut names = qualified(model, scopes, imports);
    names.retain(|_, &mut id| model[id].header.needed);
    model.type_names = names;
    if let Some(root) = root {
        assign_keywords(model, scopes, root, diagnostics);
    }
}

/// Each upper-case `SCHEMA.NAME` of every type, needed or not.
pub(crate) fn qualified(
    model: &Model,
    scopes: &Scopes<'_>,
    imports: &Imports,
) -> BTreeMap<String, TypeId> {
    let mut names = BTreeMap::new();
    for (index, schema) in model.schemas.iter().enumerate() {
        for (key, binding) in scopes.of(SchemaId(index as u32)).iter() {
            if let Symbol::Type(id) = binding.symbol {
                let name = format!("{}.{key}", schema.name.key).to_ascii_uppercase();
                names.entry(name).or_insert(id);
            }
        }
    }
    for &(schema, id) in &imports.implicit {
        let name = format!("{}.{}", model[schema].name.key, model[id].header.name.key);
        names.entry(name.to_ascii_uppercase()).or_insert(id);
    }
    names
}

fn assign_keywords(
    model: &mut Model,
    scopes: &Scopes<'_>,
    root: SchemaId,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut in_root = Vec::new();
    for (key, binding) in scopes.of(root).iter() {
        if let Symbol::Type(id) = binding.symbol {
            let header = &model[id].header;
            let is_renamed_import = header.schema != root && header.name.key != key;
            in_root.push((!is_renamed_import, binding.via, id, key.to_owned()));
        }
    }
    in_root.sort();
    let mut claims: Vec<(TypeId, String)> = in_root.into_iter().map(|it| (it.2, it.3)).collect();
    for (id, ty) in model.types_with_ids() {
        if ty.header.needed && ty.header.parent.is_none() {
            claims.push((id, ty.header.name.key.clone()));
        }
    }

    let mut owners: HashMap<String, TypeId> = HashMap::default();
    for (id, key) in &claims {
        if model[*id].keyword.is_none() && !owners.contains_key(key) {
            model.types[id.0 as usize].keyword = Some(key.to_ascii_uppercase());
            owners.insert(key.clone(), *id);
        }
    }
    for (id, key) in &claims {
        if model[*id].keyword.is_none() && is_written_in_files(model, *id) {
            let (loser, winner) = (&model[*id].header, &model[owners[key]].header);
            let message = format!(
                "data files cannot name this type: there `{key}` means the one from `{}`",
                model[winner.schema].name.text
            );
            let warning = Diagnostic::warning("keyword-clash", loser.name.span, message)
                .with_label(winner.name.span, "this one has the name")
                .with_help("import one of them into the root under another name, with AS");
            diagnostics.push(warning);
        }
    }
}

/// Whether a data file may have to name `id`: an entity, or a value in a select.
pub(crate) fn is_written_in_files(model: &Model, id: TypeId) -> bool {
    let selects = |ty: &NamedType| {
        ty.header.needed
            && matches!(&ty.kind, TypeKind::Select { members, .. } if members.contains(&id))
    };
    match model[id].kind {
        TypeKind::Entity(_) => true,
        TypeKind::Select { .. } => false,
        _ => model.types.iter().any(selects),
    }
}
