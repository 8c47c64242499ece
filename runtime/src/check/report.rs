//! What validation returns.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Duration;

use crate::code::{Code, Severity};
use crate::population::Population;
use crate::schema::Rule;

/// The result of validating a population.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The number of instances in the file.
    pub instances: usize,
    /// The verdicts of all WHERE, UNIQUE and global rules, each time one applied.
    pub rules: RuleCounts,
    /// Everything found, in the file's order; what has no place in the file comes last, and a
    /// header that names another schema first.
    pub findings: Vec<Finding>,
    /// The time that each rule took, slowest first, if [`Options::time_rules`](crate::Options) is set.
    pub rule_times: Vec<RuleTime>,
    /// The findings past [`Options::max_findings`](crate::Options), counted by code and rule.
    pub omitted: Vec<Omitted>,
    /// Why some checks were not run, if any were not. The file is then not known to be valid.
    pub unfinished: Option<Unfinished>,
    /// What the header names, if that is not the schema that the file was checked against.
    pub other_schema: Option<String>,
}

impl Report {
    /// Whether every check was run and there is no error. A rule that could not be evaluated is
    /// an error.
    pub fn is_valid(&self) -> bool {
        self.unfinished.is_none() && self.count(Severity::Error) == 0
    }

    /// The number of findings of this severity, kept or omitted.
    pub fn count(&self, severity: Severity) -> usize {
        let omitted = self.omitted.iter().filter(|it| it.code.severity() == severity);
        let kept = self.findings.iter().filter(|it| it.code.severity() == severity);
        kept.count() + omitted.map(|it| it.count).sum::<usize>()
    }

    /// The findings that make the file invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.code.severity() == Severity::Error)
    }
}

/// Findings of one code and rule that were not kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Omitted {
    /// Their code.
    pub code: Code,
    /// Their rule.
    pub rule: Option<Cow<'static, str>>,
    /// How many there were.
    pub count: usize,
}

/// Why a validation ended early. Findings of [`Code::NotEvaluated`] say what was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unfinished {
    /// [`Options::cancel`](crate::Options) was cancelled.
    Cancelled,
    /// [`Options::deadline`](crate::Options) passed.
    Deadline,
    /// The file seems to use short names that no table gives. Nothing was checked.
    ShortNames,
}

impl Unfinished {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Unfinished::Cancelled => "cancelled",
            Unfinished::Deadline => "deadline",
            Unfinished::ShortNames => "short-names",
        }
    }
}

/// How often rules gave each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleCounts {
    /// TRUE.
    pub passed: u64,
    /// FALSE.
    pub failed: u64,
    /// UNKNOWN or `?`, which violates nothing.
    pub unknown: u64,
}

/// The time spent on one rule.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RuleTime {
    /// The rule's name. A global rule is timed whole, with no label.
    pub rule: &'static str,
    /// How often it ran.
    pub runs: u64,
    /// The time of all its runs, on all threads.
    pub time: Duration,
}

/// One thing that is wrong with a file, or worth knowing about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of finding, which also gives its severity.
    pub code: Code,
    /// The rule's name; for an inverse attribute, `entity.attribute`.
    pub rule: Option<Cow<'static, str>>,
    /// The rule as the schema states it.
    pub declaration: Option<&'static Rule>,
    /// The id of the instance at fault.
    pub instance: Option<u64>,
    /// That instance's entity in lower case; for a complex one, its leaves joined by `+`.
    pub entity: Option<String>,
    /// The bytes at fault, in the source of [`Population::file`](crate::Population::file).
    pub range: Option<Range<usize>>,
    /// The line where `range` starts, from 1.
    pub line: Option<u32>,
    /// The column there, in characters from 1.
    pub column: Option<u32>,
    /// What is wrong. It may quote the file, control characters included.
    pub message: String,
    /// Expressions that the rule read, each with its value.
    pub values: Vec<(&'static str, String)>,
    /// The ids of other instances that are part of the fault.
    pub related: Vec<u64>,
    /// For a failed rule: the id of an instance with a faulty value that the rule read. That fault
    /// has its own finding, and may be the whole cause of this one.
    pub follows: Option<u64>,
}

impl Finding {
    /// A finding with no rule, instance or place.
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Finding {
            code,
            rule: None,
            declaration: None,
            instance: None,
            entity: None,
            range: None,
            line: None,
            column: None,
            message: message.into(),
            values: Vec::new(),
            related: Vec::new(),
            follows: None,
        }
    }

    /// Puts it on an instance. `path` is as for [`express_part21::Exchange::locate`].
    pub(super) fn on(self, population: &Population, instance: u32, path: &[u32]) -> Self {
        let record = &population.file.records()[instance as usize];
        Finding {
            instance: Some(record.id()),
            entity: Some(population.binding(instance).entity.clone()),
            range: (!record.range().is_empty()).then(|| population.file.locate(record, path)),
            ..self
        }
    }

    pub(crate) fn of_rule(self, rule: &'static Rule) -> Self {
        Finding { rule: Some(rule.name.into()), declaration: Some(rule), ..self }
    }
}
