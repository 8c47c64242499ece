use express_parser::{extract, parse};

use crate::{LANGUAGE, declared, load, schema};

const STANDARD: &str = include_str!("fixtures/standard.md");

#[test]
fn code_stays_on_its_line_and_the_rest_goes() {
    let text = extract(STANDARD);
    assert_eq!(text.lines().count(), STANDARD.lines().count());
    let kept = (1..).zip(text.lines()).filter(|(_, line)| !line.is_empty());
    insta::assert_snapshot!(
        kept.map(|(number, line)| format!("{number:2} {line}\n")).collect::<String>()
    );
}

#[test]
fn damage_is_reported_by_declaration_at_the_document_s_line() {
    let (sources, file) = load(&extract(STANDARD));
    let parsed = parse(&sources, file);
    assert_eq!(declared(&parsed.schemas[0]), ["pot", "lost_marker"]);
    let line = |span| STANDARD.lines().nth(sources.locate(span).line as usize - 1).unwrap();
    let faults: Vec<_> =
        parsed.diagnostics.iter().map(|it| (it.declaration.as_deref(), line(it.span))).collect();
    assert_eq!(
        faults,
        [(Some("damaged"), "  size = INTEGER;"), (Some("misread"), "ENTlTY misread; END_ENTITY;")]
    );
}

#[test]
fn sound_code_comes_through_whatever_is_around_it() {
    let (head, tail) = LANGUAGE.split_at(LANGUAGE.find("  REPEAT k").unwrap());
    for document in [
        LANGUAGE.to_owned(),
        format!(
            "Some words about it.\n\n*)\n{head}\n© ISO 2020 – All rights reserved\n7\n\x0c{tail}(*\nIndex\n"
        ),
        format!(
            "# Title\n\n```express\n{head}```\n\nNow we come to the loop.\n\n~~~\n{tail}~~~\nThanks!\n"
        ),
    ] {
        assert_eq!(schema(&extract(&document)).normalized(), schema(LANGUAGE).normalized());
    }
}
