//! The protocol's positions, which count lines and UTF-16 units, as offsets in UTF-8.

use std::ops::Range;

use serde_json::{Value, json};

/// Where each line of a text starts. Lines end in `\n`.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub fn of(text: &str) -> Lines {
        Lines(std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, text: &str, position: &Value) -> Option<usize> {
        let (line, mut units) = (position["line"].as_u64()?, position["character"].as_u64()?);
        let Some(&start) = self.0.get(usize::try_from(line).ok()?) else { return Some(text.len()) };
        for (at, character) in text[start..].char_indices() {
            match units.checked_sub(character.len_utf16() as u64) {
                Some(left) if character != '\n' => units = left,
                _ => return Some(start + at),
            }
        }
        Some(text.len())
    }

    pub fn range(&self, text: &str, range: Range<usize>) -> Value {
        let position = |offset: usize| {
            let line = self.0.partition_point(|&start| start <= offset) - 1;
            let before = text.get(self.0[line]..offset).unwrap_or_default();
            let units =
                if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
            json!({ "line": line, "character": units })
        };
        json!({ "start": position(range.start), "end": position(range.end) })
    }
}

/// With `\n` for each kind of line end, which changes no position.
pub(crate) fn with_line_feeds(text: &str) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// Applies one of the changes of a `didChange`. `None` if it is malformed.
pub(crate) fn apply(text: &mut String, change: &Value) -> Option<()> {
    let (new, range) = (with_line_feeds(change["text"].as_str()?), &change["range"]);
    if range.is_null() {
        *text = new;
        return Some(());
    }
    let lines = Lines::of(text);
    let (start, end) = (lines.offset(text, &range["start"])?, lines.offset(text, &range["end"])?);
    text.replace_range(start.min(end)..start.max(end), &new);
    Some(())
}
