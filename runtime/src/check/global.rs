//! Global rules. One that goes through many instances is split into parts, which run side by side.

use super::checker::Checker;
use crate::code::Code;
use crate::eval::limits::Halt;
use crate::eval::{Explanation, Outcome, Part};
use crate::population::Population;
use crate::schema::Rule;
use crate::schema::tables::GlobalRule;

/// The fewest instances in one part, and the most parts.
const MIN_SHARE: usize = 8192;
const MAX_PARTS: usize = 16;

/// What came of each clause of a rule.
pub(super) type Clauses = Vec<(Outcome, Explanation)>;

pub(super) fn part_count(population: &Population, rule: &GlobalRule) -> usize {
    let mut most = 0;
    for &entity in rule.shares {
        most = population.count_where(&|it| it.layout.types.contains(entity)).max(most);
    }
    (most / MIN_SHARE).clamp(1, MAX_PARTS)
}

/// The clauses of a part that never started.
pub(super) fn stopped(rule: &GlobalRule) -> Clauses {
    vec![(Outcome::Halted(Halt::Stopped), Explanation::default()); rule.clauses.len()]
}

/// Adds what came of a later part.
pub(super) fn merge(whole: &mut Clauses, part: Clauses) {
    for ((outcome, explanation), (further, more)) in whole.iter_mut().zip(part) {
        *outcome = match (*outcome, further) {
            (Outcome::Verdict(a), Outcome::Verdict(b)) => Outcome::Verdict(a.min(b)),
            (halt @ Outcome::Halted(_), _) | (_, halt) => halt,
        };
        explanation.culprits.extend_from_slice(&more.culprits);
        let follows = explanation.follows.or(more.follows);
        explanation.follows = follows.filter(|_| explanation.culprits.len() <= 1);
    }
}

impl Checker<'_> {
    pub fn global_rule(&mut self, rule: &'static GlobalRule, part: Part) -> Clauses {
        self.timed(rule.name, |checker| checker.cx.run_global(rule, part))
    }

    /// Counts and reports a whole rule's clauses. Returns those that the run was stopped before.
    pub fn conclude(&mut self, rule: &'static GlobalRule, clauses: Clauses) -> Vec<&'static Rule> {
        let mut undone = Vec::new();
        for (clause, (outcome, explanation)) in rule.clauses.iter().zip(clauses) {
            if self.options.ignores(clause.name) {
                continue;
            } else if outcome == Outcome::Halted(Halt::Stopped) {
                undone.push(clause);
            } else if self.count(outcome) {
                let finding = self.rule_finding(Code::GlobalRule, clause, outcome, explanation);
                self.report.add(finding, self.options);
            }
            if clause.slip.is_some() {
                self.vacuous.push(clause);
            }
        }
        undone
    }
}
