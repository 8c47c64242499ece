use crate::{Editor, PARTS, shop};

fn labels(declarations: &str) -> Vec<String> {
    let items = Editor::new().open("shop.exp", &shop(declarations)).ask("completion");
    items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().to_owned()).collect()
}

fn in_rule(unfinished: &str) -> Vec<String> {
    labels(&format!(
        "ENTITY pallet SUBTYPE OF (crate);\n  top : stock;\nWHERE\n  wr1 : {unfinished}\nEND_ENTITY;"
    ))
}

const OF_ITEM: [&str; 3] = ["code", "mass", "packed_in"];

#[test]
fn attributes_follow_a_dot_in_a_line_that_does_not_parse() {
    assert_eq!(in_rule("SELF.§"), ["contents", "top"]);
    assert_eq!(in_rule("SELF.co§ = [];"), ["contents", "top"]);
    assert_eq!(in_rule("EXISTS(SELF\\crate.contents[SIZEOF(contents)].§"), OF_ITEM);
    assert_eq!(in_rule("first_of(SELF, ?).§"), OF_ITEM);
    assert_eq!(in_rule("top.§"), ["coating", "code", "contents", "mass", "packed_in"]);
    assert_eq!(in_rule("SIZEOF(QUERY(it <* contents |\n it.§"), OF_ITEM);
    assert_eq!(in_rule("QUERY(it <* contents | QUERY(box <* it.packed_in | box.§"), ["contents"]);
    assert_eq!(in_rule("finish.§"), ["plain", "zinc"]);
    assert_eq!(in_rule("contents[1]\\§"), ["bolt", "item"]);
    assert_eq!(labels("RULE r FOR (item);\nWHERE\n  QUERY(it <* item | it.§\nEND_RULE;"), OF_ITEM);
    assert_eq!(labels("ENTITY a;\nINVERSE\n  b : SET OF crate FOR §\nEND_ENTITY;"), ["contents"]);
    assert_eq!(labels("ENTITY a SUBTYPE OF (item);\nWHERE\n  SELF.§"), OF_ITEM);
}

#[test]
fn variables_are_known_inside_open_blocks() {
    let function = |line: &str| {
        labels(&format!(
            "FUNCTION f(box : crate) : BOOLEAN;\nLOCAL\n  best : item;\nEND_LOCAL;\n\
             REPEAT i := 1 TO 2;\n  {line}\n    RETURN (TRUE);\n  END_IF;\nEND_REPEAT;\nEND_FUNCTION;"
        ))
    };
    assert_eq!(function("IF best.§ THEN"), OF_ITEM);
    let names = function("IF b§");
    for name in ["best", "box", "bolt", "first_of", "zinc", "SIZEOF", "END_IF"] {
        assert!(names.iter().any(|it| it == name), "{name}");
    }
    assert!(!names.iter().any(|it| it == "spare" || it == "code"));
}

#[test]
fn imports_and_strings_have_their_own_names() {
    assert_eq!(labels("USE FROM §"), ["parts", "shop"]);
    assert_eq!(
        labels("USE FROM parts (bolt, §"),
        ["bolt", "crate", "finish", "first_of", "item", "stock"]
    );
    assert_eq!(in_rule("'PARTS.§"), ["BOLT", "CRATE", "FINISH", "ITEM", "STOCK"]);
    assert_eq!(in_rule("USEDIN(SELF, 'PARTS.CRATE.C§') = [];"), ["CONTENTS"]);
    for nothing in ["TRUE; -- SELF.§", "(* SELF.§ *)", "1.§", "unknown_name.§"] {
        assert_eq!(in_rule(nothing), [""; 0], "{nothing}");
    }
}

#[test]
fn damage_anywhere_is_answered_everywhere() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut editor = Editor::new();
    let mut found = 0;
    for _ in 0..150 {
        let mut text: Vec<char> = PARTS.chars().collect();
        let mut at = 0;
        for _ in 0..random.usize(1..4) {
            at = random.usize(..text.len() - 30);
            let junk = ["", ".", "(", "]", "'", "𝄞", "(*", ";", " item ", "\n", " END_ENTITY; "];
            text.splice(at..at + random.usize(..30), junk[random.usize(..junk.len())].chars());
        }
        text.insert(at, '§');
        editor.open("parts.exp", &String::from_iter(text));
        for method in ["completion", "hover", "references", "documentSymbol", "formatting"] {
            editor.ask(method);
        }
        found += editor.places("definition").len();
    }
    assert!(found > 10, "{found}");
}
