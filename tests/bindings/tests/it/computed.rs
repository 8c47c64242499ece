use bindings_tests::ruleless;

use super::*;

#[test]
fn functions_take_and_give_typed_values() -> Result<(), Error> {
    let mut model = Model::new();
    let id = model.insert(bolt("A"))?;
    let stocks = [model.insert(stock(id, 4))?, model.insert(stock(id, 5))?];
    assert_eq!(functions::total(&model, &stocks)?, Some(9));
    assert_eq!(functions::is_heavier(&model, id, 1.0)?, Logical::True);
    assert_eq!(functions::is_bolted(&model, &id.into())?, Some(true));
    assert_eq!(functions::is_bolted(&model, &Finish::Plain.into())?, None);
    assert_eq!(functions::greet(&model, "you", Finish::Plain)?.as_deref(), Some("hello you"));
    assert_eq!(functions::greet(&model, "you", Finish::T)?, None);
    assert_eq!(functions::spare(&model)?, Some(3));
    let span = Span(vec![Distance(1.0), Distance(2.0)]);
    assert_eq!(functions::widest(&model, &span.into())?, Some(Size::Distance(Distance(2.0))));
    Ok(())
}

#[test]
fn a_generic_value_keeps_its_type() -> Result<(), Error> {
    let model = Model::new();
    let values = [Generic::of(&1), Generic::of(&Code::from("x"))];
    let last = functions::last_of(&model, &values)?.unwrap();
    assert_eq!(last, values[1]);
    assert_eq!(model.convert::<Fact>(last.clone()), Some(Fact::Label("x".into())));
    assert_eq!(model.convert::<i64>(last), None);
    Ok(())
}

#[test]
fn bad_arguments_and_results_are_errors() {
    let mut model = Model::new();
    let id = model.insert(bolt("A")).unwrap();
    assert_eq!(message(functions::liar(&model)), "liar gives a value of another type");
    assert!(message(functions::is_heavier(&model, id, f64::NAN)).ends_with("not a finite real"));
    let foreign = Generic::of(&bindings_tests::awkward::Some_(1));
    assert!(message(functions::last_of(&model, &[foreign])).ends_with("is not of this schema"));
}

#[test]
fn a_constructed_instance_is_read_and_passed_on_but_not_referred_to() -> Result<(), Error> {
    let mut model = read("#1=WASHER('W',*,6.);\n");
    let washer = model.find::<Washer>(1).unwrap();
    let outline = washer.outline(&model)?.unwrap();
    assert_eq!((outline.untyped().number(), washer.outline(&model)?), (None, Some(outline)));
    assert_eq!(functions::first_side(&model, outline)?, Some(Distance(7.0)));
    let outer = model.get(outline)?;
    let inner = model.get(outer.inner.unwrap())?;
    assert_eq!(*inner.sides, [Distance(1.0); 2]);
    assert!(message(model.insert(outer)).ends_with("is not in the file; insert a copy of it"));
    assert!(matches!(model.remove(outline), Err(Error::Constructed(_))));
    model.insert(inner)?;
    assert!(data(&model).ends_with("#2=BOX_OF_SIZE((1.0,1.0),$);\n"));
    Ok(())
}

#[test]
fn deep_recursion_needs_no_deep_stack_and_ends_at_the_limit() {
    let run = || -> Result<(), Error> {
        let (mut model, mut above) = (Model::new(), None);
        for _ in 0..12_000 {
            above = Some(model.insert(Bin { above })?);
        }
        assert_eq!(model.find::<Bin>(5_000).unwrap().depth(&model)?, Some(5_000));
        assert!(message(above.unwrap().depth(&model)).contains("recurses past the limit"));
        Ok(())
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap().unwrap();
}

#[test]
fn a_cycle_is_an_error() {
    let model = read("#1=BIN(#1);\n");
    let found = message(model.find::<Bin>(1).unwrap().endless(&model));
    assert!(found.starts_with("bin.endless of #1 was not evaluated: `endless` needs its own"));
}

#[test]
fn a_single_inverse_needs_exactly_one_user() -> Result<(), Error> {
    let mut model = Model::new();
    let (bin, part) = (model.insert(Bin::default())?, model.insert(bolt("A"))?);
    assert_eq!(message(bin.holds(&model)), "bin.holds of #1 needs exactly one stock to refer here");
    let only = model.insert(Stock { bin: Some(bin), ..stock(part, 1) })?;
    assert_eq!(bin.holds(&model)?, only);
    model.insert(Stock { bin: Some(bin), ..stock(part, 2) })?;
    assert!(bin.holds(&model).is_err());
    Ok(())
}

#[test]
fn an_answer_that_damage_may_have_changed_is_not_given() {
    let model = read("#1=BOLT('M6',2.,$,30.,.T.);\n#2=STOCK(#1,$);\n");
    assert!(message(model.find::<Bolt>(1).unwrap().stocks(&model)).ends_with("is unreadable"));
}

#[test]
fn without_rules_inverses_work_and_nothing_is_valid() -> Result<(), Error> {
    let mut model = ruleless::Model::new();
    let shape = model.insert(ruleless::Square { side: 2.0 })?.upcast::<ruleless::Shape>();
    let tag = model.insert(ruleless::Tag { target: shape })?;
    assert_eq!(shape.labels(&model)?, [tag]);
    assert!(message(model.get(shape)).ends_with("without its `rules` feature"));
    assert_eq!(errors(&model.validate_instance(tag)?), ["not-evaluated"]);
    Ok(())
}
