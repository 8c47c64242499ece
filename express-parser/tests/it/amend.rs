use express_parser::ast::DeclarationKind;
use express_parser::{Diagnostic, FileId, Sources, Span, amend, parse};

use crate::{declared, load, rendered};

const SHOP: &str = "SCHEMA shop;
USE FROM units (gram);
-- About bolts.
ENTITY bolt;
  size : INTEGER;
WHERE
  wr1 : size > (* at least *)
        0;
  wr2 : f(size) <> 'X';
END_ENTITY; -- bolt
ENTITY nut; size : INTEGER; END_ENTITY;
END_SCHEMA;
SCHEMA units; ENTITY nut; END_ENTITY; END_SCHEMA;
";

/// Applies one file for each body.
fn amended(schema: &str, bodies: &[&str]) -> (Sources, FileId, Vec<Diagnostic>) {
    let (mut sources, file) = load(schema);
    let (mut files, mut diagnostics) = ([file], Vec::new());
    for (number, body) in (1..).zip(bodies) {
        let amendment = sources.add(format!("{number}.toml"), *body);
        diagnostics.extend(amend::apply(&mut sources, &mut files, amendment));
    }
    (sources, files[0], diagnostics)
}

fn file(entries: &[&str]) -> String {
    let entries = entries.iter().map(|entry| format!("[[amendment]]\n{entry}\nreason = 'test'\n"));
    "format = 1\n".to_owned() + &entries.collect::<String>()
}

fn text_after(schema: &str, entries: &[&str]) -> String {
    let (sources, file, diagnostics) = amended(schema, &[&file(entries)]);
    assert_eq!(rendered(&sources, &diagnostics), "");
    sources.file_text(file).to_owned()
}

fn place(sources: &Sources, span: Span) -> String {
    let location = sources.locate(span);
    format!("{}:{}:{}", location.file, location.line, location.column)
}

#[test]
fn texts_are_amended_and_places_are_original() {
    let first = file(&[
        "declaration = 'BOLT'\nold = 'SIZE>0;'\nnew = '''\nsize >= 1;\n  added : size < 9;'''",
    ]);
    let second = file(&[
        "declaration = 'bolt'\nold = 'size < 9;'\nnew = \"size < 8;\\n\\u0020\\\"00000041\\\" = x; last : y;\"",
    ]);
    let (sources, file, diagnostics) = amended(SHOP, &[&first, &second]);
    assert_eq!(diagnostics, []);
    let parsed = parse(&sources, file);
    let DeclarationKind::Entity(bolt) = &parsed.schemas[0].declarations[0].kind else { panic!() };
    let rules: Vec<String> = bolt
        .where_rules
        .iter()
        .map(|rule| format!("{} {}", place(&sources, rule.span), sources.text(rule.span)))
        .collect();
    assert_eq!(
        rules,
        [
            "test.exp:7:3 wr1 : size >= 1;",
            "1.toml:7:3 added : size < 8;",
            "2.toml:5:25 \"00000041\" = x;",
            "2.toml:5:43 last : y;",
            "test.exp:9:3 wr2 : f(size) <> 'X';",
        ]
    );
    assert_eq!(place(&sources, parsed.schemas[1].span), "test.exp:13:1");
}

#[test]
fn declarations_are_added_and_dropped_and_heads_are_amended() {
    let entries = [
        "drop = 'bolt'",
        "schema = 'shop'\nadd = 'TYPE bolt = REAL; END_TYPE; -- anew'",
        "schema = 'units'\ndrop = 'nut'",
        "old = '(gram)'\nnew = '(ounce)'",
        "old = 'SCHEMA units'\nnew = 'SCHEMA measures'",
    ];
    let (sources, file) = load(&text_after(SHOP, &entries));
    let parsed = parse(&sources, file);
    let [shop, measures] = &parsed.schemas[..] else { panic!("{parsed:?}") };
    assert_eq!(declared(shop), ["nut", "bolt"]);
    assert_eq!(shop.declarations[0].doc, None);
    assert_eq!(shop.interfaces[0].items.as_ref().unwrap()[0].name.key, "ounce");
    assert_eq!((measures.name.key.as_str(), measures.declarations.len()), ("measures", 0));
}

#[test]
fn new_text_does_not_run_into_its_neighbours() {
    let after = |body: &str, old: &str, new: &str| {
        let entry = format!("declaration = 't'\nold = '''{old}'''\nnew = '''{new}'''");
        let text = text_after(&format!("SCHEMA s; TYPE t = u; WHERE {body}; END_TYPE;"), &[&entry]);
        text["SCHEMA s; TYPE t = u; WHERE ".len()..text.len() - "; END_TYPE;".len()].to_owned()
    };
    assert_eq!(after("f(x)", "x", "y"), "f(y)");
    assert_eq!(after("a+b", "+", "OR"), "a OR b");
    assert_eq!(after("a-b", "b", "-b"), "a- -b");
    assert_eq!(after("NOT(x)IN y", "(x)", ""), "NOT IN y");
    assert_eq!(after("a + b", "a", "c -- why"), "c -- why\n + b");
}

#[test]
fn declarations_that_do_not_parse_are_mended() {
    let damaged = "SCHEMA s;\nENTlTY a; END_ENTITY; stray words\nTYPE b = STRING;\nWHERE SELF <> 'x;\n SELF <> 'y';\nEND_TYPE;\nEND_SCHEMA;";
    let entries = [
        "declaration = 'a'\nold = 'ENTlTY'\nnew = 'ENTITY'",
        "old = 'stray words'\nnew = ''",
        "declaration = 'b'\nold = \"'x;\"\nnew = \"'x';\"",
    ];
    assert_eq!(declared(&crate::schema(&text_after(damaged, &entries))), ["a", "b"]);
}

#[test]
fn an_error_in_new_text_is_shown_in_the_amendment_file() {
    let (sources, file, _) =
        amended(SHOP, &[&file(&["declaration = 'bolt'\nold = 'f(size)'\nnew = 'f(size +)'"])]);
    let shown = rendered(&sources, &parse(&sources, file).diagnostics);
    assert!(shown.contains("1.toml:5:16") && shown.contains("new = 'f(size +)'"), "{shown}");
}

#[test]
fn an_entry_that_cannot_apply_is_an_error_and_changes_nothing() {
    let entries = file(&[
        "declaration = 'bolt'\nold = \"'x'\"\nnew = ''",
        "declaration = 'bolt'\nold = 'size'\nnew = ''",
        "declaration = 'bolt'\nold = '-- bolt'\nnew = ''",
        "drop = 'blot'",
        "drop = 'nut'",
        "schema = 'ship'\ndrop = 'nut'",
        "add = 'TYPE t = REAL; END_TYPE;'",
        "schema = 'shop'\nadd = 'TYPE nut = REAL; END_TYPE;'",
        "drop = 'bolt'\nold = 'x'",
    ]);
    let files = [
        &entries,
        "",
        "format = 2\nfuture = 1",
        "format = ",
        "format = 1\n[[amendment]]\ndrop = 'bolt'",
        &file(&["dorp = 'bolt'"]),
    ];
    let (sources, file, diagnostics) = amended(SHOP, &files);
    assert_eq!(sources.file_text(file), SHOP);
    insta::assert_snapshot!(rendered(&sources, &diagnostics));
}
