use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn computed_attributes_follow_each_edit() -> Result<(), Error> {
    let mut model = Model::new();
    let (a, b) = (model.insert(bolt("A"))?, model.insert(bolt("B"))?);
    assert_eq!((a.stocks(&model)?, a.on_hand(&model)?), (vec![], Some(0)));
    let (first, second) = (model.insert(stock(a, 4))?, model.insert(stock(a, 5))?);
    assert_eq!((a.stocks(&model)?, a.on_hand(&model)?), (vec![first, second], Some(9)));
    model.modify(first, |it| it.part = b.upcast())?;
    assert_eq!((a.on_hand(&model)?, b.on_hand(&model)?), (Some(5), Some(4)));
    model.remove(second)?;
    assert_eq!((a.stocks(&model)?, model.ids::<Stock>().collect()), (vec![], vec![first]));
    Ok(())
}

#[test]
fn an_instance_in_use_stays_and_its_users_are_named() -> Result<(), Error> {
    let mut model = read("#1=BOLT('M6',2.,$,30.,.T.);\n#2=STOCK(#1,$,1);\n#3=STOCK(#1,,);\n");
    let id = model.find::<Bolt>(1).unwrap();
    assert_eq!(message(model.remove(id)), "#1 is used by #2, #3");
    model.remove_all(model.users(id)?)?;
    model.remove(id)?;
    assert_eq!(data(&model), "");
    assert_eq!(message(model.get(id)), "#1 has been removed");
    assert_eq!(message(model.remove(id)), "#1 has been removed");
    assert!(message(model.insert(stock(id, 1))).ends_with("#1 has been removed"));
    assert_eq!(model.insert(bolt("new"))?.to_string(), "#4");
    assert_eq!((model.validate().instances, model.validate().is_valid()), (1, true));
    Ok(())
}

#[test]
fn instances_that_need_each_other_are_reserved_and_removed_together() -> Result<(), Error> {
    let mut model = Model::new();
    let first = model.reserve::<Ring>()?;
    assert_eq!(errors(&model.validate()), ["missing-value"]);
    let second = model.insert(Ring { next: first })?;
    model.update(first, Ring { next: second })?;
    assert_eq!(data(&model), "#1=RING(#2);\n#2=RING(#1);\n");
    assert!(matches!(model.remove(first), Err(Error::InUse { .. })));
    model.remove_all([first, second])?;
    assert_eq!(model.ids::<Ring>().len(), 0);
    Ok(())
}

#[test]
fn a_complex_instance_is_built_from_its_entities() -> Result<(), Error> {
    let mut model = Model::new();
    let washer = Washer { name: "W".into(), bore: Distance(8.0) };
    let detail = Some(washer.bore.into());
    let bought = BoughtPart { name: "W".into(), mass: 0.0, detail, price: 0.5.into() };
    let id = model.insert_complex(Complex::new(washer.clone()).with(bought.clone()))?;
    assert_eq!(id.mass(&model)?, Some(2.0));

    let clash = Complex::new(washer.clone()).with(BoughtPart { name: "X".into(), ..bought });
    assert_eq!(message(model.insert_complex(clash)), "part.name is given two different values");
    assert_eq!(
        message(model.insert_complex(Complex::new(washer.clone()).also::<BoughtPart>())),
        "bought_part.price is given by none of the entities"
    );
    assert_eq!(
        message(model.insert_complex(Complex::new(washer.clone()).with(bolt("W")))),
        "part does not allow its subtypes bolt and washer together"
    );
    model.insert_complex(Complex::new(washer).also::<Part>())?;
    assert_eq!(
        data(&model),
        "#1=(BOUGHT_PART(0.5)PART('W',*,DISTANCE(8.0))WASHER());\n#2=WASHER('W',*,DISTANCE(8.0));\n"
    );
    Ok(())
}

#[test]
fn an_edit_that_is_refused_changes_nothing() {
    let before = "#1=WASHER('W',*,6.);\n";
    let mut model = read(before);
    let id = model.find::<Part>(1).unwrap();
    let part = model.get(id).unwrap();
    let renamed = Part { name: "X".into(), ..part.clone() };
    for (value, wanted) in [
        (
            Part { mass: 9.0, ..renamed.clone() },
            "washer.mass of #1 is derived, so it cannot be set",
        ),
        (
            Part { detail: None, ..renamed.clone() },
            "washer.bore of #1 needs distance, but has no value",
        ),
        (
            Part { detail: Some(Finish::Plain.into()), ..renamed.clone() },
            "washer.bore of #1 needs distance, but has a value of finish",
        ),
        (
            Part { detail: Some(Distance(f64::NAN).into()), ..renamed },
            "washer.bore of #1 needs a finite real, but has NaN",
        ),
    ] {
        assert_eq!(message(model.update(id, value)), wanted);
    }
    assert_eq!(message(model.insert(part)), "part is abstract: only its subtypes have instances");
    assert!(model.insert(Bolt { mass: f64::INFINITY, ..bolt("A") }).is_err());
    assert_eq!(data(&model), before);
}

#[test]
fn an_update_keeps_what_it_does_not_change() -> Result<(), Error> {
    let mut model = read("#1=(BOLT(8,.T.)BOUGHT_PART(5)PART('M8',0.,POSITIVE_DISTANCE(1.)));\n");
    let id = model.find::<Part>(1).unwrap();
    let part = model.get(id)?;
    model.update(id, Part { name: "M10".into(), mass: -0.0, ..part })?;
    assert_eq!(
        data(&model),
        "#1=(BOLT(8,.T.)BOUGHT_PART(5)PART('M10',-0.0,POSITIVE_DISTANCE(1.0)));\n"
    );
    Ok(())
}

#[test]
fn an_update_mends_a_value_that_does_not_fit() -> Result<(), Error> {
    let mut model = read("#1=BOLT(7,'x',$,#99,$);\n");
    model.update(model.find::<Bolt>(1).unwrap(), bolt("M6"))?;
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn a_new_instance_is_not_what_a_dangling_reference_names() -> Result<(), Error> {
    let mut model = read("#1=BIN(#2);\n");
    assert_eq!(model.insert(Bin::default())?.to_string(), "#3");
    Ok(())
}

#[test]
fn rules_are_strict_again_once_the_unreadable_instance_is_gone() -> Result<(), Error> {
    let mut model = read("#1=BIN($);\n#2=STOCK(,#1);\n");
    assert_eq!(errors(&model.validate()), ["syntax"]);
    model.remove_all(model.unreadable())?;
    assert_eq!(errors(&model.validate()), ["bin.holds"]);
    assert_eq!(model.unreadable(), []);
    Ok(())
}

#[test]
fn one_instance_is_validated_alone() -> Result<(), Error> {
    let mut model = Model::new();
    let sound = model.insert(bolt("A"))?;
    let first = model.insert(bolt("far too long"))?;
    let second = model.insert(Bolt { reach: Distance(0.0), ..bolt("far too long") })?;
    model.insert(stock(sound, -1))?;
    assert!(model.validate_instance(sound)?.is_valid());
    assert_eq!(errors(&model.validate_instance(first)?), ["code.is_short", "part.one_name"]);
    assert_eq!(
        errors(&model.validate_instance(second)?),
        ["code.is_short", "bolt.has_reach", "part.one_name"]
    );
    assert!(errors(&model.validate()).contains(&"nothing_owed.wr1"));
    Ok(())
}

#[test]
fn the_index_of_users_grows_with_the_model() -> Result<(), Error> {
    let mut model = Model::new();
    let hub = model.insert(Bin::default())?;
    assert_eq!(model.users(hub)?, []);
    let bins = (0..20_000).map(|_| model.insert(Bin { above: Some(hub) }));
    let bins = bins.collect::<Result<Vec<_>, _>>()?;
    assert_eq!(model.users(hub)?.len(), bins.len());
    bins.into_iter().try_for_each(|bin| model.remove(bin))?;
    model.remove(hub)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_edited_model_agrees_with_its_saved_file(
        edits in prop::collection::vec((0..5, 0..9usize, 0..9usize), 0..40),
    ) {
        let mut model = read("#1=BOLT('A',2.,$,3.,.T.);\n#5=STOCK(#1,$,1);#6=STOCK(#1,$,2);\n");
        for (kind, a, b) in edits {
            let part = model.ids::<Part>().nth(a % 3);
            match (kind, part, model.ids::<Stock>().nth(b % 4)) {
                (0, ..) => _ = model.insert(bolt(&format!("B{a}")))?,
                (1, Some(part), _) => _ = model.insert(stock(part, b as i64 - 1))?,
                (2, Some(part), Some(id)) => model.update(id, stock(part, 7))?,
                (3, _, Some(id)) => model.remove(id)?,
                (4, Some(part), _) => {
                    let is_free = part.stocks(&model)?.is_empty();
                    prop_assert_eq!(model.remove(part).is_ok(), is_free);
                }
                _ => {}
            }
        }
        let summary = |model: &Model| {
            let parts: Vec<_> = model.iter::<Part>().map(Result::unwrap).collect();
            let stocks: Vec<_> = parts.iter().map(|it| it.0.stocks(model).unwrap()).collect();
            let report = model.validate();
            let mut errors = errors(&report);
            errors.sort_unstable();
            format!("{parts:?} {stocks:?} {errors:?} {:?} {}", report.rules, report.instances)
        };
        prop_assert_eq!(summary(&model), summary(&read(&data(&model))));
    }
}
