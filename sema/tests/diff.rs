//! What each kind of edit breaks.

mod common;

use common::{Input, fixtures, model};
use express_parser::print_schema;
use express_sema::diff;

const BASE: &str = "SCHEMA s;
    CONSTANT most : INTEGER := 5; other : INTEGER := 1; END_CONSTANT;
    TYPE label = STRING (10); WHERE wr1 : SELF <> ''; END_TYPE;
    TYPE size = ENUMERATION OF (small, large); END_TYPE;
    TYPE pick = SELECT (bolt, label); END_TYPE;
    ENTITY part SUPERTYPE OF (ONEOF (bolt, nut));
      name : label; count : INTEGER; note : OPTIONAL STRING; tags : LIST [1:3] OF label;
    DERIVE twice : INTEGER := 2 * count;
    UNIQUE ur1 : name, count;
    WHERE count > 0; count < 9; named : 'S.' + 'BOLT' IN TYPEOF(SELF);
    END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); END_ENTITY;
    ENTITY nut SUBTYPE OF (part); mate : bolt; sizes : SET [0:most] OF size; END_ENTITY;
    ENTITY pin SUBTYPE OF (part); END_ENTITY;
    FUNCTION half(n : INTEGER) : REAL; RETURN (n / 2); END_FUNCTION;
    RULE few FOR (pin); WHERE wr1 : SIZEOF(QUERY(p <* pin | p.count > 1)) < 3; END_RULE;
    END_SCHEMA;";

/// The text to replace, its replacement, and `declaration change breaks` for each change.
#[rustfmt::skip]
const EDITS: &[(&str, &str, &str)] = &[
    ("2 * count", "(2 * (* twice *) SELF.COUNT)", ""),
    ("'S.' + 'BOLT'", "'S.BOLT'", ""),
    ("count > 0; count < 9;", "count < 9; count > 0;", ""),
    ("(bolt, label)", "(label, bolt)", ""),
    ("ONEOF (bolt, nut)", "ONEOF (nut, bolt)", ""),
    ("name, count", "count, name", ""),
    ("p <* pin | p.count", "q <* pin | q.count", ""),
    ("'S.' + 'BOLT'", "'S.bolt'", "part changed verdicts"),
    ("named :", "called :", "part changed"),
    ("count < 9", "count <= 9", "part changed verdicts"),
    ("2 * count", "3 * count", "part changed verdicts"),
    ("name, count", "name", "part changed verdicts"),
    ("name : label; count : INTEGER;", "count : INTEGER; name : label;", "part changed data"),
    ("note :", "remark :", "part changed rust-api"),
    ("note :", "extra : OPTIONAL REAL; note :", "part changed rust-api data"),
    ("OPTIONAL STRING", "STRING", "part changed rust-api data"),
    ("name : label", "name : OPTIONAL label", "part changed rust-api"),
    ("count : INTEGER", "count : REAL", "part changed rust-api verdicts"),
    ("count : INTEGER", "count : STRING", "part changed rust-api data"),
    ("[1:3]", "[1:?]", "part changed verdicts"),
    ("[1:3]", "[2:3]", "part changed data"),
    ("[1:3] OF", "[1:3] OF UNIQUE", "part changed data"),
    ("DERIVE", "DERIVE one : INTEGER := 1;", "part changed"),
    ("DERIVE twice : INTEGER := 2 * count;", "", "part changed rust-api"),
    ("part SUPERTYPE", "part ABSTRACT SUPERTYPE", "part changed data"),
    ("ONEOF (bolt, nut)", "ONEOF (bolt, nut, pin)", "part changed data"),
    ("ONEOF (bolt, nut)", "bolt ANDOR nut", "part changed verdicts"),
    ("ONEOF (bolt, nut)", "bolt AND nut", "part changed data"),
    ("mate : bolt", "mate : part", "nut changed rust-api verdicts"),
    ("mate : bolt", "mate : pin", "nut changed rust-api data"),
    ("pin SUBTYPE OF (part);", "pin SUBTYPE OF (bolt);", "pin changed verdicts"),
    ("pin SUBTYPE OF (part);", "pin SUBTYPE OF (nut);", "pin changed rust-api data"),
    ("pin SUBTYPE OF (part);", "pin SUBTYPE OF (part); DERIVE SELF\\part.count : INTEGER := 1;", "pin changed rust-api data"),
    ("bolt SUBTYPE OF (part);", "bolt SUBTYPE OF (part); INVERSE by_nut : nut FOR mate;", "bolt changed verdicts"),
    ("STRING (10)", "STRING (20)", "label changed verdicts"),
    ("STRING (10)", "STRING (5)", "label changed data"),
    ("(small, large)", "(small, large, huge)", "size changed rust-api"),
    ("(small, large)", "(small)", "size changed rust-api data"),
    ("(small, large)", "(large, small)", "size changed verdicts"),
    ("(bolt, label)", "(bolt, label, nut)", "pick changed rust-api"),
    ("(bolt, label)", "(part, label)", "pick changed rust-api"),
    ("(bolt, label)", "(label)", "pick changed rust-api data"),
    (":= 5", ":= 4", "most changed data verdicts"),
    (":= 1;", ":= 2;", "other changed verdicts"),
    ("n / 2", "n DIV 2", "half changed verdicts"),
    ("n : INTEGER", "n : REAL", "half changed rust-api verdicts"),
    ("FUNCTION half", "FUNCTION halve", "half removed rust-api, halve added"),
    ("RULE few", "RULE some", "few removed verdicts, some added verdicts"),
    ("< 3", "< 4", "few changed verdicts"),
];

fn summary(old: &str, new: &str) -> String {
    let changes = diff(&model(old), &model(new)).into_iter().map(|change| {
        let head = [change.declaration.as_str(), change.change.as_str()];
        let words = head.into_iter().chain(change.breaks.iter().map(|it| it.as_str()));
        words.collect::<Vec<_>>().join(" ")
    });
    changes.collect::<Vec<_>>().join(", ")
}

#[test]
fn each_edit_breaks_what_it_should() {
    for (old, new, expected) in EDITS {
        assert_eq!(BASE.matches(old).count(), 1, "{old}");
        assert_eq!(summary(BASE, &BASE.replace(old, new)), *expected, "{old} -> {new}");
    }
}

#[test]
fn messages_say_what_differs() {
    let edited = EDITS.iter().map(|(old, new, _)| model(&BASE.replace(old, new)));
    let changes = edited.flat_map(|new| diff(&model(BASE), &new));
    let lines: Vec<String> =
        changes.map(|it| format!("{}: {}", it.declaration, it.message)).collect();
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_new_subtype_breaks_nothing_until_it_is_removed() {
    let new = BASE
        .replace("(bolt, nut)", "(bolt, nut, rivet)")
        .replace("END_SCHEMA", "ENTITY rivet SUBTYPE OF (part); END_ENTITY; END_SCHEMA");
    assert_eq!(summary(BASE, &new), "part changed, rivet added");
    assert_eq!(summary(&new, BASE), "part changed, rivet removed rust-api data");
}

#[test]
fn a_schemas_name_counts_only_where_a_string_is_left_behind() {
    let renamed = BASE.replace("SCHEMA s;", "SCHEMA t;");
    assert_eq!(summary(BASE, &renamed), "part changed verdicts");
    assert_eq!(summary(BASE, &renamed.replace("'S.'", "'T.'")), "");
}

#[test]
fn layout_case_and_order_do_not_count() {
    for (name, text) in fixtures("pass") {
        let schemas = Input::new(&name, &text).schemas;
        let printed = schemas.iter().rev().map(|schema| {
            let mut schema = schema.normalized();
            schema.declarations.reverse();
            print_schema(&schema)
        });
        assert_eq!(summary(&text, &printed.collect::<String>()), "", "{name}");
    }
}
