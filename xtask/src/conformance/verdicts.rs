//! Small cases of the finer points of EXPRESS and Part 21.

use std::process::Output;

use anyhow::Result;

use super::harness::json_lines;
use super::report::{Finding, Report};
use super::{Harness, Tally, expected};

const FOLDER: &str = "cases/verdicts";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for [file, schema, options, verdict, wanted] in expected::table(harness, FOLDER)? {
        let validate = |options: &str| {
            let mut command = harness.command();
            command.args(["validate", "--format=json", &format!("{FOLDER}/{file}")]);
            command.args(["--schema", &format!("{FOLDER}/{schema}")]);
            command.args(options.split_whitespace()).output()
        };
        let output = validate(&options)?;
        let faults = faults(&output, &verdict, &wanted)?;
        tally.check(faults.is_empty(), format_args!("{file}: {}", faults.join("; ")));

        if options.contains("--encoding") {
            let Output { stdout, stderr, .. } = validate("")?;
            let is_named =
                String::from_utf8_lossy(&[stdout, stderr].concat()).contains("--encoding");
            tally.check(is_named, format_args!("{file}: the encoding is guessed in silence"));
        }
    }
    Ok(())
}

/// How a run differs from its row.
fn faults(output: &Output, verdict: &str, wanted: &str) -> Result<Vec<String>> {
    let stderr = String::from_utf8_lossy(&output.stderr);
    let found = match output.status.code() {
        Some(0) => "valid",
        Some(1) => "invalid",
        Some(2) => "none",
        _ => "a crash",
    };
    let reports: Vec<Report> = if found == "none" { Vec::new() } else { json_lines(output)? };
    let findings: Vec<_> = reports.iter().flat_map(|report| &report.findings).collect();
    let mut faults = Vec::new();
    if found != verdict || reports.iter().any(|report| report.valid != (verdict == "valid")) {
        faults.push(format!("{found}, and not {verdict}: {findings:?} {stderr}"));
    }
    for item in wanted.split_whitespace() {
        // A warning about the schema may come before the report.
        let is_said = item == "warning" && stderr.contains("warning");
        if !is_said && !findings.iter().any(|finding| is_meant(finding, item)) {
            faults.push(format!("{item} is not reported"));
        }
    }
    let failed = findings.iter().filter(|it| it.severity == "error").flat_map(|it| &it.rule);
    faults.extend(failed.filter(|rule| rule.contains(".t_")).map(|rule| format!("{rule} fails")));
    Ok(faults)
}

/// `item` is `warning`, `warning:CODE`, or an error's code or rule.
fn is_meant(finding: &Finding, item: &str) -> bool {
    match item.strip_prefix("warning") {
        Some("") => finding.severity == "warning",
        Some(code) => {
            finding.severity == "warning" && code.strip_prefix(':') == Some(&finding.code)
        }
        None if finding.severity != "error" || finding.code == "not-evaluated" => false,
        None => finding.code == item || finding.rule.as_deref() == Some(item),
    }
}
