//! `Display` and `Debug`.

use super::*;

#[test]
fn newtypes_and_selects_show_their_values() {
    let span = Span(vec![Distance(1.5), Distance(2.0)]);
    assert_eq!(format!("{span} {span:.1}"), "(1.5, 2) (1.5, 2.0)");
    assert_eq!(format!("{:>5.2}", Size::from(Distance(1.0))), " 1.00");
    let id = Model::new().insert(bolt("A")).unwrap();
    let facts: [Fact; 4] =
        [Label::from("a b").into(), Finish::Plain.into(), span.into(), id.into()];
    assert_eq!(facts.clone().map(|it| it.to_string()), ["a b", "plain", "(1.5, 2)", "#1"]);
    assert_eq!(facts.map(|it| Remark(it).to_string()), ["a b", "plain", "(1.5, 2)", "#1"]);
}

#[test]
fn a_struct_is_shown_and_compared_as_if_that_were_derived() {
    let wanted = "Bolt { name: Code(\"A\"), mass: 2.0, detail: None, reach: Distance(30.0), \
        surface: Coating(ZincPlated) }";
    assert_eq!(format!("{:?}", bolt("A")), wanted);
    assert_eq!(bolt("A"), bolt("A"));
    assert_ne!(bolt("A"), Bolt { surface: Finish::Plain.into(), ..bolt("A") });
    assert_eq!(Bolt { mass: 0.0, ..bolt("A") }, Bolt { mass: -0.0, ..bolt("A") });
    assert_ne!(Bolt { mass: f64::NAN, ..bolt("A") }, Bolt { mass: f64::NAN, ..bolt("A") });
}
