//! Finds the rules that a slip keeps from ever failing.
//!
//! A rule is run on sets of [`Outcomes`] in place of data. If FALSE is not among its outcomes, and
//! would be if its slips gave any value at all, then a slip is to blame.

mod expressions;
mod outcomes;
mod statements;

use std::collections::BTreeMap;

use express_parser::{Diagnostic, FileId, Sources, Span};
use foldhash::{HashMap, HashSet};

use crate::lint::Sorter;
use crate::model::{AlgorithmId, AlgorithmKind, AttributeId, Model, WhereRule};
use outcomes::Outcomes;
use statements::Variables;

/// The expressions and statements that one rule may visit. Beyond them, it is taken to be sound.
const STEP_LIMIT: u32 = 100_000;
const CALL_LIMIT: usize = 24;
/// How many slips of one rule are tried for the one to blame.
const SUSPECT_LIMIT: usize = 8;
const LONGEST_QUOTE: usize = 60;

/// For the span of each such rule, a clause that names the slip. `warnings` are the resolver's.
pub(crate) fn find(
    model: &Model,
    sources: &Sources,
    warnings: &[Diagnostic],
) -> BTreeMap<Span, String> {
    let unresolved =
        warnings.iter().filter(|it| matches!(it.code, "unknown-attribute" | "not-a-value"));
    let mut probe = Probe {
        model,
        sorter: Sorter::new(model),
        unresolved: unresolved.map(|it| ((it.span.file, it.span.end), it)).collect(),
        redeclared: model.attributes.iter().filter_map(|it| it.redeclares).collect(),
        parents: model.algorithms.iter().filter_map(|it| it.header.parent).collect(),
        mended: Mended::Nothing,
        known: HashMap::default(),
        met: Vec::new(),
        calls: Vec::new(),
        steps: 0,
    };
    let types = model.types.iter().filter(|it| it.header.needed);
    let mut rules: Vec<Rule> = types.flat_map(|it| &it.where_rules).map(|it| (it, None)).collect();
    for (id, algorithm) in (0..).map(AlgorithmId).zip(&model.algorithms) {
        if let (AlgorithmKind::Rule { where_rules, .. }, true) =
            (&algorithm.kind, algorithm.header.needed)
        {
            rules.extend(where_rules.iter().map(|it| (it, Some(id))));
        }
    }
    rules.retain(|&rule| !probe.can_fail(rule));
    let blamed = rules.into_iter().filter_map(|rule| Some((rule.0.span, probe.culprit(rule)?)));
    blamed.map(|(span, slip)| (span, slip.describe(model, sources))).collect()
}

/// A clause, and the global rule that it belongs to.
type Rule<'m> = (&'m WhereRule, Option<AlgorithmId>);

#[derive(Clone)]
struct Slip {
    span: Span,
    message: String,
    within: Option<Callee>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Function(AlgorithmId),
    Derived(AttributeId),
}

/// The slips that are taken to give any value.
#[derive(Clone, Copy, PartialEq)]
enum Mended {
    Nothing,
    One(Span),
    All,
}

struct Probe<'m> {
    model: &'m Model,
    sorter: Sorter<'m>,
    /// The names that are read as `?`, by where they end.
    unresolved: HashMap<(FileId, u32), &'m Diagnostic>,
    redeclared: HashSet<AttributeId>,
    /// The algorithms whose variables a nested one may assign.
    parents: HashSet<AlgorithmId>,
    mended: Mended,
    known: HashMap<(Callee, Vec<Outcomes>), Outcomes>,
    met: Vec<Slip>,
    calls: Vec<Callee>,
    steps: u32,
}

impl Probe<'_> {
    fn can_fail(&mut self, (clause, global): Rule<'_>) -> bool {
        self.steps = STEP_LIMIT;
        self.met.clear();
        let variables = global.and_then(|id| self.run(id, &[]).end).unwrap_or_else(Variables::new);
        self.truth(&clause.condition, &variables).has(Outcomes::FALSE) || self.steps == 0
    }

    /// The first slip whose mending lets `rule` fail, or else the first of several that would.
    fn culprit(&mut self, rule: Rule<'_>) -> Option<Slip> {
        self.fails_with(rule, Mended::All).then_some(())?;
        self.fails_with(rule, Mended::Nothing);
        let suspects = std::mem::take(&mut self.met);
        let alone = suspects.iter().find(|it| self.fails_with(rule, Mended::One(it.span)));
        alone.or(suspects.first()).cloned()
    }

    fn fails_with(&mut self, rule: Rule<'_>, mended: Mended) -> bool {
        self.mended = mended;
        self.known.clear();
        self.can_fail(rule)
    }

    /// `outcomes`, which the slip at `span` causes, unless it is taken as mended.
    fn slip(&mut self, span: Span, message: &str, outcomes: Outcomes) -> Outcomes {
        if self.mended == Mended::All || self.mended == Mended::One(span) {
            return Outcomes::ANY;
        }
        if self.met.len() < SUSPECT_LIMIT && self.met.iter().all(|it| it.span != span) {
            self.met.push(Slip {
                span,
                message: message.to_owned(),
                within: self.calls.last().copied(),
            });
        }
        outcomes
    }

    /// What `evaluate` gives for a callee, remembered. A recursive call may give anything.
    fn call(
        &mut self,
        callee: Callee,
        arguments: Vec<Outcomes>,
        evaluate: &dyn Fn(&mut Self, &[Outcomes]) -> Outcomes,
    ) -> Outcomes {
        let key = (callee, arguments);
        if let Some(&known) = self.known.get(&key) {
            return known;
        } else if self.calls.contains(&callee) || self.calls.len() == CALL_LIMIT {
            return Outcomes::ANY;
        }
        self.calls.push(callee);
        let outcomes = evaluate(self, &key.1);
        self.calls.pop();
        *self.known.entry(key).or_insert(if self.steps == 0 { Outcomes::ANY } else { outcomes })
    }

    /// Whether another step may be taken.
    fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }
}

impl Slip {
    fn describe(&self, model: &Model, sources: &Sources) -> String {
        let mut quote = Vec::from_iter(sources.text(self.span).split_whitespace()).join(" ");
        if let Some((cut, _)) = quote.char_indices().nth(LONGEST_QUOTE) {
            quote.replace_range(cut.., "..");
        }
        let within = match self.within {
            Some(Callee::Function(id)) if model[id].header.name.span == self.span => {
                return self.message.clone();
            }
            Some(Callee::Function(id)) => format!(" in function `{}`", model[id].header.name.text),
            Some(Callee::Derived(id)) => format!(" in derived attribute `{}`", model[id].name.text),
            None => String::new(),
        };
        match self.message.strip_prefix("this is ") {
            Some(rest) => format!("`{quote}`{within} is {rest}"),
            None => format!("at `{quote}`{within}, {}", self.message),
        }
    }
}
