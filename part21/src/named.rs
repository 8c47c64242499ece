//! An encoding that the user names. Without the feature `code-pages` there is none.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

#[cfg(not(feature = "code-pages"))]
use absent::Known;

#[cfg(feature = "code-pages")]
type Known = encoding_rs::Encoding;

/// A character encoding, parsed from one of its WHATWG labels. That needs the feature `code-pages`.
///
/// ```
/// let encoding: express_part21::Encoding = "cp1251".parse().unwrap();
/// assert_eq!(encoding.name(), "windows-1251");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static Known);

impl Encoding {
    /// Its standard name, which is also a label.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// Whether `byte` starts a character whose second byte may be that of a backslash.
    pub(crate) fn is_lead(self, byte: u8) -> bool {
        match self.name() {
            "Shift_JIS" => matches!(byte, 0x81..=0x9F | 0xE0..=0xFC),
            "GBK" | "gb18030" | "Big5" => matches!(byte, 0x81..=0xFE),
            _ => false,
        }
    }

    pub(crate) fn extends_ascii(self) -> bool {
        self.0.is_ascii_compatible()
    }

    /// The text of `bytes`, and whether some of them are malformed.
    pub(crate) fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        self.0.decode_without_bom_handling(bytes)
    }
}

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        match Known::for_label_no_replacement(label.as_bytes()) {
            Some(known) => Ok(Encoding(known)),
            None => Err(UnknownEncoding(label.to_owned())),
        }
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
        if cfg!(not(feature = "code-pages")) {
            return write!(
                out,
                "naming the encoding {:?} needs the cargo feature `code-pages`",
                self.0
            );
        }
        let examples = "windows-1251, gbk or shift_jis";
        write!(out, "{:?} is not an encoding; give a WHATWG label, such as {examples}", self.0)
    }
}

impl std::error::Error for UnknownEncoding {}

#[cfg(not(feature = "code-pages"))]
mod absent {
    use std::borrow::Cow;

    /// In place of `encoding_rs::Encoding`. It has no values.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) enum Known {}

    impl Known {
        pub fn for_label_no_replacement(_: &[u8]) -> Option<&'static Known> {
            None
        }

        pub fn name(self) -> &'static str {
            match self {}
        }

        pub fn is_ascii_compatible(self) -> bool {
            match self {}
        }

        pub fn decode_without_bom_handling(self, _: &[u8]) -> (Cow<'_, str>, bool) {
            match self {}
        }
    }
}
