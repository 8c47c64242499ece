//! Go to definition, and references.

use express_parser::Span;
use express_sema::index::Target;
use express_sema::model::Model;
use serde_json::Value;

use crate::cursor::Cursor;

pub(crate) fn definition(cursor: &Cursor<'_>) -> Value {
    let Some((here, targets)) = cursor.name() else { return Value::Null };
    let mut spans: Vec<Span> = targets.iter().map(|it| it.name(cursor.model).span).collect();
    // A redeclaration leads to what it redeclares.
    if spans.len() > 1 {
        spans.retain(|&it| it != here);
    }
    if spans.is_empty() {
        let word = cursor.snapshot.sources.text(here);
        let broken = cursor.snapshot.schemas.iter().flat_map(|it| &it.broken);
        spans.extend(broken.filter(|it| it.key.eq_ignore_ascii_case(word)).map(|it| it.span));
    }
    spans.into_iter().map(|it| cursor.snapshot.location(it)).collect()
}

pub(crate) fn references(cursor: &Cursor<'_>, with_declaration: bool) -> Value {
    let Some((_, targets)) = cursor.name() else { return Value::Null };
    let wanted: Vec<Span> = targets.iter().map(|&it| first_declared(cursor.model, it)).collect();
    let occurrences = cursor.index.occurrences().iter();
    let mut spans: Vec<Span> = occurrences
        .filter(|it| wanted.contains(&first_declared(cursor.model, it.target)))
        .map(|it| it.span)
        .filter(|span| with_declaration || !wanted.contains(span))
        .collect();
    spans.dedup();
    spans.into_iter().map(|it| cursor.snapshot.location(it)).collect()
}

/// An attribute is one thing, however it is redeclared or renamed.
fn first_declared(model: &Model, target: Target) -> Span {
    match target {
        Target::Attribute(id) => model[model.origin(id)].name.span,
        _ => target.name(model).span,
    }
}
