use super::*;

#[test]
fn every_kind_of_value_is_written_and_read_back() -> Result<(), Error> {
    let mut model = Model::new();
    let id = model.insert(bolt("M6"))?;
    let facts =
        [id.into(), Label::from("x").into(), Finish::T.into(), Span(vec![1.0.into(); 2]).into()];
    let sample = Sample {
        text: "it's \\ é😀\n".to_owned(),
        reals: vec![1.0, -0.0, 1e300, 2.5e-9],
        whole: i64::MIN,
        bits: Binary(vec![true, false, true]),
        flag: false,
        maybe: Logical::Unknown,
        grid: vec![vec![None, Some(1)]],
        remarks: facts.map(Remark).to_vec(),
    };
    model.insert(sample.clone())?;
    assert_eq!(
        data(&model),
        concat!(
            "#1=BOLT('M6',2.0,$,30.0,.ZINC_PLATED.);\n",
            r"#2=SAMPLE('it''s \\ \X2\00E9\X0\\X4\0001F600\X0\\X2\000A\X0\',",
            "(1.0,-0.0,1.E300,2.5E-9),-9223372036854775808,\"15\",.F.,.U.,(($,1)),",
            "(#1,LABEL('x'),FINISH(.T.),SPAN((1.0,1.0))));\n"
        )
    );
    let folder = tempfile::tempdir().unwrap();
    model.save(folder.path().join("sample.p21"))?;
    let again = Model::open(folder.path().join("sample.p21"))?;
    let found = again.get(again.find::<Sample>(2).unwrap())?;
    assert_eq!(format!("{found:?}"), format!("{sample:?}"));
    assert_eq!(again.validate().findings, []);
    Ok(())
}

#[test]
fn the_header_is_read_and_changed() -> Result<(), Error> {
    let mut model = Model::new();
    let mut header = model.header();
    assert_eq!(header.schemas, ["WORKSHOP"]);
    header.author = vec!["Zoë".to_owned()];
    model.set_header(header.clone())?;
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    assert_eq!(Model::from_bytes(bytes)?.header(), header);
    Ok(())
}
