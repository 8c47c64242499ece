//! `cargo xtask gen`: a crate for each target whose files are at hand, and the README's diagram.

use anyhow::{Context, Result, ensure};
use express_codegen::{Builder, Compiled, Output, Package};
use expressc::{Manifest, Target};

use crate::workspace;

pub fn run(names: &[String], check: bool) -> Result<()> {
    let (manifest, listings) = (Manifest::bundled()?, workspace::listings());
    let find = |name: &String| {
        let unknown = || format!("`{name}` is no target; the targets are {}", manifest.names());
        manifest.target(name).with_context(unknown)
    };
    // What is made from ISO's listings is not committed, so it is checked only when it is named.
    let (targets, missing): (Vec<_>, Vec<_>) = match names {
        [] => (manifest.targets.iter())
            .filter(|target| !check || target.bundled.is_some())
            .partition(|target| target.files.iter().all(|file| listings.has(file))),
        _ => (names.iter().map(find).collect::<Result<_>>()?, Vec::new()),
    };

    // All are generated before any is written, so that an error leaves the old output whole.
    let mut outputs = Vec::new();
    for target in targets {
        let name = Package::name_for(&target.name);
        let (folder, runtime) = match target.bundled {
            Some(_) => (format!("generated/{name}"), "../../runtime"),
            None => (format!("generated/iso/{name}"), "../../../runtime"),
        };
        let compiled = compile(&manifest, target).with_context(|| format!("in {}", target.name))?;
        outputs.push((folder, compiled.to_crate(&Package::new(&name, runtime)?)));
        if target.name == "plib_core" {
            outputs.push(("docs".to_owned(), readme_diagram(&compiled)?));
        }
    }
    let mut is_stale = false;
    for (folder, output) in outputs {
        let path = workspace::root().join(&folder);
        let changes = if check { output.compare(path)? } else { output.write(path)? };
        is_stale |= check && !changes.is_empty();
        match changes.len() {
            0 => println!("{folder}: up to date"),
            count @ 6.. if !check => println!("{folder}: {count} files updated"),
            _ => changes.iter().for_each(|change| println!("{folder}: {change}")),
        }
    }
    if !missing.is_empty() {
        let names: Vec<_> = missing.iter().map(|target| target.name.as_str()).collect();
        println!("not generated, for lack of ISO's listings: {}", names.join(", "));
        println!("to get them: cargo run --release -p expressc -- fetch");
    }
    ensure!(!is_stale, "the generated code is out of date: run `cargo xtask gen`");
    Ok(())
}

fn readme_diagram(plib_core: &Compiled) -> Result<Output> {
    let svg = express_doc::diagram(plib_core, "item_class").context("there is no item_class")?;
    let mut output = Output::default();
    output.add("item_class.svg", svg);
    Ok(output)
}

/// A target with its amendments.
pub fn compile(manifest: &Manifest, target: &Target) -> Result<Compiled> {
    let builder = manifest.add_files(target, &workspace::listings(), Builder::new())?;
    Ok(target.add_amendments(builder)?.root(&target.root).compile()?)
}
