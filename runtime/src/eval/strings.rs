//! Strings and binaries.

use std::ops::Range;
use std::rc::Rc;

use super::aggregates::{measure, undecided};
use super::context::Context;
use super::format;
use super::like::like;
use super::limits::{self, Halt};
use crate::logical::Logical;
use crate::number::Number;
use crate::value::{UNTAGGED, Value};

impl Context<'_> {
    #[inline(always)]
    pub(crate) fn text_of<'v>(&'v self, value: &'v Value) -> Option<&'v str> {
        match value {
            Value::Literal(_, text) => Some(text),
            Value::StoredText(_, text) => Some(self.population.file.text(*text)),
            Value::Text(_, text) => Some(text),
            _ => None,
        }
    }

    /// The characters of a string, or the bits of a binary.
    pub(crate) fn characters<'v>(&'v self, value: &'v Value) -> Option<&'v str> {
        match value {
            Value::Binary(_, bits) => Some(bits),
            _ => self.text_of(value),
        }
    }

    pub(super) fn concatenate(&self, mut a: Value, b: &Value) -> Value {
        let is_binary = |value: &Value| matches!(value, Value::Binary(..));
        let (Some(left), Some(right)) = (self.characters(&a), self.characters(b)) else {
            return Value::failing(&[&a, b]);
        };
        if is_binary(&a) != is_binary(b) {
            return Value::Indeterminate;
        } else if left.len() + right.len() > limits::MAX_TEXT {
            self.stop(Halt::Size);
            return Value::Indeterminate;
        }
        match a {
            Value::Text(_, ref mut text) | Value::Binary(_, ref mut text) => {
                let copied = if Rc::strong_count(text) > 1 { text.len() } else { 0 };
                self.spend((copied + right.len()) / 16);
                Rc::make_mut(text).push_str(right);
                a.tagged(UNTAGGED)
            }
            _ => {
                self.spend((left.len() + right.len()) / 16);
                Value::from([left, right].concat())
            }
        }
    }

    /// `base[start:end]`.
    pub(crate) fn slice(&self, base: &Value, start: Number, end: Number) -> Value {
        let Some(text) = self.characters(base) else { return Value::failing(&[base]) };
        match (self.byte_range(text, start, end), base) {
            (Some(range), Value::Binary(..)) => Value::binary(&text[range]),
            (Some(range), _) => Value::from(text[range].to_owned()),
            (None, _) => Value::failing(&[&start.into(), &end.into()]),
        }
    }

    /// The bytes of the characters `start` to `end`, which count from 1.
    pub(super) fn byte_range(
        &self,
        text: &str,
        start: Number,
        end: Number,
    ) -> Option<Range<usize>> {
        let first = usize::try_from(start.integer()?).ok()?.checked_sub(1)?;
        let last =
            usize::try_from(end.integer()?).ok().filter(|&it| it > first && it <= text.len())?;
        self.spend(last / 64);
        if text.as_bytes()[..last].is_ascii() {
            return Some(first..last);
        }
        let mut starts = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        Some(starts.nth(first)?..starts.nth(last - first - 1)?)
    }

    /// LENGTH and BLENGTH.
    pub(crate) fn length(&self, value: &Value) -> Number {
        let text = self.characters(value).filter(|text| self.spend(text.len() / 64));
        measure(value, text.map(|text| text.chars().count() as i64))
    }

    /// `value LIKE pattern`.
    pub(crate) fn like(&self, value: &Value, pattern: &Value) -> Logical {
        match (self.text_of(value), self.text_of(pattern)) {
            (Some(text), Some(pattern))
                if self.spend(text.len().saturating_mul(pattern.len()) / 16) =>
            {
                like(text, pattern).into()
            }
            _ => undecided(&[value, pattern]),
        }
    }

    /// VALUE: the number that a string spells.
    pub(crate) fn value(&self, value: &Value) -> Number {
        let Some(text) = self.text_of(value).map(str::trim) else { return measure(value, None) };
        if let Ok(integer) = text.parse() {
            return Number::Integer(integer);
        }
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let number =
            text.parse().ok().filter(|_| unsigned.starts_with(|c: char| c.is_ascii_digit()));
        number.map_or(Number::Indeterminate, |real: f64| real.into())
    }

    /// FORMAT.
    pub(crate) fn format(&self, number: &Value, pattern: &Value) -> Value {
        let text = self.text_of(pattern).and_then(|pattern| format::format(number, pattern));
        text.map_or_else(|| Value::failing(&[number, pattern]), Value::from)
    }
}
