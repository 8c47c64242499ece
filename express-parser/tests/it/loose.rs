use express_parser::parse_pedantic;

use crate::{load, parsed};

#[test]
fn each_liberty_is_a_warning_only_to_the_pedantic_parser() {
    let body = |text: &str| format!("PROCEDURE p; {text} END_PROCEDURE;");
    let ty = |text| format!("TYPE t = {text}; END_TYPE;");
    let entity = |text| format!("ENTITY e {text} END_ENTITY;");
    let constraint = |text| format!("SUBTYPE_CONSTRAINT c FOR e; {text} END_SUBTYPE_CONSTRAINT;");
    let (constants, locals) =
        ("CONSTANT c : REAL := 1.; END_CONSTANT;", "LOCAL x : REAL; END_LOCAL;");
    let pairs = [
        (format!("{constants} USE FROM o;"), format!("USE FROM o; {constants}")),
        (ty("REAL") + constants, constants.to_owned() + &ty("REAL")),
        ("CONSTANT END_CONSTANT;".to_owned(), String::new()),
        (ty("SELECT ()"), ty("EXTENSIBLE SELECT")),
        (ty("GENERIC_ENTITY SELECT (e)"), ty("EXTENSIBLE GENERIC_ENTITY SELECT (e)")),
        (ty("EXTENSIBLE GENERIC_ENTITY ENUMERATION"), ty("EXTENSIBLE ENUMERATION")),
        (ty("LIST OF OPTIONAL REAL"), ty("ARRAY [1:2] OF OPTIONAL UNIQUE REAL")),
        (ty("SET OF UNIQUE REAL"), ty("LIST OF UNIQUE REAL")),
        (entity("SUBTYPE OF (a) ABSTRACT;"), entity("ABSTRACT SUBTYPE OF (a);")),
        (entity("; WHERE"), entity("; WHERE TRUE;")),
        (entity("; UNIQUE SELF\\a.b RENAMED c;"), entity("; UNIQUE u : SELF\\a.b;")),
        (constraint("a; TOTAL_OVER (a);"), constraint("ABSTRACT SUPERTYPE; TOTAL_OVER (a); a;")),
        ("FUNCTION f : REAL; END_FUNCTION;".to_owned(), body("")),
        ("PROCEDURE p(); END_PROCEDURE;".to_owned(), body("RETURN;")),
        (body(&format!("{locals} {constants}")), body(&format!("{constants} {locals}"))),
        (body("IF a THEN ; ELSE END_IF;"), body("IF a THEN ; END_IF;")),
        (body("RETURN (a) + 1;"), body("RETURN ((a) + 1);")),
        (body("x := NOT NOT a;"), body("x := NOT (NOT a);")),
        (body("x := 1E6;"), body("x := 1.E6;")),
        (body("x := (a + b)[1];"), body("x := f(a + b)[1];")),
    ];
    let codes = |text: &str| {
        let text = format!("SCHEMA s; {text} END_SCHEMA;");
        assert_eq!(parsed(&text).diagnostics, [], "{text}");
        let (sources, file) = load(&text);
        Vec::from_iter(parse_pedantic(&sources, file).diagnostics.iter().map(|it| it.code))
    };
    for (loose, exact) in pairs {
        assert_eq!(codes(&loose), ["loose-syntax"], "{loose}");
        assert_eq!(codes(&exact), [""; 0], "{exact}");
    }
}
