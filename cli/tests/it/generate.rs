//! `gen`

use std::process::Command;

use crate::{Folder, SHOP, run};

#[test]
fn the_crate_carries_its_runtime_and_builds_with_warnings_denied() {
    let folder = Folder::new();
    folder.run("gen shop.exp --out out").exits(0);
    folder.write("out/Cargo.lock", include_str!("../../bundle/workspace.lock"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "check",
        "--offline",
        "--target-dir",
        concat!(env!("CARGO_TARGET_TMPDIR"), "/gen"),
    ]);
    run(cargo.current_dir(folder.path("out")).env("RUSTFLAGS", "-Dwarnings")).exits(0);
}

#[test]
fn check_sees_an_edit_and_an_error_leaves_the_old_crate_whole() {
    let folder = Folder::new();
    folder.run("gen shop.exp --out out --check").exits(1);
    assert!(!folder.path("out").exists());
    folder.run("gen shop.exp --out out").exits(0);
    assert_eq!(folder.run("gen shop.exp --out out").stdout, "shop in out: up to date\n");

    folder.write("edited/shop.exp", SHOP.replace("shank > 0", "shank > 1"));
    assert!(folder.run("gen edited --out out --check").exits(1).stdout.contains("changed src/"));
    folder.write("edited/shop.exp", SHOP.replace("shank > 0", "shank >"));
    folder.run("gen edited --out out").exits(1).complains("shop.exp:20:");
    folder.run("gen shop.exp --out out --check").exits(0);
}

#[test]
fn a_users_own_crate_is_not_overwritten() {
    let folder = Folder::new();
    folder.write("Cargo.toml", "[package]");
    folder.run("gen shop.exp --out .").exits(2).complains("is not a generated file");
    assert_eq!(folder.read("Cargo.toml"), "[package]");
    assert!(!folder.path("src").exists());
}

#[test]
fn a_runtime_that_is_given_is_not_copied() {
    let folder = Folder::new();
    folder.run("gen shop.exp --out a/b --runtime rt").exits(2).complains("no crate in rt");
    folder.write("rt/Cargo.toml", "");
    folder.run("gen shop.exp --out a/b --runtime rt --name bolts").exits(0);
    let manifest: toml::Table = folder.read("a/b/Cargo.toml").parse().unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("bolts"));
    assert_eq!(manifest["dependencies"]["express-runtime"]["path"].as_str(), Some("../../rt"));
    assert!(!folder.path("a/b/vendor").exists());
}

#[test]
fn several_possible_roots_need_a_choice() {
    let folder = Folder::new();
    folder.write("yard.exp", "SCHEMA yard; END_SCHEMA;");
    folder.run("gen . --out out").exits(2).complains("shop, yard").complains("--root");
    folder.run("gen . --out out --root YARD").exits(0);
}
