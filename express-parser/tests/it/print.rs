use express_parser::ast::{Expr, ExprKind, Literal, Name};
use express_parser::visit::{NameRole, VisitMut, walk_expr, walk_schema};
use express_parser::{print_declaration, print_expr, print_schema};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{LANGUAGE, expr, formatted, generate, in_schema, schema, seeded};

#[test]
fn format_lays_out_the_whole_language() {
    insta::assert_snapshot!(formatted(LANGUAGE));
}

#[test]
fn format_keeps_stray_text_at_the_end() {
    assert_eq!(formatted("schema s;end_schema; ?? x\n\n"), "SCHEMA s;\n\nEND_SCHEMA;\n\n?? x\n");
}

#[test]
fn printing_keeps_the_tree_and_its_docs() {
    let tree = schema(LANGUAGE);
    let printed = print_schema(&tree);
    assert_eq!(schema(&printed).normalized(), tree.normalized());
    assert_eq!(print_schema(&schema(&printed)), printed);
    assert_eq!(
        print_declaration(&tree.declarations[0]),
        "CONSTANT\n  -- For each reader.\n  most_loans : INTEGER := 2 ** 3;\nEND_CONSTANT;\n"
    );
}

#[test]
fn an_expression_keeps_only_the_parentheses_it_needs() {
    for (text, printed) in [
        ("((a) + (b * c))", "a + b * c"),
        ("a - (b - c) div 1.", "a - (b - c) DIV 1.0"),
        ("(a ** b) ** - - c", "(a ** b) ** -(-c)"),
        ("(a = b) = 1.e300", "(a = b) = 1.0E300"),
        ("'é'", "\"000000E9\""),
    ] {
        assert_eq!(print_expr(&expr(text)), printed);
    }
}

#[test]
fn a_visitor_rewrites_names_by_role_and_strings() {
    struct Rename;
    impl VisitMut for Rename {
        fn name(&mut self, name: &mut Name, role: NameRole) {
            if role == NameRole::Reference {
                *name = Name::new("new", name.span);
            }
        }

        fn expr(&mut self, expr: &mut Expr) {
            if let ExprKind::Literal(Literal::String(text)) = &mut expr.kind {
                text.make_ascii_uppercase();
            }
            walk_expr(self, expr);
        }
    }
    let mut tree = schema(&in_schema("ENTITY e; a : a; WHERE SELF\\a.a IN ['x']; END_ENTITY;"));
    walk_schema(&mut Rename, &mut tree);
    let expected = schema(&in_schema("entity E; A : new; where self\\new.a in ['X']; end_entity;"));
    assert_eq!(tree.normalized(), expected.normalized());
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_generated_tree_survives_printing(tree in generate::schema()) {
        let printed = print_schema(&tree);
        prop_assert_eq!(schema(&printed).normalized(), tree, "{}", printed);
        prop_assert_eq!(formatted(&printed), printed);
    }

    #[test]
    fn format_keeps_remarks_wherever_they_stand(
        tree in generate::schema(),
        remarks in prop::collection::vec(
            (any::<Index>(), select(&[" -- r\n", "\n-- r\n", "(* r *)", "\n\n(* r\n r *) ", "\n(* r *)\n\n", " (* r *) -- r\n\n", "\n\n"][..])),
            0..20,
        ),
    ) {
        let mut text = print_schema(&tree);
        let gaps: Vec<usize> = text.match_indices([' ', '\n', '(']).map(|(at, _)| at).collect();
        let mut remarks: Vec<(usize, &str)> = remarks.iter().map(|(at, remark)| (*at.get(&gaps), *remark)).collect();
        remarks.sort();
        for (at, remark) in remarks.into_iter().rev() {
            text.insert_str(at, &format!(" {remark}"));
        }
        let once = formatted(&text);
        let bare = |text: &str| text.split_whitespace().collect::<String>();
        prop_assert_eq!(bare(&once), bare(&text));
        prop_assert_eq!(schema(&once).normalized(), tree);
        prop_assert_eq!(formatted(&once), once);
    }
}
