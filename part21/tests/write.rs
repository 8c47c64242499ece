//! Editing and writing.

use std::fs;

use express_part21::ProblemKind::{DuplicateId, Encoding, Syntax};
use express_part21::{Exchange, NewValue, Parameter};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HEAD: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('a','',(''),(''),'','','');
FILE_SCHEMA(('S'));
ENDSEC;
";

fn read(sections: &str) -> Exchange {
    Exchange::read(format!("{HEAD}{sections}").into_bytes(), 1)
}

fn written(file: &Exchange) -> String {
    let mut bytes = Vec::new();
    file.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn value(file: &Exchange, cell: u32) -> NewValue {
    match file.parameter(cell) {
        Parameter::Unset => NewValue::Unset,
        Parameter::Integer(it) => NewValue::Integer(it),
        Parameter::Real(it) => NewValue::Real(it),
        Parameter::Text(it) => NewValue::Text(file.text(it).to_owned()),
        Parameter::Binary(it) => {
            NewValue::Binary(file.text(it).bytes().map(|b| b == b'1').collect())
        }
        Parameter::List(it) => {
            NewValue::List(file.elements(it).map(|it| value(file, it)).collect())
        }
        Parameter::Typed(name, it) => {
            NewValue::Typed(file.name(name).into(), value(file, it).into())
        }
        other => panic!("{other:?} was not written"),
    }
}

#[test]
fn only_what_is_edited_changes() {
    let mut file = read(
        "DATA('one',('S'));\n#7 = A( 1. ); /* kept */\n#8=A(2.);\n#9=B(,'x);\nstray #40\nENDSEC;\n\
         DATA;\n#10=(A(3.)B(#7,#20));\nENDSEC;\nEND-ISO-10303-21;\n",
    );
    file.remove(1);
    file.update(3, &[(0, NewValue::Derived)]).unwrap();
    file.insert(&[("c", vec![NewValue::Reference(0)])]).unwrap();
    let gone = file.insert(&[("c", vec![])]).unwrap();
    file.remove(gone);
    assert_eq!(
        written(&file).strip_prefix(HEAD).unwrap(),
        "DATA('one',('S'));\n#7 = A( 1. ); /* kept */\n#9=B(,'x);\nstray #40\nENDSEC;\n\
         DATA;\n#10=(A(*)B(#7,#20));\n#41=C(#7);\nENDSEC;\nEND-ISO-10303-21;\n"
    );
}

#[test]
fn a_file_that_is_cut_short_stays_so_and_loses_no_new_instance() {
    for end in ["#1=A('open", "#1=A(1); /* open", "#1=A(1);"] {
        let mut file = read(&format!("DATA;\n{end}"));
        file.insert(&[("B", vec![NewValue::Text(String::new())])]).unwrap();
        let again = Exchange::read(written(&file).into_bytes(), 1);
        assert!(again.is_cut_short(), "{end}");
        assert_eq!(value(&again, again.records()[0].first_cell()), NewValue::Text(String::new()));
        assert_eq!(again.records().len(), 2);
    }
}

#[test]
fn respelling_mends_spelling_and_keeps_damage() {
    let mut file = read("DATA;\n#1 = a('é', 1e3);\n#1=B(2);\n#2=C(;\nENDSEC;\nEND-ISO-10303-21;");
    file.respell();
    assert!(written(&file).contains("\n#1=A('\\X2\\00E9\\X0\\',1000.0);\n#1=B(2);\n#2=C(;\n"));
    assert_eq!(file.problems().len(), 2);
}

#[test]
fn an_edited_instance_loses_its_scope_and_nothing_else() {
    let mut file = read("DATA;#1=&SCOPE #2=B(); ENDSCOPE /#2/ A(1);ENDSEC;");
    file.update(1, &[(0, NewValue::Integer(2))]).unwrap();
    assert!(written(&file).contains("DATA; #2=B(); #1=A(2);ENDSEC;"), "{}", written(&file));
}

#[test]
fn an_edit_ends_only_the_problems_that_it_mends() {
    let mut file = read("DATA;\n#0=A('é');\n#1=A();#1=B();\nENDSEC;\nEND-ISO-10303-21;");
    let kinds = |file: &Exchange| file.problems().iter().map(|it| it.kind).collect::<Vec<_>>();
    assert_eq!(kinds(&file), [Syntax, Encoding, DuplicateId]);
    file.update(0, &[(0, NewValue::Unset)]).unwrap();
    file.remove(1);
    assert_eq!(kinds(&file), [Syntax, DuplicateId]);
    file.remove(0);
    file.remove(2);
    assert_eq!(kinds(&file), []);
}

#[test]
fn new_lines_end_as_the_old_ones_do() {
    let text = format!("{HEAD}DATA;\nENDSEC;\nEND-ISO-10303-21;").replace('\n', "\r\n");
    let mut file = Exchange::read(text.into_bytes(), 1);
    file.insert(&[("A", vec![])]).unwrap();
    assert!(written(&file).contains("DATA;\r\n#1=A();\r\nENDSEC;"));
}

#[test]
fn what_part_21_cannot_say_is_refused() {
    let mut file = Exchange::blank("S");
    let before = written(&file);
    let deep = (0..65).fold(NewValue::Unset, |inner, _| NewValue::List(vec![inner]));
    for bad in
        [NewValue::Real(f64::NAN), NewValue::Item("a.b".into()), NewValue::Reference(9), deep]
    {
        assert!(file.insert(&[("A", vec![bad])]).is_err());
    }
    assert!(file.insert(&[("A();#2=B", vec![])]).is_err());
    assert_eq!(written(&file), before);
    assert!(read("END-ISO-10303-21;").insert(&[("A", vec![])]).is_err());
    assert!(read("DATA;#18446744073709551615=A();").insert(&[("A", vec![])]).is_err());
}

#[test]
fn saving_replaces_a_file_whole_or_not_at_all() {
    let (folder, file) = (tempfile::tempdir().unwrap(), Exchange::blank("S"));
    let path = folder.path().join("a.p21");
    fs::write(&path, "old").unwrap();
    file.save(&path).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), written(&file));

    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(Exchange::blank("T").save(&path).is_err());
    assert!(file.save(folder.path()).is_err());
    assert!(file.save(folder.path().join("missing/a.p21")).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), written(&file));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("a.p21"), folder.path().join("link"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    Exchange::blank("S").save(&link).unwrap();
    assert!(link.is_symlink() && fs::read(&path).unwrap().starts_with(b"ISO"));
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
}

fn any_value() -> impl Strategy<Value = NewValue> {
    let pieces =
        ["'", "\\", "\\S\\", "\\X2\\", "\\X0\\", "\\PA\\", "\n", "\0", "é", "😀", "a", "/*"];
    let tricky = prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..8);
    let real = any::<u64>().prop_map(f64::from_bits).prop_filter("finite", |it| it.is_finite());
    let leaf = prop_oneof![
        Just(NewValue::Unset),
        any::<i64>().prop_map(NewValue::Integer),
        real.prop_map(NewValue::Real),
        (-1e6..1e6).prop_map(NewValue::Real),
        any::<Vec<char>>().prop_map(|it| NewValue::Text(it.into_iter().collect())),
        tricky.prop_map(|it| NewValue::Text(it.concat())),
        any::<Vec<bool>>().prop_map(NewValue::Binary),
    ];
    leaf.prop_recursive(3, 24, 6, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..6).prop_map(NewValue::List),
            inner.prop_map(|it| NewValue::Typed("T".to_owned(), it.into())),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_value_reads_back_as_it_was(wanted in any_value()) {
        let mut file = Exchange::blank("S");
        file.insert(&[("A", vec![wanted.clone()])])?;
        let again = Exchange::read(written(&file).into_bytes(), 1);
        prop_assert_eq!(again.problems(), []);
        // `Debug` tells any two reals apart, which `==` does not.
        let found = value(&again, again.records()[0].first_cell());
        prop_assert_eq!(format!("{found:?}"), format!("{wanted:?}"));
    }
}
