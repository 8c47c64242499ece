//! Running a rule to its outcome, and what it says about why it failed.

use express_part21::lean;

use super::context::Context;
use super::state::{Explanation, Outcome, Part};
use crate::doubt::{self, Mark};
use crate::logical::Logical;
use crate::schema::tables::GlobalRule;
use crate::value::Value;

/// The most values that one finding shows.
const MAX_NOTES: usize = 8;
/// How many constructed values of derived attributes are kept from one rule to the next.
const KEPT_CONSTRUCTIONS: usize = 1 << 10;

const VIOLATED: Outcome = Outcome::Verdict(Logical::False);

impl Context<'_> {
    /// Evaluates one rule.
    #[inline]
    pub(crate) fn judge(&self, rule: impl Fn() -> Logical) -> Outcome {
        self.begin();
        self.settle(rule)
    }

    /// Like [`Self::judge`], but `None` for TRUE, which is spared the copying of an [`Outcome`].
    #[inline(always)]
    pub(crate) fn judge_unless_true(&self, rule: impl Fn() -> Logical) -> Option<Outcome> {
        self.begin();
        match rule() {
            Logical::True if self.halted().is_none() => None,
            verdict => Some(self.weigh(verdict, rule)),
        }
    }

    /// Like [`Self::judge`], with a thousandth of the steps.
    pub(crate) fn judge_briefly(&self, rule: impl Fn() -> Logical) -> Outcome {
        self.begin();
        self.resume(self.step_limit / 1000);
        self.settle(rule)
    }

    #[inline]
    fn settle(&self, rule: impl Fn() -> Logical) -> Outcome {
        self.weigh(rule(), rule)
    }

    /// The outcome of `rule`, whose first run gave `verdict`.
    #[inline]
    fn weigh(&self, verdict: Logical, rule: impl Fn() -> Logical) -> Outcome {
        let outcome = self.outcome(verdict);
        if outcome == VIOLATED && self.may_hide && !self.is_always(&|| rule().is_false()) {
            return Outcome::Verdict(Logical::Unknown);
        }
        outcome
    }

    #[inline]
    fn outcome(&self, verdict: Logical) -> Outcome {
        self.halted().map_or(Outcome::Verdict(verdict), Outcome::Halted)
    }

    /// Whether `test`, which has just held, does so whatever the hidden values are.
    #[cold]
    pub(super) fn is_always(&self, test: &dyn Fn() -> bool) -> bool {
        let steps = self.steps_left();
        let was_explaining = self.is_explaining.replace(false);
        let holds = doubt::all_others(&mut || test() && self.halted().is_none());
        self.is_explaining.set(was_explaining);
        // A way that only a hidden value could take may loop, which is no fault of the rule.
        self.resume(steps);
        holds
    }

    /// Lets go of what only a rule in progress needs. Call it between instances.
    #[inline]
    pub(crate) fn tidy(&self) {
        let mut constructed = self.memo.constructed.borrow_mut();
        if constructed.entries().len() > KEPT_CONSTRUCTIONS {
            *constructed = Default::default();
        }
    }

    /// Notes a value for the report, when the rule has failed.
    #[inline]
    pub(crate) fn note(&self, expression: &'static str, value: &Value) {
        if self.is_explaining.get() {
            self.add_note(expression, value);
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn add_note(&self, expression: &'static str, value: &Value) {
        let shown = self.unseen(|| self.describe(value));
        let values = &mut self.explanation.borrow_mut().values;
        if values.len() < MAX_NOTES && values.iter().all(|(known, _)| *known != expression) {
            values.push((expression, shown));
        }
    }

    /// Runs a rule that has failed once more, to learn why.
    pub(crate) fn explain(&self, rule: impl FnOnce() -> Logical) -> Explanation {
        self.is_explaining.set(true);
        self.begin();
        rule();
        self.is_explaining.set(false);
        self.take_explanation(self.met().fault)
    }

    fn take_explanation(&self, fault: Option<u32>) -> Explanation {
        let follows = fault.and_then(|cell| self.population.file.holder_of(cell));
        Explanation { follows, ..self.explanation.take() }
    }

    /// Evaluates one WHERE clause of a global rule, in the first of the rule's parts.
    pub(crate) fn clause_in_first_part(&self, condition: &dyn Fn() -> Logical) {
        match self.part.get().number {
            0 => self.clause_in_each_part(condition),
            _ => self.clause_in_each_part(&|| Logical::True),
        }
    }

    pub(crate) fn clause_in_each_part(&self, condition: &dyn Fn() -> Logical) {
        let start = self.now();
        // If the rule's statements were given up, its variables mean nothing.
        let outcome = self.halted().map(Outcome::Halted).unwrap_or_else(|| {
            self.resume(self.step_limit);
            let outcome = doubt::apart(doubt::is_trying_others(), || self.settle(condition));
            self.resume(self.step_limit);
            outcome
        });
        let fault = self.met_since(start).fault.filter(|_| outcome == VIOLATED);
        let mut explanation = self.take_explanation(fault);
        // One faulty value does not explain many culprits.
        explanation.follows = explanation.follows.filter(|_| explanation.culprits.len() <= 1);
        self.clauses.borrow_mut().push((outcome, explanation));
    }

    /// The outcome of each clause of a global rule, on one part of the instances.
    pub(crate) fn run_global(&self, rule: &GlobalRule, part: Part) -> Vec<(Outcome, Explanation)> {
        self.begin();
        self.part.set(part);
        self.is_explaining.set(true);
        (rule.run)(self);
        let mut clauses = self.clauses.take();
        if self.choices() != Mark::default() {
            self.weigh_other_ways(rule, &mut clauses);
        }
        self.is_explaining.set(false);
        clauses
    }

    /// The rule's statements made choices. A clause stays violated only if it is on every way, and
    /// then blames only those that it does on every way.
    #[cold]
    fn weigh_other_ways(&self, rule: &GlobalRule, clauses: &mut [(Outcome, Explanation)]) {
        let is_settled = clauses.iter().any(|it| it.0 == VIOLATED)
            && doubt::all_others(&mut || {
                self.resume(self.step_limit);
                (rule.run)(self);
                for (first, other) in clauses.iter_mut().zip(self.clauses.take()) {
                    let mut blamed = other.1.culprits;
                    lean::sort_numbers(&mut blamed);
                    first.1.culprits.retain(|it| blamed.binary_search(it).is_ok());
                    if first.0 == VIOLATED && other.0 != VIOLATED {
                        first.0 = Outcome::Verdict(Logical::Unknown);
                    }
                }
                clauses.iter().any(|it| it.0 == VIOLATED)
            });
        for clause in clauses.iter_mut().filter(|it| it.0 == VIOLATED && !is_settled) {
            clause.0 = Outcome::Verdict(Logical::Unknown);
        }
    }
}
