//! Which characters the raw bytes in a file's strings stand for.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use encoding_rs::{BIG5, GB18030, GBK, SHIFT_JIS, UTF_8, WINDOWS_1252};

/// A character encoding, parsed from one of its WHATWG labels.
///
/// ```
/// let encoding: express_part21::Encoding = "cp1251".parse().unwrap();
/// assert_eq!(encoding.name(), "windows-1251");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// Its standard name, which is also a label.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether `byte` starts a character whose second byte may be that of a backslash.
    pub(crate) fn is_lead(self, byte: u8) -> bool {
        match byte {
            0x81..=0x9F | 0xE0..=0xFC if self.0 == SHIFT_JIS => true,
            0x81..=0xFE => [GBK, GB18030, BIG5].contains(&self.0),
            _ => false,
        }
    }
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Encoding).ok_or_else(|| UnknownEncoding(label.to_owned()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// A label that names no encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownEncoding(String);

impl fmt::Display for UnknownEncoding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let examples = "windows-1251, gbk or shift_jis";
        write!(out, "{:?} is not an encoding; give a WHATWG label, such as {examples}", self.0)
    }
}

impl std::error::Error for UnknownEncoding {}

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
    pub fn new(source: &[u8], named: Option<Encoding>) -> CodePage {
        let Some(named) = named else { return CodePage::default() };
        // Text in a double-byte encoding forms some UTF-8 by chance, but seldom this much.
        let (characters, strays) = count_utf8(source);
        match named.0 == UTF_8 || characters >= 4 * strays {
            true => CodePage { named: None, is_mostly_utf8: true.into() },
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
        let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        let text = match (self.named, reading) {
            (Some(named), _) => return named.0.decode_without_bom_handling(bytes),
            (None, Reading::Utf8) => String::from_utf8_lossy(bytes),
            (None, Reading::Utf8WithStrays) => {
                let runs = bytes.utf8_chunks();
                let pieces = runs.flat_map(|run| [run.valid().into(), western(run.invalid())]);
                pieces.collect::<String>().into()
            }
            (None, _) => western(bytes),
        };
        (text, false)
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
