//! A cursor over the bytes of a file, and the tokens that need no arena.
//!
//! A line break means nothing, even inside a token. Each token is first read as if there were
//! none, and again on a slow path only if it stopped at one.

use std::borrow::Cow;
use std::ops::Range;

use memchr::memchr_iter;

use crate::lean::Listing;
use crate::{Encoding, Problem, cause, characters};

/// Boxed, so that the result of each parsing step stays in registers.
pub(crate) type Fallible<T> = Result<T, Box<Problem>>;

pub(crate) enum Number {
    Integer(i64),
    Real(f64),
    /// A real with no point or a lower-case exponent.
    LooseReal(f64),
}

#[derive(Clone)]
pub(crate) struct Scanner<'s> {
    pub bytes: &'s [u8],
    pub at: usize,
    /// The encoding of raw bytes, if it was named.
    pub encoding: Option<Encoding>,
    /// The last search for `*/`: from where, and what it found. Recovery goes back over text, and
    /// would otherwise take quadratic time on many unclosed comments.
    comment_search: (usize, Option<usize>),
}

const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut at = 1;
    while at < powers.len() {
        powers[at] = powers[at - 1] * 10.0;
        at += 1;
    }
    powers
};

/// For each byte: 1 if it may be in a name, 3 if it is also a lower-case letter.
const NAME_BYTES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128u8 {
        if byte.is_ascii_alphanumeric() || byte == b'_' {
            classes[byte as usize] = if byte.is_ascii_lowercase() { 3 } else { 1 };
        }
        byte += 1;
    }
    classes
};

/// The bytes that may start space, a comment or a print directive.
const STARTS_TRIVIA: [bool; 256] = {
    let mut starts = [false; 256];
    let mut byte = 0;
    while byte < 128u8 {
        starts[byte as usize] = matches!(byte, b' ' | b'\t'..=b'\r' | b'/' | b'\\');
        byte += 1;
    }
    starts
};

#[inline(always)]
pub(crate) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The first place at or after `at` that holds no line break.
#[inline]
pub(crate) fn past_breaks(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| is_break(byte)) {
        at += 1;
    }
    at
}

/// The end of `text`, if it stands at `at` with or without line breaks in it.
pub(crate) fn match_text(bytes: &[u8], at: usize, text: &[u8]) -> Option<usize> {
    text.iter().try_fold(at, |at, wanted| {
        let at = past_breaks(bytes, at);
        bytes.get(at)?.eq_ignore_ascii_case(wanted).then_some(at + 1)
    })
}

pub(crate) fn unbroken(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|&byte| !is_break(byte)).to_list()
}

impl<'s> Scanner<'s> {
    pub fn new(bytes: &'s [u8], at: usize) -> Self {
        Scanner { bytes, at, encoding: None, comment_search: (usize::MAX, None) }
    }

    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Scanner { encoding, ..self }
    }

    /// Skips line breaks, and returns the byte after them.
    #[inline]
    pub fn token_byte(&mut self) -> u8 {
        self.at = past_breaks(self.bytes, self.at);
        self.byte()
    }

    /// The next byte, or zero at the end.
    #[inline(always)]
    pub fn byte(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    pub fn rest(&self) -> &'s [u8] {
        &self.bytes[self.at..]
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.bytes.len()
    }

    /// Skips space, comments and print directives, and returns the byte after them.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        let byte = self.byte();
        if STARTS_TRIVIA[byte as usize] { self.skip_trivia() } else { byte }
    }

    fn skip_trivia(&mut self) -> u8 {
        loop {
            match self.byte() {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'/' if self.skip_comment() => {}
                b'\\' if self.skip_directive() => {}
                byte => return byte,
            }
        }
    }

    /// Moves past `\N\` or `\F\`, which only tell a printer to start a line or a page.
    #[cold]
    pub fn skip_directive(&mut self) -> bool {
        let end = [br"\N\", br"\F\"].iter().find_map(|it| match_text(self.bytes, self.at, *it));
        self.at = end.unwrap_or(self.at);
        end.is_some()
    }

    #[inline(never)]
    fn skip_comment(&mut self) -> bool {
        let Some(from) = match_text(self.bytes, self.at, b"/*") else { return false };
        let (searched_from, found) = self.comment_search;
        if from < searched_from || found.is_some_and(|star| star < from) {
            let mut stars = memchr_iter(b'*', &self.bytes[from..]).map(|length| from + length);
            let star = stars.find(|&star| match_text(self.bytes, star, b"*/").is_some());
            self.comment_search = (from, star);
        }
        let Some(star) = self.comment_search.1 else { return false };
        self.at = past_breaks(self.bytes, star + 1) + 1;
        true
    }

    /// Not `at += usize::from(..)`: where the caller then branches on the same condition, optimised
    /// builds by rustc 1.95 can lose that store.
    #[inline(always)]
    pub fn advance_if(&mut self, condition: bool) {
        if condition {
            self.at += 1;
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.advance_if(found);
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, what: &str) -> Fallible<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Whether the next token is `word`, in any case.
    pub fn sees_word(&mut self, word: &str) -> bool {
        self.word_end(word).is_some()
    }

    /// Moves past `word`, if it is next.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let end = self.word_end(word);
        self.at = end.unwrap_or(self.at);
        end.is_some()
    }

    /// A line break may end the word: none of them is the start of another.
    fn word_end(&mut self, word: &str) -> Option<usize> {
        self.peek();
        let end = match_text(self.bytes, self.at, word.as_bytes())?;
        self.bytes.get(end).is_none_or(|&byte| NAME_BYTES[byte as usize] == 0).then_some(end)
    }

    /// Reads letters, digits and underscores. Also says whether they are a whole name in upper
    /// case; if not, [`Self::name`] is needed.
    #[inline]
    pub fn plain_name(&mut self) -> (&'s [u8], bool) {
        let rest = self.rest();
        let mut length = 0;
        while let Some(&word) = rest[length..].first_chunk() {
            let plain = plain_prefix(u64::from_le_bytes(word));
            length += plain;
            if plain < word.len() {
                break;
            }
        }
        let mut classes = u8::from(length > 0);
        for &byte in &rest[length..] {
            let class = NAME_BYTES[byte as usize];
            if class == 0 {
                break;
            }
            classes |= class;
            length += 1;
        }
        self.at += length;
        (&rest[..length], classes == 1 && self.byte() > b'\r')
    }

    /// Reads letters, digits and underscores, across line breaks.
    pub fn name(&mut self) -> Cow<'s, [u8]> {
        self.run_of(|byte| NAME_BYTES[byte as usize] != 0)
    }

    /// Reads the bytes that `belongs` accepts, across line breaks, and stops after the last.
    pub fn run_of(&mut self, belongs: fn(u8) -> bool) -> Cow<'s, [u8]> {
        let rest = self.rest();
        let reach = rest.iter().take_while(|&&byte| belongs(byte) || is_break(byte)).count();
        let length = rest[..reach].iter().rposition(|&byte| !is_break(byte)).map_or(0, |at| at + 1);
        self.at += length;
        match &rest[..length] {
            run if run.iter().any(|&byte| is_break(byte)) => unbroken(run).into(),
            run => run.into(),
        }
    }

    /// Appends the next digits to `value`, wrapping, and returns how many there were.
    #[inline(always)]
    fn digits(&mut self, value: &mut u64) -> usize {
        let mut count = 0;
        for &byte in self.rest() {
            let digit = byte.wrapping_sub(b'0');
            if digit > 9 {
                break;
            }
            *value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
            count += 1;
        }
        self.at += count;
        count
    }

    /// Reads `#123` or `@123`, with the cursor on the sign.
    #[inline(always)]
    pub fn id(&mut self) -> Fallible<u64> {
        self.at += 1;
        let mut id = 0;
        match self.digits(&mut id) {
            1..=19 if self.byte() > b'\r' => Ok(id),
            count => self.long_id(self.at - count),
        }
    }

    #[cold]
    fn long_id(&mut self, start: usize) -> Fallible<u64> {
        self.at = start;
        let digits = self.run_of(|byte| byte.is_ascii_digit());
        if digits.is_empty() {
            return Err(self.expected("a number after `#`"));
        }
        let id = str::from_utf8(&digits).ok().and_then(|digits| digits.parse().ok());
        id.ok_or_else(|| fault(start..self.at, "the id does not fit in 64 bits"))
    }

    #[inline(always)]
    pub fn number(&mut self) -> Fallible<Number> {
        let start = self.at;
        match self.unbroken_number() {
            Ok(number) if self.byte() > b'\r' => Ok(number),
            _ => self.broken_number(start),
        }
    }

    /// Reads the number from a copy with no line breaks.
    #[cold]
    fn broken_number(&mut self, start: usize) -> Fallible<Number> {
        self.at = start;
        let copy = self.run_of(|byte| byte.is_ascii_digit() || b"+-.Ee".contains(&byte));
        let mut inner = Scanner::new(&copy, 0);
        let number = inner.unbroken_number();
        self.at = (0..inner.at).fold(start, |at, _| past_breaks(self.bytes, at) + 1);
        number.map_err(|problem| match problem.message.strip_prefix("expected ") {
            // What was found instead is in the file, and may not be in the copy.
            Some(rest) => self.expected(rest.split(", found").next().unwrap_or(rest)),
            None => fault(start..self.at, problem.message),
        })
    }

    #[inline(always)]
    fn unbroken_number(&mut self) -> Fallible<Number> {
        let start = self.at;
        let negative = self.byte() == b'-';
        self.advance_if(matches!(self.byte(), b'+' | b'-'));
        let mut mantissa = 0;
        let whole = self.digits(&mut mantissa);
        if whole == 0 {
            return Err(self.expected("a digit"));
        }
        let has_point = self.byte() == b'.';
        if !has_point && !matches!(self.byte(), b'E' | b'e') {
            return Ok(Number::Integer(match whole {
                ..=18 if negative => -(mantissa as i64),
                ..=18 => mantissa as i64,
                _ => self.parse_from(start, "the integer does not fit in 64 bits")?,
            }));
        }
        self.advance_if(has_point);
        let fraction = self.digits(&mut mantissa);
        let mark = self.byte();
        let has_exponent = matches!(mark, b'E' | b'e');
        if has_exponent {
            self.at += 1;
            self.advance_if(matches!(self.byte(), b'+' | b'-'));
            if self.digits(&mut 0) == 0 {
                return Err(self.expected("the digits of an exponent"));
            }
        }
        // Both operands are exact here, so their quotient is correctly rounded.
        let value = if !has_exponent && whole + fraction <= 19 && mantissa < 1 << 53 {
            let size = mantissa as f64 / POWERS_OF_TEN[fraction];
            if negative { -size } else { size }
        } else {
            self.long_real(start)?
        };
        Ok(if has_point && mark != b'e' { Number::Real(value) } else { Number::LooseReal(value) })
    }

    fn long_real(&self, start: usize) -> Fallible<f64> {
        const TOO_LARGE: &str = "the real is too large for 64 bits";
        let value: f64 = self.parse_from(start, TOO_LARGE)?;
        if value.is_finite() { Ok(value) } else { Err(fault(start..self.at, TOO_LARGE)) }
    }

    fn parse_from<T: std::str::FromStr>(&self, start: usize, message: &str) -> Fallible<T> {
        let text = str::from_utf8(&self.bytes[start..self.at]).ok();
        text.and_then(|text| text.parse().ok()).ok_or_else(|| fault(start..self.at, message))
    }

    /// Reads `<uri>`, and returns what is between the brackets.
    pub fn uri(&mut self, what: &str) -> Fallible<String> {
        if self.peek() != b'<' || cause::is_conflict_marker(self.rest()) {
            return Err(self.expected(what));
        }
        self.at += 1;
        let uri = self.run_of(|byte| byte > b' ' && !b"<>\x7F".contains(&byte));
        if self.token_byte() != b'>' {
            return Err(self.expected("`>` to close the URI"));
        }
        self.at += 1;
        Ok(String::from_utf8_lossy(&uri).into_owned())
    }

    /// The error for meeting something other than `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Box<Problem> {
        let rest = self.rest();
        let word = rest.iter().take(40).take_while(|&&byte| NAME_BYTES[byte as usize] != 0).count();
        let mut length = word.max(1).min(rest.len());
        let found = match rest {
            [] => "the end of the file".to_owned(),
            [b'/', b'*', ..] => "a comment that is never closed".to_owned(),
            _ if cause::is_conflict_marker(rest) => {
                length = 7;
                "the marker of a merge conflict that was not resolved".to_owned()
            }
            [b'!'..=b'~', ..] => format!("`{}`", String::from_utf8_lossy(&rest[..length])),
            [b' ' | b'\t'..=b'\r', ..] => "a space".to_owned(),
            [byte, ..] => match self.wide_character() {
                Some((character, bytes)) => {
                    length = bytes;
                    cause::describe_character(character)
                }
                None => format!("the byte 0x{byte:02X}"),
            },
        };
        fault(self.at..self.at + length, format!("expected {what}, found {found}"))
    }

    /// The character beyond ASCII at the cursor, and its length in bytes.
    fn wide_character(&self) -> Option<(char, usize)> {
        for length in 1..=self.rest().len().min(4) {
            let bytes = &self.rest()[..length];
            let (text, is_malformed) = match self.encoding {
                Some(named) => named.decode(bytes),
                None => (String::from_utf8_lossy(bytes), str::from_utf8(bytes).is_err()),
            };
            if let (Some(character), false) = (text.chars().next(), is_malformed) {
                return (!character.is_ascii()).then_some((character, length));
            }
        }
        // These mean the same in every Windows code page.
        let is_punctuation = matches!(self.byte(), 0x91..=0x94 | 0x96 | 0x97 | 0xA0);
        is_punctuation.then_some((characters::western(self.byte()), 1))
    }
}

/// How many of eight bytes, from the lowest, are capitals, digits or underscores.
#[inline]
fn plain_prefix(word: u64) -> usize {
    const EACH: u64 = u64::MAX / 0xFF;
    // Each byte's top bit holds the answer. With that bit cleared first, no sum carries.
    let from = |low: u8| (word & (EACH * 0x7F)) + EACH * u64::from(0x80 - low);
    let within = |low: u8, high: u8| from(low) & !from(high + 1);
    let is_plain = (within(b'A', b'Z') | within(b'0', b'9') | within(b'_', b'_')) & !word;
    (!is_plain & (EACH * 0x80)).trailing_zeros() as usize / 8
}

#[cold]
pub(crate) fn fault(range: Range<usize>, message: impl Into<String>) -> Box<Problem> {
    Box::new(Problem::syntax(range, message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eight_bytes_at_once_end_a_name_where_one_at_a_time_do() {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..8).map(move |at| (byte, at))) {
            let mut word = *b"AZ09_MN5";
            word[at] = byte;
            let wanted = if NAME_BYTES[byte as usize] == 1 { 8 } else { at };
            assert_eq!(plain_prefix(u64::from_le_bytes(word)), wanted, "{byte:#x} at {at}");
        }
    }
}
