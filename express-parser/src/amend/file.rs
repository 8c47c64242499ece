//! Reads an amendment file, keeping the place of every value.

use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use crate::lexer::lex;
use crate::source::{Origin, char_start};
use crate::{Diagnostic, FileId, Sources, Span};

const FORMAT: i64 = 1;

pub(super) struct Entry {
    pub schema: Option<Text>,
    pub action: Action,
    pub reason: String,
}

pub(super) enum Action {
    Replace { declaration: Option<Text>, old: Text, new: Text },
    Add(Text),
    Drop(Text),
    Merge(Text),
}

/// A TOML string.
#[derive(Clone)]
pub(super) struct Text {
    pub value: String,
    pub span: Span,
    /// Where each run of `value` is written.
    pub origins: Vec<Origin>,
}

impl Entry {
    pub fn declaration(&self) -> Option<&Text> {
        match &self.action {
            Action::Replace { declaration, .. } => declaration.as_ref(),
            Action::Add(_) | Action::Merge(_) => None,
            Action::Drop(name) => Some(name),
        }
    }
}

/// Read first, so that a later format is not reported as a list of unknown keys.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: i64,
    #[serde(default)]
    amendment: Vec<Spanned<Table>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    schema: Option<Spanned<String>>,
    declaration: Option<Spanned<String>>,
    old: Option<Spanned<String>>,
    new: Option<Spanned<String>>,
    add: Option<Spanned<String>>,
    drop: Option<Spanned<String>>,
    merge: Option<Spanned<String>>,
    reason: Option<String>,
}

/// The sound entries, and an error for each of the others.
pub(super) fn read(sources: &Sources, file: FileId) -> (Vec<Entry>, Vec<Diagnostic>) {
    let reader = Reader { file, text: sources.file_text(file) };
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    match reader.tables() {
        Ok(tables) => {
            for table in tables {
                match reader.entry(table) {
                    Ok(entry) => entries.push(entry),
                    Err(error) => errors.push(*error),
                }
            }
        }
        Err(error) => errors.push(*error),
    }
    (entries, errors)
}

struct Reader<'a> {
    file: FileId,
    text: &'a str,
}

impl Reader<'_> {
    fn tables(&self) -> super::Result<Vec<Spanned<Table>>> {
        let invalid =
            |error: toml::de::Error| self.error(error.span().unwrap_or_default(), error.message());
        match toml::from_str::<Version>(self.text).map_err(invalid)?.format {
            None => {
                Err(self.error(0..0, &format!("an amendment file starts with `format = {FORMAT}`")))
            }
            Some(format) if *format.get_ref() != FORMAT => {
                let message = format!(
                    "this version reads amendment format {FORMAT}, not {}",
                    format.get_ref()
                );
                Err(self.error(format.span(), &message))
            }
            Some(_) => Ok(toml::from_str::<Document>(self.text).map_err(invalid)?.amendment),
        }
    }

    fn entry(&self, table: Spanned<Table>) -> super::Result<Entry> {
        let (range, table) = (table.span(), table.into_inner());
        let Some(reason) = table.reason.filter(|reason| !reason.trim().is_empty()) else {
            return Err(self.error(range, "this entry gives no `reason`"));
        };
        let values = [table.declaration, table.old, table.new, table.add, table.drop, table.merge];
        let action = match values.map(|value| value.map(|value| self.text(value))) {
            [declaration, Some(old), Some(new), None, None, None] => {
                Action::Replace { declaration, old, new }
            }
            [None, None, None, Some(text), None, None] => Action::Add(text),
            [None, None, None, None, Some(name), None] => Action::Drop(name),
            [None, None, None, None, None, Some(name)] => Action::Merge(name),
            _ => {
                let message = "an entry has one of: `old` and `new` (with `declaration`), `add`, `drop`, or `merge`";
                return Err(self.error(range, message));
            }
        };
        if let Action::Replace { old: text, .. } | Action::Add(text) = &action
            && lex(self.file, &text.value).tokens.len() == 1
        {
            return Err(
                self.error(text.span.range(), "this holds no EXPRESS, and remarks do not count")
            );
        }
        Ok(Entry { schema: table.schema.map(|value| self.text(value)), action, reason })
    }

    fn text(&self, value: Spanned<String>) -> Text {
        let (span, value) = (self.span(value.span()), value.into_inner());
        Text { origins: self.origins(span, &value), value, span }
    }

    /// Lines `value` up with its spelling, which differs at quotes and escapes.
    fn origins(&self, span: Span, value: &str) -> Vec<Origin> {
        let written = &self.text[span.range()];
        let has_escapes = written.starts_with('"');
        let mut rest = match written.strip_prefix("'''").or(written.strip_prefix("\"\"\"")) {
            Some(body) => body.strip_prefix('\n').or(body.strip_prefix("\r\n")).unwrap_or(body),
            None => written.get(1..).unwrap_or_default(),
        };
        let mut origins: Vec<Origin> = Vec::new();
        let mut was_plain = false;
        for (start, c) in value.char_indices() {
            let before = rest.len();
            while let Some(next) = rest
                .strip_prefix('\\')
                .filter(|next| has_escapes && next.starts_with(char::is_whitespace))
            {
                rest = next.trim_start_matches([' ', '\t', '\r', '\n']);
            }
            let length = match rest.as_bytes() {
                [b'\\', b'U', ..] if has_escapes => 10,
                [b'\\', b'u', ..] if has_escapes => 6,
                [b'\\', b'x', ..] if has_escapes => 4,
                [b'\\', ..] if has_escapes => 2,
                [b'\r', b'\n', ..] if c == '\n' => 2,
                _ => c.len_utf8(),
            };
            let at = span.end as usize - rest.len();
            rest = rest.get(length..).unwrap_or_default();
            let from = self.span(at..span.end as usize - rest.len());
            let is_plain = before - rest.len() == c.len_utf8();
            match origins.last_mut() {
                Some(last) if was_plain && is_plain => last.from.end = from.end,
                _ => origins.push(Origin { start: start as u32, from }),
            }
            was_plain = is_plain;
        }
        origins
    }

    fn error(&self, range: Range<usize>, message: &str) -> Box<Diagnostic> {
        Box::new(Diagnostic::error("amendment-syntax", self.span(range), message.trim_end()))
    }

    fn span(&self, range: Range<usize>) -> Span {
        let edge = |at: usize| char_start(self.text, at.min(self.text.len())) as u32;
        Span { file: self.file, start: edge(range.start), end: edge(range.end) }
    }
}
