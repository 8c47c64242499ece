//! `cargo xtask bench`: times whole processes, ours and the peers', and prints Markdown tables.

mod building;
mod cad;
mod data;
mod editor;
mod library;
mod measure;
mod ontoml;
mod probes;
mod wheel;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use measure::{Figure, Table};

use crate::workspace;

const SEED: u64 = 13584;
const IFC4: &str = "listings/ifc/IFC4_ADD2_TC1.exp";
const AP242: &str = "listings/step/ap242ed2_mim_lf_v1.101.exp";

type Group = fn(&Bench, &mut Table) -> Result<()>;

const GROUPS: [(&str, Group); 11] = [
    ("cad", cad::files),
    ("growth", cad::growth),
    ("house", Bench::house),
    ("ifc", Bench::ifc),
    ("plib", Bench::plib),
    ("step", Bench::step),
    ("compiler", Bench::compiler),
    ("ontoml", ontoml::run),
    ("editor", editor::run),
    ("wheel", wheel::run),
    ("builds", Bench::builds),
];

struct Bench {
    program: PathBuf,
    shared: PathBuf,
    /// For inputs, probes and validators; kept between runs.
    folder: PathBuf,
}

/// Runs the named groups, or all.
pub fn run(names: &[String]) -> Result<()> {
    let known = GROUPS.map(|(name, _)| name);
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        bail!("there is no group `{name}`; there are {}", known.join(", "));
    }
    let shared = workspace::shared().context("the benchmark needs the listings in ../shared")?;
    let folder = workspace::root().join("target/bench");
    fs::create_dir_all(&folder)?;
    let bench = Bench { program: workspace::program()?, shared, folder };
    for (name, group) in GROUPS {
        if names.is_empty() || names.iter().any(|it| it == name) {
            let mut table = Table::default();
            group(&bench, &mut table)?;
            println!("## {name}\n\n{}", table.finish());
        }
    }
    Ok(())
}

impl Bench {
    fn expressc(&self, task: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(task).env("EXPRESSC_CACHE", self.folder.join("cache"));
        command.env("EXPRESS_LISTINGS", self.shared.join("listings/iso"));
        command
    }

    fn validate(&self, file: &Path, schema: impl AsRef<Path>, flags: &[&str]) -> Command {
        let mut command = self.expressc("validate");
        command.arg(file).arg("--schema").arg(schema.as_ref()).args(flags);
        command
    }

    fn input(&self, name: &str, text: String) -> Result<PathBuf> {
        let path = self.folder.join(name);
        fs::write(&path, text)?;
        Ok(path)
    }

    fn house(&self, table: &mut Table) -> Result<()> {
        let file = self.shared.join("data/ifc/SampleHouse4.ifc");
        let ours = table.add(
            "Validate SampleHouse4.ifc",
            self.validate(&file, self.shared.join(IFC4), &[]),
            1,
        );
        let peer = probes::ifcopenshell(&file);
        let peer = table.add_peer("IfcOpenShell, with rules", peer);
        table.measure(3)?;
        if let Some(peer) = peer {
            table.ratio("IfcOpenShell / expressc", Figure::Time, peer, ours);
        }
        Ok(())
    }

    fn ifc(&self, table: &mut Table) -> Result<()> {
        let schema = self.shared.join(IFC4);
        let large = self.input("large.ifc", building::building(50_000_000, SEED))?;
        let small = self.input("small.ifc", building::building(5_000_000, SEED))?;
        let [read, whole] = self.scaling(table, &schema, &large, &small)?;
        let peer = probes::ifc_lite(&self.folder, &large);
        let peer = table.add_peer("ifc-lite-core, decode all", peer);
        table.measure(21)?;
        if let Some(peer) = peer {
            table.ratio("Read / ifc-lite-core", Figure::Time, read, peer);
            table.ratio("Validate / ifc-lite-core", Figure::Time, whole, peer);
        }
        table.memory_over_size("Peak memory / file size", whole, fs::metadata(large)?.len());
        Ok(())
    }

    fn plib(&self, table: &mut Table) -> Result<()> {
        let large = self.input("large.p21", library::library(500, 50_000, SEED))?;
        let small = self.input("small.p21", library::library(500, 5_000, SEED))?;
        let [read, whole] = self.scaling(table, Path::new("liim25"), &large, &small)?;
        let mut built_in = self.expressc("validate");
        built_in.arg(&large);
        table.add("Validate with plib_core", built_in, 0);
        table.ratio("Validate / read", Figure::Time, whole, read);
        table.measure(21)
    }

    /// The rows that both large inputs have. Returns those of reading and of validating.
    fn scaling(
        &self,
        table: &mut Table,
        schema: &Path,
        large: &Path,
        small: &Path,
    ) -> Result<[usize; 2]> {
        let size = fs::metadata(large)?.len() as f64 / 1e6;
        let mut generate = self.expressc("gen");
        generate.arg(schema);
        let read = table.add(
            &format!("Read {size:.0} MB into a population"),
            probes::reader(&self.folder, generate, large)?,
            0,
        );
        let whole = table.add("Validate it", self.validate(large, schema, &["--jobs", "2"]), 0);
        let alone = table.add(
            "Validate it on one thread",
            self.validate(large, schema, &["--jobs", "1"]),
            0,
        );
        let tenth =
            table.add("Validate a tenth of it", self.validate(small, schema, &["--jobs", "2"]), 0);
        table.ratio("One thread / two", Figure::Time, alone, whole);
        table.ratio("Time, whole / tenth", Figure::Time, whole, tenth);
        table.ratio("Memory, whole / tenth", Figure::Memory, whole, tenth);
        Ok([read, whole])
    }

    fn step(&self, table: &mut Table) -> Result<()> {
        let file = self.shared.join("data/step/nist_ctc_02_asme1_ap242-e2.stp");
        table.add(
            "Validate nist_ctc_02 against AP242",
            self.validate(&file, self.shared.join(AP242), &[]),
            1,
        );
        table.measure(5)
    }

    fn compiler(&self, table: &mut Table) -> Result<()> {
        let (mut check, mut generate) = (self.expressc("check"), self.expressc("gen"));
        check.arg(self.shared.join(AP242));
        generate.arg(self.shared.join(AP242)).arg("--out").arg(self.folder.join("ap242"));
        table.add("`check` AP242", check, 0);
        table.add("`gen` AP242", generate, 0);
        table.measure(5)
    }

    /// The first `validate --schema`, in a new cache where a small schema has built the dependencies.
    /// Then the first build of a program that uses bindings.
    fn builds(&self, table: &mut Table) -> Result<()> {
        let cache = tempfile::tempdir_in(&self.folder)?;
        let empty = self.input("empty.p21", String::new())?;
        let small = self.input("small.exp", "SCHEMA small; END_SCHEMA;".to_owned())?;
        let schemas = [
            ("The dependencies, once", small),
            ("Part 25", "liim25".into()),
            ("IFC4", self.shared.join(IFC4)),
            ("AP242", self.shared.join(AP242)),
        ];
        for (name, schema) in schemas {
            let mut command = self.validate(&empty, schema, &[]);
            command.env("EXPRESSC_CACHE", cache.path());
            table.add(name, command, 1);
        }
        let mut generate = self.expressc("gen");
        generate.arg(self.shared.join(IFC4));
        table.add(
            "A program with IFC4's crate, in debug",
            probes::debug_build(cache.path(), generate)?,
            0,
        );
        table.run_each()
    }
}
