use express_parser::{extract, format, parse};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{
    LANGUAGE, codes, declared, formatted, in_schema, load, parsed, rendered, schema, seeded,
};

const BROKEN: &str = include_str!("fixtures/broken.exp");

#[test]
fn each_broken_declaration_is_explained() {
    let (sources, file) = load(BROKEN);
    insta::assert_snapshot!(rendered(&sources, &parse(&sources, file).diagnostics));
}

#[test]
fn recovery_keeps_the_sound_and_names_the_broken() {
    let parsed = parsed(BROKEN);
    assert_eq!(declared(&parsed.schemas[0]), ["good", "sound", "also_sound"]);
    let blamed: Vec<&str> =
        parsed.diagnostics.iter().filter_map(|it| it.declaration.as_deref()).collect();
    let broken: Vec<&str> = parsed.schemas[0].broken.iter().map(|name| name.key.as_str()).collect();
    assert_eq!(blamed.len(), 16);
    assert_eq!(broken, [&["one", "two"], &blamed[..]].concat());
}

#[test]
fn a_fault_in_the_frame_is_one_error() {
    let explain = |text: &str| {
        let (sources, file) = load(text);
        let diagnostics = parse(&sources, file).diagnostics;
        assert!(diagnostics.len() == 1 && diagnostics[0].is_error(), "{text}: {diagnostics:?}");
        rendered(&sources, &diagnostics)
    };
    let texts = [
        "",
        "-- only a remark",
        "just some words",
        "ENTITY e; END_ENTITY;",
        "SCHEM s; END_SCHEMA;",
        "SCHEMA s END_SCHEMA;",
        "SCHEMA s;",
        "SCHEMA s; END_SCHEM;",
        "SCHEMA s; END_SCHEMA",
        "SCHEMA s; ENTITY e; a :",
        "SCHEMA s; CONSTANT c : t := 1;",
        "SCHEMA s; CONSTANT c : t := 1; END_CONSTNT; END_SCHEMA;",
        "SCHEMA s; SCHEMA t; END_SCHEMA;",
        "SCHEMA s; (* a (* b *) END_SCHEMA;",
        "SCHEMA s; END_SCHEMA; RULE r FOR (e); WHERE FALSE; END_RULE;",
        "SCHEMA s; END_SCHEMA; SCHEMA t",
    ];
    insta::assert_snapshot!(texts.map(explain).concat());
}

#[test]
fn a_lost_end_does_not_hide_the_functions_after_it() {
    let text = in_schema(
        "FUNCTION a : t; FUNCTION b : t; RETURN (1); END_FUNCTION; TYPE c = t; END_TYPE;",
    );
    assert_eq!(codes(&text), ["syntax"]);
    assert_eq!(declared(&parsed(&text).schemas[0]), ["b", "c"]);
}

#[test]
fn a_lost_quote_spoils_only_its_own_declaration() {
    let text = in_schema("CONSTANT a : t := 'x;\nb : t := 1;\nc : t := 'y';\nEND_CONSTANT;");
    assert_eq!(codes(&text), ["syntax"]);
    assert_eq!(declared(&parsed(&text).schemas[0]), ["b", "c"]);
    let text = in_schema("TYPE a = t; END_'TYPE;\nTYPE b = t; WHERE SELF <> ' '; END_TYPE;");
    assert_eq!(declared(&parsed(&text).schemas[0]), ["b"]);
}

#[test]
fn rendering_is_safe_on_a_terminal() {
    let padding = "é".repeat(100_000);
    let (sources, file) = load(&format!(
        "SCHEMA s; (* {padding} \u{9b}\u{202e} *) \x1b[2J END_SCHEMA; (* {padding} *)"
    ));
    let text = rendered(&sources, &parse(&sources, file).diagnostics);
    assert!(
        text.contains("test.exp:1:100021") && text.contains("U+001B") && text.len() < 1000,
        "{text}"
    );
    assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}']));
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Damage is either reported at a place that can be shown, or leaves a schema that formats.
    #[test]
    fn damage_is_reported_or_harmless(
        edits in prop::collection::vec(
            (any::<Index>(), 0..30_usize, select(&["", "", "(*", "*)", "'", "\"", ";", "é", "--", "\n", "(", " END_IF ", " ENTITY x ", " CONSTANT "][..])),
            1..4,
        )
    ) {
        let mut text: Vec<char> = LANGUAGE.chars().collect();
        for (at, length, insert) in edits {
            let at = at.index(text.len());
            text.splice(at..text.len().min(at + length), insert.chars());
        }
        let text = String::from_iter(text);
        prop_assert_eq!(extract(&text).lines().count(), text.lines().count());
        let (sources, file) = load(&text);
        match format(&sources, file) {
            Ok(once) => {
                prop_assert_eq!(schema(&once).normalized(), schema(&text).normalized());
                prop_assert_eq!(formatted(&once), once);
            }
            Err(errors) => prop_assert!(rendered(&sources, &errors).contains("test.exp:")),
        }
    }
}
