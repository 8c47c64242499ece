//! A cursor over the bytes of a file, and the tokens that need no arena.

use std::ops::Range;

use memchr::memmem;

use crate::Problem;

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

impl<'s> Scanner<'s> {
    pub fn new(bytes: &'s [u8], at: usize) -> Self {
        Scanner { bytes, at, comment_search: (usize::MAX, None) }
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

    /// Skips space and comments, and returns the byte after them.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        let byte = self.byte();
        if byte > b' ' && byte != b'/' { byte } else { self.skip_trivia() }
    }

    fn skip_trivia(&mut self) -> u8 {
        loop {
            match self.byte() {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'/' if self.rest().starts_with(b"/*") => match self.comment_end() {
                    Some(end) => self.at = end + 2,
                    None => return b'/',
                },
                byte => return byte,
            }
        }
    }

    fn comment_end(&mut self) -> Option<usize> {
        let from = self.at + 2;
        let (searched_from, found) = self.comment_search;
        if from < searched_from || found.is_some_and(|end| end < from) {
            let end = memmem::find(&self.bytes[from..], b"*/").map(|length| from + length);
            self.comment_search = (from, end);
        }
        self.comment_search.1
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, what: &str) -> Fallible<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Whether the next token is `word`, in any case.
    pub fn sees_word(&mut self, word: &str) -> bool {
        self.peek();
        self.rest().split_at_checked(word.len()).is_some_and(|(start, after)| {
            start.eq_ignore_ascii_case(word.as_bytes())
                && after.first().is_none_or(|&byte| NAME_BYTES[byte as usize] == 0)
        })
    }

    /// Reads letters, digits and underscores. Also says whether any is in lower case.
    #[inline]
    pub fn name(&mut self) -> (&'s [u8], bool) {
        let rest = self.rest();
        let mut classes = 0;
        let mut length = 0;
        for &byte in rest {
            let class = NAME_BYTES[byte as usize];
            if class == 0 {
                break;
            }
            classes |= class;
            length += 1;
        }
        self.at += length;
        (&rest[..length], classes == 3)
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

    /// Reads `#123`, with the cursor on the `#`.
    #[inline(always)]
    pub fn id(&mut self) -> Fallible<u64> {
        self.at += 1;
        let mut id = 0;
        match self.digits(&mut id) {
            0 => Err(self.expected("a number after `#`")),
            1..=19 => Ok(id),
            count => self.parse_from(self.at - count, "the id does not fit in 64 bits"),
        }
    }

    #[inline(always)]
    pub fn number(&mut self) -> Fallible<Number> {
        let start = self.at;
        let negative = self.byte() == b'-';
        self.at += usize::from(matches!(self.byte(), b'+' | b'-'));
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
        self.at += usize::from(has_point);
        let fraction = self.digits(&mut mantissa);
        let mark = self.byte();
        let has_exponent = matches!(mark, b'E' | b'e');
        if has_exponent {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), b'+' | b'-'));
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

    /// The error for meeting something other than `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Box<Problem> {
        let rest = self.rest();
        let word = rest.iter().take(40).take_while(|&&byte| NAME_BYTES[byte as usize] != 0).count();
        let found = match rest {
            [] => "the end of the file".to_owned(),
            [b'/', b'*', ..] => "a comment that is never closed".to_owned(),
            [b'!'..=b'~', ..] => format!("`{}`", String::from_utf8_lossy(&rest[..word.max(1)])),
            [b' ' | b'\t'..=b'\r', ..] => "a space".to_owned(),
            [byte, ..] => format!("the byte 0x{byte:02X}"),
        };
        let length = word.max(1).min(rest.len());
        fault(self.at..self.at + length, format!("expected {what}, found {found}"))
    }
}

#[cold]
pub(crate) fn fault(range: Range<usize>, message: impl Into<String>) -> Box<Problem> {
    Box::new(Problem::syntax(range, message))
}
