//! Three-valued logic.

use std::fmt;
use std::ops::Not;

/// EXPRESS's LOGICAL, ordered `False < Unknown < True`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logical {
    /// The only value that violates a rule.
    False,
    /// Neither true nor false.
    Unknown,
    /// True.
    True,
}

impl Logical {
    /// Whether this is `True`.
    #[inline(always)]
    pub fn is_true(self) -> bool {
        matches!(self, Logical::True)
    }

    /// Whether this is `False`.
    #[inline(always)]
    pub fn is_false(self) -> bool {
        matches!(self, Logical::False)
    }

    /// The lesser of the two. `other` runs only if it matters.
    #[inline(always)]
    pub fn and(self, other: impl FnOnce() -> Logical) -> Logical {
        if self.is_false() { self } else { self.lesser(other()) }
    }

    /// The greater of the two. `other` runs only if it matters.
    #[inline(always)]
    pub fn or(self, other: impl FnOnce() -> Logical) -> Logical {
        if self.is_true() { self } else { !(!self).lesser(!other()) }
    }

    /// `Unknown` if either is, else whether they differ.
    #[inline]
    pub fn xor(self, other: Logical) -> Logical {
        match (self, other) {
            (Logical::Unknown, _) | (_, Logical::Unknown) => Logical::Unknown,
            _ => Logical::from(self != other),
        }
    }

    #[inline(always)]
    fn lesser(self, other: Logical) -> Logical {
        if (self as u8) < other as u8 { self } else { other }
    }
}

impl Not for Logical {
    type Output = Logical;

    #[inline(always)]
    fn not(self) -> Logical {
        match self {
            Logical::False => Logical::True,
            Logical::Unknown => Logical::Unknown,
            Logical::True => Logical::False,
        }
    }
}

impl From<bool> for Logical {
    #[inline(always)]
    fn from(value: bool) -> Self {
        if value { Logical::True } else { Logical::False }
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Logical::False => "FALSE",
            Logical::Unknown => "UNKNOWN",
            Logical::True => "TRUE",
        })
    }
}
