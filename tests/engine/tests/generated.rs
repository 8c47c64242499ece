//! The generated code itself: that nothing is left out, and how it reads and changes.

use std::collections::HashMap;

use engine_tests::{checks, language};
use express_codegen::{Builder, Source};
use express_parser::ast::{Declaration, DeclarationKind};

const CHECKS: &str = include_str!("../schemas/checks.exp");

/// Rules, derived attributes, and functions with procedures and constants.
fn count(declarations: &[Declaration], counts: &mut [usize; 3]) {
    for declaration in declarations {
        match &declaration.kind {
            DeclarationKind::Type(ty) => counts[0] += ty.where_rules.len(),
            DeclarationKind::Rule(rule) => counts[0] += rule.where_rules.len(),
            DeclarationKind::Entity(entity) => {
                counts[0] += entity.where_rules.len() + entity.unique_rules.len();
                counts[1] += entity.derived.len();
            }
            DeclarationKind::Function(algorithm) | DeclarationKind::Procedure(algorithm) => {
                counts[2] += 1;
                count(&algorithm.declarations, counts);
            }
            DeclarationKind::Constant(_) => counts[2] += 1,
            DeclarationKind::SubtypeConstraint(_) => {}
        }
    }
}

#[test]
fn the_code_has_as_many_rules_and_functions_as_the_schema() {
    let language = include_str!("../schemas/language.exp");
    for (text, schema) in [(CHECKS, &checks::SCHEMA), (language, &language::SCHEMA)] {
        let mut sources = express_parser::Sources::default();
        let file = sources.add("schema.exp", text);
        let mut declared = [0; 3];
        count(&express_parser::parse(&sources, file).schemas[0].declarations, &mut declared);
        let code = schema.tables().rules.unwrap();
        assert_eq!([schema.rules().count(), code.derivations.len(), code.sites.len()], declared);
    }
}

fn code(text: &str, with_types: bool) -> String {
    let builder = Builder::new().schema_source(Source::new("checks.exp", text)).types(with_types);
    builder.compile().unwrap().to_module()
}

/// The lines that one text has more often than the other.
fn changed_lines<'t>(old: &'t str, new: &'t str) -> Vec<&'t str> {
    let mut balance: HashMap<&str, isize> = HashMap::new();
    old.lines().for_each(|line| *balance.entry(line).or_default() -= 1);
    new.lines().for_each(|line| *balance.entry(line).or_default() += 1);
    balance.into_iter().flat_map(|(line, count)| vec![line; count.unsigned_abs()]).collect()
}

#[test]
fn the_code_reads_like_the_express() {
    let code = code(CHECKS, false);
    let start = code.find("/// `depth`").unwrap();
    insta::assert_snapshot!(code[start..code.find("/// `count.positive`").unwrap()]);
}

#[test]
fn constructors_and_late_locals_are_written_briefly() {
    let text = "SCHEMA s;
        ENTITY thing; END_ENTITY;
        ENTITY shape SUBTYPE OF (thing); END_ENTITY;
        ENTITY box SUBTYPE OF (shape); width, height : REAL; END_ENTITY;
        FUNCTION area(tall : BOOLEAN) : REAL;
          LOCAL made : box; sides : LIST OF REAL := [0.0, 0.0]; END_LOCAL;
          IF tall THEN
            made := thing() || shape() || box(1.0, 2.0); sides[1] := made.width;
          ELSE
            made := thing() || shape() || box(2.0, 1.0); sides[2] := made.height;
          END_IF;
          RETURN (sides[1] * sides[2]);
        END_FUNCTION;
        RULE fits FOR (box); WHERE area(TRUE) > 0; END_RULE;
        END_SCHEMA;";
    let code = code(text, false);
    let function = &code[code.find("pub(crate) fn area").unwrap()..];
    insta::assert_snapshot!(function[..function.find("\n}\n").unwrap()]);
}

#[test]
fn a_function_says_when_it_starts_with_a_shortcut() {
    let text = include_str!("../schemas/graphs.exp");
    let builder = Builder::new().schema_source(Source::new("graphs.exp", text)).types(false);
    let plain = builder.clone().without("passes").compile().unwrap().to_module();
    let fast = builder.compile().unwrap().to_module();
    let notes = |code: &str| code.matches("/// It first tries").count();
    assert_eq!(notes(&plain), 0);
    assert!(notes(&fast) > 0);
    assert_eq!(notes(&fast), fast.matches("if let Some(").count());
}

#[test]
fn the_function_in_the_architecture_page_is_as_it_is_generated() {
    let page = include_str!("../../../docs/architecture.md").replace("\r\n", "\n");
    let block = |language: &str| page.split_once(language).unwrap().1.split_once("```").unwrap().0;
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../schemas/plib_core");
    let source = std::fs::read_to_string(format!("{folder}/languages.exp")).unwrap();
    assert!(squeezed(&source).contains(&squeezed(block("```express"))));
    let code = Builder::new().schema(folder).types(false).compile().unwrap().to_module();
    assert!(squeezed(&code).contains(&squeezed(block("```rust"))));
}

#[test]
fn amending_a_rule_changes_only_its_lines() {
    let (old, new) = (code(CHECKS, true), code(&CHECKS.replace("SELF > 0;", "SELF\n\n> 7;"), true));
    let changed = changed_lines(&old, &new);
    let is_of_the_rule = |line: &&str| ["SELF", "> 7", "///"].iter().any(|it| line.contains(it));
    assert!((2..16).contains(&changed.len()) && changed.iter().all(is_of_the_rule), "{changed:#?}");
}

#[test]
fn adding_an_entity_renumbers_nothing() {
    let added =
        CHECKS.replace("ENTITY plain;", "ENTITY aaa; aa : code; END_ENTITY;\nENTITY plain;");
    let (old, new) = (code(CHECKS, true), code(&added, true));
    let changed = changed_lines(&old, &new);
    assert_eq!(changed.len(), new.lines().count() - old.lines().count(), "{changed:#?}");
    assert!(changed.len() < 100, "{changed:#?}");
}
