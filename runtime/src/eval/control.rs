//! Loops, values kept across the rounds of a QUERY, and what a rule says about why it failed.

use std::cell::OnceCell;

use super::{Context, Outcome};
use crate::Logical;
use crate::schema::tables::{GlobalRule, Kind};
use crate::value::Value;

/// The most values that one finding shows.
const MAX_NOTES: usize = 8;

/// What a failed rule read, and the elements that broke it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Explanation {
    pub values: Vec<(&'static str, String)>,
    pub culprits: Vec<u32>,
}

/// A part of a QUERY's condition that is the same for every element. It is computed on first use.
#[derive(Debug)]
pub struct Invariant(OnceCell<(Value, bool)>);

impl Context<'_> {
    /// Runs a QUERY that has invariants.
    #[inline(always)]
    pub fn with_invariants<const N: usize, T>(
        &self,
        query: impl FnOnce(&[Invariant; N]) -> T,
    ) -> T {
        query(&[const { Invariant(OnceCell::new()) }; N])
    }

    /// The value of an invariant.
    #[inline]
    pub fn once<'i>(&self, invariant: &'i Invariant, compute: &dyn Fn() -> Value) -> &'i Value {
        match invariant.0.get() {
            Some((value, false)) => value,
            _ => self.fill(invariant, compute),
        }
    }

    #[inline(never)]
    fn fill<'i>(&self, invariant: &'i Invariant, compute: &dyn Fn() -> Value) -> &'i Value {
        let damage = self.damage_met.get();
        let computed = || (compute(), self.damage_met.get() != damage);
        let (value, met_damage) = invariant.0.get_or_init(computed);
        if *met_damage {
            self.meet_damage();
        }
        value
    }
}

/// The values of a REPEAT's variable.
pub struct Rounds<'c> {
    cx: &'c Context<'c>,
    range: Range,
}

enum Range {
    Whole { next: i64, last: i64, step: i64 },
    Real { next: f64, last: f64, step: f64 },
    Over,
}

impl Iterator for Rounds<'_> {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        let value = match &mut self.range {
            Range::Whole { next, last, step }
                if *next == *last || (*next < *last) == (*step > 0) =>
            {
                let value = Value::int(*next);
                match next.checked_add(*step) {
                    Some(after) => *next = after,
                    None => self.range = Range::Over,
                }
                value
            }
            Range::Real { next, last, step } if (*last - *next) * step.signum() >= 0.0 => {
                Value::real(std::mem::replace(next, *next + *step))
            }
            _ => return None,
        };
        self.cx.step().then_some(value)
    }
}

impl Context<'_> {
    /// `REPEAT i := from TO to BY step`. With a `?`, or a step of zero, it does not run.
    pub fn rounds(&self, from: &Value, to: &Value, step: &Value) -> Rounds<'_> {
        let range = match (from, to.integer(), step) {
            (_, _, step) if step.number() == Some(0.0) => Range::Over,
            (&Value::Integer(_, next), Some(last), &Value::Integer(_, step)) => {
                Range::Whole { next, last, step }
            }
            _ => match (from.number(), to.number(), step.number()) {
                (Some(next), Some(last), Some(step)) => Range::Real { next, last, step },
                _ => Range::Over,
            },
        };
        Rounds { cx: self, range }
    }

    /// Passes on a value that a rule reads, and notes it for the report when the rule has failed.
    #[inline]
    pub fn note(&self, expression: &'static str, value: Value) -> Value {
        if self.is_explaining.get() {
            self.add_note(expression, &value);
        }
        value
    }

    #[cold]
    #[inline(never)]
    fn add_note(&self, expression: &'static str, value: &Value) {
        let damage = self.damage_met.get();
        let shown = self.describe(value);
        self.damage_met.set(damage);
        let values = &mut self.explanation.borrow_mut().values;
        if values.len() < MAX_NOTES && values.iter().all(|(known, _)| *known != expression) {
            values.push((expression, shown));
        }
    }

    /// [`Self::none`] where a match breaks the rule, so that the report names every match.
    pub fn forbid(&self, source: &Value, is_fault: &dyn Fn(&Value) -> bool) -> Logical {
        if !self.is_explaining.get() || source.kind() == Some(Kind::Array) {
            return self.none(source, is_fault);
        }
        let Some(items) = self.items(source) else { return Logical::Unknown };
        let (mut verdict, mut is_excused) = (Logical::True, false);
        let outer_damage = self.damage_met.get();
        items.all(|item| {
            self.damage_met.set(0);
            match is_fault(item) {
                true if self.has_met_damage() => is_excused = true,
                true if self.halted().is_none() => {
                    verdict = Logical::False;
                    self.blame(item);
                }
                _ => {}
            }
            self.step()
        });
        // Damage excuses only the elements whose test met it.
        self.damage_met.set(outer_damage + u64::from(is_excused && verdict.is_true()));
        if is_excused { Logical::False } else { verdict }
    }

    fn blame(&self, item: &Value) {
        match item {
            Value::Instance(instance) => self.explanation.borrow_mut().culprits.push(*instance),
            other => self.add_note("the first element at fault", other),
        }
    }

    /// Runs a rule that has failed once more, to learn why.
    pub(crate) fn explain(&self, rule: impl FnOnce() -> Logical) -> Explanation {
        self.is_explaining.set(true);
        self.judge(rule);
        self.is_explaining.set(false);
        self.explanation.take()
    }

    /// Evaluates one WHERE clause of a global rule.
    pub fn clause(&self, condition: &dyn Fn() -> Logical) {
        let outcome = match self.halted() {
            // The rule's statements were given up, so its variables mean nothing.
            Some(halt) => Outcome::Halted(halt),
            None => {
                let damage = self.damage_met.get();
                let outcome = self.judge(|| {
                    self.damage_met.set(damage);
                    condition()
                });
                self.begin();
                self.damage_met.set(damage);
                outcome
            }
        };
        self.clauses.borrow_mut().push((outcome, self.explanation.take()));
    }

    /// The outcome of each clause of a global rule.
    pub(crate) fn run_global(&self, rule: &GlobalRule) -> Vec<(Outcome, Explanation)> {
        self.begin();
        self.is_explaining.set(true);
        (rule.run)(self);
        self.is_explaining.set(false);
        self.clauses.take()
    }
}
