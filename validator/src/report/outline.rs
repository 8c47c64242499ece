//! What the text and the page both say, and in which order.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use express_runtime::{Code, Severity};

use crate::excerpt::{self, Excerpt};
use crate::verdict::Checked;
use crate::{Finding, Verdict, topics};

/// The findings of one topic and one rule, or one code that has no rules. There is at least one.
pub(super) struct Group<'v> {
    pub findings: Vec<&'v Finding>,
}

impl<'v> Group<'v> {
    pub fn first(&self) -> &'v Finding {
        self.findings[0]
    }

    /// The rule, or else the code.
    pub fn name(&self) -> &'v str {
        self.first().rule.as_deref().unwrap_or(&self.first().code)
    }
}

/// How one topic fared.
pub(super) struct TopicLine<'v> {
    pub topic: &'v str,
    /// That of its worst finding.
    pub severity: Option<Severity>,
    pub summary: String,
}

/// One file's verdict, ready to be laid out.
#[derive(Clone, Copy)]
pub(super) struct Outline<'v> {
    pub verdict: &'v Verdict,
    pub checked: &'v Checked,
}

impl<'v> Outline<'v> {
    /// The findings that the baseline lacks.
    pub fn fresh(self) -> impl Iterator<Item = &'v Finding> + Clone {
        self.verdict.findings.iter().filter(|it| !it.is_known)
    }

    /// A header that names another schema; errors before warnings; then by topic; then in the
    /// order in which the file first shows each.
    pub fn group(self, findings: impl Iterator<Item = &'v Finding>) -> Vec<Group<'v>> {
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        for finding in findings {
            let Finding { code, rule, topic, .. } = finding;
            let at = *places.entry((code, rule, topic, self.leads(finding))).or_insert_with(|| {
                groups.push(Group { findings: Vec::new() });
                groups.len() - 1
            });
            groups[at].findings.push(finding);
        }
        let topics = self.topics();
        groups.sort_by_key(|group| {
            let first = group.first();
            let topic = topics.iter().position(|it| **it == *first.topic);
            (!self.leads(first), Reverse(first.severity), topic)
        });
        groups
    }

    fn leads(self, finding: &Finding) -> bool {
        self.checked.other_schema.is_some() && std::ptr::eq(finding, &self.verdict.findings[0])
    }

    /// The schema's topics, then any other that has a finding.
    fn topics(self) -> Vec<&'v str> {
        let mut topics: Vec<&str> = self.checked.topics.iter().map(String::as_str).collect();
        let omitted = self.checked.omitted.iter().map(|it| &*it.topic);
        for topic in self.verdict.findings.iter().map(|it| &*it.topic).chain(omitted) {
            if !topics.contains(&topic) {
                topics.push(topic);
            }
        }
        topics
    }

    pub fn topic_lines(self) -> Vec<TopicLine<'v>> {
        let findings = &self.verdict.findings;
        let file = self.checked.subject.population().file();
        let is_gap = |it: &Finding| {
            [Code::Syntax, Code::UnknownEntity, Code::NotEvaluated]
                .iter()
                .any(|code| it.code == code.name())
        };
        let has_gaps = !self.checked.omitted.is_empty()
            || self.checked.report.unfinished.is_some()
            || findings.iter().any(|it| is_gap(it) && *it.topic == *topics::FILE_STRUCTURE);
        let line = |topic: &'v str| {
            let own = findings.iter().filter(|it| *it.topic == *topic);
            let omitted = self.checked.omitted.iter().filter(|it| *it.topic == *topic);
            let weights = own
                .clone()
                .map(|it| (it.severity, 1))
                .chain(omitted.map(|it| (it.severity, it.count)));
            let severity = weights.clone().map(|it| it.0).max();
            let mut parts = totals(|severity| {
                weights.clone().filter(|it| it.0 == severity).map(|it| it.1).sum()
            });
            if self.checked.ignored.iter().any(|it| topics::is_called(topic, it)) {
                parts = vec!["ignored".to_owned()];
            } else if severity != Some(Severity::Error) {
                let extent = if has_gaps { " in what could be checked" } else { "" };
                parts.insert(0, format!("no errors{extent}"));
            } else if self.checked.has_baseline {
                parts[0] +=
                    &format!(" ({} new)", own.filter(|it| it.is_error() && !it.is_known).count());
            }
            TopicLine { topic, severity, summary: parts.join(", ") }
        };
        // Of a file that is not Part 21, nothing more is known.
        let count = if file.is_foreign() { 1 } else { usize::MAX };
        self.topics().into_iter().take(count).map(line).collect()
    }

    /// What follows "valid" or "invalid".
    pub fn judgement(self) -> String {
        let Verdict { schema, target, .. } = self.verdict;
        let mut text = format!("under {}", target.as_ref().unwrap_or(schema));
        if let Some(other) = &self.checked.other_schema {
            text += &format!(", though its header names {other}");
        }
        let totals = totals(|severity| self.verdict.count(severity));
        if !totals.is_empty() {
            text += &format!(": {}", totals.join(", "));
        }
        text
    }

    /// The lines that qualify the verdict.
    pub fn remarks(self) -> Vec<String> {
        let Checked { report, ignored, notes, .. } = self.checked;
        let (rules, instances) = (report.rules, count(report.instances, "instance"));
        let (passed, failed, unknown) = (rules.passed, rules.failed, rules.unknown);
        let mut lines = vec![format!(
            "{instances}; rules: {passed} passed, {failed} failed, {unknown} unknown"
        )];
        if !ignored.is_empty() {
            lines.push(format!("ignored: {}", ignored.join(", ")));
        }
        if self.checked.has_baseline {
            let known = count(self.verdict.findings.len() - self.fresh().count(), "known finding");
            let new = count(self.verdict.new_errors(), "new error");
            lines.push(format!("baseline: {new}; {known} not shown"));
        }
        if let omitted @ 1.. = self.checked.omitted.iter().map(|it| it.count).sum() {
            lines.push(format!("{} past the cap not shown", count(omitted, "finding")));
        }
        lines.extend(notes.iter().flat_map(|note| note.lines()).map(str::to_owned));
        lines
    }

    /// What the finding's rule requires, in words.
    pub fn requires(self, finding: &Finding) -> Option<&'v str> {
        let sentence = self.checked.requires.get(finding.rule.as_deref()?);
        sentence.map(String::as_str).or_else(|| finding.declaration?.remark)
    }

    /// Names the instance, since the line shown may be from the middle of it.
    pub fn subject(self, finding: &Finding) -> String {
        let id =
            finding.instance.filter(|_| self.checked.subject.has_ids()).map(|id| format!("#{id}"));
        let words = [id.as_ref().or(finding.identifier.as_ref()), finding.entity.as_ref()];
        words.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    /// The line on which each of these instances starts.
    pub fn lines_of(self, instances: impl Iterator<Item = u64>) -> BTreeMap<u64, u32> {
        let subject = &self.checked.subject;
        let starts: BTreeSet<_> =
            instances.filter_map(|id| Some((subject.range_of(id)?.start, id))).collect();
        // In order, so that it is one pass over the file.
        let mut cursor = subject.cursor();
        starts.into_iter().map(|(start, id)| (id, cursor.position(start).line)).collect()
    }

    /// The first `most` characters of an instance.
    pub fn text_of(self, instance: u64, most: usize) -> Option<String> {
        let subject = &self.checked.subject;
        Excerpt::start_of(subject.source(), subject.range_of(instance)?, most, &|it| {
            subject.decode(it).into_owned()
        })
    }

    /// The line at fault, with the fault marked.
    pub fn excerpt(self, finding: &Finding) -> Option<Excerpt> {
        let Some((_, text)) = &finding.elsewhere else {
            let subject = &self.checked.subject;
            return Excerpt::around(subject.source(), finding.range.clone()?, &|it| {
                subject.decode(it).into_owned()
            });
        };
        let at = text.char_indices().nth(finding.column?.saturating_sub(1) as usize);
        let range = at.map_or(text.len()..text.len(), |(at, c)| at..at + c.len_utf8());
        Excerpt::around(text.as_bytes(), range, &excerpt::as_utf8)
    }
}

/// `2 errors`, `1 note`, for each severity that `number` has any of.
fn totals(number: impl Fn(Severity) -> usize) -> Vec<String> {
    let totals =
        [Severity::Error, Severity::Warning, Severity::Note].map(|it| (number(it), it.name()));
    totals.into_iter().filter(|it| it.0 > 0).map(|(number, noun)| count(number, noun)).collect()
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The file and the line of a finding's rule.
pub(super) fn declared(finding: &Finding) -> Option<String> {
    let rule = finding.declaration?;
    Some(rule.line.map_or(rule.file.to_owned(), |line| format!("{}:{line}", rule.file)))
}
