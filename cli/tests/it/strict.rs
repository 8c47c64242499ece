//! What `check` counts as an error: `--strict`, `--deny`, unreached schemas and code pages.

use std::fs;

use crate::Folder;

const SLIPS: &str = "SCHEMA s;
ENTITY bolt; size : INTEGER; WHERE positive : SELF.sise > 0; END_ENTITY;
PROCEDURE p; REPEAT i := 3 TO 1; END_REPEAT; END_PROCEDURE;
END_SCHEMA;";

/// `severity code` for each diagnostic.
fn found(folder: &Folder, arguments: &str, status: i32) -> Vec<String> {
    let lines = folder.run(&format!("check --format json {arguments}")).exits(status).json();
    lines.iter().map(|it| format!("{} {}", it["severity"], it["code"]).replace('"', "")).collect()
}

#[test]
fn strict_fails_on_breaches_and_deny_on_one_code() {
    let folder = Folder::new();
    folder.write("s.exp", SLIPS);
    let codes = ["unknown-attribute", "loose-syntax", "countdown-loop"];
    for (options, severities) in [
        ("", ["warning", "warning", "warning"]),
        ("--strict", ["error", "error", "warning"]),
        ("--deny countdown-loop", ["warning", "warning", "error"]),
        ("--deny loose-syntax --allow loose-syntax", ["warning", "error", "warning"]),
    ] {
        let wanted = Vec::from_iter(severities.iter().zip(codes).map(|(a, b)| format!("{a} {b}")));
        assert_eq!(
            found(&folder, &format!("s.exp {options}"), i32::from(!options.is_empty())),
            wanted
        );
    }
    let allowed = "s.exp --strict --allow unknown-attribute,loose-syntax";
    assert_eq!(found(&folder, allowed, 0), ["warning countdown-loop"]);
    folder.run("check s.exp --deny countdown").exits(2).complains("countdown-loop");
}

#[test]
fn the_built_in_schemas_keep_the_language() {
    for target in ["plib_core", "plib_core_ed2"] {
        assert_eq!(found(&Folder::new(), &format!("{target} --strict"), 0), [""; 0]);
    }
}

#[test]
fn a_syntax_error_counts_only_where_the_root_reaches() {
    let folder = Folder::new();
    folder.write("notes.exp", "to be written");
    folder.write("yard.exp", "SCHEMA spare; ENTITY; SCHEMA yard; USE FROM shop; END_SCHEMA;");
    let warnings = found(&folder, ". --root yard", 0);
    assert!(warnings.len() >= 2 && warnings.iter().all(|it| it == "warning unreached-syntax"));
    folder.run("longform . --root yard").exits(0);
    folder.run("check . --root yard --strict").exits(1);
    assert!(found(&folder, ". --root spare", 1).contains(&"error syntax".to_owned()));
    for command in ["check", "longform"] {
        folder.run(&format!("{command} . --root yadr")).exits(2).complains("did you mean `yard`?");
    }
    folder.write("open/a.exp", "SCHEMA a; SCHEMA b; END_SCHEMA;");
    assert_eq!(found(&folder, "open --root a", 1), ["error syntax"]);
    folder.write("bad.toml", "format = ");
    folder.run("check . --root yard --amend bad.toml").exits(1);
}

#[test]
fn a_code_page_is_named_or_guessed_with_one_warning() {
    let folder = Folder::new();
    let word = b"'\xe3\xe0\xe9\xea\xe0'";
    let text =
        [&b"schema s; type t = string; where self <> "[..], word, b"; end_type; end_schema;"];
    folder.write("s.exp", text.concat());
    assert_eq!(found(&folder, "s.exp --strict", 0), ["warning guessed-encoding"]);
    assert_eq!(found(&folder, "s.exp --encoding cp1251", 0), [""; 0]);
    folder.run("check s.exp --encoding cp9").exits(2).complains("`cp9` is no encoding");

    let named = folder.run("longform s.exp --encoding windows-1251").exits(0);
    assert!(named.stdout.contains("\"000004330000043000000439") && named.stderr.is_empty());
    for command in ["longform", "fmt"] {
        let guessed = folder.run(&format!("{command} s.exp")).exits(0).complains("s.exp:1:43");
        assert_eq!(guessed.stderr.matches("--encoding").count(), 1);
    }
    let formatted = fs::read(folder.path("s.exp")).unwrap();
    assert!(formatted.starts_with(b"SCHEMA") && formatted.windows(word.len()).any(|it| it == word));
}
