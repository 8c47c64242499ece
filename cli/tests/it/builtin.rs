//! `validate` with no `--schema`.

use express_runtime::part21::Exchange;
use express_validator::{Format, Scope, Settings, Status};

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
fn the_second_edition_is_built_in_too() {
    let run =
        validate(&exchange("ISO13584_42_2_LONG_FORM_SCHEMA", "#1=GADGET();"), "--format json");
    assert_eq!(run.exits(1).json()[0]["target"], "plib_core_ed2");
}

#[test]
fn a_broken_claim_of_a_conformance_class_is_one_warning() {
    let data = include_str!("../../../schemas/amendments/proofs/hour-24.p21").replace("'6'", "'3'");
    let report = &validate(&data, "--format json").json()[0];
    let findings = report["findings"].as_array().unwrap().iter();
    let claims: Vec<_> = findings.filter(|it| it["code"] == "conformance").collect();
    assert_eq!(claims.len(), 1, "{report}");
    assert_eq!((&claims[0]["severity"], &claims[0]["line"]), (&"warning".into(), &11.into()));
}

#[test]
fn an_entity_that_part_25_lacks_too_is_an_error() {
    let run = validate(&exchange("plib_core", "#1=GADGET();"), "--format json").exits(1);
    assert_eq!(run.json()[0]["findings"][0]["code"], "unknown-entity");
}

#[test]
fn another_header_gets_the_command_to_run() {
    validate(&exchange("GADGETS", ""), "").exits(2).complains("data.p21 --schema SCHEMA.exp");
    let part_24 = exchange("ISO13584_G_M_IIM_LIBRARY_IMPLICIT_SCHEMA", "");
    validate(&part_24, "").exits(2).complains("expressc fetch liim24-gm");
    validate(&part_24, "--schema plib_core").exits(1);
}

#[test]
fn the_header_chooses_by_name_and_edition_and_one_command_fetches_all() {
    let headers = [
        ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 1 }", "ap214e3"),
        ("automotive_design", "ap214e1"),
        ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "ap214e1"),
        ("AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF. {1 0 10303 442 1 1 4 }", "ap242e1"),
        (PART_25, "plib_core"),
        ("CONFIG_CONTROL_DESIGN", "ap203"),
        ("CONFIG_CONTROL_DESIGN','SHAPE_APPEARANCE_LAYER_MIM", "ap203e2"),
        ("IFC4X3", "ifc4x3"),
    ];
    let folder = Folder::new();
    for (at, (header, _)) in headers.iter().enumerate() {
        folder.write(&format!("all/{at}.stp"), exchange(header, ""));
    }
    let run = folder.run("validate all --format json").exits(2);
    let reports =
        run.complains("expressc fetch ap214e3 ap214e1 ap242e1 ap203 ap203e2 ifc4x3\n").json();
    let targets: Vec<_> = reports.iter().map(|it| it["target"].as_str().unwrap()).collect();
    assert_eq!(targets, headers.map(|it| it.1));
    assert!(reports.iter().all(|it| it["valid"].is_null() == (it["target"] != "plib_core")));
}

#[test]
fn a_targets_topics_can_be_seen_and_ignored() {
    let data = exchange(PART_25, "#1=SUPPLIER_BSU($,*);");
    let text = validate(&data, "--ignore library").exits(1).stdout;
    let lines =
        "  dictionary: 1 error\n  units: no errors\n  items: no errors\n  library: ignored\n";
    assert!(text.ends_with(lines), "{text}");
    validate(&data, "--ignore library,dictionary").exits(0);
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
    let shown = readme.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    let (start, end) = shown.split_once("...\n").unwrap();
    assert!(start.len() > 100 && report.starts_with(start) && report.ends_with(end), "{report}");
}

#[test]
fn a_program_for_one_schema_can_give_its_own_scope() {
    struct OnlyShops;

    impl Scope for OnlyShops {
        fn admit(&self, _: &str, file: &Exchange) -> Result<Option<String>, String> {
            if file.schema_names() == ["SHOP"] { Ok(None) } else { Err("no shop".to_owned()) }
        }
    }

    let folder = Folder::new();
    let status = |header: &str, ignore: &[&str]| {
        folder.write("data.p21", exchange(header, ""));
        let ignore = ignore.iter().map(|it| (*it).to_owned()).collect();
        let settings = Settings {
            files: vec![folder.path("data.p21")],
            format: Format::Json,
            ignore,
            ..Settings::default()
        };
        express_validator::run(&plib_core::SCHEMA, &settings, &OnlyShops)
    };
    assert_eq!(status("SHOP", &[]), Status::Errors);
    assert_eq!(status("SHOP", &["global-rule"]), Status::Clean);
    assert_eq!(status("DEPOT", &[]), Status::NotRun);
}
