//! The answers, as the protocol's JSON.

mod completion;
mod hover;
mod navigation;
mod symbols;

pub(crate) use completion::completion;
use express_parser::{FileId, Sources, format};
pub(crate) use hover::hover;
pub(crate) use navigation::{definition, references};
use serde_json::{Value, json};
pub(crate) use symbols::{document_symbols, workspace_symbols};

use crate::snapshot::Snapshot;
use crate::text::Lines;
use crate::workspace::Document;

pub(crate) fn diagnostics(snapshot: &Snapshot, file: FileId) -> Value {
    let mut own: Vec<_> = snapshot.diagnostics().filter(|it| it.span.file == file).collect();
    own.sort_by_key(|it| it.span);
    let diagnostics = own.into_iter().map(|it| {
        let related = it.labels.iter();
        let related = related
            .map(|(at, text)| json!({ "location": snapshot.location(*at), "message": text }));
        let help = it.help.as_ref().map(|help| format!("\nhelp: {help}"));
        json!({
            "range": snapshot.range(it.span),
            "severity": if it.is_error() { 1 } else { 2 },
            "code": it.code,
            "source": "expressc",
            "message": it.message.clone() + &help.unwrap_or_default(),
            "relatedInformation": related.collect::<Value>(),
        })
    });
    diagnostics.collect()
}

/// One edit that lays the document out as `expressc fmt` does. Null if it has a syntax error.
pub(crate) fn formatting(document: &Document) -> Value {
    let old = &document.text;
    let mut sources = Sources::default();
    let file = sources.add("", old.as_str());
    let Ok(new) = format(&sources, file) else { return Value::Null };
    if new == *old {
        return json!([]);
    }
    let new = if document.has_crlf { new.replace('\n', "\r\n") } else { new };
    json!([{ "range": Lines::of(old).range(old, 0..old.len()), "newText": new }])
}
