//! The state of one task, and how a rule's outcome becomes a count and a finding.

use std::time::{Duration, Instant};

use express_part21::lean::{self, Listing, Map};

use super::options::Options;
use super::report::{Finding, Report, RuleTime};
use crate::code::Code;
use crate::eval::limits::{self, Halt};
use crate::eval::{Context, Explanation, Outcome};
use crate::schema::tables::WhereRule;
use crate::stop::Stop;
use crate::value::Value;
use crate::{Logical, Population, Rule};

/// Instances between two looks at the clock.
pub(super) const POLL: u32 = 16;

pub(super) struct Checker<'p> {
    pub cx: Context<'p>,
    pub population: &'p Population,
    pub options: &'p Options,
    pub report: Report,
    /// The findings on the instance in hand.
    pub pending: Vec<Pending>,
    /// The first instance that gives an integer for a REAL, and the cell.
    pub integer_for_real: Option<(u32, u32)>,
    pub stop: Stop,
    /// The rules that have run and can never fail.
    pub vacuous: Vec<&'static Rule>,
    /// By WHERE rule.
    states: Vec<RuleState>,
    times: Map<&'static str, (u64, Duration)>,
}

/// A finding that still lacks its instance.
pub(super) struct Pending {
    pub finding: Finding,
    /// The way to the value at fault, innermost step first.
    pub path: Vec<u32>,
    /// How many more values of the same attribute have the same fault.
    pub repeats: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum RuleState {
    Normal,
    /// It can never fail, and has not yet run.
    Vacuous,
    Ignored,
    /// It has hit the work limit, and would on each instance, which could take days.
    Runaway,
}

impl<'p> Checker<'p> {
    pub fn new(population: &'p Population, options: &'p Options) -> Self {
        Self::with_stack(population, options, limits::STACK - limits::STACK_MARGIN)
    }

    /// A checker whose rules may use `stack` bytes of this thread's stack.
    pub fn with_stack(population: &'p Population, options: &'p Options, stack: usize) -> Self {
        let steps = limits::steps(population.file.records().len());
        let steps = options.work_limit.unwrap_or(steps);
        let rules = population.linked.tables.rules.map_or(&[][..], |rules| rules.where_rules);
        let state =
            |it: &WhereRule| match !options.ignore.is_empty() && options.ignores(it.rule.name) {
                true => RuleState::Ignored,
                false if it.rule.slip.is_some() => RuleState::Vacuous,
                false => RuleState::Normal,
            };
        let (mut cx, stop) = (Context::new(population, steps, stack), options.stop());
        cx.poll = Some(Box::new(move |rule| {
            options.running.iter().for_each(|tell| tell(rule));
            stop.is_due()
        }));
        Checker {
            cx,
            vacuous: Vec::new(),
            population,
            options,
            report: Report::default(),
            pending: Vec::new(),
            integer_for_real: None,
            stop: options.stop(),
            states: rules.iter().map(state).to_list(),
            times: Map::default(),
        }
    }

    pub fn finish(mut self) -> Report {
        for &(rule, (runs, time)) in self.times.entries() {
            self.report.rule_times.push(RuleTime { rule, runs, time });
        }
        self.report.cap(self.options);
        self.report
    }

    #[cold]
    pub fn fault(&mut self, finding: Finding) {
        self.pending.push(Pending { finding, path: Vec::new(), repeats: 0 });
    }

    /// Adds a step to the way to each finding made since there were `known`.
    #[inline(always)]
    pub fn located(&mut self, known: usize, step: u32) {
        if self.pending.len() > known {
            self.pending[known..].iter_mut().for_each(|pending| pending.path.push(step));
        }
    }

    /// Folds each finding made since `latest` into a like one made since `first`, if there is one.
    #[cold]
    pub fn fold_repeats(&mut self, first: usize, latest: usize) {
        for new in self.pending.split_off(latest) {
            let mut earlier = self.pending[first..].iter_mut();
            let key = (new.finding.code, &new.finding.rule);
            match earlier.find(|it| (it.finding.code, &it.finding.rule) == key) {
                Some(like) => like.repeats += 1 + new.repeats,
                None => self.pending.push(new),
            }
        }
    }

    #[inline]
    pub fn timed<T>(&mut self, rule: &'static str, run: impl FnOnce(&mut Self) -> T) -> T {
        self.cx.rule.set(rule);
        let start = self.options.time_rules.then(Instant::now);
        let result = run(self);
        if let Some(start) = start {
            let total = self.times.or_insert(rule, (0, Duration::ZERO));
            *total = (total.0 + 1, total.1 + start.elapsed());
        }
        result
    }

    /// Runs WHERE rules with `subject` as SELF.
    #[inline]
    pub fn where_rules(&mut self, rules: &[(usize, &'static WhereRule)], subject: &Value) {
        for &(number, rule) in rules {
            let outcome = if self.states[number] == RuleState::Normal && !self.options.time_rules {
                self.cx.rule.set(rule.rule.name);
                let check = || (rule.check)(&self.cx, subject);
                let Some(outcome) = self.cx.judge_unless_true(check) else {
                    self.report.rules.passed += 1;
                    continue;
                };
                self.mind_runaway(number, outcome);
                outcome
            } else {
                let Some(outcome) = self.judge(number, rule, subject) else { continue };
                outcome
            };
            if self.count(outcome) {
                self.report_where_rule(rule, subject, outcome);
            }
        }
    }

    /// `None` if the rule is ignored.
    #[inline]
    pub fn judge(
        &mut self,
        number: usize,
        rule: &'static WhereRule,
        subject: &Value,
    ) -> Option<Outcome> {
        let state = self.states[number];
        if state == RuleState::Vacuous {
            self.states[number] = RuleState::Normal;
            self.vacuous.push(&rule.rule);
        }
        let outcome = self.timed(rule.rule.name, |Checker { cx, .. }| match state {
            RuleState::Normal | RuleState::Vacuous => Some(cx.judge(|| (rule.check)(cx, subject))),
            RuleState::Runaway => Some(cx.judge_briefly(|| (rule.check)(cx, subject))),
            RuleState::Ignored => None,
        })?;
        self.mind_runaway(number, outcome);
        Some(outcome)
    }

    fn mind_runaway(&mut self, number: usize, outcome: Outcome) {
        if matches!(outcome, Outcome::Halted(Halt::Work | Halt::Size)) {
            self.states[number] = RuleState::Runaway;
        }
    }

    #[cold]
    fn report_where_rule(&mut self, rule: &'static WhereRule, subject: &Value, outcome: Outcome) {
        let explanation = match outcome {
            Outcome::Verdict(_) => self.cx.explain(|| (rule.check)(&self.cx, subject)),
            Outcome::Halted(_) => Explanation::default(),
        };
        self.fault(self.rule_finding(Code::WhereRule, &rule.rule, outcome, explanation));
    }

    /// Counts an outcome, and says whether it needs a finding.
    #[inline]
    pub fn count(&mut self, outcome: Outcome) -> bool {
        let counts = &mut self.report.rules;
        let (count, is_reported) = match outcome {
            Outcome::Verdict(Logical::True) => (&mut counts.passed, false),
            Outcome::Verdict(Logical::False) => (&mut counts.failed, true),
            Outcome::Verdict(Logical::Unknown) => (&mut counts.unknown, self.options.show_unknown),
            Outcome::Halted(_) => return true,
        };
        *count += 1;
        is_reported
    }

    pub fn rule_finding(
        &self,
        violation: Code,
        rule: &'static Rule,
        outcome: Outcome,
        Explanation { values, culprits, follows }: Explanation,
    ) -> Finding {
        let name = rule.name;
        let (code, mut message) = match outcome {
            Outcome::Halted(halt) => return not_evaluated(name, halt).of_rule(rule),
            Outcome::Verdict(Logical::False) => (violation, format!("{name} is violated")),
            Outcome::Verdict(_) => (Code::Unknown, format!("{name} is UNKNOWN")),
        };
        let shown = values.iter().map(|(read, value)| format!("{read} = {value}")).to_list();
        if !shown.is_empty() {
            message = format!("{message}: {}", shown.join(", "));
        }
        let mut related = culprits.iter().map(|&it| self.population.id(it)).to_list();
        lean::sort_by(&mut related, &Ord::cmp);
        related.dedup();
        let follows = follows.map(|it| self.population.id(it));
        Finding { values, related, follows, ..Finding::new(code, message).of_rule(rule) }
    }

    pub fn report_on(&mut self, instance: u32, path: &[u32], finding: Finding) {
        self.report.add(finding.on(self.population, instance, path), self.options);
    }
}

pub(super) fn not_evaluated(what: &str, halt: Halt) -> Finding {
    Finding::new(Code::NotEvaluated, format!("{what} was not evaluated: {}", halt.reason()))
}

/// Bounds in words.
pub(super) fn between(low: Option<i64>, high: Option<i64>) -> String {
    match (low.unwrap_or(0), high) {
        (low, Some(high)) if low == high => format!("exactly {low}"),
        (0, Some(high)) => format!("at most {high}"),
        (low, Some(high)) => format!("{low} to {high}"),
        (low, None) => format!("at least {low}"),
    }
}
