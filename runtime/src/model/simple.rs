//! The simple types of EXPRESS that Rust has no match for.

use std::fmt;

/// A NUMBER, which keeps whether it is written as an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
}

impl Number {
    /// The nearest real.
    pub fn to_f64(self) -> f64 {
        match self {
            Number::Integer(value) => value as f64,
            Number::Real(value) => value,
        }
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Number::Integer(value)
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Number::Real(value)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Integer(value) => value.fmt(out),
            Number::Real(value) => value.fmt(out),
        }
    }
}

/// A BINARY: its bits, first to last.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Binary(pub Vec<bool>);

impl Binary {
    pub(super) fn from_digits(digits: &str) -> Self {
        Binary(digits.bytes().map(|digit| digit == b'1').collect())
    }
}

/// Eight bits a byte, the highest first.
impl From<&[u8]> for Binary {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        let bits = |&byte: &u8| (0..8).rev().map(move |bit| byte >> bit & 1 != 0);
        Binary(bytes.iter().flat_map(bits).collect())
    }
}

/// As `0` and `1`.
impl fmt::Display for Binary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0.iter().map(|&set| if set { '1' } else { '0' }).collect::<String>())
    }
}
