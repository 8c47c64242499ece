//! Strings and their escapes, and binaries.

use memchr::{memchr2, memmem};

use crate::code_page::{CodePage, Reading};
use crate::scan::{is_break, past_breaks, unbroken};
use crate::{Encoding, characters};

/// The forms in a string that the standard forbids, but whose meaning is plain.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Oddities {
    pub lone_backslash: bool,
    pub loose_escape: bool,
    pub control: bool,
    pub raw_bytes: Option<Reading>,
}

/// The offset of the quote that closes the string whose content starts at `at`.
#[inline]
pub(crate) fn find_end(bytes: &[u8], mut at: usize, encoding: Option<Encoding>) -> Option<usize> {
    loop {
        let found = at + memchr2(b'\'', b'\\', bytes.get(at..)?)?;
        at = if bytes[found] == b'\'' {
            let next = past_breaks(bytes, found + 1);
            if bytes.get(next) != Some(&b'\'') {
                return Some(found);
            }
            next + 1
        } else if encoding.is_some_and(|it| lacks_last_byte(&bytes[at..found], it)) {
            found + 1
        } else {
            past_escape(bytes, found)
        };
    }
}

/// Whether `text`, which starts with a character, ends in the middle of one.
#[cold]
fn lacks_last_byte(text: &[u8], encoding: Encoding) -> bool {
    let bytes = text.iter().filter(|&&byte| !is_break(byte));
    bytes.fold(false, |is_open, &byte| !is_open && encoding.is_lead(byte))
}

/// Moves past as much of the escape at `start` as could be taken for a quote or another escape.
fn past_escape(bytes: &[u8], start: usize) -> usize {
    let (mut next, mut ends, mut at) = ([0; 4], [0; 4], start);
    for (byte, end) in next.iter_mut().zip(&mut ends) {
        at = past_breaks(bytes, at) + 1;
        (*byte, *end) = (bytes.get(at - 1).copied().unwrap_or(0), at);
    }
    let length = match next {
        [_, b'\\', ..] => 2,
        [_, b'S', b'\\', b' '..=b'~'] => 4,
        // These end in a backslash, which must not pair with one after it.
        [_, b'X', b'0' | b'2' | b'4', b'\\'] | [_, b'P', b'A'..=b'I', b'\\'] => 4,
        [_, b'N' | b'F', b'\\', _] => 3,
        _ => 1,
    };
    ends[length - 1]
}

/// Whether `raw` is its own decoding.
#[inline]
pub(crate) fn is_plain(raw: &[u8]) -> bool {
    let plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'\\') & (byte != b'\'');
    raw.iter().fold(true, |all, &byte| all & plain(byte))
}

/// Appends the decoding of a string's content, which is part of `source`, to `out`.
pub(crate) fn decode(
    raw: &[u8],
    code_page: &CodePage,
    source: &[u8],
    out: &mut String,
) -> Result<Oddities, &'static str> {
    let joined = unbroken(raw);
    let last_close = memmem::rfind(&joined, br"\X0\");
    let mut oddities = Oddities::default();
    let mut page = b'A';
    let mut rest = &joined[..];
    while let [first, ..] = *rest {
        let taken = match *rest {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => {
                out.push(char::from(first));
                2
            }
            [b'\\', b'S', b'\\', low @ b' '..=b'~', ..] => {
                out.push(characters::in_page(page, low + 128));
                4
            }
            // Print control directives are no part of the text.
            [b'\\', b'N' | b'F', b'\\', ..] => 3,
            [b'\\', b'P', chosen @ b'A'..=b'I', b'\\', ..] => {
                page = chosen;
                4
            }
            [b'\\', b'X', b'\\', high, low, ..] if hex(&[high, low]).is_some() => {
                oddities.loose_escape |= high.is_ascii_lowercase() || low.is_ascii_lowercase();
                out.extend(hex(&[high, low]).and_then(char::from_u32));
                5
            }
            [b'\\', b'X', width @ (b'2' | b'4'), b'\\', ref digits @ ..]
                if last_close >= Some(joined.len() - rest.len())
                    || digits.get(..4).and_then(hex).is_some() =>
            {
                let length = push_wide(digits, usize::from(width - b'0') * 2, out)?;
                oddities.loose_escape |=
                    length == 4 || digits[..length].iter().any(u8::is_ascii_lowercase);
                4 + length
            }
            [0x80..=0xFF, ..] => {
                let run = &rest[..raw_length(rest, code_page.named)];
                let reading =
                    oddities.raw_bytes.get_or_insert_with(|| code_page.reading(&joined, source));
                let (text, is_malformed) = code_page.decode(run, *reading);
                out.push_str(&text);
                if is_malformed {
                    *reading = Reading::Malformed;
                }
                run.len()
            }
            _ => {
                oddities.lone_backslash |= first == b'\\';
                oddities.control |= first.is_ascii_control();
                out.push(char::from(first));
                1
            }
        };
        rest = &rest[taken..];
    }
    Ok(oddities)
}

/// The length of the characters beyond ASCII that `text` starts with.
fn raw_length(text: &[u8], encoding: Option<Encoding>) -> usize {
    let mut length = 0;
    while let Some(&first @ 0x80..) = text.get(length) {
        let is_pair = encoding.is_some_and(|it| it.is_lead(first))
            && text.get(length + 1).is_some_and(|&second| second >= b'0');
        length += 1 + usize::from(is_pair);
    }
    length
}

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |value, &digit| Some(value << 4 | char::from(digit).to_digit(16)?))
}

/// Decodes what follows `\X2\` or `\X4\`, and returns its length with the closing `\X0\`.
fn push_wide(text: &[u8], width: usize, out: &mut String) -> Result<usize, &'static str> {
    const NO_CHARACTER: &str = r"a `\X2\` or `\X4\` escape names no character";
    let length = text.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    if length % width != 0 || !text[length..].starts_with(br"\X0\") {
        return Err(r"`\X2\` needs groups of 4 hex digits, `\X4\` of 8, and then `\X0\`");
    }
    let codes = text[..length].chunks(width).filter_map(hex);
    if width == 4 {
        for character in char::decode_utf16(codes.map(|code| code as u16)) {
            out.push(character.map_err(|_| NO_CHARACTER)?);
        }
    } else {
        for code in codes {
            out.push(char::from_u32(code).ok_or(NO_CHARACTER)?);
        }
    }
    Ok(length + 4)
}

/// Appends a binary's bits to `out` as `0` and `1`. The first digit counts unused leading bits.
pub(crate) fn decode_binary(digits: &[u8], out: &mut String) -> Option<()> {
    let (&first, digits) = digits.split_first()?;
    let unused = char::from(first).to_digit(4)? as usize;
    if !digits.iter().all(u8::is_ascii_hexdigit) || unused > digits.len() * 4 {
        return None;
    }
    for at in unused..digits.len() * 4 {
        let nibble = hex(&[digits[at / 4]])?;
        out.push(if nibble & (8 >> (at % 4)) != 0 { '1' } else { '0' });
    }
    Some(())
}
