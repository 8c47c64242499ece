//! One finding, laid out as rustc lays out an error.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::Range;

use express_runtime::part21::{Exchange, LineCursor};
use express_runtime::{Finding, Rule};

use super::excerpt::{Excerpt, shorten};
use crate::terminal::{Palette, printable};

/// The most characters of a message or of one line of a note.
const LONGEST_LINE: usize = 600;
/// The most lines of a rule's text without `--all`. The report says where the rest is.
const LONGEST_RULE: usize = 16;

pub(super) struct Printer<'a> {
    name: &'a str,
    file: &'a Exchange,
    most_related: usize,
    /// The line of each related instance that will be shown, by its offset.
    lines: BTreeMap<usize, u32>,
    palette: Palette,
}

impl<'a> Printer<'a> {
    pub fn new<'f>(
        name: &'a str,
        file: &'a Exchange,
        findings: impl Iterator<Item = &'f Finding>,
        most_related: usize,
        palette: Palette,
    ) -> Self {
        let related = findings.flat_map(|finding| finding.related.iter().take(most_related));
        let starts: BTreeSet<_> =
            related.filter_map(|&id| Some(text_of(file, id)?.start)).collect();
        // In order, so that it is one pass over the file.
        let mut cursor = LineCursor::new(file.source());
        let lines = starts.into_iter().map(|start| (start, cursor.position(start).line)).collect();
        Printer { name, file, most_related, lines, palette }
    }

    /// `with_rule` is for the first of a rule's findings, which also shows the rule.
    pub fn write(&self, out: &mut dyn Write, finding: &Finding, with_rule: bool) -> io::Result<()> {
        let (palette, severity) = (self.palette, finding.code.severity());
        let kind =
            palette.severity(severity, format!("{}[{}]", severity.name(), finding.code.name()));
        writeln!(out, "{kind}: {}", palette.bold(tidy(&title(finding))))?;

        let margin = " ".repeat(finding.line.unwrap_or(1).to_string().len());
        let place =
            finding.line.zip(finding.column).map(|(line, column)| format!(":{line}:{column}"));
        writeln!(
            out,
            "{margin}{} {}{}",
            palette.frame("-->"),
            self.name,
            place.unwrap_or_default()
        )?;
        if let (Some(range), Some(line)) = (&finding.range, finding.line)
            && let Some(excerpt) = Excerpt::around(self.file.source(), range.clone())
        {
            let bar = palette.frame("|");
            let marks = palette.severity(severity, excerpt.marks() + &subject(finding));
            writeln!(out, "{margin} {bar}\n{} {bar} {}", palette.frame(line), excerpt.text)?;
            writeln!(out, "{margin} {bar} {marks}")?;
        }

        let rule = finding.declaration.filter(|_| with_rule);
        let remark = rule.and_then(|rule| rule.remark).unwrap_or_default();
        let values = finding.values.iter().map(|(read, value)| format!("{read} = {value}"));
        let notes = [
            ("requires", remark.lines().map(str::to_owned).collect()),
            ("rule", rule.map(|rule| self.rule_text(rule)).unwrap_or_default()),
            ("declared", rule.map(declared).into_iter().collect()),
            ("read", values.collect()),
            ("related", self.related(&finding.related)),
        ];
        for (label, lines) in notes {
            for (at, line) in lines.iter().enumerate() {
                let lead = match at {
                    0 => format!("{} {}:", palette.frame("="), palette.bold(label)),
                    _ => " ".repeat(label.len() + 3),
                };
                writeln!(out, "{margin} {lead} {}", tidy(line))?;
            }
        }
        writeln!(out)
    }

    fn rule_text(&self, rule: &Rule) -> Vec<String> {
        let most = LONGEST_RULE.max(self.most_related);
        let mut lines: Vec<_> = rule.text.lines().take(most).map(str::to_owned).collect();
        lines.extend(rule.text.lines().nth(most).map(|_| "...".to_owned()));
        lines
    }

    fn related(&self, ids: &[u64]) -> Vec<String> {
        let describe = |&id: &u64| {
            let range = text_of(self.file, id);
            let line = range.as_ref().and_then(|range| self.lines.get(&range.start));
            match line.zip(range.and_then(|range| Excerpt::start_of(self.file.source(), range))) {
                Some((line, text)) => format!("line {line}: {text}"),
                None => format!("#{id}"),
            }
        };
        let mut lines: Vec<_> = ids.iter().take(self.most_related).map(describe).collect();
        if ids.len() > lines.len() {
            lines.push(format!("and {} more", ids.len() - lines.len()));
        }
        lines
    }
}

/// The message, less the values that it lists: those get lines of their own.
fn title(finding: &Finding) -> String {
    let values: Vec<_> = finding.values.iter().map(|(read, it)| format!("{read} = {it}")).collect();
    match values.is_empty() {
        true => finding.message.clone(),
        false => finding.message.replacen(&format!(": {}", values.join(", ")), "", 1),
    }
}

/// Names the instance, since the line shown may be from the middle of it.
fn subject(finding: &Finding) -> String {
    match (finding.instance, &finding.entity) {
        (Some(id), Some(entity)) => format!(" #{id} {}", tidy(entity)),
        (Some(id), None) => format!(" #{id}"),
        (None, _) => String::new(),
    }
}

fn declared(rule: &Rule) -> String {
    rule.line.map_or(rule.file.to_owned(), |line| format!("{}:{line}", rule.file))
}

fn text_of(file: &Exchange, id: u64) -> Option<Range<usize>> {
    Some(file.records()[file.find(id)? as usize].range()).filter(|range| !range.is_empty())
}

fn tidy(text: &str) -> String {
    printable(&shorten(text, LONGEST_LINE))
}
