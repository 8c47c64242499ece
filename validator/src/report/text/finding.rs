//! One finding, laid out as rustc lays out an error.

use std::collections::BTreeMap;
use std::io::{self, Write};

use express_runtime::Rule;

use crate::Finding;
use crate::excerpt::shorten;
use crate::report::outline::{Outline, declared};
use crate::terminal::{Palette, printable};

/// The most characters of a message or of one line of a note; and of a related instance.
const LONGEST_LINE: usize = 600;
const LONGEST_INSTANCE: usize = 90;
/// The most lines of a rule's text without `--all`. The report says where the rest is.
const LONGEST_RULE: usize = 16;

pub(super) struct Printer<'a> {
    pub name: &'a str,
    pub outline: Outline<'a>,
    /// How many related instances and effects are shown.
    pub most: usize,
    /// The line of each related instance that will be shown.
    pub lines: BTreeMap<u64, u32>,
    pub palette: Palette,
}

impl Printer<'_> {
    /// `with_rule` is for the first of a rule's findings, which also shows the rule.
    pub fn write(
        &self,
        out: &mut dyn Write,
        finding: &Finding,
        with_rule: bool,
        effects: &[&Finding],
    ) -> io::Result<()> {
        let (palette, severity) = (self.palette, finding.severity);
        let kind = palette.severity(severity, format!("{}[{}]", severity.name(), finding.code));
        writeln!(out, "{kind}: {}", palette.bold(tidy(&finding.title())))?;

        let margin = " ".repeat(finding.line.unwrap_or(1).to_string().len());
        let file = finding.elsewhere.as_ref().map_or(self.name.to_owned(), |it| printable(&it.0));
        let place =
            finding.line.zip(finding.column).map(|(line, column)| format!(":{line}:{column}"));
        writeln!(out, "{margin}{} {file}{}", palette.frame("-->"), place.unwrap_or_default())?;
        if let (Some(excerpt), Some(line)) = (self.outline.excerpt(finding), finding.line) {
            let (bar, subject) = (palette.frame("|"), tidy(&self.outline.subject(finding)));
            let marks =
                palette.severity(severity, format!("{} {subject}", excerpt.marks()).trim_end());
            writeln!(out, "{margin} {bar}\n{} {bar} {}", palette.frame(line), excerpt.text)?;
            writeln!(out, "{margin} {bar} {marks}")?;
        }

        let requires = self.outline.requires(finding).unwrap_or_default();
        let about_the_rule = [
            ("requires", requires.lines().map(str::to_owned).collect()),
            ("rule", finding.declaration.map(|rule| self.rule_text(rule)).unwrap_or_default()),
            ("declared", declared(finding).into_iter().collect()),
        ];
        let follows = finding.follows.filter(|_| self.outline.checked.subject.has_ids());
        let notes = [
            ("read", finding.read()),
            ("related", self.first_few(&finding.related, |&id| self.related(id))),
            ("follows", follows.iter().map(|id| format!("a fault in #{id}")).collect()),
            ("may cause", self.first_few(effects, |it| self.effect(it))),
        ];
        for (label, lines) in about_the_rule.into_iter().filter(|_| with_rule).chain(notes) {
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
        let most = LONGEST_RULE.max(self.most);
        let mut lines: Vec<_> = rule.text.lines().take(most).map(str::to_owned).collect();
        lines.extend(rule.text.lines().nth(most).map(|_| "...".to_owned()));
        lines
    }

    fn first_few<T>(&self, items: &[T], describe: impl Fn(&T) -> String) -> Vec<String> {
        let mut lines: Vec<_> = items.iter().take(self.most).map(describe).collect();
        if items.len() > lines.len() {
            lines.push(format!("and {} more", items.len() - lines.len()));
        }
        lines
    }

    fn related(&self, id: u64) -> String {
        match self.lines.get(&id).zip(self.outline.text_of(id, LONGEST_INSTANCE)) {
            Some((line, text)) => format!("line {line}: {text}"),
            None => format!("#{id}"),
        }
    }

    fn effect(&self, finding: &Finding) -> String {
        match finding.line {
            Some(line) => {
                format!("line {line}: {} in {}", finding.title(), self.outline.subject(finding))
            }
            None => finding.title(),
        }
    }
}

fn tidy(text: &str) -> String {
    printable(&shorten(text, LONGEST_LINE))
}
