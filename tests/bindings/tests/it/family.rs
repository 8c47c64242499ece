//! Methods that are inherited, and procedures. No glob is imported, so no trait is in scope.

use bindings_tests::family::{
    Animal, Bird, Desk, Dog, DogOwner, E, Error, Id, Model, Owner, Table, Value, functions, kin,
};

#[test]
fn a_subtype_has_each_method_with_its_own_answer() -> Result<(), Error> {
    let mut model = Model::new();
    let (dog, bird, desk) = (model.insert(Dog {})?, model.insert(Bird {})?, model.insert(Desk {})?);
    let owner = model.insert(DogOwner { pet: dog.upcast() })?;
    assert_eq!(dog.owned_by(&model)?, [owner.upcast::<Owner>()]);
    assert_eq!(Id::<Bird>::owned_by(bird, &model)?, []);
    assert_eq!((dog.legs(&model)?, bird.legs(&model)?), (Some(4), Some(2)));
    assert_eq!(bird.upcast::<Animal>().legs(&model)?, Some(2));
    assert_eq!(
        (desk.legs(&model)?, desk.upcast::<Table>().legs(&model)?),
        (Some(E(3)), Some(E(3)))
    );
    assert_eq!(
        (dog.sound(&model)?, bird.song(&model)?),
        (Some("any".into()), Some("tweet".into()))
    );
    assert_eq!(model.get(owner.upcast::<Value>())?, Value {});
    Ok(())
}

#[test]
fn a_procedure_gives_what_it_leaves_in_its_var_parameters() -> Result<(), Error> {
    let model = Model::new();
    assert_eq!(functions::divide(&model, 17, 5, 0)?, (Some(2), Some(3)));
    assert_eq!(functions::divide(&model, 17, 0, 0)?, (None, None));
    let words = functions::lengthen(&model, &["a".to_owned()], "b")?;
    assert_eq!(words.unwrap(), ["a", "b"]);
    functions::idle(&model)
}

#[test]
fn a_schemas_module_has_the_types_that_it_uses() {
    let top: bindings_tests::family::roots::Context = kin::Context::default();
    assert_eq!(top.above, None);
}
