//! `build`. Wheels need Python, so the conformance set `shipped` tries those.

use std::env::consts::EXE_SUFFIX;
use std::process::Command;

use crate::{Folder, Run, exchange, run};

const FARM: &str =
    "SCHEMA farm; ENTITY hen; eggs : INTEGER; WHERE lays : eggs > 0; END_ENTITY; END_SCHEMA;";

/// Runs the program that was built, with no PATH and no cache.
fn shipped(folder: &Folder, arguments: &str) -> Run {
    let mut program = Command::new(folder.path(&format!("out/check{EXE_SUFFIX}")));
    run(program.env_clear().current_dir(folder.path(".")).args(arguments.split_whitespace()))
}

#[test]
fn one_program_has_each_schema_and_agrees_with_validate() {
    let folder = Folder::new();
    folder.write("farm.exp", FARM);
    folder.write("bolts.p21", exchange("SHOP", "#1=BOLT('M8x40',40.);"));
    folder.write("hens.p21", exchange("FARM", "#1=HEN(2);"));
    folder.write("other.p21", exchange("OTHER", "#1=HEN(2);"));
    folder.run(&format!("build shop.exp farm.exp --out out/check{EXE_SUFFIX}")).exits(0);

    for options in ["", "--format json", "--format json --ignore code.is_short"] {
        let wanted = folder.run(&format!("validate bolts.p21 --schema shop.exp {options}"));
        let found = shipped(&folder, &format!("bolts.p21 {options}")).exits(wanted.status);
        assert_eq!(found.stdout, wanted.stdout);
    }
    let reports = shipped(&folder, "hens.p21 bolts.p21 --format json").exits(1).json();
    let verdicts = reports.iter().map(|it| (it["schema"].as_str(), it["valid"].as_bool()));
    assert!(verdicts.eq([(Some("farm"), Some(true)), (Some("shop"), Some(false))]));
    shipped(&folder, "other.p21").exits(2).complains("this validator has shop, farm");

    assert!(shipped(&folder, "--help").exits(0).stdout.contains("--ignore"));
    let version = shipped(&folder, "--version").exits(0).stdout;
    let checksum = expressc::sha256(FARM.as_bytes());
    assert!(version.contains(&format!("farm\n  {checksum}  farm.exp\n")), "{version}");
}

#[test]
fn a_mistake_is_named_before_anything_is_built() {
    let folder = Folder::new();
    folder.write("broken.exp", "SCHEMA broken; ENTITY; END_SCHEMA;");
    for (arguments, status, complaint) in [
        ("shop.exp --out .", 2, "is a folder"),
        ("shop.exp --out shop.exp", 2, "one of the files to compile"),
        ("shop.exp shop.exp --root shop --out x", 2, "go with one SCHEMA"),
        ("shop.exp broken.exp --out x", 1, "broken.exp:1:"),
        ("shop.exp --python --out x", 2, "--name"),
        ("shop.exp --python --name class --out x", 2, "no keyword"),
        ("shop.exp --python --name a\"b --out x", 2, "use a letter"),
        ("shop.exp --python --name a --out shop.exp", 2, "needs a folder"),
    ] {
        folder.run(&format!("build {arguments}")).exits(status).complains(complaint);
    }
    assert!(!folder.path("x").exists());
}

#[test]
fn without_maturin_it_says_how_to_get_it() {
    let folder = Folder::new();
    let mut build = folder.command("build shop.exp --python --name shop --out dist");
    run(build.env("PATH", folder.path("none"))).exits(2).complains("pip install maturin");
}

#[test]
fn a_program_warns_of_a_broken_claim_of_a_conformance_class() {
    let folder = Folder::new();
    let sound = include_str!("../../../schemas/amendments/proofs/hour-24.p21");
    folder.write("six.p21", sound);
    folder.write("three.p21", sound.replace("'6'", "'3'"));
    folder.run(&format!("build plib_core --out out/check{EXE_SUFFIX}")).exits(0);

    let reports = shipped(&folder, "six.p21 three.p21 --format json").json();
    let warnings = reports.iter().map(|report| {
        let findings = report["findings"].as_array().unwrap().iter();
        findings.filter(|it| it["code"] == "conformance").count()
    });
    assert_eq!(warnings.collect::<Vec<_>>(), [0, 1]);
}
