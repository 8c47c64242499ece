//! A text being amended, which remembers where each part of it came from.

use std::ops::Range;

use super::file::Text;
use crate::lexer::{lex, runs_into};
use crate::source::Origin;
use crate::{FileId, Sources, Span};

pub(super) struct Draft {
    original: FileId,
    text: String,
    /// In order of `start`, the first at 0.
    origins: Vec<Origin>,
    is_changed: bool,
}

impl Draft {
    pub fn new(sources: &Sources, file: FileId) -> Draft {
        let text = sources.file_text(file).to_owned();
        let from = Span { file, start: 0, end: text.len() as u32 };
        Draft { original: file, text, origins: vec![Origin { start: 0, from }], is_changed: false }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The start of `range`, as far as it is in one piece, in a file that `Sources` has.
    pub fn origin(&self, range: Range<usize>) -> Span {
        let after = self.origins.partition_point(|origin| origin.start as usize <= range.start);
        let Origin { start, from } = self.origins[after.saturating_sub(1)];
        let map =
            |at: usize| from.end.min(from.start.saturating_add((at as u32).saturating_sub(start)));
        Span { file: from.file, start: map(range.start), end: map(range.end) }
    }

    /// Appends `range` to `into`, with the origin of each part.
    pub fn copy(&self, range: Range<usize>, into: &mut Text) {
        let starts = self.origins.iter().map(|origin| origin.start as usize);
        let mut from = range.start;
        for to in starts.filter(|&at| range.start < at && at < range.end).chain([range.end]) {
            into.push(&self.text[from..to], self.origin(from..to));
            from = to;
        }
    }

    pub fn replace(&mut self, range: Range<usize>, new: Option<&Text>) {
        let value = new.map_or("", |new| new.value.as_str());
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        let mut inserted = separator(before, value).to_owned();
        let value_start = (range.start + inserted.len()) as u32;
        inserted += value;
        inserted += match value {
            "" => separator(before, after),
            _ if ends_in_tail_remark(value) => "\n",
            _ => separator(value, after),
        };

        let end = (range.start + inserted.len()) as u32;
        let resumed = Origin { start: end, from: self.origin(range.end..u32::MAX as usize) };
        let kept =
            self.origins.iter().copied().filter(|origin| (origin.start as usize) < range.start);
        let added = new
            .iter()
            .flat_map(|new| &new.origins)
            .map(|origin| Origin { start: value_start + origin.start, ..*origin });
        let moved = self.origins.iter().filter(|origin| origin.start as usize > range.end);
        let moved =
            moved.map(|origin| Origin { start: origin.start - range.end as u32 + end, ..*origin });
        self.origins = kept.chain(added).chain([resumed]).chain(moved).collect();
        self.text.replace_range(range, &inserted);
        self.is_changed = true;
    }

    pub fn finish(self, sources: &mut Sources) -> FileId {
        if self.is_changed {
            sources.add_amended(self.original, self.text, self.origins)
        } else {
            self.original
        }
    }
}

/// A space where `left` and `right` would otherwise make one token.
fn separator(left: &str, right: &str) -> &'static str {
    let word = left.rsplit(char::is_whitespace).next().unwrap_or_default();
    let lexed = lex(FileId::default(), word);
    match lexed.tokens.len().checked_sub(2) {
        Some(last)
            if lexed.gap_before(last + 1).is_empty()
                && runs_into(lexed.token_text(last), right) =>
        {
            " "
        }
        _ => "",
    }
}

fn ends_in_tail_remark(text: &str) -> bool {
    let lexed = lex(FileId::default(), text);
    lexed
        .remarks
        .last()
        .is_some_and(|last| last.end == text.len() && text[last.start..].starts_with("--"))
}
