//! The operations that generated rules call, all on one [`Context`].
//!
//! None of them fails or panics. An operand of the wrong type gives `?`. When a limit is passed
//! the context *halts*: loops end, calls return `?`, and the caller discards the verdict.

mod aggregates;
mod arithmetic;
mod assign;
mod attributes;
mod compare;
mod control;
mod decode;
mod describe;
mod format;
mod like;
pub mod limits;
mod memo;
mod sets;
mod strings;
mod types;
mod usage;

use std::cell::{Cell, RefCell};

pub use assign::{Shared, Step};
pub(crate) use control::Explanation;
pub use like::like;
use limits::Halt;

use crate::schema::Linked;
use crate::{Logical, Population};

/// The state of evaluating rules on one thread.
pub struct Context<'p> {
    pub(crate) population: &'p Population,
    pub(crate) linked: &'static Linked,
    /// Negative once halted.
    steps_left: Cell<i64>,
    step_limit: Cell<i64>,
    halt: Cell<Option<Halt>>,
    depth: Cell<u32>,
    /// The address near which the stack was when this was made, and how far from it it may go.
    stack: (usize, usize),
    /// Counts the reads that met an unreadable instance.
    damage_met: Cell<u64>,
    is_explaining: Cell<bool>,
    explanation: RefCell<Explanation>,
    clauses: RefCell<Vec<(Outcome, Explanation)>>,
    memo: memo::Memo,
    comparisons: compare::Comparisons,
    layouts: RefCell<attributes::Layouts>,
    type_sets: RefCell<types::TypeSets>,
    usage: usage::Usage,
    empties: aggregates::Empties,
}

/// How an evaluation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Verdict(Logical),
    Halted(Halt),
}

impl<'p> Context<'p> {
    /// A context that gives each rule `steps` steps, and may use `stack` bytes of this thread's.
    pub(crate) fn new(population: &'p Population, steps: u64, stack: usize) -> Self {
        let steps = i64::try_from(steps).unwrap_or(i64::MAX);
        Context {
            population,
            linked: population.linked,
            steps_left: Cell::new(steps),
            step_limit: Cell::new(steps),
            halt: Cell::new(None),
            depth: Cell::new(0),
            stack: (stack_address(), stack),
            damage_met: Cell::new(0),
            is_explaining: Cell::new(false),
            explanation: RefCell::default(),
            clauses: RefCell::default(),
            memo: memo::Memo::new(population.linked),
            comparisons: compare::Comparisons::default(),
            layouts: RefCell::default(),
            type_sets: RefCell::default(),
            usage: usage::Usage::default(),
            empties: aggregates::Empties::default(),
        }
    }

    /// Starts a new evaluation, with all its steps.
    #[inline]
    pub(crate) fn begin(&self) {
        self.steps_left.set(self.step_limit.get());
        self.halt.set(None);
        self.damage_met.set(0);
    }

    /// The outcome of the evaluation that gave `verdict`.
    #[inline]
    pub(crate) fn outcome(&self, verdict: Logical) -> Outcome {
        match self.halt.get() {
            Some(halt) => Outcome::Halted(halt),
            // The unreadable instance has its own finding, and may be why the rule fails.
            None if verdict.is_false() && self.has_met_damage() => {
                Outcome::Verdict(Logical::Unknown)
            }
            None => Outcome::Verdict(verdict),
        }
    }

    /// Evaluates one rule.
    #[inline]
    pub(crate) fn judge(&self, rule: impl FnOnce() -> Logical) -> Outcome {
        self.begin();
        self.outcome(rule())
    }

    /// Like [`Self::judge`], with a thousandth of the steps.
    pub(crate) fn judge_briefly(&self, rule: impl FnOnce() -> Logical) -> Outcome {
        self.begin();
        self.steps_left.set(self.step_limit.get() / 1000);
        self.outcome(rule())
    }

    /// Takes one step, and says whether to go on.
    #[inline(always)]
    pub fn step(&self) -> bool {
        self.spend(1)
    }

    #[inline(always)]
    pub(crate) fn spend(&self, steps: usize) -> bool {
        let left = self.steps_left.get().wrapping_sub(steps as i64);
        self.steps_left.set(left);
        if left < 0 {
            self.stop(Halt::Work);
        }
        left >= 0
    }

    #[cold]
    pub(crate) fn stop(&self, why: Halt) {
        self.halt.set(self.halt.get().or(Some(why)));
        self.steps_left.set(-1);
    }

    #[inline]
    pub(crate) fn halted(&self) -> Option<Halt> {
        self.halt.get()
    }

    /// Runs `inner` one level deeper, unless that passes a limit.
    #[inline(always)]
    pub(crate) fn nested<T>(&self, inner: impl FnOnce() -> T) -> Option<T> {
        self.descend().map(|_level| inner())
    }

    /// One more level of depth, for as long as the result lives.
    #[inline(always)]
    pub(crate) fn descend(&self) -> Option<Level<'_>> {
        let depth = self.depth.get();
        if depth >= limits::MAX_DEPTH || self.stack.0.abs_diff(stack_address()) > self.stack.1 {
            self.stop(Halt::Depth);
        }
        self.step().then(|| {
            self.depth.set(depth + 1);
            Level(&self.depth)
        })
    }

    #[inline]
    pub(crate) fn meet_damage(&self) {
        self.damage_met.set(self.damage_met.get() + 1);
    }

    #[inline]
    pub(crate) fn has_met_damage(&self) -> bool {
        self.damage_met.get() > 0
    }
}

/// Gives back a level of depth when it is dropped.
pub(crate) struct Level<'c>(&'c Cell<u32>);

impl Drop for Level<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}
