use bindings_tests::awkward::*;

use super::data;

#[test]
fn keywords_and_the_prelude_keep_their_meaning() -> Result<(), Error> {
    let mut model = Model::new();
    let value = Option_ { fn_: None, super_: Some_(1), self_: "a".into(), a_b: 2, a_b_2: 3 };
    let id: Id<Option_> = model.insert(value)?;
    assert_eq!((id.upcast_(&model)?, id.clone_(&model)?), (Some(2), Some(3)));
    assert_eq!(functions::match_(&model, 1, 1, 1, 1, 1, 1, 1, 1)?, Some(8));
    assert_eq!((id.new(&model)?, id.to_string(&model)?), (None, Some(Err_(Logical::Unknown))));
    assert_eq!(functions::match_2(&model, 5)?, Some(5));
    model.insert(Vec_ {})?;
    model.insert(types_2::Vec2 { elsewhere: 1 })?;
    model.insert(Model_ {})?;
    model.insert(Self_ {})?;
    let wanted = "#1=OPTION($,1,'a',2,3);\n#2=VEC();\n#3=OTHER_VEC(1);\n#4=MODEL();\n#5=SELF_();\n";
    assert_eq!(data(&model), wanted);
    Ok(())
}

#[test]
fn a_name_that_collides_is_numbered_and_moves_no_other() -> Result<(), Error> {
    let mut model = Model::new();
    model.insert(Point2d {})?;
    model.insert(Point2d2 {})?;
    model.insert(Point2d3 {})?;
    assert_eq!(data(&model), "#1=POINT2D();\n#2=POINT2D2();\n#3=POINT_2D();\n");
    assert_eq!([None_::A1, None_::A13, None_::A12].map(None_::as_str), ["a_1", "a1", "a12"]);
    Ok(())
}

#[test]
fn attributes_of_one_name_are_called_after_their_entities() -> Result<(), Error> {
    let mut model = Model::new();
    let id = model.insert(Both { left_name: "a".into(), right_name: 2, left_name_2: 3.0 })?;
    assert_eq!(model.get(id.upcast::<Left>())?.name, "a");
    model.update(id.upcast(), Right { name: 5 })?;
    assert_eq!(data(&model), "#1=BOTH('a',5,3.0);\n");
    Ok(())
}

#[test]
fn recursive_and_extended_types_come_back() -> Result<(), Error> {
    let mut model = Model::new();
    let value = Nested {
        tree: Tree(vec![Tree(vec![]), Tree(vec![Tree(vec![])])]),
        ping: Pings(vec![Some_(1).into(), Pings(vec![]).into()]).into(),
        colour: Colour::Green,
    };
    let id = model.insert(value.clone())?;
    assert_eq!(data(&model), "#1=NESTED(((),(())),PINGS((SOME(1),PINGS(()))),.GREEN.);\n");
    assert_eq!(model.get(id)?, value);
    assert_eq!(NothingYet::ALL, []);

    let nested = |depth| (1..depth).fold(Tree(vec![]), |inner, _| Tree(vec![inner]));
    assert!(model.insert(Nested { tree: nested(65), ..value.clone() }).is_err());
    let deep = Nested { tree: nested(64), ..value };
    model.update(id, deep.clone())?;
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    let again = Model::from_bytes(bytes)?;
    assert_eq!(again.get(again.find::<Nested>(1).unwrap())?, deep);
    Ok(())
}

#[test]
fn a_generic_attribute_is_read_and_written_through_its_supertype() -> Result<(), Error> {
    let mut model = Model::new();
    let anyone = model.insert(Vec_ {})?;
    let id = model.insert(Counter { anything: 4, anyone, several: vec![Some_(1)] })?;
    let holder = model.get(id.upcast::<Holder>())?;
    assert_eq!((&holder.anything, holder.anyone), (&Generic::Integer(4), Some(anyone.into())));
    assert_eq!(holder.several, [Generic::of(&Some_(1))]);
    assert!(
        model.update(id.upcast(), Holder { anything: Generic::of("x"), ..holder.clone() }).is_err()
    );
    model.update(id.upcast(), Holder { anything: Generic::of(&5), ..holder })?;
    assert_eq!(model.get(id)?.anything, 5);
    assert!(model.validate().is_valid());
    Ok(())
}
