//! `validate_instance` in a loop.

use bindings_tests::family;

use super::*;

#[test]
fn what_is_remembered_between_calls_follows_each_edit() -> Result<(), Error> {
    let mut model = Model::new();
    let first = model.insert(bolt("A"))?;
    assert!(model.validate_instance(first)?.is_valid());
    let second = model.insert(bolt("A"))?;
    assert_eq!(errors(&model.validate_instance(first)?), ["part.one_name"]);
    model.modify(second, |it| it.name = "B".into())?;
    assert!(model.validate_instance(first)?.is_valid());
    model.modify(second, |it| it.name = "A".into())?;
    assert_eq!(errors(&model.validate_instance(second)?), ["part.one_name"]);
    model.remove(second)?;
    assert!(model.validate_instance(first)?.is_valid());
    Ok(())
}

#[test]
fn a_deep_rule_gets_its_verdict_on_a_small_stack() {
    let run = || -> Result<(), Error> {
        let (mut model, mut above) = (family::Model::new(), None);
        for _ in 0..12_000 {
            above = Some(model.insert(family::Context { above })?);
        }
        for (number, wanted) in
            [(2_999, None), (3_000, Some("where-rule")), (12_000, Some("not-evaluated"))]
        {
            let report = model.validate_instance(model.find::<family::Context>(number).unwrap())?;
            assert_eq!(report.findings.first().map(|it| it.code.name()), wanted);
        }
        Ok(())
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap().unwrap();
}
