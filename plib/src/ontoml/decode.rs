//! Turns XML in any encoding into UTF-8.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use express_part21::MAX_FILE_SIZE;
use express_runtime::Code;
use memchr::memmem;

use super::findings::{Findings, quote};

const NAME: &[u8] = b"ontoml";
const LONGEST_PREFIX: usize = 256;

/// What the first bytes show.
#[derive(Clone, Copy)]
enum Marked {
    No,
    Unicode(&'static Encoding),
    Utf32(fn([u8; 4]) -> u32),
}

/// Also gives the length of the byte-order mark.
fn marked(bytes: &[u8]) -> (Marked, usize) {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => (Marked::Utf32(u32::from_le_bytes), 4),
        [0, 0, 0xFE, 0xFF, ..] => (Marked::Utf32(u32::from_be_bytes), 4),
        [1..=127, 0, 0, 0, ..] => (Marked::Utf32(u32::from_le_bytes), 0),
        [0, 0, 0, 1..=127, ..] => (Marked::Utf32(u32::from_be_bytes), 0),
        [1..=127, 0, ..] => (Marked::Unicode(UTF_16LE), 0),
        [0, 1..=127, ..] => (Marked::Unicode(UTF_16BE), 0),
        _ => Encoding::for_bom(bytes).map_or((Marked::No, 0), |it| (Marked::Unicode(it.0), it.1)),
    }
}

/// Whether the bytes are XML that seems to have an `ontoml` element.
///
/// They may be in any encoding, but not in an archive.
pub fn is_ontoml(bytes: &[u8]) -> bool {
    let (marked, mark) = marked(bytes);
    let body = &bytes[mark..];
    if body.iter().find(|it| **it != 0 && !it.is_ascii_whitespace()) != Some(&b'<') {
        return false;
    }
    match marked {
        Marked::No => has_tag(body),
        Marked::Unicode(encoding) if encoding == UTF_8 => has_tag(body),
        _ => has_tag(&body.iter().copied().filter(|&byte| byte != 0).collect::<Vec<_>>()),
    }
}

fn has_tag(text: &[u8]) -> bool {
    let is_in_name =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b"_-.:".contains(byte) || !byte.is_ascii();
    memmem::find_iter(text, NAME).any(|at| {
        let (before, after) = (&text[..at], text.get(at + NAME.len()));
        let opening = before.iter().rev().take(LONGEST_PREFIX).find(|byte| !is_in_name(byte));
        matches!(before.last(), Some(b'<' | b':'))
            && opening == Some(&b'<')
            && !after.is_some_and(|it| is_in_name(&it))
    })
}

/// `chosen` is the user's encoding, for a file that has no mark and is not UTF-8.
pub(super) fn decode(mut bytes: Vec<u8>, chosen: Option<&str>, findings: &mut Findings) -> String {
    let (marked, mark) = marked(&bytes);
    bytes.drain(..mark);
    let chosen = chosen.and_then(|label| Encoding::for_label(label.as_bytes()));
    let encoding = match (marked, chosen) {
        (Marked::Unicode(encoding), _) => encoding,
        (Marked::Utf32(number), _) => {
            bytes = from_utf_32(&bytes, number);
            UTF_8
        }
        (Marked::No, Some(chosen)) if str::from_utf8(&bytes).is_err() => chosen,
        (Marked::No, _) => declared(&bytes, findings),
    };
    let mut text = transcode(bytes, encoding, findings);
    if text.len() > MAX_FILE_SIZE {
        findings.add(Code::Syntax, 0, format!("the text is over {} GiB", MAX_FILE_SIZE >> 30));
        text.clear();
    }
    text.truncate(text.trim_end_matches(['\0', '\x1A']).len());
    // `fold` has no early exit, so it is compiled to look at many bytes at once.
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    if text.bytes().fold(false, |found, byte| found | is_control(byte)) {
        let at = text.bytes().position(is_control).unwrap_or(0) as u32;
        findings.add(Code::Syntax, at, "XML allows no control character".to_owned());
    }
    text
}

/// What is no character becomes a byte that is not UTF-8.
fn from_utf_32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Vec<u8> {
    let mut narrow = Vec::new();
    for unit in bytes.chunks(4) {
        match unit.try_into().ok().map(number).and_then(char::from_u32) {
            Some(character) => narrow.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            None => narrow.push(0xFF),
        }
    }
    narrow
}

fn declared(bytes: &[u8], findings: &mut Findings) -> &'static Encoding {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|it| it.split("?>").next());
    let rest = declaration.and_then(|it| it.split_once("encoding"));
    let Some(label) = rest.and_then(|it| it.1.split(['"', '\'']).nth(1)) else { return UTF_8 };
    let (code, why) = match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(encoding) if encoding != UTF_16LE && encoding != UTF_16BE => return encoding,
        Some(_) => (Code::Encoding, "the file is not in"),
        None if bytes.is_ascii() => (Code::Encoding, "is unknown"),
        None => (Code::Syntax, "is unknown"),
    };
    let label = quote(label);
    findings.add(
        code,
        0,
        format!("the declaration names {label}, which {why}; it is read as UTF-8"),
    );
    UTF_8
}

fn transcode(mut bytes: Vec<u8>, encoding: &'static Encoding, findings: &mut Findings) -> String {
    if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes);
    if has_errors {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0) as u32;
        let advice = "name its encoding in the XML declaration, or with --encoding";
        findings.add(Code::Syntax, at, format!("the file is not in {}: {advice}", encoding.name()));
    }
    text.into_owned()
}
