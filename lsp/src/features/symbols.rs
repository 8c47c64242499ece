//! The outline of a file, and declarations by name.

use std::collections::HashSet;
use std::rc::Rc;

use express_parser::{FileId, Span};
use express_sema::index::Target;
use express_sema::model::{AlgorithmId, Model, SchemaId};
use serde_json::{Value, json};

use crate::snapshot::Snapshot;

const MOST_FOUND: usize = 500;

/// The protocol's `SymbolKind` and `CompletionItemKind`.
pub(super) fn kinds(model: &Model, target: Target) -> (u8, u8) {
    match target.sort(model) {
        "schema" => (2, 9),
        "entity" => (5, 7),
        "select" => (11, 8),
        "enumeration" => (10, 13),
        "type" => (26, 25),
        "constant" => (14, 21),
        "attribute" => (8, 5),
        "variable" => (13, 6),
        "item" => (22, 20),
        _ => (12, 3),
    }
}

pub(crate) fn document_symbols(snapshot: &Snapshot, file: FileId) -> Value {
    let model = snapshot.index().model();
    let mut declarations: Vec<Target> = Target::declarations(model).collect();
    declarations.retain(|it| it.name(model).span.file == file);
    declarations.sort_by_key(|it| it.name(model).span);
    let outline = Outline { snapshot, model, declarations };
    let schemas = snapshot.schemas.iter().filter(|it| it.span.file == file).filter_map(|written| {
        let at = model.schemas.iter().position(|it| it.name.span == written.name.span)?;
        let id = SchemaId(at as u32);
        Some(outline.symbol(Target::Schema(id), written.span, outline.inside(id, None)))
    });
    schemas.collect()
}

struct Outline<'s> {
    snapshot: &'s Snapshot,
    model: &'s Model,
    declarations: Vec<Target>,
}

impl Outline<'_> {
    fn inside(&self, schema: SchemaId, parent: Option<AlgorithmId>) -> Vec<Value> {
        let model = self.model;
        let symbols = self.declarations.iter().filter_map(|&target| {
            let header =
                target.header(model).filter(|it| (it.schema, it.parent) == (schema, parent))?;
            let children = match target {
                Target::Algorithm(id) => self.inside(schema, Some(id)),
                Target::Type(id) => {
                    let attributes = model.own_attributes(id).iter();
                    let attributes = attributes.map(|&it| (Target::Attribute(it), model[it].span));
                    let items = Target::items(model, id).map(|it| (it, it.name(model).span));
                    // An enumeration also has the items of its base and of its extensions.
                    let own = attributes.chain(items).filter(|(_, it)| {
                        it.file == header.span.file
                            && (header.span.start..header.span.end).contains(&it.start)
                    });
                    own.map(|(it, span)| self.symbol(it, span, Vec::new())).collect()
                }
                _ => Vec::new(),
            };
            Some(self.symbol(target, header.span, children))
        });
        symbols.collect()
    }

    fn symbol(&self, target: Target, span: Span, children: Vec<Value>) -> Value {
        let name = target.name(self.model);
        let mut symbol = json!({
            "name": name.text,
            "detail": target.sort(self.model),
            "kind": kinds(self.model, target).0,
            "range": self.snapshot.range(span),
            "selectionRange": self.snapshot.range(name.span),
        });
        symbol["children"] = children.into();
        symbol
    }
}

/// The declarations whose names hold the letters of `query` in order, the shortest first.
pub(crate) fn workspace_symbols(snapshots: &[Rc<Snapshot>], query: &str) -> Value {
    let query = query.to_lowercase();
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    for snapshot in snapshots {
        let model = snapshot.index().model();
        for target in Target::declarations(model) {
            let name = target.name(model);
            let mut letters = name.key.chars();
            if query.chars().all(|it| letters.any(|letter| letter == it))
                && seen.insert((snapshot.sources.file_name(name.span.file), name.span.start))
            {
                found.push((
                    (!name.key.contains(&query), name.key.len(), &name.key),
                    snapshot,
                    target,
                ));
            }
        }
    }
    found.sort_by_key(|it| it.0);
    let symbols = found.into_iter().take(MOST_FOUND).map(|(_, snapshot, target)| {
        let model = snapshot.index().model();
        json!({
            "name": target.name(model).text,
            "kind": kinds(model, target).0,
            "location": snapshot.location(target.name(model).span),
            "containerName": target.header(model).map(|it| &model[it.schema].name.text),
        })
    });
    symbols.collect()
}
