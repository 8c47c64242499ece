use express_parser::ast::{DeclarationKind, ExprKind, Literal, TypeKind};
use express_parser::{decode, print_expr};

use crate::{LANGUAGE, codes, declared, expr, in_constant, in_schema, load, parsed, schema};

#[test]
fn the_whole_language_parses_without_a_word() {
    assert_eq!(codes(LANGUAGE), [""; 0]);
    let schema = schema(LANGUAGE);
    assert_eq!(schema.version.as_deref(), Some("version 2"));
    assert_eq!((schema.interfaces.len(), schema.declarations.len()), (3, 14));
}

#[test]
fn operators_bind_as_the_standard_says() {
    for (bare, bracketed) in [
        ("a OR b AND c", "a OR (b AND c)"),
        ("a - b - c", "(a - b) - c"),
        ("-a ** b", "(-a) ** b"),
        ("NOT a IN b", "(NOT a) IN b"),
        ("NOT a.b[1]", "NOT ((a.b)[1])"),
        ("a * b ** c", "a * (b ** c)"),
        ("a = b AND c", "a = (b AND c)"),
        ("a + b || c", "a + (b || c)"),
        ("a XOR b MOD c DIV d", "a XOR ((b MOD c) DIV d)"),
    ] {
        assert_eq!(expr(bare).normalized(), expr(bracketed).normalized(), "{bare}");
    }
    assert_ne!(expr("a - b - c").normalized(), expr("a - (b - c)").normalized());
}

#[test]
fn literals_are_decoded() {
    for (text, literal) in [
        ("1.E5", Literal::Real(1e5)),
        ("1.", Literal::Real(1.0)),
        ("2.5e-1", Literal::Real(0.25)),
        ("9223372036854775807", Literal::Integer(i64::MAX)),
        ("100000000000000000000", Literal::Real(1e20)),
        ("'it''s -- (*'", Literal::String("it's -- (*".into())),
        ("'a\nb'", Literal::String("a\nb".into())),
        ("\"000000E90001F600\"", Literal::String("é😀".into())),
        ("%010", Literal::Binary("010".into())),
    ] {
        assert_eq!(expr(text).kind, ExprKind::Literal(literal));
    }
}

#[test]
fn doubtful_forms_warn() {
    assert_eq!(codes(&in_constant("100000000000000000000")), ["large-integer"]);
    assert_eq!(codes(&in_constant("'a\nb'")), ["multi-line-string"]);
    assert_eq!(codes(&in_constant("a < b < c")), ["chained-comparison"]);
    assert_eq!(codes(&in_constant("(a < b) = c")), [""; 0]);
    assert_eq!(codes(&(in_schema("") + "\n?? it's 1")), ["trailing-text"]);
}

#[test]
fn plain_departures_from_the_standard_are_accepted() {
    for body in [
        "FUNCTION f : t; END_FUNCTION; PROCEDURE p(); RETURN; END_PROCEDURE;",
        "ENTITY e; DERIVE INVERSE UNIQUE WHERE END_ENTITY;",
        "ENTITY e SUBTYPE OF (a) SUPERTYPE OF (b); END_ENTITY; USE FROM x; CONSTANT END_CONSTANT;",
        "ENTITY with; based_on, renamed, total_over : extensible; subtype_constraint : with; END_ENTITY;",
        "TYPE in_use = generic_expression; WHERE (a + b).c[1] = [1, 2][1] + NOT NOT - 1; END_TYPE;",
        "FUNCTION f : t; LOCAL END_LOCAL; TYPE u = t; END_TYPE; IF a THEN ELSE END_IF; END_FUNCTION;",
        "(* naïve — “quoted” *)\u{a0}\x0c",
    ] {
        assert_eq!(codes(&in_schema(body)), [""; 0], "{body}");
    }
}

#[test]
fn generic_entity_is_a_name_where_it_is_declared() {
    let kind = |more: &str| {
        let text = in_schema(&format!("CONSTANT c : generic_entity := ?; END_CONSTANT; {more}"));
        match schema(&text).declarations.remove(0).kind {
            DeclarationKind::Constant(constant) => constant.ty.kind,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(kind(""), TypeKind::GenericEntity { label: None });
    assert!(matches!(kind("ENTITY generic_entity; END_ENTITY;"), TypeKind::Named(_)));
}

#[test]
fn a_span_covers_the_parentheses_of_its_children_only() {
    let text = "((a + b) * (c).d)";
    let (sources, _) = load(&in_constant(text));
    let product = expr(text);
    assert_eq!(sources.text(product.span), "(a + b) * (c).d");
    let ExprKind::Binary { left, right, .. } = product.kind else {
        panic!("{}", print_expr(&product))
    };
    assert_eq!([sources.text(left.span), sources.text(right.span)], ["a + b", "(c).d"]);
}

#[test]
fn remarks_become_docs() {
    let schema = schema(LANGUAGE);
    let find = |name: &str| schema.declarations.iter().find(|it| it.name.key == name).unwrap();
    let entity = |name: &str| match &find(name).kind {
        DeclarationKind::Entity(entity) => entity,
        other => panic!("{other:?}"),
    };
    assert_eq!(find("most_loans").doc.as_deref(), Some("For each reader."));
    assert_eq!(find("medium").doc.as_deref(), Some("What is on the shelves.\n(* Remarks nest. *)"));
    assert_eq!(find("fee").doc.as_deref(), Some("In cents."));
    assert_eq!([&find("flags").doc, &find("new_medium").doc, &find("kinds").doc], [&None; 3]);
    assert_eq!(entity("item").explicit[0].doc.as_deref(), Some("As on the spine."));
    assert_eq!(entity("item").where_rules[0].doc.as_deref(), Some("Digits are for sequels."));
    assert_eq!(entity("book").explicit[0].doc.as_deref(), Some("Shorter for a book."));
}

#[test]
fn many_declarations_keep_their_order() {
    let names: Vec<String> = (0..700).map(|n| format!("e{n}")).collect();
    let body: String = names.iter().map(|name| format!("ENTITY {name}; END_ENTITY;")).collect();
    assert_eq!(declared(&parsed(&in_schema(&body)).schemas[0]), names);
}

#[test]
fn every_way_of_saving_decodes_alike() {
    let text = "SCHEMA s; -- café\nEND_SCHEMA;\n";
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for line_end in ["\n", "\r\n", "\r"] {
        for padding in ["", "\x1a", "\0\0\0", "\x1a\r\n"] {
            let saved = text.replace('\n', line_end) + padding;
            let marked = format!("\u{feff}{saved}");
            for bytes in [
                saved.clone().into_bytes(),
                marked.clone().into_bytes(),
                saved.chars().map(|c| c as u8).collect(),
                wide(&saved, u16::to_le_bytes),
                wide(&saved, u16::to_be_bytes),
                wide(&marked, u16::to_le_bytes),
                [wide(&marked, u16::to_be_bytes), vec![0x1a]].concat(),
            ] {
                assert_eq!(decode(&bytes), text, "{bytes:?}");
            }
        }
    }
}
