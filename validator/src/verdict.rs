//! What became of one file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use express_runtime::part21::LineCursor;
use express_runtime::{Code, Population, Report, Severity};

use crate::omitted::Omitted;
use crate::report::{self, Layout};
use crate::{Finding, Status};

/// What was validated, as far as a report quotes it.
pub trait Subject: Send + Sync {
    /// The instances.
    fn population(&self) -> &Population;

    /// The text that findings point into.
    fn source(&self) -> &[u8] {
        self.population().file().source()
    }

    /// Where an instance is in that text.
    fn range_of(&self, instance: u64) -> Option<Range<usize>> {
        let file = self.population().file();
        Some(file.records()[file.find(instance)? as usize].range()).filter(|it| !it.is_empty())
    }

    /// Whether the text has the instances' ids. One that was converted does not.
    fn has_ids(&self) -> bool {
        true
    }

    /// What a text with no ids calls the thing at fault.
    fn identifier(&self, _finding: &express_runtime::Finding) -> Option<&str> {
        None
    }
}

impl dyn Subject + '_ {
    /// A piece of the source as text. A source that was converted is in UTF-8.
    pub(crate) fn decode<'a>(&'a self, piece: &'a [u8]) -> Cow<'a, str> {
        match self.has_ids() {
            true => self.population().file().decode(piece),
            false => String::from_utf8_lossy(piece),
        }
    }

    pub(crate) fn cursor(&self) -> LineCursor<'_> {
        if self.has_ids() {
            self.population().file().cursor()
        } else {
            LineCursor::new(self.source())
        }
    }
}

impl Subject for Population {
    fn population(&self) -> &Population {
        self
    }
}

/// The report on one file.
pub struct Verdict {
    pub(crate) name: String,
    pub(crate) schema: String,
    pub(crate) target: Option<String>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) state: State,
}

pub(crate) enum State {
    Checked(Box<Checked>),
    /// An archive that cannot be unpacked. The one finding says why.
    Damaged,
    /// Neither valid nor invalid. The one finding says why.
    Refused,
}

pub(crate) struct Checked {
    pub subject: Box<dyn Subject>,
    /// The counts and times; the findings are moved out.
    pub report: Report,
    pub omitted: Vec<Omitted>,
    /// The topics that get a line, the weightiest first.
    pub topics: Vec<String>,
    pub requires: BTreeMap<String, String>,
    /// What the header names, if that is not the schema. The first finding then says so.
    pub other_schema: Option<String>,
    pub notes: Vec<String>,
    pub ignored: Vec<String>,
    pub is_timed: bool,
    pub has_baseline: bool,
}

impl Verdict {
    /// No verdict on the file called `name`, which would have been checked against `schema`.
    pub fn refused(name: &str, schema: &str, target: Option<&str>, reason: String) -> Verdict {
        // It is an error, so that no script takes the file for clean.
        let findings = vec![Finding::about_the_file(Code::NotEvaluated, reason)];
        let (name, schema, target) = (name.to_owned(), schema.to_owned(), target.map(Into::into));
        Verdict { name, schema, target, findings, state: State::Refused }
    }

    pub(crate) fn damaged(name: &str, schema: &str, target: Option<&str>, why: String) -> Verdict {
        let finding = Finding::about_the_file(Code::Syntax, why);
        let findings = vec![Finding { line: Some(1), column: Some(1), ..finding }];
        let (name, schema, target) = (name.to_owned(), schema.to_owned(), target.map(Into::into));
        Verdict { name, schema, target, findings, state: State::Damaged }
    }

    /// Whether there is no error, old or new. `None` if the file got no verdict.
    pub fn valid(&self) -> Option<bool> {
        self.refusal().is_none().then(|| self.count(Severity::Error) == 0 && !self.is_unfinished())
    }

    /// Why the file got no verdict.
    pub fn refusal(&self) -> Option<&str> {
        matches!(self.state, State::Refused).then(|| &*self.findings[0].message)
    }

    /// Everything found, up to the cap if there is one.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The exit status that it calls for. Errors that the baseline has do not count.
    pub fn status(&self) -> Status {
        match self.state {
            State::Refused => Status::NotRun,
            _ if self.new_errors() > 0 || self.is_unfinished() => Status::Errors,
            _ => Status::Clean,
        }
    }

    /// Its line of the JSON report.
    pub fn to_json(&self) -> String {
        in_memory(|out| report::json::write(out, self))
    }

    /// The report for people, with no colour.
    pub fn to_text(&self) -> String {
        in_memory(|out| report::text::write(out, self, Layout::default(), false))
    }

    /// The number of findings of this severity, those past the cap included.
    pub fn count(&self, severity: Severity) -> usize {
        let omitted = self.omitted().iter().filter(|it| it.severity == severity).map(|it| it.count);
        self.findings.iter().filter(|it| it.severity == severity).count() + omitted.sum::<usize>()
    }

    pub(crate) fn new_errors(&self) -> usize {
        let known = self.findings.iter().filter(|it| it.is_error() && it.is_known);
        self.count(Severity::Error) - known.count()
    }

    pub(crate) fn omitted(&self) -> &[Omitted] {
        if let State::Checked(checked) = &self.state { &checked.omitted } else { &[] }
    }

    fn is_unfinished(&self) -> bool {
        matches!(&self.state, State::Checked(checked) if checked.report.unfinished.is_some())
    }
}

fn in_memory(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail, and only text is written.
    _ = write(&mut bytes);
    String::from_utf8_lossy(&bytes).trim_end().to_owned()
}
