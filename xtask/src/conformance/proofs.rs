//! Each shipped amendment changes the errors of a file in `schemas/amendments/proofs/`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};

use super::report::Report;
use super::targets::BUILT;
use super::{Harness, Tally};
use crate::workspace;

/// A file, with the errors that only the published and only the amended listing gives.
struct Proof<'a> {
    path: String,
    changes: [Vec<&'a str>; 2],
}

/// The targets that other sets build anyway. Each of the rest takes two builds of about a minute.
pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    prove(harness, tally, &is_quick)
}

pub fn the_rest(harness: &Harness, tally: &mut Tally) -> Result<()> {
    prove(harness, tally, &|target| !is_quick(target))
}

fn is_quick(target: &str) -> bool {
    target == BUILT || !(target.starts_with("ap") || target.starts_with("ifc"))
}

fn prove(harness: &Harness, tally: &mut Tally, is_wanted: &dyn Fn(&str) -> bool) -> Result<()> {
    let folder = workspace::root().join("schemas/amendments/proofs");
    let table = harness.text(folder.join("expected.tsv"))?;
    let mut by_target = BTreeMap::<&str, Vec<Proof>>::new();
    for line in table.lines().skip(1) {
        let [file, targets, published, amended] = Vec::from_iter(line.split('\t'))[..] else {
            bail!("expected.tsv: `{line}` does not have four cells");
        };
        for target in targets.split(' ').filter(|it| is_wanted(it)) {
            let changes = [published, amended].map(|it| it.split(' ').filter(|it| *it != "-"));
            let path = folder.join(file).to_string_lossy().into_owned();
            let proof = Proof { path, changes: changes.map(Vec::from_iter) };
            by_target.entry(target).or_default().push(proof);
        }
    }
    for (target, proofs) in by_target {
        let files: Vec<_> = proofs.iter().map(|proof| &proof.path).collect();
        let published = harness.validate(&files, &["--schema", target, "--no-amendments"])?;
        let amended = harness.validate(&files, &["--schema", target])?;
        for (proof, (published, amended)) in proofs.iter().zip(published.iter().zip(&amended)) {
            let (before, after) = (errors(published), errors(amended));
            let found = [&before - &after, &after - &before].map(Vec::from_iter);
            tally.equal(&format!("{target}, {}", amended.name()), &found, &proof.changes);
        }
    }
    Ok(())
}

/// The rule, or else the code, of each error.
fn errors(report: &Report) -> BTreeSet<&str> {
    report.errors().map(|error| error.rule.as_deref().unwrap_or(&error.code)).collect()
}
