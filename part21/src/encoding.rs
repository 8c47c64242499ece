//! Turns a file as someone saved it into bytes that the scanner can read.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Drops a byte-order mark and trailing padding, and converts UTF-16. Also says what it met.
pub(crate) fn normalize(mut bytes: Vec<u8>) -> (Vec<u8>, Option<&'static str>) {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let note = if encoding != UTF_8 {
        let text: Cow<'_, str> = encoding.decode_without_bom_handling(&bytes[mark..]).0;
        bytes = text.into_owned().into_bytes();
        Some("the file is in UTF-16, which Part 21 does not allow")
    } else if mark > 0 {
        bytes.drain(..mark);
        Some("the file starts with a byte-order mark, which Part 21 does not allow")
    } else {
        None
    };
    while bytes.pop_if(|byte| matches!(byte, 0 | 0x1A)).is_some() {}
    (bytes, note)
}

/// What a file that is not Part 21 seems to be.
pub(crate) fn describe_foreign(bytes: &[u8]) -> &'static str {
    let start = bytes.trim_ascii_start();
    let head = start[..start.len().min(4096)].to_ascii_lowercase();
    let has = |word: &str| memchr::memmem::find(&head, word.as_bytes()).is_some();
    match start {
        [] => "it is empty",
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
