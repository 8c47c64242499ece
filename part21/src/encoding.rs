//! Turns a file as someone saved it into bytes that the scanner can read.

use crate::characters::from_utf16;
use crate::code_page::CodePage;
use crate::{Encoding, cause};

/// A file's bytes with no byte-order mark or trailing padding, in an encoding that extends ASCII.
pub(crate) struct Normalized {
    pub source: Vec<u8>,
    pub code_page: CodePage,
    /// What was met that Part 21 does not allow.
    pub note: Option<String>,
}

pub(crate) fn normalize(mut bytes: Vec<u8>, named: Option<Encoding>) -> Normalized {
    let converted = match (&bytes[..], named) {
        ([0xEF, 0xBB, 0xBF, ..], _) => {
            bytes.drain(..3);
            let note = "starts with a byte-order mark";
            return Normalized::new(bytes, &|_| CodePage::utf8(), Some(note));
        }
        ([0xFF, 0xFE, text @ ..] | text @ [1..=127, 0, 1..=127, 0, ..], _) => {
            (from_utf16(text, u16::from_le_bytes), "is in UTF-16")
        }
        ([0xFE, 0xFF, text @ ..] | text @ [0, 1..=127, 0, 1..=127, ..], _) => {
            (from_utf16(text, u16::from_be_bytes), "is in UTF-16")
        }
        // The second bytes of this one's characters include the quote.
        (text, Some(named)) if named.name() == "ISO-2022-JP" && text.contains(&0x1B) => {
            (named.decode(text).0.into_owned(), "is in ISO-2022-JP")
        }
        _ => {
            let named = named.filter(|it| it.extends_ascii());
            return Normalized::new(bytes, &|source| CodePage::new(source, named), None);
        }
    };
    Normalized::new(converted.0.into(), &|_| CodePage::default(), Some(converted.1))
}

impl Normalized {
    fn new(mut source: Vec<u8>, code_page: &dyn Fn(&[u8]) -> CodePage, note: Option<&str>) -> Self {
        while let Some(0 | 0x1A) = source.last() {
            source.pop();
        }
        let note = note.map(|what| format!("the file {what}, which Part 21 does not allow"));
        Normalized { code_page: code_page(&source), source, note }
    }
}

/// The compression that `bytes` are in, if it is a known one besides gzip and zip.
pub fn other_compression(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd",
        [0xFD, b'7', b'z', b'X', b'Z', ..] => "xz",
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => "bzip2",
        [b'7', b'z', 0xBC, 0xAF, ..] => "7-Zip",
        [b'R', b'a', b'r', b'!', 0x1A, ..] => "RAR",
        [0x04, 0x22, 0x4D, 0x18, ..] => "LZ4",
        _ => return None,
    })
}

/// What a file that is not Part 21 seems to be.
pub(crate) fn describe_foreign(bytes: &[u8]) -> String {
    match other_compression(bytes) {
        Some(name) => format!("it seems to be compressed with {name}"),
        None => describe_contents(bytes).to_owned(),
    }
}

fn describe_contents(bytes: &[u8]) -> &'static str {
    let start = bytes.trim_ascii_start();
    let head = start[..start.len().min(4096)].to_ascii_lowercase();
    let has = |word: &str| memchr::memmem::find(&head, word.as_bytes()).is_some();
    match start {
        [] => "it is empty",
        _ if cause::is_conflict_marker(start) => {
            "it starts with the marker of a merge conflict that was not resolved"
        }
        [b'%', b'P', b'D', b'F', ..] => "it seems to be a PDF document",
        [b'P', b'K', 3 | 5, ..] => "it seems to be a zip archive",
        [0x1F, 0x8B, ..] => "it seems to be compressed with gzip",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "it seems to be an Office or CAD compound document",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => "it seems to be an image",
        [b'<', ..] if has("<html") || has("<!doctype html") => "it seems to be an HTML page",
        [b'<', ..] => "it seems to be XML",
        [b'{' | b'[', ..] => "it seems to be JSON",
        _ if head.starts_with(b"version ") && has("git-lfs") => "it seems to be a Git LFS pointer",
        _ if head.contains(&0) => "it seems to be binary data",
        _ if has("schema ") && (has("entity ") || has("type ")) => {
            "it seems to be an EXPRESS schema"
        }
        _ => "it seems to be plain text, and does not start with `ISO-10303-21;`",
    }
}
