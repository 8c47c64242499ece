use express_parser::{MAX_DEPTH, MAX_NESTING, print_schema, with_deep_stack};

use crate::{codes, formatted, in_constant, in_schema, schema};

/// Every way to nest, `n` levels deep.
fn nested(n: usize) -> Vec<String> {
    let wrap = |open: &str, core: &str, close: &str| open.repeat(n) + core + &close.repeat(n);
    let statement =
        |open, close| in_schema(&format!("PROCEDURE p; {} END_PROCEDURE;", wrap(open, ";", close)));
    vec![
        in_constant(&wrap("(", "1", ")")),
        in_constant(&wrap("f(", "1", ")")),
        in_constant(&wrap("[", "1", "]")),
        in_constant(&wrap("a[", "1", "]")),
        in_constant(&wrap("{1 < ", "1", " < 1}")),
        in_constant(&wrap("QUERY(x <* ", "y", " | TRUE)")),
        in_constant(&wrap("NOT ", "a", "")),
        statement("IF a THEN ", "END_IF;"),
        statement("BEGIN ", "END;"),
        statement("REPEAT; ", "END_REPEAT;"),
        statement("CASE a OF 1 : ", "END_CASE;"),
        statement("ALIAS a FOR b; ", "END_ALIAS;"),
        in_schema(&wrap("FUNCTION f : t; ", "", "END_FUNCTION;")),
        in_schema(&format!("TYPE t = {}; END_TYPE;", wrap("LIST OF ", "u", ""))),
        in_schema(&format!("ENTITY e SUPERTYPE OF ({}); END_ENTITY;", wrap("ONEOF (", "a", ")"))),
    ]
}

/// Every way to chain, with `n` links.
fn chained(n: usize) -> Vec<String> {
    let chains = [" + a", ".b", "\\e", "[1]"].map(|link| format!("a{}", link.repeat(n)));
    chains.iter().map(|chain| in_constant(chain)).collect()
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn what_is_within_the_limits_parses_prints_and_formats() {
    for text in nested(MAX_NESTING - 1).into_iter().chain(chained(MAX_DEPTH - 1)) {
        with_deep_stack(|| {
            let tree = schema(&text);
            assert!(
                schema(&print_schema(&tree)).normalized() == tree.normalized(),
                "{}",
                &text[..60]
            );
            assert!(schema(&formatted(&text)).normalized() == tree.normalized(), "{}", &text[..60]);
        });
    }
}

#[test]
fn what_is_beyond_them_is_refused_on_any_stack() {
    on_small_stack(|| {
        let beyond = [nested(MAX_NESTING + 1), nested(10_000), chained(MAX_DEPTH), chained(10_000)];
        for text in beyond.concat() {
            assert_eq!(codes(&text), ["too-deep"], "{}", &text[..60]);
        }
    });
}

#[test]
fn unclosed_nesting_is_one_error() {
    for open in ["(", "f(", "[", "QUERY x <* "] {
        assert_eq!(codes(&in_constant(&open.repeat(MAX_NESTING))), ["syntax"]);
    }
}

#[test]
fn a_large_value_is_not_copied_for_many_names() {
    let (names, value) = ("a, ".repeat(1000), "1, ".repeat(1000));
    let text = in_schema(&format!(
        "PROCEDURE p; LOCAL {names} b : t := [{value} 1]; END_LOCAL; END_PROCEDURE;"
    ));
    assert_eq!(codes(&text), ["too-large"]);
}
