//! `validate` with no `--schema`.

use crate::{Folder, Run, exchange, run};

const PART_25: &str = "ISO13584_25_IEC61360_5_LIBRARY_IMPLICIT_SCHEMA";
const FOR_ISO: &str = "expressc validate data.p21 --schema liim25";

/// With no cargo, since nothing may need building.
fn validate(contents: &str, options: &str) -> Run {
    let folder = Folder::new();
    folder.write("data.p21", contents);
    run(folder.command(&format!("validate data.p21 {options}")).env("PATH", folder.path("nowhere")))
}

#[test]
fn a_part_25_file_is_checked_and_told_that_this_is_not_isos_listing() {
    let data = exchange(PART_25, "#1=SUPPLIER_BSU($,*);");
    let text = validate(&data, "").exits(1).stdout;
    assert!(text.contains("not ISO's listing") && text.contains(FOR_ISO), "{text}");

    let report = &validate(&data, "--format json").exits(1).json()[0];
    assert_eq!(report["schema"], "plib_core");
    assert_eq!(report["findings"][0]["code"], "missing-value");
    assert!(report["note"].as_str().unwrap().contains(FOR_ISO));
}

#[test]
fn an_entity_outside_the_scope_gets_no_verdict() {
    let data = exchange(PART_25, "#1=FM_CLASS_VIEW_OF();");
    let run = validate(&data, "--format json").exits(2).complains("fm_class_view_of");
    assert!(run.complains(FOR_ISO).json()[0]["valid"].is_null());
}

#[test]
fn an_entity_that_part_25_lacks_too_is_an_error() {
    let run = validate(&exchange("plib_core", "#1=GADGET();"), "--format json").exits(1);
    assert_eq!(run.json()[0]["findings"][0]["code"], "unknown-entity");
}

#[test]
fn another_header_gets_the_command_to_run() {
    validate(&exchange("IFC4", ""), "").exits(2).complains("data.p21 --schema SCHEMA.exp");
    let part_24 = exchange("ISO13584_G_M_IIM_LIBRARY_IMPLICIT_SCHEMA", "");
    validate(&part_24, "").exits(2).complains("data.p21 --schema liim24-gm");
    validate(&part_24, "--schema plib_core").exits(1);
}

#[test]
fn a_file_that_is_not_part_21_is_invalid() {
    let text = validate("<?xml version=\"1.0\"?><a/>", "").exits(1).stdout;
    assert!(text.contains("XML") && text.contains("data.p21:1:1"), "{text}");
    validate("", "").exits(1);
    validate("ISO-10303-21;\nHEADER;\nFILE_DESC", "").exits(1);
}

#[test]
fn schema_options_are_not_dropped_in_silence() {
    validate(&exchange(PART_25, ""), "--amend mine.toml").exits(2).complains("need --schema");
}

#[test]
fn the_readme_shows_the_faulty_examples_report() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let folder = Folder::new();
    let mut command = folder.command("validate examples/catalogue-faulty.p21");
    let report = run(command.current_dir(root)).exits(1).stdout;
    let readme = std::fs::read_to_string(format!("{root}/README.md")).unwrap();
    assert!(readme.contains(&format!("```text\n{report}```")), "{report}");
}
