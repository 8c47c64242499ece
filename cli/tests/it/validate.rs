//! `validate --schema`, through one real validator.

use std::fs::File;
use std::io::Write;
use std::process::Stdio;

use flate2::Compression;
use flate2::write::GzEncoder;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::{Folder, Run, exchange, run};

const FAULTY: &str = "#1=BOLT('M8x40',40.);
#2=BOLT('M8x50',50.);
#3=BOLT('M8x60',60.);
#4=BOLT('M8x70',70.);
#5=BOLT('M8x80',$);
#6=BOLT('M6',
  'long');
#7=BOLT('M6',-1.);
#8=BIN(());
#9=BIN((#1,#99));";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("sound.p21", exchange("SHOP", "#1=BOLT('M8',$);\n#2=BIN((#1));"));
    folder.write("one.p21", exchange("SHOP", "#1=BOLT('M8x40',40.);"));
    folder.write("faulty.p21", exchange("OTHER", FAULTY));
    folder
}

#[test]
fn the_text_report_groups_by_rule_and_ends_with_a_summary() {
    let run = folder().run("validate faulty.p21 sound.p21 --schema shop.exp").exits(1);
    assert_eq!(run.stderr, "");
    assert_snapshot!(run.stdout);
}

#[test]
fn all_shows_every_finding() {
    let text = folder().run("validate faulty.p21 --schema shop.exp --all").exits(1).stdout;
    assert_eq!(text.matches("code.is_short is violated").count(), 5);
    assert!(!text.contains("more of"));
}

#[test]
fn the_json_report_has_one_line_for_each_file() {
    let run = folder().run("validate one.p21 gone.p21 sound.p21 --schema shop.exp --format json");
    let mut reports = run.exits(2).complains("cannot read gone.p21").json();
    let finding = reports[0]["findings"][0].as_object_mut().unwrap();
    assert!(finding.remove("message").unwrap().as_str().unwrap().contains("LENGTH(SELF) = 5"));
    let value = json!({"expression": "LENGTH(SELF)", "value": "5"});
    assert_eq!(finding.remove("values").unwrap()[0], value);
    assert_eq!(finding.remove("fingerprint").unwrap(), "224ee138");
    let expected = json!({
        "file": "one.p21", "schema": "shop", "target": null, "valid": false, "instances": 1,
        "rules": {"passed": 3, "failed": 1, "unknown": 0},
        "findings": [{"severity": "error", "code": "where-rule", "rule": "code.is_short",
            "instance": 1, "entity": "bolt", "line": 8, "column": 9, "related": [],
            "topic": "rules", "follows": null}]
    });
    assert_eq!(reports[0], expected);
    let verdicts: Vec<_> = reports.iter().map(|report| report["valid"].as_bool()).collect();
    assert_eq!(verdicts, [Some(false), None, Some(true)]);
    assert_eq!(reports[1]["findings"][0]["code"], "not-evaluated");
}

#[test]
fn unknown_is_no_error_and_is_shown_on_request() {
    let folder = folder();
    let findings = |flag: &str| {
        let run = folder.run(&format!("validate sound.p21 --schema shop.exp --format json {flag}"));
        run.exits(0).json()[0]["findings"].clone()
    };
    assert_eq!(findings(""), json!([]));
    assert_eq!(findings("--show-unknown")[0]["rule"], "bolt.is_positive");
}

#[test]
fn ignoring_is_reported_and_a_misspelt_name_is_refused() {
    let folder = folder();
    let ignoring =
        |name: &str| folder.run(&format!("validate one.p21 --schema shop.exp --ignore {name}"));
    for name in ["code.is_short", "CODE", "where-rule", "rules"] {
        assert!(ignoring(name).exits(0).stdout.contains(&format!("ignored: {name}")));
    }
    ignoring("bolt.bins").exits(1);
    assert_eq!(ignoring("code.short").exits(2).complains("did you mean code.is_short?").stdout, "");
}

#[test]
fn a_rule_past_the_work_limit_is_an_error() {
    let folder = folder();
    let bins: String = (2..200).map(|id| format!("#{id}=BIN((#1));")).collect();
    folder.write("bins.p21", exchange("SHOP", &format!("#1=BOLT('M8',1.);{bins}")));
    let arguments = "validate bins.p21 --schema shop.exp --format json --ignore inverse";
    folder.run(arguments).exits(0);
    let report = &folder.run(&format!("{arguments} --work-limit 20")).exits(1).json()[0];
    assert_eq!(report["findings"][0]["code"], "not-evaluated");
}

#[test]
fn slowest_lists_rules_with_their_runs() {
    let text = folder().run("validate faulty.p21 --schema shop.exp --slowest").exits(1).stdout;
    assert!(text.contains(" ms  bolt.is_positive (7 runs)"), "{text}");
}

#[test]
fn gzip_is_read_from_standard_input_and_a_cut_archive_is_invalid() {
    let folder = folder();
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(folder.read("sound.p21").as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    folder.write("whole.stpZ", &packed);
    folder.write("cut.stpZ", &packed[..packed.len() - 4]);

    let stdin = File::open(folder.path("whole.stpZ")).unwrap();
    let text = run(folder.command("validate - --schema shop.exp").stdin(stdin)).exits(0).stdout;
    assert!(text.starts_with("<stdin>: valid under shop\n  2 instances"), "{text}");
    let report =
        &folder.run("validate cut.stpZ --schema shop.exp --format json").exits(1).json()[0];
    assert_eq!(
        (&report["valid"], &report["findings"][0]["code"]),
        (&json!(false), &json!("syntax"))
    );
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let folder = folder();
    folder.write("odd.p21", exchange("\x1b[2J", "#1=BOLT('\\X\\1B[31m\x07\u{202e}',\x1b[0m);"));
    for format in ["text", "json"] {
        let run = folder.run(&format!("validate odd.p21 --schema shop.exp --format {format}"));
        assert!(!run.exits(1).stdout.contains(['\x1b', '\x07', '\u{202e}']));
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let folder = folder();
    let mut command = folder.command("validate one.p21 --schema shop.exp");
    assert!(run(command.env("CLICOLOR_FORCE", "1")).stdout.contains("\x1b[1;31m"));
    assert!(!run(command.env("NO_COLOR", "1")).stdout.contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_quiet_and_never_a_false_success() {
    let folder = folder();
    for (files, status) in [("sound.p21", 0), ("one.p21", 1), ("sound.p21 one.p21", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&format!("validate {files} --schema shop.exp"));
        let run = run(command.stdout(Stdio::from(writer)));
        // Another test's child may hold the pipe open for a moment; then every file is checked.
        assert!(run.status == status || (status, run.status) == (2, 1), "{run:?}");
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn a_folder_gives_its_data_files_in_order() {
    let folder = folder();
    for name in ["in/b.STP", "in/a/c.ifc", "in/unnamed", "in/.hidden.stp"] {
        folder.write(name, folder.read("sound.p21"));
    }
    folder.write("in/notes.txt", "ISO-10303 is a standard");
    let reports = folder.run("validate in --schema shop.exp --format json").exits(0).json();
    let files: Vec<_> =
        reports.iter().map(|it| it["file"].as_str().unwrap().replace('\\', "/")).collect();
    assert_eq!(files, ["in/a/c.ifc", "in/b.STP", "in/unnamed"]);
    folder.write("empty/notes.txt", "");
    folder.run("validate empty --schema shop.exp").exits(2).complains("no data file in empty");
}

const OLD_FAULTS: &str = "#1=BOLT('M8x40',40.);#2=BIN(());#3=BIN((#1,#99));";
const RENUMBERED: &str = "#70=BIN((#90,#5));\n#80=BIN(());\n#90=BOLT('M8x40',40.);";

fn against(folder: &Folder, baseline: &str, instances: &str) -> Run {
    folder.write("baseline.json", baseline);
    folder.write("new.p21", exchange("SHOP", instances));
    folder.run("validate new.p21 --schema shop.exp --baseline baseline.json")
}

fn old_report(folder: &Folder) -> Value {
    folder.write("old.p21", exchange("SHOP", OLD_FAULTS));
    folder.run("validate old.p21 --schema shop.exp --format json").exits(1).json().remove(0)
}

#[test]
fn a_baseline_excuses_its_faults_under_any_ids_and_no_others() {
    let folder = folder();
    let baseline = format!("{:#}", old_report(&folder));
    let text = against(&folder, &baseline, RENUMBERED).exits(0).stdout;
    assert!(text.starts_with("new.p21: invalid") && text.contains("0 new errors"), "{text}");

    let another = format!("{RENUMBERED}#1=BOLT('M8x50',50.);#2=BIN((#1));");
    let text = against(&folder, &baseline, &another).exits(1).stdout;
    assert!(text.contains("^ #1 bolt") && !text.contains("^ #90 bolt"), "{text}");
    // One fault mended and its like made; one more instance that a global rule blames.
    against(&folder, &baseline, &RENUMBERED.replace("M8x40", "M9x40")).exits(1);
    against(&folder, &baseline, &format!("{RENUMBERED}#1=BIN(());")).exits(1);
}

#[test]
fn a_report_with_no_fingerprints_is_compared_by_numbers() {
    let folder = folder();
    let mut report = old_report(&folder);
    for finding in report["findings"].as_array_mut().unwrap() {
        finding
            .as_object_mut()
            .unwrap()
            .retain(|key, _| !["fingerprint", "topic"].contains(&&**key));
    }
    against(&folder, &report.to_string(), RENUMBERED).exits(0);
    against(&folder, &report.to_string(), &format!("{RENUMBERED}#1=BIN(());")).exits(1);
}

#[test]
fn a_baseline_speaks_only_for_its_own_files_and_must_be_a_report() {
    let folder = folder();
    against(&folder, &old_report(&folder).to_string(), OLD_FAULTS).exits(0);
    let run = folder
        .run("validate old.p21 new.p21 --schema shop.exp --baseline baseline.json --format json");
    let new_errors: Vec<_> =
        run.exits(1).json().iter().map(|it| it["new_errors"].clone()).collect();
    assert_eq!(new_errors, [0, 3]);
    for text in ["", "{}", "old.p21: invalid"] {
        assert_eq!(against(&folder, text, "").exits(2).complains("as a baseline").stdout, "");
    }
}

#[test]
fn the_page_is_one_document_in_which_text_stays_text() {
    let folder = folder();
    folder.write("a&b.p21", exchange("SHOP", "#1=BOLT('</pre><script>',1.);"));
    let run = folder.run("validate a&b.p21 gone.p21 faulty.p21 --schema shop.exp --format html");
    let page = run.exits(2).stdout;
    assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"));
    assert_eq!((page.matches("<html").count(), page.matches("<article>").count()), (1, 3));
    assert!(!page.contains("<script") && page.contains("<h1>a&amp;b.p21</h1>"));
    assert!(page.contains("<pre>#1=BOLT('&lt;/pre&gt;&lt;script&gt;',1.);</pre>"), "{page}");
    assert!(page.contains("A code fits on a bin's label.") && page.contains("#8=BIN(());"));
}

#[test]
fn an_encoding_and_short_names_reach_the_validator() {
    let folder = folder();
    let (before, after) = exchange("SHOP", "#1=BLT('?',1.);#2=BN((#1));")
        .split_once('?')
        .map(|it| (it.0.to_owned(), it.1.to_owned()))
        .unwrap();
    folder.write(
        "short.p21",
        [before.as_bytes(), b"\xe1\xee\xeb\xf2\xfb", after.as_bytes()].concat(),
    );
    folder.write("names.csv", "BOLT,BLT\nBIN,BN\n");
    let run = folder.run(
        "validate short.p21 --schema shop.exp --short-names names.csv --encoding windows-1251",
    );
    assert!(run.exits(1).stdout.contains("#1=BLT('болты',1.);"));
    folder
        .run("validate short.p21 --schema shop.exp --short-names sound.p21")
        .exits(2)
        .complains("line 1");
}
