//! Reads `expected.tsv`.

use std::collections::BTreeMap;

use anyhow::Result;

use super::harness::Harness;
use super::report::Report;

/// One error: its code, rule and instance, as the table writes them.
pub type Row = [String; 3];

/// The rows of a folder's table, less its heading. Empty cells at the end of a row are kept.
pub fn table<const N: usize>(harness: &Harness, folder: &str) -> Result<Vec<[String; N]>> {
    let text = harness.text(format!("{folder}/expected.tsv"))?;
    let row = |line: &str| {
        let mut cells = line.split('\t');
        std::array::from_fn(|_| cells.next().unwrap_or_default().to_owned())
    };
    Ok(text.lines().skip(1).filter(|line| !line.is_empty()).map(row).collect())
}

/// The errors of each file in a folder's table, by its path.
pub fn errors(harness: &Harness, folder: &str) -> Result<BTreeMap<String, Vec<Row>>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for [file, code, rule, instance] in table(harness, folder)? {
        let rows = files.entry(format!("{folder}/{file}")).or_default();
        rows.extend((code != "none").then_some([code, rule, instance]));
    }
    Ok(files)
}

/// A report's errors, in the table's form.
pub fn rows(report: &Report) -> Vec<Row> {
    let rows = report.errors().map(|error| {
        let instance = error.instance.map(|id| id.to_string());
        [error.code.clone(), error.rule.clone().unwrap_or_default(), instance.unwrap_or_default()]
    });
    rows.collect()
}
