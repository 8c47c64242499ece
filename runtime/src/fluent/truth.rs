//! Operations that give a truth value.

use super::operand::Operand;
use super::values::forward;
use crate::doubt;
use crate::eval::Context;
use crate::logical::Logical;
use crate::schema::tables::{Simple, TypeId};
use crate::value::Value;

forward! {
    /// `'SCHEMA.NAME' IN TYPEOF(self)`.
    is(ty: TypeId) -> bool = is;
    /// `'INTEGER' IN TYPEOF(self)`, and the like.
    is_simple(ty: Simple) -> bool = is_simple;
    /// `['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(self) <> []`.
    is_any(among: &[TypeId]) -> bool = is_any;
    /// `self = []`.
    is_empty() -> Logical = is_empty;
    /// VALUE_UNIQUE.
    has_unique_values() -> Logical = value_unique;
    /// `self IN [a, b, c]`.
    is_among(choices: &[Value]) -> Logical = is_among;
}

macro_rules! relations {
    ($($name:ident $doc:literal |$cx:ident, $a:ident, $b:ident| $test:expr;)*) => {
        impl Value {$(
            #[doc = $doc]
            #[inline]
            pub fn $name(&self, $cx: &Context<'_>, other: impl Operand) -> Logical {
                let $a = self;
                other.with(|$b| $test)
            }
        )*}
    };
}

relations! {
    equals "`self = other`." |cx, a, b| cx.eq(a, b);
    differs "`self <> other`." |cx, a, b| !cx.eq(a, b);
    is_same "`self :=: other`." |cx, a, b| cx.same(a, b);
    below "`self < other`." |cx, a, b| cx.lt(a, b);
    at_most "`self <= other`, which for aggregates is subset." |cx, a, b| cx.le(a, b);
    above "`self > other`." |cx, a, b| cx.lt(b, a);
    at_least "`self >= other`, which for aggregates is superset." |cx, a, b| cx.le(b, a);
    is_in "`self IN other`." |cx, a, b| cx.is_in(a, b);
    is_like "`self LIKE other`." |cx, a, b| cx.like(a, b);
    is_named "`other IN TYPEOF(self)`, for a name that is computed." |cx, a, b| cx.is_named(a, b);
    has_value "`VALUE_IN(self, other)`." |cx, a, b| cx.value_in(a, b);
}

impl Value {
    /// The value as an operand of logic, where `?` acts as UNKNOWN.
    #[inline]
    pub fn truth(&self) -> Logical {
        match self {
            Value::Logical(_, value) => *value,
            Value::Hidden(_) => doubt::any_truth(),
            _ => Logical::Unknown,
        }
    }

    /// Whether it is TRUE.
    #[inline]
    pub fn is_true(&self) -> bool {
        self.truth().is_true()
    }

    /// Whether it is FALSE.
    #[inline]
    pub fn is_false(&self) -> bool {
        self.truth().is_false()
    }

    /// EXISTS.
    #[inline]
    pub fn exists(&self) -> bool {
        match self {
            Value::Indeterminate => false,
            Value::Hidden(false) => doubt::either(),
            _ => true,
        }
    }

    /// `self = 'text'`.
    pub fn is_text(&self, cx: &Context<'_>, text: &str) -> Logical {
        match cx.text_of(self) {
            Some(own) => (own == text).into(),
            None => cx.eq(self, &Value::text(&"")),
        }
    }

    /// `self IN ['a', 'b', 'c']`.
    pub fn is_any_text(&self, cx: &Context<'_>, texts: &[&str]) -> Logical {
        match cx.text_of(self) {
            Some(own) => texts.contains(&own).into(),
            None => cx.same(self, &Value::text(&"")),
        }
    }

    /// `name IN TYPEOF(..)` for a name that the schema does not have, which is never so.
    #[inline(always)]
    pub fn is_of_undeclared_type(_name: &str) -> bool {
        false
    }

    /// `{low < self < high}`; each flag says whether that end is included.
    #[inline]
    pub fn is_between(
        &self,
        cx: &Context<'_>,
        (low, with_low): (impl Operand, bool),
        (high, with_high): (impl Operand, bool),
    ) -> Logical {
        low.with(|low| high.with(|high| cx.within((low, with_low), self, (high, with_high))))
    }
}

/// AND, OR and XOR after a test that cannot be UNKNOWN.
pub trait Truth: Into<Logical> {
    /// As [`Logical::and`].
    #[inline(always)]
    fn and(self, other: impl FnOnce() -> Logical) -> Logical {
        Logical::and(self.into(), other)
    }

    /// As [`Logical::or`].
    #[inline(always)]
    fn or(self, other: impl FnOnce() -> Logical) -> Logical {
        Logical::or(self.into(), other)
    }

    /// As [`Logical::xor`].
    #[inline(always)]
    fn xor(self, other: Logical) -> Logical {
        Logical::xor(self.into(), other)
    }
}

impl Truth for bool {}
