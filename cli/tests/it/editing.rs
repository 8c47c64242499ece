//! `doc`, `lsp`, and `validate --delivery`.

use std::fs::File;

use serde_json::json;

use crate::{Folder, run};

#[test]
fn doc_replaces_and_removes_only_what_it_wrote() {
    let folder = Folder::new();
    folder.write("a.exp", "SCHEMA a; ENTITY gone; END_ENTITY; END_SCHEMA;");
    assert!(folder.run("doc a.exp --out site").exits(0).stdout.starts_with("3 pages; open site"));
    folder.write("site/schemas/a/mine.html", "<!-- Mine. -->");

    folder.write("a.exp", "SCHEMA a; ENTITY come; END_ENTITY; END_SCHEMA;");
    folder.run("doc a.exp --out site").exits(0);
    assert!(folder.read("site/schemas/a/come.html").contains("<code>Come</code>"));
    assert!(!folder.path("site/schemas/a/gone.html").exists());
    assert_eq!(folder.read("site/schemas/a/mine.html"), "<!-- Mine. -->");

    folder.write("other/site.css", "body {}");
    folder.run("doc a.exp --out other").exits(2).complains("site.css is not a generated file");
    assert_eq!(folder.path("other").read_dir().unwrap().count(), 1);
}

#[test]
fn a_schema_with_errors_has_no_site() {
    let folder = Folder::new();
    folder.write("a.exp", "SCHEMA a; ENTITY b; c : d; END_ENTITY; END_SCHEMA;");
    folder.run("doc a.exp --out site").exits(1).complains("`d` is not declared");
    assert!(!folder.path("site").exists());
}

#[test]
fn lsp_serves_standard_input_and_says_whether_it_was_shut_down() {
    let folder = Folder::new();
    let document =
        json!({ "uri": "untitled:1", "text": "SCHEMA a; TYPE b = c; END_TYPE; END_SCHEMA;" });
    let messages = [
        json!({ "id": 1, "method": "initialize", "params": {} }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ]
    .map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    for (count, status) in [(4, 0), (2, 1)] {
        folder.write("input", messages[..count].concat());
        let served = run(folder.command("lsp").stdin(File::open(folder.path("input")).unwrap()));
        assert!(served.exits(status).stdout.contains("type `c` is not declared"));
    }
}

#[test]
fn the_example_delivery_is_valid_and_a_fault_points_into_its_program() {
    let front = include_str!("../../../examples/delivery/programs/front.for");
    let right = include_str!("../../../examples/delivery/programs/right.f90");
    let folder = Folder::new();
    folder.write("library.p21", include_str!("../../../examples/delivery/library.p21"));
    folder.write("sent/programs/right.f90", right);
    let findings = |program: &str, status| {
        folder.write("sent/programs/front.for", program);
        let run = folder.run("validate library.p21 --delivery sent --format json").exits(status);
        let findings = run.json()[0]["findings"].as_array().unwrap().clone();
        let shown =
            findings.iter().map(|it| json!([it["rule"], it["file"], it["line"], it["column"]]));
        shown.collect::<Vec<_>>()
    };
    let on_line_6 = |rule| [json!([rule, "sent/programs/front.for", 6, 7])];
    assert!(findings(front, 0).is_empty());
    assert_eq!(findings(&front.replace("INTEGER I", "STOP"), 1), on_line_6("program-statement"));
    assert_eq!(findings(&front.replace("INTEGER I", "PAUSE"), 0), on_line_6("obsolete-feature"));
    folder.run("validate library.p21 --delivery nowhere").exits(2).complains("nowhere");
}
