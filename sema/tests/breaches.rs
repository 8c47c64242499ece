//! Each rule of the language, with a line that breaks it and a like one that keeps it.

mod common;

use common::{Input, with_lints};

const PRELUDE: &str = "
    TYPE label = STRING; END_TYPE;
    TYPE positive = INTEGER; WHERE SELF > 0; END_TYPE;
    TYPE colour = EXTENSIBLE ENUMERATION OF (red, blue); END_TYPE;
    TYPE thing = SELECT (bolt, nut); END_TYPE;
    TYPE mixed = SELECT (bolt, label); END_TYPE;
    ENTITY part; END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); END_ENTITY;
    ENTITY bin; holds : SET OF thing; END_ENTITY;
    FUNCTION same(a, b : GENERIC:t) : LOGICAL; RETURN (a = b); END_FUNCTION;";

const VARIABLES: &str = "n : INTEGER; r : REAL; s : STRING(3); b : BOOLEAN; bits : BINARY; c : colour;
    p : part; m : mixed; ns : SET OF INTEGER; nl : LIST [0:2] OF INTEGER; na : ARRAY [1:2] OF INTEGER";

/// Each row is a code, a faulty text, and a sound one; `{}` in `frame` takes the text.
#[track_caller]
fn check(frame: &str, rows: &[(&str, &str, &str)]) {
    let codes = |text: &str| {
        let text = format!("SCHEMA s; {PRELUDE} {} END_SCHEMA;", frame.replace("{}", text));
        let input = Input::new("s.exp", &text);
        assert_eq!(input.render(&input.syntax), "");
        let mut codes =
            Vec::from_iter(input.analyze(&with_lints()).diagnostics.iter().map(|it| it.code));
        codes.dedup();
        codes.join(" ")
    };
    for &(code, faulty, sound) in rows {
        assert_eq!(codes(faulty), code, "{faulty}");
        assert_eq!(codes(sound), "", "{sound}");
    }
}

#[track_caller]
fn check_code(code: &str, frame: &str, rows: &[(&str, &str)]) {
    check(frame, &Vec::from_iter(rows.iter().map(|&(faulty, sound)| (code, faulty, sound))));
}

#[test]
fn operators_and_built_ins() {
    let frame = format!("FUNCTION f({VARIABLES}) : GENERIC:t; RETURN ({{}}); END_FUNCTION;");
    let frame = frame.replacen("f(", "f(g : GENERIC:t; ", 1);
    check_code(
        "incompatible-type",
        &frame,
        &[
            ("-s", "-r"),
            ("s + n", "s + m"),
            ("s - s", "ns - n"),
            ("nl - n", "nl + n"),
            ("na + n", "n + nl"),
            ("nl * ns", "ns * [1]"),
            ("ns + s", "ns + nl"),
            ("s / n", "n / g"),
            ("n MOD b", "n MOD r"),
            ("b ** n", "r ** n"),
            ("n || p", "part() || bolt()"),
            ("p < p", "c < blue"),
            ("nl <= nl", "ns <= ns"),
            ("ns > ns", "bits > %1"),
            ("c = s", "m = s"),
            ("{s < n < 3}", "{r < n < 3}"),
            ("s IN ns", "r IN ns"),
            ("s LIKE n", "m LIKE s"),
            ("n XOR b", "b XOR UNKNOWN"),
            ("nl[s]", "nl[n]"),
            ("nl[1.5]", "s[n]"),
            ("nl[1:2]", "bits[1:2]"),
            ("n\\bolt", "m\\part"),
            ("[n : s]", "[n : n]"),
            ("QUERY(it <* ns | it)", "QUERY(it <* ns | it > 0)"),
            ("LENGTH(nl)", "LENGTH(s)"),
            ("BLENGTH(s)", "BLENGTH(bits)"),
            ("ODD(r)", "ODD(n)"),
            ("ATAN(r, s)", "ATAN(r, n)"),
            ("FORMAT(n, n)", "FORMAT(n, s)"),
            ("VALUE(n)", "VALUE(s)"),
            ("HIBOUND(s)", "HIBOUND(na)"),
            ("VALUE_IN(ns, s)", "VALUE_IN(ns, r)"),
            ("VALUE_UNIQUE(n)", "VALUE_UNIQUE(nl)"),
            ("USEDIN(p, n)", "USEDIN(p, '')"),
            ("ROLESOF(n)", "ROLESOF(m)"),
            ("NVL(n, s)", "NVL(n, r)"),
            ("same(n, s)", "same(n, r)"),
        ],
    );
    check(
        &frame,
        &[
            ("unrelated-group", "p\\bin", "p\\nut"),
            ("invalid-bounds", "[n : -1]", "[n : 0]"),
            ("doubtful-constructor", "part() || part()", "part() || nut()"),
        ],
    );
}

#[test]
fn statements() {
    let frame = format!("PROCEDURE q({VARIABLES}); {{}} END_PROCEDURE;");
    check_code(
        "incompatible-type",
        &frame,
        &[
            ("n := r;", "r := n;"),
            ("b := UNKNOWN;", "b := n > 0;"),
            ("ns := nl;", "ns := [1, 2];"),
            ("ns := [1, 'a'];", "ns := [];"),
            ("nl := [1, 2, 3];", "nl := [1];"),
            ("na := [1];", "na := [0 : 2];"),
            ("s := 'four';", "s := 'one';"),
            ("CASE c OF 1 : ; END_CASE;", "CASE c OF red : ; END_CASE;"),
            ("REPEAT i := 1 TO 2 BY s; ; END_REPEAT;", "REPEAT i := 1 TO 2 BY r; ; END_REPEAT;"),
            ("REPEAT UNTIL n; ; END_REPEAT;", "REPEAT UNTIL b; ; END_REPEAT;"),
            ("INSERT(ns, n, 0);", "INSERT(nl, n, 0);"),
            ("INSERT(nl, s, 0);", "INSERT(nl, 1, n);"),
            ("REMOVE(nl, s);", "REMOVE(nl, n);"),
        ],
    );
}

#[test]
fn types() {
    check(
        "TYPE t = {}; END_TYPE;",
        &[
            ("invalid-bounds", "SET [-1:2] OF INTEGER", "ARRAY [-1:2] OF INTEGER"),
            ("invalid-bounds", "LIST OF BAG [2:1] OF INTEGER", "LIST OF BAG [1:1] OF INTEGER"),
            ("invalid-bounds", "ARRAY [0:?] OF INTEGER", "LIST [0:?] OF INTEGER"),
            ("invalid-bounds", "BINARY(0)", "BINARY(1)"),
            ("invalid-bounds", "REAL(0)", "REAL(6)"),
            ("incompatible-type", "LIST [1:2.5] OF INTEGER", "LIST [1:2 * 3] OF INTEGER"),
            ("misplaced-generic", "ARRAY OF INTEGER", "LIST OF INTEGER"),
            ("misplaced-generic", "SET OF GENERIC_ENTITY", "SET OF part"),
            ("doubtful-type", "part", "thing"),
            ("doubtful-type", "ENUMERATION", "EXTENSIBLE ENUMERATION"),
            ("doubtful-type", "SELECT (t, part)", "SELECT (thing, part)"),
            ("doubtful-type", "SELECT (u); END_TYPE; TYPE u = SELECT (t)", "SELECT (thing)"),
            (
                "doubtful-type",
                "EXTENSIBLE GENERIC_ENTITY SELECT (mixed)",
                "EXTENSIBLE GENERIC_ENTITY SELECT (thing)",
            ),
            (
                "repeated-item",
                "ENUMERATION BASED_ON colour WITH (red)",
                "ENUMERATION BASED_ON colour WITH (teal)",
            ),
            ("reserved-word", "ENUMERATION OF (sin)", "ENUMERATION OF (sine)"),
        ],
    );
}

#[test]
fn a_redeclaration_only_narrows() {
    let pairs = [
        ("REAL", "INTEGER"),
        ("LOGICAL", "BOOLEAN"),
        ("STRING(4)", "STRING(3)"),
        ("STRING(3)", "STRING(3) FIXED"),
        ("INTEGER", "positive"),
        ("OPTIONAL part", "part"),
        ("part", "thing"),
        ("mixed", "bolt"),
        ("BAG OF part", "SET OF part"),
        ("SET OF part", "SET [1:?] OF part"),
        ("SET [1:?] OF part", "SET [1:3] OF part"),
        ("LIST OF part", "LIST OF UNIQUE part"),
        ("LIST OF part", "LIST OF nut"),
        ("ARRAY [1:2] OF OPTIONAL part", "ARRAY [1:2] OF part"),
    ];
    for (wide, narrow) in pairs {
        let text = |old, new| {
            format!("a : {old}; END_ENTITY; ENTITY g SUBTYPE OF (e); SELF\\e.a : {new};")
        };
        let rows = [(&*text(narrow, wide), &*text(wide, narrow))];
        check_code("doubtful-redeclaration", "ENTITY e; {} END_ENTITY;", &rows);
    }
}

#[test]
fn entities() {
    let chain = |last| {
        format!(
            "e; a : NUMBER; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\\e.a : INTEGER; END_ENTITY;
            ENTITY g SUBTYPE OF (f); {last}"
        )
    };
    let generic =
        |last| format!("e ABSTRACT; a : GENERIC; END_ENTITY; ENTITY g SUBTYPE OF (e); {last}");
    let inverse =
        |supertype| format!("e SUBTYPE OF ({supertype}); INVERSE bins : SET OF bin FOR holds;");
    let one_of =
        |list| format!("e SUPERTYPE OF (ONEOF ({list})); END_ENTITY; ENTITY g SUBTYPE OF (e);");
    check(
        "ENTITY {} END_ENTITY;",
        &[
            (
                "doubtful-redeclaration",
                &chain("SELF\\e.a : REAL;"),
                &chain("SELF\\e.a : positive;"),
            ),
            (
                "doubtful-redeclaration",
                &chain("SELF\\g.a : INTEGER;"),
                &chain("SELF\\f.a : INTEGER;"),
            ),
            ("misplaced-generic", &generic(""), &generic("SELF\\e.a : INTEGER;")),
            ("doubtful-inverse", &inverse("part"), &inverse("nut")),
            ("repeated-item", &one_of("g, g"), &one_of("g")),
            (
                "name-clash",
                "e; a : REAL; UNIQUE w : a; WHERE w : a > 0;",
                "e; a : REAL; UNIQUE u : a; WHERE w : a > 0;",
            ),
        ],
    );
}

#[test]
fn algorithms_and_imports() {
    let function = |head| format!("FUNCTION f{head} RETURN (?); END_FUNCTION;");
    let rule = |local| {
        format!("RULE r FOR (nut); LOCAL {local} : REAL; END_LOCAL; WHERE w : TRUE; END_RULE;")
    };
    check(
        "{}",
        &[
            (
                "type-label",
                &function("(x : GENERIC) : GENERIC;"),
                &function("(x : GENERIC) : REAL;"),
            ),
            (
                "type-label",
                &function("(x : AGGREGATE:a OF REAL) : AGGREGATE:b OF REAL;"),
                &function("(x : AGGREGATE:a OF REAL) : AGGREGATE:a OF REAL;"),
            ),
            (
                "reserved-word",
                &function("(insert : REAL) : REAL;"),
                &function("(inserted : REAL) : REAL;"),
            ),
            (
                "name-clash",
                &function("(x : REAL) : REAL; TYPE x = REAL; END_TYPE;"),
                &function("(x : REAL) : REAL; TYPE y = REAL; END_TYPE;"),
            ),
            ("name-clash", &rule("w"), &rule("x")),
            ("name-clash", &rule("nut"), &rule("bolt")),
            ("doubtful-import", "USE FROM s;", ""),
        ],
    );
}
