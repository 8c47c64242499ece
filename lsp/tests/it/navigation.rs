use serde_json::{Value, json};

use crate::{Editor, PARTS, shop};

fn definition(declarations: &str) -> Vec<String> {
    Editor::new().open("shop.exp", &shop(declarations)).places("definition")
}

fn in_rule(condition: &str) -> Vec<String> {
    definition(&format!(
        "ENTITY order;\n  line : stock;\n  goods : bolt;\nWHERE\n  wr1 : {condition};\nEND_ENTITY;"
    ))
}

const BOLT: &str = "parts.exp: ENTITY <bolt> SUBTYPE OF (item);";
const CODE: &str = "parts.exp: <code> : STRING; -- Printed on the box.";
const CONTENTS: &str = "parts.exp: <contents> : LIST [1:?] OF item;";

#[test]
fn every_kind_of_name_leads_to_its_declaration() {
    assert_eq!(definition("ENTITY a SUBTYPE OF (§BOLT); END_ENTITY;"), [BOLT]);
    assert_eq!(definition("ENTITY a; (* 𝄞é *) b : bolt§; END_ENTITY;"), [BOLT]);
    assert_eq!(definition("USE FROM parts (bolt AS §pin);"), [BOLT]);
    assert_eq!(definition("USE FROM §parts;"), ["parts.exp: SCHEMA <parts>;"]);
    assert_eq!(
        definition("ENTITY a SUBTYPE OF (item); SELF\\item.§code : STRING(4); END_ENTITY;"),
        [CODE]
    );
    assert_eq!(in_rule("goods.co§de = ''"), [CODE]);
    assert_eq!(in_rule("§goods.code = ''"), ["shop.exp: <goods> : bolt;"]);
    assert_eq!(in_rule("SIZEOF(line.§contents) > 1"), [CONTENTS]);
    assert_eq!(
        in_rule("goods.coating = §zinc"),
        ["parts.exp: TYPE finish = ENUMERATION OF (plain, <zinc>);"]
    );
    assert_eq!(
        in_rule("QUERY(it <* [goods] | §it.code = '') = []"),
        ["shop.exp: wr1 : QUERY(<it> <* [goods] | it.code = '') = [];"]
    );
    assert!(in_rule("§nothing = 1").is_empty());
}

#[test]
fn names_in_strings_lead_to_their_declarations() {
    assert_eq!(in_rule("'PARTS.BO§LT' IN TYPEOF(line)"), [BOLT]);
    assert_eq!(in_rule("'SHOP.§BOLT' IN TYPEOF(line)"), [BOLT]);
    assert_eq!(in_rule("'PARTS' + (* . *)\n '.BO' + 'L§T' IN TYPEOF(line)"), [BOLT]);
    assert_eq!(in_rule("'PA§RTS.BOLT' IN TYPEOF(line)"), ["parts.exp: SCHEMA <parts>;"]);
    assert_eq!(in_rule("USEDIN(goods, 'PARTS.CRATE.§CONTENTS') = []"), [CONTENTS]);
    assert!(in_rule("'PARTS.§NUT' IN TYPEOF(line)").is_empty());
    let prefixed =
        "CONSTANT prefix : STRING := 'PARTS.'; name : STRING := prefix + 'B§OLT'; END_CONSTANT;";
    assert_eq!(definition(prefixed), [BOLT]);
}

#[test]
fn syntax_errors_do_not_stop_navigation() {
    let broken = "ENTITY a;\n  b : §bolt;\n  c : LIST OF;\nEND_ENTITY;";
    assert_eq!(definition(broken), [BOLT]);
    assert_eq!(in_rule("goods.§code = = ("), [CODE]);
    let user = |name| format!("FUNCTION f(x : a) : STRING; RETURN ({name}); END_FUNCTION;");
    let after_the_fault =
        format!("ENTITY a;\n  c : LIST OF;\n  d : STRING;\nEND_ENTITY;\n{}", user("x.§d"));
    assert_eq!(definition(&after_the_fault), ["shop.exp: <d> : STRING;"]);
    let beyond_saving = format!("ENTITY a SUBTYPE (;\nEND_ENTITY;\n{}", user("§a()"));
    assert_eq!(definition(&beyond_saving), ["shop.exp: ENTITY <a> SUBTYPE (;"]);
}

#[test]
fn references_reach_the_files_that_import_and_no_other_edition() {
    let mut editor = Editor::new();
    let user =
        shop("RULE r FOR (item); WHERE\nUSEDIN(item[1], 'PARTS.CRATE.CONTENTS') = [];\nEND_RULE;");
    editor.save("modules/shop.exp", &user);
    editor.save("old/parts.exp", PARTS);
    editor.save("old/store.exp", &user.replace("shop", "store"));
    editor.open("parts.exp", &PARTS.replace("contents : LIST", "§contents : LIST"));
    let uses = [
        "modules/shop.exp: USEDIN(item[1], 'PARTS.CRATE.<CONTENTS>') = [];",
        "parts.exp: packed_in : SET [0:1] OF crate FOR <contents>;",
        "parts.exp: ur1 : <contents>;",
        "parts.exp: RETURN (NVL(box.<contents>[1], spare));",
    ];
    assert_eq!(editor.places("references"), uses);
    editor.cursor["context"] = json!({ "includeDeclaration": true });
    assert_eq!(editor.places("references"), [&uses[..2], &[CONTENTS], &uses[2..]].concat());
}

#[test]
fn hovers() {
    let mut editor = Editor::new();
    let hovers = [
        "§bolt SUB",
        "§item ABS",
        "§first_of",
        "§code :",
        "§spare))",
        "§stock",
        "§zinc",
        "§packed_in",
    ]
    .map(|marked| {
        editor.open("parts.exp", &PARTS.replace(&marked.replace('§', ""), marked));
        editor.ask("hover")["contents"]["value"].as_str().unwrap().to_owned()
    });
    insta::assert_snapshot!(hovers.join("\n\n====\n"));
}

#[test]
fn symbols() {
    fn outline(symbols: &Value) -> String {
        let shown = symbols.as_array().unwrap().iter().map(|it| match outline(&it["children"]) {
            inside if inside.is_empty() => it["name"].as_str().unwrap().to_owned(),
            inside => format!("{}({inside})", it["name"].as_str().unwrap()),
        });
        shown.collect::<Vec<_>>().join(" ")
    }
    let mut editor = Editor::new();
    editor.open("parts.exp", &PARTS.replace("ur1 : contents;", "ur1 : ;"));
    assert_eq!(
        outline(&editor.ask("documentSymbol")),
        "parts(finish(plain zinc) stock item(code mass packed_in) bolt(coating mass) crate(contents) first_of)"
    );
    let found = editor.request("workspace/symbol", json!({ "query": "St" })).unwrap();
    let names: Vec<_> = found.as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["stock", "first_of"]);
}
