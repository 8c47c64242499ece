//! QUERY, and values that are kept across its rounds.

use std::cell::{OnceCell, RefCell};

use crate::eval::{Context, Met};
use crate::logical::Logical;
use crate::number::Number;
use crate::value::Value;

/// The source of a QUERY.
#[derive(Clone, Copy)]
pub struct Elements<'v> {
    cx: &'v Context<'v>,
    source: &'v Value,
}

impl Value {
    /// Its elements, for a QUERY.
    #[inline(always)]
    pub fn iter<'v>(&'v self, cx: &'v Context<'v>) -> Elements<'v> {
        Elements { cx, source: self }
    }
}

impl Elements<'_> {
    /// QUERY.
    #[inline(always)]
    pub fn filter(self, keeps: impl Fn(&Value) -> bool) -> Value {
        self.cx.query(self.source, &keeps)
    }

    /// `SIZEOF(QUERY(..))`.
    #[inline(always)]
    pub fn count(self, keeps: impl Fn(&Value) -> bool) -> Number {
        self.cx.count(self.source, &keeps)
    }

    /// `SIZEOF(QUERY(..)) = 0`, which stops at the first match.
    #[inline(always)]
    pub fn none(self, keeps: impl Fn(&Value) -> bool) -> Logical {
        self.cx.none(self.source, &keeps)
    }

    /// `SIZEOF(QUERY(..)) > 0`, which stops at the first match.
    #[inline(always)]
    pub fn any(self, keeps: impl Fn(&Value) -> bool) -> Logical {
        !self.cx.none(self.source, &keeps)
    }

    /// [`Self::none`] where a match breaks the rule, so that the report names every match.
    #[inline(always)]
    pub fn forbid(self, is_fault: impl Fn(&Value) -> bool) -> Logical {
        self.cx.forbid(self.source, &is_fault)
    }

    /// One attribute of each element, for a QUERY that runs often and compares only that.
    #[inline(always)]
    pub fn map(self, attribute: impl Fn(&Value) -> Value) -> Value {
        self.cx.column(self.source, &attribute)
    }
}

/// A part of a QUERY's condition that is the same for every element. It is computed on first use.
pub struct Lazy<F> {
    compute: F,
    kept: OnceCell<(Value, Met)>,
}

impl<F: Fn() -> Value> Lazy<F> {
    /// One that is not yet computed.
    #[inline(always)]
    pub fn new(compute: F) -> Self {
        Lazy { compute, kept: OnceCell::new() }
    }

    /// The value.
    #[inline(always)]
    pub fn value(&self, cx: &Context<'_>) -> &Value {
        kept_value(cx, &self.kept, &self.compute)
    }
}

#[inline]
fn kept_value<'k>(
    cx: &Context<'_>,
    kept: &'k OnceCell<(Value, Met)>,
    compute: &dyn Fn() -> Value,
) -> &'k Value {
    match kept.get() {
        Some((value, Met { damage: false, fault: None, choice: false })) => value,
        _ => compute_or_reuse(cx, kept, compute),
    }
}

fn compute_or_reuse<'k>(
    cx: &Context<'_>,
    kept: &'k OnceCell<(Value, Met)>,
    compute: &dyn Fn() -> Value,
) -> &'k Value {
    let (value, met) = kept.get_or_init(|| {
        let (began_at, choices) = (cx.now(), cx.choices());
        cx.fit_to_keep(compute(), began_at, choices)
    });
    cx.reused(value, *met)
}

/// A test that reads only the type of an instance. It runs once for each combination of entities.
pub struct ByType<F> {
    test: F,
    /// By shape.
    answers: RefCell<Vec<Option<bool>>>,
}

impl<F: Fn(&Value) -> bool> ByType<F> {
    /// One that has not yet run.
    #[inline(always)]
    pub fn new(test: F) -> Self {
        ByType { test, answers: RefCell::default() }
    }

    /// The test's answer for `value`.
    #[inline(always)]
    pub fn holds(&self, cx: &Context<'_>, value: &Value) -> bool {
        answer_by_type(cx, &self.answers, &self.test, value)
    }
}

fn answer_by_type(
    cx: &Context<'_>,
    answers: &RefCell<Vec<Option<bool>>>,
    test: &dyn Fn(&Value) -> bool,
    value: &Value,
) -> bool {
    let &Value::Instance(instance) = value else { return test(value) };
    let shape = cx.population.file.records()[instance as usize].shape();
    if let Some(&Some(known)) = answers.borrow().get(shape) {
        return known;
    }
    let before = (cx.now(), cx.choices());
    let answer = test(value);
    if (cx.now(), cx.choices()) == before && cx.halted().is_none() {
        let mut answers = answers.borrow_mut();
        answers.resize(cx.population.bindings.len(), None);
        answers[shape] = Some(answer);
    }
    answer
}
