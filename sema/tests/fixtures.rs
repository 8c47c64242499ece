//! Files in `pass` give no diagnostic, those in `warn` only warnings, and those in `fail` errors.

mod common;

use std::collections::BTreeSet;

use common::{Input, fixtures, with_lints};
use express_sema::WARNING_CODES;

#[test]
fn sound_schemas_give_a_model_and_nothing_else() {
    for (name, text) in fixtures("pass") {
        let input = Input::new(&format!("{name}.exp"), &text);
        let analysis = input.analyze(&with_lints());
        assert_eq!(input.render(&input.syntax), "");
        assert_eq!(input.render(&analysis.diagnostics), "");
        assert!(analysis.model.is_some(), "{name}");
    }
}

#[test]
fn doubtful_schemas_give_a_model_and_every_warning() {
    let mut codes = BTreeSet::new();
    for (name, text) in fixtures("warn") {
        let input = Input::new(&format!("{name}.exp"), &text);
        let analysis = input.analyze(&with_lints());
        let report = input.render(&analysis.diagnostics);
        assert_eq!(input.render(&input.syntax), "");
        assert!(analysis.model.is_some(), "{report}");
        insta::assert_snapshot!(format!("warn_{name}"), report);
        codes.extend(analysis.diagnostics.iter().map(|it| it.code));
    }
    assert_eq!(Vec::from_iter(codes), WARNING_CODES);
}

#[test]
fn faulty_schemas_give_errors_and_no_model() {
    for (name, text) in fixtures("fail") {
        let input = Input::new(&format!("{name}.exp"), &text);
        let analysis = input.analyze(&with_lints());
        assert!(analysis.has_errors() && analysis.model.is_none(), "{name}");
        insta::assert_snapshot!(format!("fail_{name}"), input.render(&analysis.diagnostics));
    }
}
