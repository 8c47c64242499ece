//! Keeps the bytes of the strings that an edit leaves alone.
//!
//! Their encoding may have been guessed, and a wrong guess must not be saved.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::{Exchange, Parameter, Record, lean, strings};

impl Exchange {
    /// Notes how the source spells a record's strings, if it has not been edited before.
    #[inline]
    pub(crate) fn keep_spellings(&mut self, record: &Record) {
        let (mut scanner, mut places) = (self.scanner(record), Vec::new());
        while !scanner.is_at_end() {
            if scanner.peek() == b'\'' {
                let start = scanner.at;
                let end = strings::find_end(scanner.bytes, start + 1, scanner.encoding);
                scanner.at = end.unwrap_or(start);
                places.push(start..scanner.at + 1);
            }
            scanner.at += 1;
        }
        // Texts are numbered as they are read, so any that came from an anchor sort first.
        let mut texts = self.texts_in(self.parameters(record));
        lean::sort_numbers(&mut texts);
        for (text, place) in texts.into_iter().rev().zip(places.into_iter().rev()) {
            if self
                .source
                .get(place.start + 1..place.end - 1)
                .is_some_and(|it| !strings::is_plain(it))
            {
                self.edits.spellings.insert(text, place);
            }
        }
    }

    /// Gives each string in `cell` the spelling of an equal one among the `old` that it replaces.
    #[inline]
    pub(crate) fn hand_on_spellings(&mut self, old: &[u32], cell: u32) {
        let mut spelled = HashMap::<&str, Vec<Range<usize>>>::default();
        for &text in old.iter().rev() {
            if let Some(place) = self.edits.spellings.get(&text) {
                spelled.entry(self.text(text)).or_default().push(place.clone());
            }
        }
        let new = self.texts_in(cell..cell + 1).into_iter();
        let handed: Vec<_> =
            new.filter_map(|it| Some((it, spelled.get_mut(self.text(it))?.pop()?))).collect();
        handed.into_iter().for_each(|(text, place)| self.edits.spellings.insert(text, place));
    }

    /// Where the spellings start that a record is written with.
    #[inline]
    pub(crate) fn kept_spellings(&self, record: &Record) -> HashSet<usize> {
        let texts = self.texts_in(self.parameters(record)).into_iter();
        texts.filter_map(|text| Some(self.edits.spellings.get(&text)?.start)).collect()
    }

    #[inline]
    pub(crate) fn texts_in(&self, cells: Range<u32>) -> Vec<u32> {
        let mut texts = Vec::new();
        for cell in cells {
            self.walk(cell, &mut |inner| {
                if let Parameter::Text(text) = self.parameter(inner) {
                    texts.push(text);
                }
            });
        }
        texts
    }
}
