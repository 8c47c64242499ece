//! Puts diagnostics in their final form: sorted, attributed, and without the silenced ones.

use express_parser::{Diagnostic, Sources, Span, ast};
use foldhash::{HashMap, HashSet};

/// The code of every warning and lint of this crate, sorted. These are the codes that can be allowed.
pub const WARNING_CODES: &[&str] = &[
    "ambiguous-attribute",
    "ambiguous-item",
    "assigned-computed",
    "assigned-counter",
    "constant-rule",
    "countdown-loop",
    "derived-inverse",
    "doubtful-constructor",
    "doubtful-import",
    "doubtful-inverse",
    "doubtful-redeclaration",
    "doubtful-type",
    "entity-as-value",
    "hidden-attribute",
    "impossible-type-test",
    "incompatible-type",
    "invalid-bounds",
    "keyword-clash",
    "misplaced-generic",
    "missing-return",
    "name-clash",
    "not-a-subtype",
    "not-a-value",
    "not-extensible",
    "not-imported",
    "redeclared-argument",
    "repeated-declaration",
    "repeated-item",
    "repeated-label",
    "reserved-word",
    "select-as-group",
    "type-as-function",
    "type-label",
    "unassigned-local",
    "unknown-attribute",
    "unknown-role",
    "unknown-type-name",
    "unrelated-group",
];

pub(crate) fn finish(
    sources: &Sources,
    schemas: &[ast::Schema],
    allow: &[String],
    mut diagnostics: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut declarations: Vec<&ast::Declaration> =
        schemas.iter().flat_map(|schema| &schema.declarations).collect();
    declarations.sort_by_key(|declaration| declaration.span);
    diagnostics.sort_by(|a, b| (a.span, a.code, &a.message).cmp(&(b.span, b.code, &b.message)));

    let mut seen = HashSet::default();
    let mut allowed_in: HashMap<Span, Vec<&str>> = HashMap::default();
    diagnostics.retain_mut(|diagnostic| {
        let holder = holder(&declarations, diagnostic.span);
        diagnostic.declaration = holder.map(|holder| holder.name.key.clone());
        // One undeclared name is one fault, however often a declaration uses it.
        let place = match holder {
            Some(holder) if matches!(diagnostic.code, "undeclared-name" | "not-imported") => {
                holder.span
            }
            _ => diagnostic.span,
        };
        if !seen.insert((place, diagnostic.message.clone())) {
            return false;
        }
        let is_allowed = allow.iter().any(|code| code == diagnostic.code)
            || holder.is_some_and(|holder| {
                let codes = allowed_in.entry(holder.span);
                let codes = codes.or_insert_with(|| allowed_codes(sources, holder));
                codes.contains(&diagnostic.code)
            });
        diagnostic.is_error() || !is_allowed
    });
    diagnostics
}

/// Whether two stretches of source differ at most in the kind and amount of white space.
pub(crate) fn same_words(sources: &Sources, first: Span, second: Span) -> bool {
    let words = |span| sources.text(span).split_whitespace();
    words(first).eq(words(second))
}

/// `1 argument`, `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn holder<'a>(sorted: &[&'a ast::Declaration], span: Span) -> Option<&'a ast::Declaration> {
    let after =
        sorted.partition_point(|it| (it.span.file, it.span.start) <= (span.file, span.start));
    let last = *sorted[..after].last()?;
    (last.span.file == span.file && span.start < last.span.end).then_some(last)
}

/// The codes in each `expressc: allow(..)` remark in or on a declaration.
fn allowed_codes<'a>(sources: &'a Sources, declaration: &'a ast::Declaration) -> Vec<&'a str> {
    let doc = declaration.doc.as_deref().unwrap_or_default();
    [sources.text(declaration.span), doc]
        .into_iter()
        .flat_map(|text| text.split("expressc:").skip(1))
        .filter_map(|rest| rest.trim_start().strip_prefix("allow(")?.split_once(')'))
        .flat_map(|(codes, _)| codes.split(',').map(str::trim))
        .collect()
}
