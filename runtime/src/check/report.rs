//! What validation returns.

use std::borrow::Cow;
use std::ops::Range;
use std::time::Duration;

use crate::Rule;

/// The result of validating a population.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The number of instances in the file.
    pub instances: usize,
    /// The verdicts of all WHERE, UNIQUE and global rules, each time one applied.
    pub rules: RuleCounts,
    /// Everything found, in the file's order; what has no place in the file comes last.
    pub findings: Vec<Finding>,
    /// The time that each rule took, slowest first, if [`Options::time_rules`](super::Options) is set.
    pub rule_times: Vec<RuleTime>,
}

impl Report {
    /// Whether there is no error. A rule that could not be evaluated is an error.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// The findings that make the file invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.code.severity() == Severity::Error)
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
}

impl Finding {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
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
        }
    }

    pub(crate) fn of_rule(self, rule: &'static Rule) -> Self {
        Finding { rule: Some(rule.name.into()), declaration: Some(rule), ..self }
    }
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// For information.
    Note,
    /// Against the standard, but the meaning is plain.
    Warning,
    /// The file is not valid.
    Error,
}

impl Severity {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $code:ident = $name:literal, $severity:ident;)*) => {
        /// The kinds of finding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code { $($(#[$doc])* $code,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            /// Its name in reports.
            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name,)* }
            }

            /// How much a finding of this kind matters.
            pub fn severity(self) -> Severity {
                match self { $(Code::$code => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    /// The text breaks Part 21's grammar.
    Syntax = "syntax", Error;
    /// Two instances have one id.
    DuplicateId = "duplicate-id", Error;
    /// The schema has no such entity.
    UnknownEntity = "unknown-entity", Error;
    /// Too many or too few values.
    AttributeCount = "attribute-count", Error;
    /// A value is not of its attribute's type.
    WrongType = "wrong-type", Error;
    /// `$` where a value is required.
    MissingValue = "missing-value", Error;
    /// A reference to an id that the file lacks.
    DanglingReference = "dangling-reference", Error;
    /// An aggregate outside its bounds.
    AggregateSize = "aggregate-size", Error;
    /// A repeat in a SET, or in an aggregate OF UNIQUE.
    DuplicateElement = "duplicate-element", Error;
    /// A string or binary outside its width.
    Width = "width", Error;
    /// An instance of an abstract entity, and of none of its subtypes.
    AbstractEntity = "abstract-entity", Error;
    /// Entities that may not stand together.
    InvalidCombination = "invalid-combination", Error;
    /// An inverse attribute with too many or too few users.
    Inverse = "inverse", Error;
    /// A UNIQUE rule is violated.
    Unique = "unique", Error;
    /// A WHERE rule of an entity or a type is FALSE.
    WhereRule = "where-rule", Error;
    /// A clause of a global rule is FALSE.
    GlobalRule = "global-rule", Error;
    /// A rule was given up at a limit.
    NotEvaluated = "not-evaluated", Error;
    /// A doubtful header, or a section that is read past.
    Header = "header", Warning;
    /// A form that Part 21 forbids, but whose meaning is plain.
    Encoding = "encoding", Warning;
    /// A rule is UNKNOWN.
    Unknown = "unknown", Note;
}
