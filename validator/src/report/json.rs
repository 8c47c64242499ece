//! The JSON report: one object a line.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use express_runtime::{Report, RuleTime};

use crate::json::{List, Nullable, Text, texts};
use crate::omitted::Omitted;
use crate::verdict::{Checked, State};
use crate::{Finding, Verdict, baseline};

pub(crate) fn write(out: &mut dyn Write, verdict: &Verdict) -> io::Result<()> {
    let Verdict { name, schema, target, findings, state } = verdict;
    let checked = if let State::Checked(checked) = state { Some(&**checked) } else { None };
    let unread = Report::default();
    let Report { instances, rules, .. } = checked.map_or(&unread, |it| &it.report);
    let (passed, failed, unknown) = (rules.passed, rules.failed, rules.unknown);
    write!(out, r#"{{"file":{},"schema":{},"#, Text(name), Text(schema))?;
    write!(out, r#""target":{},"#, Nullable(target.as_deref().map(Text)))?;
    write!(out, r#""valid":{},"instances":{instances},"#, Nullable(verdict.valid()))?;
    write!(out, r#""rules":{{"passed":{passed},"failed":{failed},"unknown":{unknown}}}"#)?;
    write!(out, r#","findings":{}"#, List(findings.iter().map(|it| FindingObject(it, checked))))?;
    if let Some(checked) = checked {
        write_extras(out, verdict, checked)?;
    }
    writeln!(out, "}}")
}

/// The keys that are there only when they have something to say.
fn write_extras(out: &mut dyn Write, verdict: &Verdict, checked: &Checked) -> io::Result<()> {
    if !checked.notes.is_empty() {
        write!(out, r#","note":{}"#, Text(&checked.notes.join("\n")))?;
    }
    if !checked.ignored.is_empty() {
        write!(out, r#","ignored":{}"#, texts(&checked.ignored))?;
    }
    if checked.has_baseline {
        write!(out, r#","new_errors":{}"#, verdict.new_errors())?;
    }
    if let Some(why) = checked.report.unfinished {
        write!(out, r#","unfinished":"{}""#, why.name())?;
    }
    if !checked.omitted.is_empty() {
        let object = |Omitted { severity, code, rule, count, .. }: &Omitted| {
            let (severity, code, rule) =
                (severity.name(), Text(code), Nullable(rule.as_deref().map(Text)));
            format!(r#"{{"severity":"{severity}","code":{code},"rule":{rule},"count":{count}}}"#)
        };
        write!(out, r#","omitted":{}"#, List(checked.omitted.iter().map(object)))?;
    }
    if checked.is_timed {
        let object = |RuleTime { rule, runs, time, .. }: &RuleTime| {
            format!(r#"{{"rule":{},"runs":{runs},"seconds":{}}}"#, Text(rule), time.as_secs_f64())
        };
        write!(out, r#","rule_times":{}"#, List(checked.report.rule_times.iter().map(object)))?;
    }
    Ok(())
}

struct FindingObject<'a>(&'a Finding, Option<&'a Checked>);

impl Display for FindingObject<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &FindingObject(finding, checked) = self;
        let Finding { code, rule, instance, entity, line, column, message, topic, .. } = finding;
        let (severity, code) = (finding.severity.name(), Text(code));
        let [rule, entity] = [rule.as_deref(), entity.as_deref()].map(|it| Nullable(it.map(Text)));
        write!(out, r#"{{"severity":"{severity}","code":{code},"rule":{rule},"#)?;
        write!(out, r#""instance":{},"entity":{entity},"#, Nullable(*instance))?;
        write!(out, r#""line":{},"column":{},"#, Nullable(*line), Nullable(*column))?;
        write!(out, r#""message":{},"related":{},"#, Text(message), List(finding.related.iter()))?;
        write!(out, r#""topic":{},"follows":{}"#, Text(topic), Nullable(finding.follows))?;
        if !finding.values.is_empty() {
            let object = |(read, value): &(&str, String)| {
                format!(r#"{{"expression":{},"value":{}}}"#, Text(read), Text(value))
            };
            write!(out, r#","values":{}"#, List(finding.values.iter().map(object)))?;
        }
        if let Some(identifier) = &finding.identifier {
            write!(out, r#","identifier":{}"#, Text(identifier))?;
        }
        if let Some((file, _)) = &finding.elsewhere {
            write!(out, r#","file":{}"#, Text(file))?;
        }
        if let Some(checked) = checked {
            write!(
                out,
                r#","fingerprint":"{}""#,
                baseline::fingerprint(finding, &*checked.subject)
            )?;
            if checked.has_baseline {
                write!(out, r#","new":{}"#, !finding.is_known)?;
            }
        }
        out.write_char('}')
    }
}
