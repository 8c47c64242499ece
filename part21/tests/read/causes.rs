//! Messages name the cause.

use super::{messages, read, text};

#[track_caller]
fn assert_says(data: &str, cause: &str) {
    let file = read(text(data));
    let all = messages(&file);
    assert!(all.len() == 1 && all[0].contains(cause), "{data}: {all:?}");
}

#[test]
fn numbers_as_programs_print_them() {
    let nans = ["nan", "NaN", "-nan", "nan.", "-nan(ind)", "nan(snan)", "-1.#IND00", "1.#QNAN"];
    for nan in nans {
        assert_says(&format!("#1=A((0., {nan}));"), &format!("`{nan}` is NaN"));
    }
    for infinity in ["inf", "-INF", "+Inf.", "Infinity", "1.#INF00E+000", "-∞"] {
        assert_says(&format!("#1=A(T({infinity}));"), &format!("`{infinity}` is infinity"));
    }
    assert_says("#1=A(.5);", "write `.5` as `0.5`");
    assert_says("#1=A(-.5E3);", "write `-.5E3` as `-0.5E3`");
    assert_says("#1=A(1.5D+03);", "Fortran");
    assert_says("#1=A(1.E999);", "too large");
    assert_says("#1=A(1.E);", "the digits of an exponent, found `)`");
}

#[test]
fn look_alike_characters() {
    assert_says("#1=A(1,\u{A0}2);", "no-break space");
    assert_says("#1=A(1\u{200B});", "invisible character (U+200B)");
    assert_says("#1=B\u{41E}LT();", "Cyrillic letter `О` (U+041E), which only looks like `O`");
    assert_says("#1=A(L\u{391}BEL(1));", "Greek letter");
    assert_says("#1=A(.\u{422}.);", "Cyrillic letter");
    assert_says("#1=A(“x”);", "curly quote");
    assert_says("#1=A('x’);", "curly quote");
    assert_says("#1=A(−1);", "only looks like `-`");
    assert_says("#1=A(1，2);", "only looks like `,`");
    let latin1: Vec<u8> = text("#1=\u{A0}A();").chars().map(|it| it as u8).collect();
    assert!(messages(&read(latin1))[0].contains("no-break space"));
}

#[test]
fn merge_conflicts() {
    let file = read(text("<<<<<<< ours\n#1=A();\n=======\n#2=A();\n>>>>>>> theirs"));
    assert_eq!(messages(&file).concat().matches("merge conflict").count(), 3);
    assert!(messages(&read(format!("<<<<<<< ours\n{}", text(""))))[0].contains("merge conflict"));
}

#[test]
fn loose_escapes_warn_once() {
    for escape in [r"\X\e4", r"\X2\00e4\X0\", r"\X2\\X0\", r"\X4\0001f600\X0\"] {
        assert_says(&format!("#1=A('{escape}');#2=A('{escape}');"), "the first of 2");
    }
}
