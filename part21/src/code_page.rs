//! Which characters the raw bytes in a file's strings stand for.

use std::borrow::Cow;
use std::sync::OnceLock;

use crate::Encoding;
use crate::characters::western;

/// How one file's raw bytes are read.
#[derive(Clone, Debug, Default)]
pub(crate) struct CodePage {
    /// The encoding that the user named, unless the file is in Unicode.
    pub named: Option<Encoding>,
    /// Few files have a byte that is not UTF-8, so the rest are spared the count.
    is_mostly_utf8: OnceLock<bool>,
}

/// What some raw bytes were read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Utf8,
    /// UTF-8, with Windows-1252 for the bytes that are not.
    Utf8WithStrays,
    /// Windows-1252, for want of a better guess.
    Guessed,
    Named,
    /// The named encoding, which lacks some of them.
    Malformed,
}

impl CodePage {
    /// For a file that is known to be in UTF-8.
    pub fn utf8() -> CodePage {
        CodePage { named: None, is_mostly_utf8: true.into() }
    }

    pub fn new(source: &[u8], named: Option<Encoding>) -> CodePage {
        let Some(named) = named else { return CodePage::default() };
        // Text in a double-byte encoding forms some UTF-8 by chance, but seldom this much.
        let (characters, strays) = count_utf8(source);
        match named.name() == "UTF-8" || characters >= 4 * strays {
            true => CodePage::utf8(),
            false => CodePage { named: Some(named), is_mostly_utf8: false.into() },
        }
    }

    /// How to read `bytes`, which are part of `source`.
    pub fn reading(&self, bytes: &[u8], source: &[u8]) -> Reading {
        let is_mostly_utf8 = || {
            let (characters, strays) = count_utf8(source);
            characters >= strays
        };
        if self.named.is_some() {
            Reading::Named
        } else if str::from_utf8(bytes).is_ok() {
            Reading::Utf8
        } else if *self.is_mostly_utf8.get_or_init(is_mostly_utf8) {
            Reading::Utf8WithStrays
        } else {
            Reading::Guessed
        }
    }

    /// The text of `bytes`, and whether the named encoding lacks some of them.
    pub fn decode<'b>(&self, bytes: &'b [u8], reading: Reading) -> (Cow<'b, str>, bool) {
        let mut text = String::new();
        match (self.named, reading) {
            (Some(named), _) => return named.decode(bytes),
            (None, Reading::Utf8) => return (String::from_utf8_lossy(bytes), false),
            (None, Reading::Utf8WithStrays) => {
                for run in bytes.utf8_chunks() {
                    text += run.valid();
                    push_western(run.invalid(), &mut text);
                }
            }
            (None, _) => push_western(bytes, &mut text),
        }
        (text.into(), false)
    }
}

fn push_western(bytes: &[u8], out: &mut String) {
    for &byte in bytes {
        out.push(western(byte));
    }
}

/// The characters beyond ASCII that are sound UTF-8, and the places where it is broken.
fn count_utf8(source: &[u8]) -> (usize, usize) {
    let (mut characters, mut strays) = (0, 0);
    for run in source.utf8_chunks() {
        characters += run.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += usize::from(!run.invalid().is_empty());
    }
    (characters, strays)
}
