use std::io::Write;

use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use crate::{Editor, PARTS, shop};

impl Editor {
    fn replace(&mut self, name: &str, line: u32, columns: [u32; 2], text: &str) {
        let [start, end] = columns.map(|it| json!({ "line": line, "character": it }));
        let change = json!({ "range": { "start": start, "end": end }, "text": text });
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.notify("didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }
}

const NONE: [&str; 0] = [];

#[test]
fn diagnostics_follow_edits_in_utf16_whatever_the_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let mut editor = Editor::new();
        let text = shop("ENTITY a; (* 𝄞é *) b : bolts; END_ENTITY;");
        editor.open("shop.exp", &text.replace('\n', line_end));
        assert_eq!(editor.diagnostics("shop.exp"), ["undeclared-name 2:24"]);
        editor.replace("shop.exp", 2, [28, 29], "");
        assert_eq!(editor.diagnostics("shop.exp"), NONE);
        editor.replace(
            "shop.exp",
            2,
            [29, 999],
            &format!("WHERE{line_end}'SHOP.NUT' IN TYPEOF(b); END_ENTITY;"),
        );
        assert_eq!(editor.diagnostics("shop.exp"), ["unknown-type-name 3:0"]);
        editor.replace("shop.exp", 2, [22, 23], "");
        assert_eq!(editor.diagnostics("shop.exp"), ["syntax 2:23"]);
    }
}

#[test]
fn a_file_sees_the_unsaved_text_of_another_and_then_the_disk() {
    let mut editor = Editor::new();
    editor.open("shop.exp", &shop("ENTITY a; b : stock; END_ENTITY;"));
    assert_eq!(editor.diagnostics("shop.exp"), NONE);
    editor.open("parts.exp", &PARTS.replace("stock", "goods"));
    assert_eq!(editor.diagnostics("shop.exp"), ["undeclared-name 2:14"]);
    editor.notify("didClose", json!({ "textDocument": { "uri": editor.uri("parts.exp") } }));
    assert_eq!(editor.diagnostics("shop.exp"), NONE);
    std::fs::remove_file(editor.folder.path().join("parts.exp")).unwrap();
    editor.replace("shop.exp", 0, [0, 0], " ");
    assert_eq!(editor.diagnostics("shop.exp"), ["missing-schema 1:15"]);
}

#[test]
fn two_editions_that_share_a_file_stay_apart() {
    let mut editor = Editor::new();
    let user = |name: &str| {
        format!(
            "SCHEMA uses_{name}; USE FROM common; USE FROM edition ({name});\n\
             ENTITY e; WHERE 'NO.NAME' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
        )
    };
    editor.save("one/common.exp", "SCHEMA common; USE FROM edition; END_SCHEMA;");
    for name in ["one", "two"] {
        let edition = format!("SCHEMA edition; ENTITY {name}; END_ENTITY; END_SCHEMA;");
        editor.save(&format!("{name}/edition.exp"), &edition);
        editor.save(&format!("{name}/user.exp"), &user(name));
    }
    // An error in any file that was taken along would keep the lints from running.
    for name in ["one", "two"] {
        let file = format!("{name}/user.exp");
        assert_eq!(editor.open(&file, &user(name)).diagnostics(&file), ["unknown-type-name 1:16"]);
    }
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_broken_file_alone() {
    let mut editor = Editor::new();
    let edits = editor.open("a.exp", "schema a;\r\nend_schema; -- 𝄞").ask("formatting");
    assert_eq!(edits[0]["newText"], "SCHEMA a;\r\n\r\nEND_SCHEMA; -- 𝄞\r\n");
    assert_eq!(edits[0]["range"]["end"], json!({ "line": 1, "character": 17 }));
    assert_eq!(editor.open("a.exp", "SCHEMA a;\n\nEND_SCHEMA;\n").ask("formatting"), json!([]));
    assert_eq!(
        editor.open("a.exp", "SCHEMA a; ENTITY; END_SCHEMA;").ask("formatting"),
        Value::Null
    );
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::new();
    write!(editor.output, "Content-Length: 4\r\n\r\n{{no}}").unwrap();
    assert_eq!(editor.next_notification().method, "window/showMessage");
    let mut code = |method| editor.request(method, json!({})).err().map(|it| it.code);
    assert_eq!(code("textDocument/rename"), Some(ErrorCode::MethodNotFound as i32));
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidParams as i32));
    assert_eq!(code("shutdown"), None);
    assert_eq!(code("textDocument/hover"), Some(ErrorCode::InvalidRequest as i32));
    Message::from(Notification::new("exit".to_owned(), ())).write(&mut editor.output).unwrap();
    assert!(editor.server.join().unwrap().unwrap());
}
