//! Turns a file as someone saved it into bytes that the scanner can read.

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

use crate::cause;
use crate::code_page::CodePage;

/// A file's bytes with no byte-order mark or trailing padding, in an encoding that extends ASCII.
pub(crate) struct Normalized {
    pub source: Vec<u8>,
    pub code_page: CodePage,
    /// What was met that Part 21 does not allow.
    pub note: Option<String>,
}

pub(crate) fn normalize(mut bytes: Vec<u8>, named: Option<crate::Encoding>) -> Normalized {
    let unmarked = || match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        // The second bytes of this one's characters include the quote.
        _ => named.map(|it| it.0).filter(|&it| it == ISO_2022_JP && bytes.contains(&0x1B)),
    };
    let (named, note) = match Encoding::for_bom(&bytes).or_else(|| Some((unmarked()?, 0))) {
        None => (named.filter(|it| it.0.is_ascii_compatible()), None),
        Some((encoding, mark)) if encoding == UTF_8 => {
            bytes.drain(..mark);
            (Some(crate::Encoding(UTF_8)), Some("starts with a byte-order mark".to_owned()))
        }
        Some((encoding, mark)) => {
            bytes = encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned().into();
            let name = if encoding == ISO_2022_JP { encoding.name() } else { "UTF-16" };
            (None, Some(format!("is in {name}")))
        }
    };
    while bytes.pop_if(|byte| matches!(byte, 0 | 0x1A)).is_some() {}
    let note = note.map(|what| format!("the file {what}, which Part 21 does not allow"));
    Normalized { code_page: CodePage::new(&bytes, named), source: bytes, note }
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
