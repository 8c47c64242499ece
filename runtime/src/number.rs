//! Numbers as rules compute with them: `Copy`, with Rust's operators, and still able to be `?`.

use std::cmp::Ordering;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::doubt;
use crate::logical::Logical;
use crate::value::{UNTAGGED, Value, whole};

/// An INTEGER, a REAL or `?`. Each of `<`, `<=`, `==`, `>=` and `>` says whether that comparison
/// is TRUE, so all are false for `?`.
///
/// No overflow gives `?`, which would let a violated rule pass: an INTEGER goes on as a REAL, and
/// a REAL as an infinity, which is only known to be beyond all others.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// `?`
    Indeterminate,
    /// A number that cannot be seen.
    Hidden,
}

use Number::{Hidden, Indeterminate, Integer, Real};

impl From<i64> for Number {
    #[inline(always)]
    fn from(value: i64) -> Number {
        Integer(value)
    }
}

impl From<f64> for Number {
    #[inline(always)]
    fn from(value: f64) -> Number {
        if value.is_finite() { Real(value) } else { Indeterminate }
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Value {
        match number {
            Integer(value) => Value::Integer(UNTAGGED, value),
            Real(value) => Value::Real(UNTAGGED, value),
            Indeterminate => Value::Indeterminate,
            Hidden => Value::HIDDEN,
        }
    }
}

impl Value {
    /// The value as a number. Anything else is `?`.
    #[inline]
    pub fn number(&self) -> Number {
        match *self {
            Value::Integer(_, value) => Integer(value),
            Value::Real(_, value) => Real(value),
            Value::Hidden(_) => Hidden,
            _ => Indeterminate,
        }
    }
}

impl Number {
    #[inline]
    pub(crate) fn float(self) -> Option<f64> {
        match self {
            Integer(value) => Some(value as f64),
            Real(value) => Some(value),
            Indeterminate | Hidden => None,
        }
    }

    /// The value as a whole number, which a REAL may be.
    #[inline]
    pub(crate) fn integer(self) -> Option<i64> {
        match self {
            Integer(value) => Some(value),
            Real(value) => whole(value),
            Indeterminate | Hidden => None,
        }
    }

    pub(crate) fn is_hidden(self) -> bool {
        matches!(self, Hidden)
    }

    /// `operation` on both as reals. It gives NaN for `?`.
    #[inline(always)]
    fn on_reals(self, other: Number, operation: impl FnOnce(f64, f64) -> f64) -> Number {
        match self.float().zip(other.float()).map(|(a, b)| operation(a, b)) {
            Some(result) if !result.is_nan() => Real(result),
            None if self.is_hidden() || other.is_hidden() => Hidden,
            _ => Indeterminate,
        }
    }

    /// A built-in of one real, which is `?` outside its domain.
    fn map(self, function: fn(f64) -> f64) -> Number {
        self.on_reals(self, |a, _| {
            Some(function(a)).filter(|it| it.is_finite()).unwrap_or(f64::NAN)
        })
    }

    fn sum(self, other: Number) -> Number {
        match (self, other) {
            (Integer(a), Integer(b)) => a.checked_add(b).map_or(Real(a as f64 + b as f64), Integer),
            _ => self.on_reals(other, |a, b| a + b),
        }
    }

    fn difference(self, other: Number) -> Number {
        match (self, other) {
            (Integer(a), Integer(b)) => a.checked_sub(b).map_or(Real(a as f64 - b as f64), Integer),
            _ => self.on_reals(other, |a, b| a - b),
        }
    }

    fn product(self, other: Number) -> Number {
        match (self, other) {
            (Integer(a), Integer(b)) => a.checked_mul(b).map_or(Real(a as f64 * b as f64), Integer),
            // A fraction of an infinity could be anything.
            _ => self.on_reals(other, |a, b| match a * b {
                product if product.is_infinite() && a.abs().min(b.abs()) < 1.0 => f64::NAN,
                product => product,
            }),
        }
    }

    fn quotient(self, other: Number) -> Number {
        self.on_reals(other, |a, b| match b == 0.0 || (a.is_infinite() && b.abs() > 1.0) {
            true => f64::NAN,
            false => a / b,
        })
    }

    /// Both with their fractions cut off, if they then fit in 64 bits.
    fn truncated(self, other: Number) -> Option<(i64, i64)> {
        let truncated = |it: Number| it.integer().or_else(|| whole(it.float()?.trunc()));
        truncated(self).zip(truncated(other))
    }

    /// DIV. With c the sign of b, `(a DIV b) * b + c * (a MOD b) = a`.
    pub fn whole_div(self, other: impl Into<Number>) -> Number {
        let other = other.into();
        match self.truncated(other).and_then(|(a, b)| a.checked_div_euclid(b)) {
            Some(quotient) => Integer(quotient),
            None => self.on_reals(other, |a, b| match b.trunc() == 0.0 {
                true => f64::NAN,
                false => a.trunc().div_euclid(b.trunc()),
            }),
        }
    }

    /// MOD, which has the divisor's sign.
    pub fn modulo(self, other: impl Into<Number>) -> Number {
        let other = other.into();
        let exact = |(a, b): (i64, i64)| Some(a.checked_rem_euclid(b)? * b.signum());
        match self.truncated(other).and_then(exact) {
            Some(remainder) => Integer(remainder),
            None => self.on_reals(other, |a, b| a.trunc().rem_euclid(b.trunc()) * b.signum()),
        }
    }

    /// `self ** exponent`.
    pub fn pow(self, exponent: impl Into<Number>) -> Number {
        let exponent = exponent.into();
        let exact = match (self, exponent) {
            // Powers of -1, 0 and 1 depend only on whether the exponent is zero, odd or even.
            (Integer(base @ -1..=1), Integer(times @ 1..)) => {
                Some(base.pow(2 - (times % 2) as u32))
            }
            (Integer(base), Integer(times)) => {
                u32::try_from(times).ok().and_then(|times| base.checked_pow(times))
            }
            _ => None,
        };
        let real = |a: f64, b: f64| match (a == 0.0 && b < 0.0) || (a.is_infinite() && b < 1.0) {
            true => f64::NAN,
            false => a.powf(b),
        };
        exact.map_or_else(|| self.on_reals(exponent, real), Integer)
    }

    /// ABS.
    pub fn abs(self) -> Number {
        if self.float().is_some_and(f64::is_sign_negative) { -self } else { self }
    }

    /// EXP.
    pub fn exp(self) -> Number {
        self.on_reals(self, |a, _| a.exp())
    }

    /// ATAN: the angle from -PI/2 to PI/2 whose tangent is `self / other`.
    pub fn atan(self, other: impl Into<Number>) -> Number {
        self.on_reals(other.into(), |a, b| match (a != 0.0, b != 0.0) {
            (_, true) => (a / b).atan(),
            (true, false) => FRAC_PI_2.copysign(a),
            (false, false) => f64::NAN,
        })
    }

    /// ODD.
    pub fn is_odd(self) -> Logical {
        self.integer().map_or_else(|| self.undecided(self), |value| (value % 2 != 0).into())
    }

    /// EXISTS.
    pub fn exists(self) -> bool {
        self.float().is_some() || (self.is_hidden() && doubt::either())
    }

    #[inline]
    pub(crate) fn order(self, other: Number) -> Option<Ordering> {
        match (self, other) {
            (Integer(a), Integer(b)) => Some(a.cmp(&b)),
            _ => self.order_of_reals(other),
        }
    }

    fn order_of_reals(self, other: Number) -> Option<Ordering> {
        match (self, other) {
            (Real(a), Real(b)) if a == b && a.is_infinite() => None,
            (Real(a), Real(b)) => a.partial_cmp(&b),
            (Integer(a), Real(b)) => match whole(b) {
                Some(b) => Some(a.cmp(&b)),
                None => (a as f64).partial_cmp(&b).map(|order| order.then(Ordering::Less)),
            },
            (Real(_), Integer(_)) => other.order_of_reals(self).map(Ordering::reverse),
            _ => None,
        }
    }

    /// The truth of a comparison of two numbers that have no order.
    #[cold]
    fn undecided(self, other: Number) -> Logical {
        if self.is_hidden() || other.is_hidden() { doubt::any_truth() } else { Logical::Unknown }
    }

    #[inline(always)]
    fn compare(self, other: Number, holds: fn(Ordering) -> bool) -> Logical {
        match self.order(other) {
            Some(order) => holds(order).into(),
            None => self.undecided(other),
        }
    }
}

macro_rules! built_ins {
    ($($name:ident $express:literal,)*) => {
        impl Number {$(
            #[doc = $express]
            pub fn $name(self) -> Number {
                self.map(f64::$name)
            }
        )*}
    };
}

built_ins! {
    acos "ACOS.", asin "ASIN.", cos "COS.", ln "LOG.", log2 "LOG2.", log10 "LOG10.", sin "SIN.",
    sqrt "SQRT.", tan "TAN.",
}

macro_rules! comparisons {
    ($($name:ident $holds:ident $express:literal,)*) => {
        impl Number {$(
            #[doc = $express]
            #[inline]
            pub fn $name(self, other: impl Into<Number>) -> Logical {
                self.compare(other.into(), Ordering::$holds)
            }
        )*}
    };
}

comparisons! {
    equals is_eq "`self = other`.",
    differs is_ne "`self <> other`.",
    below is_lt "`self < other`.",
    at_most is_le "`self <= other`.",
    above is_gt "`self > other`.",
    at_least is_ge "`self >= other`.",
}

impl<T: Into<Number> + Copy> PartialEq<T> for Number {
    #[inline]
    fn eq(&self, other: &T) -> bool {
        self.equals(*other).is_true()
    }
}

impl<T: Into<Number> + Copy> PartialOrd<T> for Number {
    #[inline]
    fn partial_cmp(&self, other: &T) -> Option<Ordering> {
        let other = (*other).into();
        self.order(other).or_else(|| match self.undecided(other) {
            Logical::Unknown => None,
            Logical::True => Some(if doubt::either() { Ordering::Equal } else { Ordering::Less }),
            Logical::False => Some(Ordering::Greater),
        })
    }
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        match self {
            Integer(value) => value.checked_neg().map_or(Real(-(value as f64)), Integer),
            Real(value) => Real(-value),
            other => other,
        }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $assign_trait:ident $assign:ident $compute:ident,)*) => {$(
        impl<T: Into<Number>> $trait<T> for Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: T) -> Number {
                self.$compute(other.into())
            }
        }

        impl<T: Into<Number>> $assign_trait<T> for Number {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = self.$compute(other.into());
            }
        }

        operators!(literal i64 $trait $method $compute);
        operators!(literal f64 $trait $method $compute);
    )*};
    (literal $literal:ident $trait:ident $method:ident $compute:ident) => {
        impl $trait<Number> for $literal {
            type Output = Number;

            #[inline]
            fn $method(self, other: Number) -> Number {
                Number::from(self).$compute(other)
            }
        }
    };
}

operators! {
    Add add AddAssign add_assign sum,
    Sub sub SubAssign sub_assign difference,
    Mul mul MulAssign mul_assign product,
    Div div DivAssign div_assign quotient,
}
