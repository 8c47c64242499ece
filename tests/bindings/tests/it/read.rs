use super::*;

const PARTS: &str = "#1=BOLT('M6',2.,$,30.,.ZINC_PLATED.);
#2=WASHER('W6',*,DISTANCE(6.));
#3=(BOLT(8.,.T.)BOUGHT_PART(5)PART('M8',3,#1));
#4=STOCK(#1,$,10);
";

#[test]
fn iteration_covers_subtypes_and_complex_instances() {
    let model = read(PARTS);
    let names: Vec<_> = model.iter::<Part>().map(|it| it.unwrap().1.name).collect();
    assert_eq!(names, ["M6", "W6", "M8"]);
    assert_eq!(model.ids::<Bolt>().map(|id| id.to_string()).collect::<Vec<_>>(), ["#1", "#3"]);
}

#[test]
fn references_are_followed_and_cast() {
    let model = read(PARTS);
    let part = model.get(model.find::<Stock>(4).unwrap()).unwrap().part;
    let id = model.downcast::<Bolt>(part).unwrap();
    assert_eq!(model.get(id).unwrap(), bolt("M6"));
    assert_eq!(id.upcast::<Part>(), part);
    assert_eq!(model.downcast::<Washer>(part), None);
    assert_eq!((model.find::<Bolt>(4), model.find::<Bolt>(99)), (None, None));
}

#[test]
fn a_complex_instance_reads_as_each_of_its_entities() {
    let model = read(PARTS);
    let id = model.find::<Bolt>(3).unwrap();
    let as_bolt = model.get(id).unwrap();
    assert_eq!((as_bolt.mass, *as_bolt.surface), (3.0, Finish::T));
    assert_eq!(as_bolt.detail, Some(Fact::Bolt(model.find(1).unwrap())));
    let bought = model.get(model.downcast::<BoughtPart>(id).unwrap()).unwrap();
    assert_eq!((bought.name.as_str(), bought.price), ("M8", Number::Integer(5)));
    assert_eq!(model.entity_name(id).unwrap(), "bolt+bought_part");
}

#[test]
fn a_supertype_sees_what_a_subtype_narrows_renames_and_derives() {
    for bore in ["DISTANCE(6.)", "6.", "POSITIVE_DISTANCE(6.)"] {
        let model = read(&format!("#1=WASHER('W',*,{bore});\n"));
        let id = model.find::<Washer>(1).unwrap();
        assert_eq!(model.get(id).unwrap(), Washer { name: "W".into(), bore: Distance(6.0) });
        let part = model.get(id.upcast::<Part>()).unwrap();
        assert_eq!((part.mass, part.detail), (1.5, Some(Distance(6.0).into())));
    }
}

#[test]
fn a_value_that_does_not_fit_is_an_error_that_says_where() {
    for (values, wanted) in [
        ("$,2.,$,1.,.T.", "bolt.name of #1 needs code, but has no value"),
        ("'a','b',$,1.,.T.", "part.mass of #1 needs a REAL, but has the string \"b\""),
        ("'a',*,$,1.,.T.", "part.mass of #1 is not derived, but has `*`"),
        ("'a',2.,'c',1.,.T.", "part.detail of #1 needs fact, but has the string \"c\""),
        ("'a',2.,#2,1.,.T.", "part.detail of #1 needs fact, but has #2 (bin)"),
        ("'a',2.,#9,1.,.T.", "part.detail of #1 refers to #9, which is not in the file"),
        ("'a',2.,BIN(1),1.,.T.", "part.detail of #1 has `BIN(..)`, which is no defined type"),
        ("'a',2.,SPAN((1.,$)),1.,.T.", "part.detail of #1 needs distance, but has no value"),
        (
            "'a',2.,$,DISTANCE(1.),.T.",
            "bolt.reach of #1 needs distance, but has a value of distance",
        ),
        ("'a',2.,$,1.,.F.", "bolt.surface of #1 needs coating, but has FALSE"),
        ("'a',2.,$,1.,.GOLD.", "bolt.surface of #1 has `.GOLD.`, which is no item"),
    ] {
        let model = read(&format!("#1=BOLT({values});\n#2=BIN($);\n"));
        assert_eq!(message(model.get(model.find::<Bolt>(1).unwrap())), wanted);
    }
}

#[test]
fn an_unreadable_instance_is_met_and_spoils_no_other() {
    let model = read("#1=BOLT('M6');\n#2=STOCK(#1,$,1);\n#3=BOLT(,);\n#4=GADGET();\n");
    let found: Vec<_> = model.iter::<Part>().map(message).collect();
    assert_eq!(
        found,
        [
            "#1 could not be read: bolt takes 5 values (name, mass, detail, reach, surface), but has 1",
            "#3 could not be read: expected a value, found `,`",
        ]
    );
    assert_eq!(model.get(model.find::<Stock>(2).unwrap()).unwrap().part.to_string(), "#1");
    assert_eq!(format!("{:?}", model.unreadable()), "[#1, #3, #4]");
}

#[test]
fn an_id_of_another_model_is_refused() {
    let (one, mut other) = (read(PARTS), read(PARTS));
    let id = one.find::<Bolt>(1).unwrap();
    assert!(matches!(other.get(id), Err(Error::ForeignId(_))));
    assert!(matches!(id.on_hand(&other), Err(Error::ForeignId(_))));
    assert!(matches!(other.remove(id), Err(Error::ForeignId(_))));
    assert_eq!(other.downcast::<Bolt>(id), None);
    assert_eq!(
        message(other.insert(stock(id, 1))),
        "stock.part cannot refer there: #1 belongs to another model"
    );
    assert_eq!(
        message(functions::is_heavier(&other, id, 1.0)),
        "is_heavier cannot take an argument: #1 belongs to another model"
    );
}

#[test]
fn what_is_no_part_21_file_is_refused() {
    assert!(message(Model::from_bytes("%PDF-1.4")).contains("PDF"));
    assert!(message(Model::open("no/such.p21")).starts_with("\"no/such.p21\": "));
}

#[test]
fn threads_share_a_model() {
    let model = read(PARTS);
    let id = model.find::<Bolt>(1).unwrap();
    let found = std::thread::scope(|scope| scope.spawn(|| id.on_hand(&model)).join());
    assert_eq!(found.unwrap().unwrap(), Some(10));
}
