//! `cargo xtask conformance`: runs the program on the sets in `../shared`, whose answers are known.
//!
//! To add a set, write a function that fills a [`Tally`], and list it in [`SETS`].

mod crates;
mod diff;
mod expected;
mod extract;
mod fmt;
mod harness;
mod ifc;
mod invalid_schemas;
mod layouts;
mod lints;
mod listings;
mod longform;
mod modules;
mod mutation;
mod mutator;
mod ontoml;
mod optimiser;
mod page;
mod plib;
mod plib_core;
mod proofs;
mod report;
mod round_trip;
mod semantics;
mod shipped;
mod short_names;
mod sites;
mod step;
mod tally;
mod targets;
mod threads;
mod verdicts;

use std::time::Instant;

use anyhow::{Result, ensure};
use harness::Harness;
use tally::Tally;

use crate::workspace;

type Set = fn(&Harness, &mut Tally) -> Result<()>;

/// Each set's name, what it shows, and how to run it. The slow ones are last.
const SETS: &[(&str, &str, Set)] = &[
    ("listings", "long and short forms pass check", listings::run),
    ("fmt", "printing and formatting keep meaning", fmt::run),
    ("lints", "known faults in ISO's listings are flagged", lints::run),
    ("diff", "a published amendment is listed exactly", diff::run),
    ("extract", "schemas are found in scanned standards", extract::run),
    ("semantics", "each labelled rule has its verdict", semantics::run),
    ("plib", "Part 25 files, as published", plib::published),
    ("amended", "Part 25 files, under amended liim25", plib::amended),
    ("built-in", "Part 25 files, under plib_core", plib::built_in),
    ("layouts", "the built-in schemas declare what ISO's do", layouts::run),
    ("core-faults", "their test files, under ISO's listings too", plib_core::faults),
    ("mutation", "both agree on changed values", mutation::run),
    ("part24", "Part 24 and Part 101 examples", plib::part24),
    ("proofs", "each amendment changes a file's errors", proofs::run),
    ("longform", "a long form made from Part 25's short forms", longform::run),
    ("part21-syntax", "damaged and sound exchange files", ifc::syntax),
    ("ifc-structure", "IFC attribute and header faults", ifc::structure),
    ("ifc-rules", "IFC WHERE and global rules", ifc::rules),
    ("ifc-data", "real building models", ifc::data),
    ("threads", "the same report on any number of threads", threads::run),
    ("step", "CAD exports have every rule evaluated", step::run),
    ("optimiser", "findings are the same with the passes off", optimiser::run),
    ("round-trip", "read, write, read changes nothing", round_trip::run),
    ("verdicts", "small cases of the finer points", verdicts::run),
    ("invalid-schemas", "each breach of the language is named", invalid_schemas::run),
    ("modules", "ISO's short forms agree with their long form", modules::run),
    ("short-names", "short and long entity names agree", short_names::run),
    ("ontoml", "dictionaries in XML are read and converted", ontoml::run),
    ("targets", "a file's header chooses its schema", targets::run),
    ("page", "the HTML report is whole and light in a browser", page::run),
    ("sites", "documentation sites have no overlap or broken link", sites::run),
    ("shipped", "a built program and a wheel agree with validate", shipped::run),
    ("crates", "generated crates have no warnings", crates::run),
];

/// Sets that build most of the large protocols, and so run only when they are named.
const BY_NAME: &[(&str, &str, Set)] = &[
    ("protocols", "every real file gets a verdict with no --schema", targets::all),
    ("all-passes", "the same, for every STEP and IFC file", optimiser::everywhere),
    ("all-shipped", "a program and a wheel agree with validate on every real file", shipped::all),
    ("all-proofs", "the other STEP and IFC amendments change a file's errors", proofs::the_rest),
];

pub fn run(names: &[String]) -> Result<()> {
    let known: Vec<_> = SETS.iter().chain(BY_NAME).map(|set| set.0).collect();
    for name in names {
        ensure!(
            known.contains(&name.as_str()),
            "`{name}` is no set; they are {}",
            known.join(", ")
        );
    }
    let Some(shared) = workspace::shared() else {
        println!("conformance ran nothing: there is no ../shared");
        return Ok(());
    };
    let harness = Harness::new(shared)?;

    let (mut passed, mut failures) = (0, Vec::new());
    println!("{:<15}{:>7}{:>7}{:>9}", "set", "passed", "failed", "seconds");
    for (name, about, set) in SETS.iter().chain(if names.is_empty() { &[] } else { BY_NAME }) {
        if !names.is_empty() && !names.iter().any(|it| it == name) {
            continue;
        }
        let (start, mut tally) = (Instant::now(), Tally::default());
        match set(&harness, &mut tally) {
            Err(error) => tally.failures.push(format!("could not run: {error:#}")),
            Ok(()) if tally.is_empty() => tally.failures.push("found no cases".to_owned()),
            Ok(()) => {}
        }
        let (failed, seconds) = (tally.failures.len(), start.elapsed().as_secs_f64());
        println!("{name:<15}{:>7}{failed:>7}{seconds:>9.1}  {about}", tally.passed);
        passed += tally.passed;
        failures.extend(tally.failures.into_iter().map(|failure| format!("{name}: {failure}")));
    }
    failures.iter().for_each(|failure| println!("\n{failure}"));
    println!("\nconformance: {passed} passed, {} failed", failures.len());
    ensure!(failures.is_empty(), "some answers are not the known ones");
    Ok(())
}
