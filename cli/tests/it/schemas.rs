//! `check`, `diff`, `fmt`, `longform` and `extract`

use insta::assert_snapshot;
use serde_json::json;

use crate::{Folder, SHOP};

const COUNTDOWN: &str = "SCHEMA s;
FUNCTION last(items : LIST OF INTEGER) : INTEGER;
  REPEAT i := SIZEOF(items) TO 1;
    RETURN (items[i]);
  END_REPEAT;
  RETURN (?);
END_FUNCTION;
END_SCHEMA; ??";

const AMENDMENT: &str = "format = 1
[[amendment]]
declaration = 'bolt'
old = 'shank > 0'
new = 'shank >= 5'
reason = 'Shorter bolts are not stocked.'";

#[test]
fn check_reports_a_syntax_error_and_an_unknown_name_in_one_run() {
    let folder = Folder::new();
    folder.write("bad.exp", SHOP.replace("OF bolt;", "OF blot;").replace("= STRING;", "= STRING"));
    assert_snapshot!(folder.run("check bad.exp").exits(1).stdout);

    let mut lines = folder.run("check bad.exp --format json").exits(1).json();
    let mut unknown = lines.pop().unwrap();
    unknown.as_object_mut().unwrap().retain(|key, _| key != "message" && key != "help");
    let expected = json!({"severity": "error", "code": "undeclared-name", "file": "bad.exp",
        "line": 24, "column": 22, "declaration": "bin"});
    assert_eq!(unknown, expected);
    assert_eq!(folder.run("check bad.exp --format json --syntax-only").exits(1).json(), lines[..1]);
}

#[test]
fn warnings_do_not_fail_and_can_be_allowed() {
    let folder = Folder::new();
    folder.write("s.exp", COUNTDOWN);
    let codes = |options: &str| -> Vec<_> {
        let lines = folder.run(&format!("check s.exp --format json {options}")).exits(0).json();
        lines.iter().map(|line| line["code"].clone()).collect()
    };
    assert_eq!(codes(""), ["countdown-loop", "trailing-text"]);
    assert_eq!(codes("--allow countdown-loop"), ["trailing-text"]);
    assert_eq!(codes("--allow trailing-text"), ["countdown-loop"]);
    folder.run("check s.exp --allow countdown").exits(2).complains("countdown-loop");
}

#[test]
fn what_cannot_be_found_exits_2() {
    let folder = Folder::new();
    folder.write("empty/notes.txt", "");
    folder.run("check gone.exp").exits(2).complains("cannot read gone.exp");
    folder.run("check empty").exits(2).complains("no .exp file in empty");
    folder.run("check liim52").exits(2).complains("the targets are plib_core, ");
    folder.run("check shop.exp --root shp").exits(2).complains("did you mean `shop`?");
}

#[test]
fn a_schema_given_twice_is_read_once_and_a_target_needs_no_path() {
    let folder = Folder::new();
    assert_eq!(folder.run("check . shop.exp").exits(0).stdout, "0 errors, 0 warnings\n");
    folder.write("plib_core/Cargo.toml", "");
    folder.run("check plib_core").exits(0);
}

#[test]
fn diff_shows_what_an_amendment_changes() {
    let folder = Folder::new();
    folder.write("mend.toml", AMENDMENT);
    assert_eq!(folder.run("diff shop.exp shop.exp").exits(0).stdout, "");
    let changes =
        folder.run("diff shop.exp shop.exp --amend mend.toml --format json").exits(1).json();
    let [change] = &changes[..] else { panic!("{changes:?}") };
    assert_eq!((&change["declaration"], &change["change"]), (&json!("bolt"), &json!("changed")));
    assert_eq!(change["breaks"], json!(["verdicts"]));
}

#[test]
fn an_amendment_that_no_longer_matches_is_an_error() {
    let folder = Folder::new();
    folder.write("mend.toml", AMENDMENT.replace("shank > 0", "shank > 9"));
    assert!(
        folder.run("check shop.exp --amend mend.toml").exits(1).stdout.contains("mend.toml:4:")
    );
    folder.run("diff shop.exp shop.exp --amend mend.toml").exits(2).complains("mend.toml:4:");
}

#[test]
fn fmt_rewrites_in_place_and_keeps_line_ends() {
    let folder = Folder::new();
    let untidy = "schema s;\r\ntype t=real;end_type;end_schema;";
    folder.write("s.exp", untidy);
    assert_eq!(folder.run("fmt --check s.exp").exits(1).stdout, "s.exp is not formatted\n");
    assert_eq!(folder.read("s.exp"), untidy);
    folder.run("fmt s.exp").exits(0);
    assert!(folder.read("s.exp").starts_with("SCHEMA s;\r\n\r\nTYPE t = REAL;\r\n"));
    folder.run("fmt --check s.exp").exits(0);
}

#[test]
fn fmt_leaves_a_broken_file_alone_and_goes_on() {
    let folder = Folder::new();
    folder.write("a.exp", "schema a; type; end_schema;");
    folder.write("b.exp", "schema b; end_schema;");
    folder.run("fmt a.exp b.exp").exits(1).complains("a.exp:1:");
    assert_eq!(folder.read("a.exp"), "schema a; type; end_schema;");
    assert!(folder.read("b.exp").starts_with("SCHEMA b;"));
}

#[test]
fn a_long_form_stands_alone() {
    let folder = Folder::new();
    folder.write("yard.exp", "SCHEMA yard; USE FROM shop; END_SCHEMA;");
    folder.write("long/yard.exp", folder.run("longform . --root yard").exits(0).stdout);
    folder.run("check long").exits(0);
    assert!(folder.read("long/yard.exp").contains("ENTITY bolt"));
    assert!(folder.run("longform . --name depot").exits(0).stdout.contains("SCHEMA depot;"));
    folder.run("longform . --name 9").exits(2).complains("cannot name a schema");
}

#[test]
fn extract_prints_the_code_on_its_lines_and_names_what_is_damaged() {
    let folder = Folder::new();
    let document = "# Shop\n\n```express\nSCHEMA s;\nTYPE t = REAL;\nEND_TYPE;\nEND_SCHEMA;\n```\n";
    folder.write("doc.md", document);
    let code = folder.run("extract doc.md").exits(0).stdout;
    assert_eq!(
        code.lines().take(5).collect::<Vec<_>>(),
        ["", "", "", "SCHEMA s;", "TYPE t = REAL;"]
    );

    folder.write("doc.md", document.replace("= REAL", "REAL"));
    let run = folder.run("extract doc.md").exits(1).complains("doc.md:5:").complains("--amend: t");
    assert!(run.stdout.contains("TYPE t REAL;"));
}

#[test]
fn the_help_of_each_command_starts_with_its_summary() {
    let folder = Folder::new();
    let help = folder.run("--help").stdout;
    let listed = help.lines().skip_while(|it| *it != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|it| it.trim().split_once(' ')).collect();
    assert!(commands.len() > 10, "{help}");
    for (name, summary) in commands.into_iter().filter(|it| it.0 != "help") {
        let own = folder.run(&format!("{name} --help")).stdout;
        assert_eq!(own.lines().next(), Some(summary.trim()), "{name}");
    }
}
