//! The transfer encodings of MIME (RFC 2045), and character sets.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE};

use super::contents::Unit;
use super::{Fault, Spot, text_of};

const LONGEST_LINE: usize = 998;
const LONGEST_ENCODED_LINE: usize = 76;

/// The offset of the first byte that breaks an encoding, and how it does.
type Breach = (usize, String);

/// The contents of a file, unless they cannot be decoded, and the first place at which it breaks
/// the encoding `transfer`.
pub(super) fn decode<'b>(
    bytes: &'b [u8],
    transfer: &str,
) -> (Option<Cow<'b, [u8]>>, Option<Fault>) {
    let error = |(at, how): Breach| {
        let message = format!("the file is said to be {transfer}, but {how}");
        Fault::error("file-encoding", message).at(spot(bytes, at))
    };
    let decoded = match transfer {
        "base64" => base64(bytes),
        "quoted-printable" => quoted_printable(bytes),
        "7bit" => return (Some(bytes.into()), plain(bytes, 0x7f).err().map(error)),
        "8bit" => return (Some(bytes.into()), plain(bytes, 0xff).err().map(error)),
        // The schema reports any other but `binary`.
        _ => return (Some(bytes.into()), None),
    };
    // Decoders take longer lines, and many encoders write them.
    let warning = |at| {
        let message =
            format!("a line of {transfer} should have at most {LONGEST_ENCODED_LINE} characters");
        Fault::warning("file-encoding", message).at(spot(bytes, at))
    };
    match decoded {
        Ok(decoded) => (Some(decoded.into()), long_line(bytes, LONGEST_ENCODED_LINE).map(warning)),
        Err(breach) => (None, Some(error(breach))),
    }
}

/// A content states one character set for its text and its pictures, so only text is held to it.
pub(super) fn check_characters(bytes: &[u8], unit: &Unit) -> Option<Fault> {
    let label = unit.characters.as_deref()?;
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    let is_wide = encoding == Some(UTF_16LE) || encoding == Some(UTF_16BE);
    let looks_like_text =
        || unit.transfer.as_deref() != Some("binary") && (is_wide || !bytes.contains(&0));
    if !unit.is_text.unwrap_or_else(looks_like_text) {
        return None;
    }
    let Some(encoding) = encoding else {
        let message =
            format!("`{}` is in the character set `{label}`, which is not known here", unit.name);
        return Some(Fault::warning("not-checked", message));
    };
    // On the web, ASCII is a name for Windows-1252.
    let at = match label.to_ascii_lowercase().contains("ascii") {
        true => bytes.iter().position(|it| !it.is_ascii()),
        false => first_malformed(encoding, bytes, is_wide),
    }?;
    let message = format!("the file is said to be in {label}, but {}", has_byte(bytes[at]));
    Some(Fault::error("file-encoding", message).at(spot(bytes, at)))
}

fn first_malformed(encoding: &'static Encoding, bytes: &[u8], is_wide: bool) -> Option<usize> {
    // A byte order mark says which UTF-16 it is.
    let marked =
        Encoding::for_bom(bytes).map(|it| it.0).filter(|it| is_wide && !it.is_ascii_compatible());
    let mut decoder = marked.unwrap_or(encoding).new_decoder_without_bom_handling();
    let (mut at, mut scratch) = (0, [0; 4096]);
    loop {
        let (result, read, _) =
            decoder.decode_to_utf8_without_replacement(&bytes[at..], &mut scratch, true);
        at += read;
        match result {
            DecoderResult::InputEmpty => return None,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(bad, after) => {
                return Some(at.saturating_sub((bad + after).into()));
            }
        }
    }
}

fn plain(bytes: &[u8], highest: u8) -> Result<(), Breach> {
    if let Some(at) = bytes.iter().position(|&byte| byte == 0 || byte > highest) {
        return Err((at, has_byte(bytes[at])));
    }
    let too_long = |at| Err((at, format!("has a line of more than {LONGEST_LINE} bytes")));
    long_line(bytes, LONGEST_LINE).map_or(Ok(()), too_long)
}

fn base64(bytes: &[u8]) -> Result<Vec<u8>, Breach> {
    let (mut decoded, mut bits, mut digits, mut pads, mut last) =
        (Vec::new(), 0_u32, 0_usize, 0, 0);
    for (at, &byte) in bytes.iter().enumerate().filter(|(_, it)| !it.is_ascii_whitespace()) {
        last = at;
        let value = match byte {
            b'A'..=b'Z' => byte - b'A',
            b'a'..=b'z' => byte - b'a' + 26,
            b'0'..=b'9' => byte - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            b'=' if digits % 4 >= 2 && digits % 4 + pads < 4 => {
                pads += 1;
                continue;
            }
            _ => return Err((at, has_byte(byte))),
        };
        if pads > 0 {
            return Err((at, "goes on after its closing `=`".to_owned()));
        }
        (bits, digits) = (bits << 6 | u32::from(value), digits + 1);
        if digits % 4 != 1 {
            decoded.push((bits >> (digits * 6 % 8)) as u8);
        }
    }
    match (digits + pads) % 4 {
        0 => Ok(decoded),
        _ => Err((last, "ends inside a group of four characters".to_owned())),
    }
}

fn quoted_printable(bytes: &[u8]) -> Result<Vec<u8>, Breach> {
    let digit = |at: usize| bytes.get(at).and_then(|&it| char::from(it).to_digit(16));
    let (mut decoded, mut at) = (Vec::new(), 0);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'=' if digit(at).is_some() && digit(at + 1).is_some() => {
                decoded.extend(
                    digit(at).zip(digit(at + 1)).map(|(high, low)| (high * 16 + low) as u8),
                );
                at += 2;
            }
            b'=' => {
                let padding =
                    bytes[at..].iter().take_while(|it| matches!(it, b' ' | b'\t')).count();
                at += padding
                    + match bytes[at + padding..] {
                        [b'\r', b'\n', ..] => 2,
                        [b'\r' | b'\n', ..] => 1,
                        [] => 0,
                        _ => {
                            return Err((
                                at - 1,
                                "has an `=` with no two hexadecimal digits".to_owned(),
                            ));
                        }
                    };
            }
            b' '..=b'~' | b'\t' | b'\r' | b'\n' => decoded.push(byte),
            _ => return Err((at - 1, has_byte(byte))),
        }
    }
    Ok(decoded)
}

/// The offset of the first byte that is more than `most` into its line.
fn long_line(bytes: &[u8], most: usize) -> Option<usize> {
    let mut length = 0;
    bytes.iter().position(|byte| {
        length = if matches!(byte, b'\r' | b'\n') { 0 } else { length + 1 };
        length > most
    })
}

fn has_byte(byte: u8) -> String {
    match byte.is_ascii_graphic() {
        true => format!("has `{}` here", char::from(byte)),
        false => format!("has the byte 0x{byte:02X} here"),
    }
}

fn spot(bytes: &[u8], offset: usize) -> Spot {
    let before = text_of(&bytes[..offset]);
    let line = before.rsplit('\n').next().unwrap_or_default();
    (before.matches('\n').count() as u32 + 1, line.chars().count() as u32 + 1)
}
