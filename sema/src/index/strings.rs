//! The names inside `'SCHEMA.ENTITY'` and `'SCHEMA.ENTITY.ATTRIBUTE'`.

use express_parser::{LexemeKind, Sources, Span, lexemes};

use super::{Occurrence, Target};
use crate::model::{Model, SchemaId};
use crate::scopes::Scopes;

/// The names in a string whose value is `value`. It may be written as `prefix + 'A' + '.B'`.
pub(super) fn names(
    model: &Model,
    scopes: &Scopes<'_>,
    sources: &Sources,
    value: &str,
    span: Span,
) -> Vec<Occurrence> {
    let targets = targets(model, scopes, &value.to_ascii_lowercase());
    if targets.is_empty() {
        return Vec::new();
    }
    let text = sources.text(span);
    let mut found = Vec::new();
    let mut rest = value;
    let mut literals = lexemes(text);
    literals.retain(|it| it.kind == LexemeKind::String);
    // From the end, since a constant may stand for the start.
    for literal in literals.into_iter().rev() {
        let start = literal.range.start + 1;
        let inside = text.get(start..literal.range.end - 1).unwrap_or_default();
        let Some(before) = rest.strip_suffix(inside) else { break };
        rest = before;
        let mut at = span.start + start as u32;
        for (word, &target) in inside.split('.').zip(targets.iter().skip(rest.matches('.').count()))
        {
            let end = at + word.len() as u32;
            if end > at {
                found.push(Occurrence { span: Span { start: at, end, ..span }, target });
            }
            at = end + 1;
        }
    }
    found
}

/// What the parts of a dotted name stand for, as far as they are known.
fn targets(model: &Model, scopes: &Scopes<'_>, dotted: &str) -> Vec<Target> {
    let Some((schema, rest)) = dotted.split_once('.') else { return Vec::new() };
    let Some(schema) = model.schemas.iter().position(|it| it.name.key == schema) else {
        return Vec::new();
    };
    let schema = SchemaId(schema as u32);
    let (name, attribute) = rest.split_once('.').unwrap_or((rest, ""));
    let named = scopes.of(schema).get(name).first().and_then(|it| Target::of(it.symbol));
    // What a schema imports only implicitly is not in its scope, but has such a name too.
    let qualified = format!("{}.{name}", model[schema].name.key).to_ascii_uppercase();
    let named = named.or_else(|| model.type_names.get(&qualified).copied().map(Target::Type));
    let attribute = match named {
        Some(Target::Type(id)) => model.find_attribute(id, attribute).map(Target::Attribute),
        _ => None,
    };
    [Some(Target::Schema(schema)), named, attribute].into_iter().flatten().collect()
}
