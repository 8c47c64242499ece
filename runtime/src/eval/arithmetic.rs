//! The arithmetic operators and the numeric built-ins. What has no finite result is `?`.

use std::f64::consts::FRAC_PI_2;

use super::Context;
use crate::Logical;
use crate::value::{Value, whole};

#[inline(always)]
fn numeric(
    a: &Value,
    b: &Value,
    on_integers: fn(i64, i64) -> Option<i64>,
    on_reals: fn(f64, f64) -> f64,
) -> Option<Value> {
    Some(match (a, b) {
        (Value::Integer(_, a), Value::Integer(_, b)) => checked(on_integers(*a, *b)),
        _ => Value::real(on_reals(a.number()?, b.number()?)),
    })
}

#[inline(always)]
fn checked(result: Option<i64>) -> Value {
    result.map_or(Value::Indeterminate, Value::int)
}

/// The quotient rounded down and the remainder, which has the divisor's sign. Reals are truncated.
fn divide_whole(a: &Value, b: &Value) -> Option<(i64, i64)> {
    let truncated = |value: &Value| value.integer().or_else(|| whole(value.number()?.trunc()));
    let (a, b) = (truncated(a)?, truncated(b)?);
    let (quotient, remainder) = (a.checked_div(b)?, a.checked_rem(b)?);
    let went_up = remainder != 0 && (remainder < 0) != (b < 0);
    Some(if went_up { (quotient - 1, remainder + b) } else { (quotient, remainder) })
}

impl Context<'_> {
    /// `a + b`: a sum, a concatenation or a union. `a` is reused if nothing else holds it.
    pub fn add(&self, a: Value, b: &Value) -> Value {
        match numeric(&a, b, i64::checked_add, |a, b| a + b) {
            Some(sum) => sum,
            None if a.kind().is_some() => self.union(a, b),
            None if b.kind().is_some() => self.prepend(a, b),
            None => self.concatenate(a, b),
        }
    }

    /// `a - b`, of numbers or aggregates.
    pub fn sub(&self, a: Value, b: &Value) -> Value {
        numeric(&a, b, i64::checked_sub, |a, b| a - b).unwrap_or_else(|| self.difference(a, b))
    }

    /// `a * b`: a product or an intersection.
    pub fn mul(&self, a: &Value, b: &Value) -> Value {
        numeric(a, b, i64::checked_mul, |a, b| a * b).unwrap_or_else(|| self.intersection(a, b))
    }

    /// `a / b`.
    pub fn divide(&self, a: &Value, b: &Value) -> Value {
        a.number().zip(b.number()).map_or(Value::Indeterminate, |(a, b)| Value::real(a / b))
    }

    /// `a DIV b`.
    pub fn div(&self, a: &Value, b: &Value) -> Value {
        checked(divide_whole(a, b).map(|(quotient, _)| quotient))
    }

    /// `a MOD b`.
    pub fn modulo(&self, a: &Value, b: &Value) -> Value {
        checked(divide_whole(a, b).map(|(_, remainder)| remainder))
    }

    /// `a ** b`.
    pub fn pow(&self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            // Powers of -1, 0 and 1 depend only on whether the exponent is zero, odd or even.
            (&Value::Integer(_, base @ -1..=1), &Value::Integer(_, exponent @ 1..)) => {
                Value::int(base.pow(2 - (exponent % 2) as u32))
            }
            (&Value::Integer(_, base), &Value::Integer(_, exponent @ 0..)) => {
                checked(u32::try_from(exponent).ok().and_then(|it| base.checked_pow(it)))
            }
            _ => a
                .number()
                .zip(b.number())
                .map_or(Value::Indeterminate, |(a, b)| Value::real(a.powf(b))),
        }
    }

    /// `-a`.
    pub fn neg(&self, a: &Value) -> Value {
        match *a {
            Value::Integer(_, value) => checked(value.checked_neg()),
            _ => self.math(a, |value| -value),
        }
    }

    /// ABS.
    pub fn abs(&self, a: &Value) -> Value {
        match *a {
            Value::Integer(_, value) => checked(value.checked_abs()),
            _ => self.math(a, f64::abs),
        }
    }

    /// A built-in function of one real.
    pub fn math(&self, a: &Value, function: fn(f64) -> f64) -> Value {
        a.number().map_or(Value::Indeterminate, |value| Value::real(function(value)))
    }

    /// ATAN: the angle from -PI/2 to PI/2 whose tangent is `a / b`.
    pub fn atan(&self, a: &Value, b: &Value) -> Value {
        match a.number().zip(b.number()) {
            Some((a, b)) if b != 0.0 => Value::real((a / b).atan()),
            Some((a, _)) if a != 0.0 => Value::real(FRAC_PI_2.copysign(a)),
            _ => Value::Indeterminate,
        }
    }

    /// ODD.
    pub fn odd(&self, a: &Value) -> Logical {
        a.integer().map_or(Logical::Unknown, |value| (value % 2 != 0).into())
    }

    /// NVL.
    pub fn nvl(&self, value: Value, substitute: &dyn Fn() -> Value) -> Value {
        if value.exists() { value } else { substitute() }
    }
}
