//! Bytes as people save them, to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Latin-1, with or without a byte order mark.
///
/// Every line ends in `\n`, and the NULs or Ctrl-Z that pad the end of a file are dropped.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let text = match encoding {
        Some(wide) if wide == UTF_16LE || wide == UTF_16BE => {
            // A lone last byte is padding that a tool for 8-bit text added.
            let whole = match bytes {
                [rest @ .., 0 | 0x1a | b'\n'] if bytes.len() % 2 == 1 => rest,
                _ => bytes,
            };
            wide.decode_without_bom_handling(whole).0
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            // Files said to be Latin-1 use the quotes and dashes of this superset.
            Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        },
    };
    let text = without_padding(&text);
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// EXPRESS is ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(2048).filter(|u| u != &[0, 0]);
    let zero_at = |at: usize| units().filter(|unit| unit[at] == 0).count();
    let (high_first, high_last) = (zero_at(0), zero_at(1));
    let is_wide = high_first.max(high_last) > 1.max(units().count() / 8);
    is_wide.then_some(if high_last > high_first { UTF_16LE } else { UTF_16BE })
}

fn without_padding(text: &str) -> &str {
    let is_padding = |c: char| matches!(c, '\0' | '\x1a');
    let body = text.trim_end_matches(|c: char| is_padding(c) || c.is_ascii_whitespace());
    match text[body.len()..].find(is_padding) {
        Some(at) => &text[..body.len() + at],
        None => text,
    }
}
