//! REPEAT with a counter.

use crate::doubt;
use crate::eval::Context;
use crate::number::Number;

/// The values of a REPEAT's variable. With a `?`, or a step of zero, there are none.
pub struct Rounds<'c> {
    cx: &'c Context<'c>,
    range: Range,
}

enum Range {
    Whole { next: i64, last: i64, step: i64 },
    Real { next: f64, last: f64, step: f64 },
    Over,
}

impl<'c> Rounds<'c> {
    /// `from TO to`.
    #[inline]
    pub fn new(cx: &'c Context<'c>, from: impl Into<Number>, to: impl Into<Number>) -> Self {
        Self::by(cx, from, to, 1)
    }

    /// `from TO to BY step`.
    #[inline]
    pub fn by(
        cx: &'c Context<'c>,
        from: impl Into<Number>,
        to: impl Into<Number>,
        step: impl Into<Number>,
    ) -> Self {
        Rounds { cx, range: Range::new(from.into(), to.into(), step.into()) }
    }
}

impl Range {
    fn new(from: Number, to: Number, step: Number) -> Range {
        if [from, to, step].iter().any(|it| it.is_hidden()) {
            doubt::give_up();
        }
        match (from, to.integer(), step) {
            _ if step.float() == Some(0.0) => Range::Over,
            (Number::Integer(next), Some(last), Number::Integer(step)) => {
                Range::Whole { next, last, step }
            }
            _ => match (from.float(), to.float(), step.float()) {
                (Some(next), Some(last), Some(step)) => Range::Real { next, last, step },
                _ => Range::Over,
            },
        }
    }
}

impl Iterator for Rounds<'_> {
    type Item = Number;

    fn next(&mut self) -> Option<Number> {
        let value = match &mut self.range {
            Range::Whole { next, last, step }
                if *next == *last || (*next < *last) == (*step > 0) =>
            {
                let value = Number::Integer(*next);
                match next.checked_add(*step) {
                    Some(after) => *next = after,
                    None => self.range = Range::Over,
                }
                value
            }
            Range::Real { next, last, step } if (*last - *next) * step.signum() >= 0.0 => {
                Number::Real(std::mem::replace(next, *next + *step))
            }
            _ => return None,
        };
        self.cx.step().then_some(value)
    }
}
