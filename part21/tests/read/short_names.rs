//! Tables of short names.

use express_part21::ShortNames;

use super::{read, summary, text};

#[test]
fn entities_and_typed_values_are_expanded_but_not_items_or_the_schemas_own_names() {
    let table = ShortNames::parse(b"LIST_TYPE,LT\nLENGTH,LN\nPART_KIND,PART").unwrap();
    let mut file = read(text("#1=LT(LN(1),.LT.);#2=(LT()PART());#3=LIST_TYPE(1,2);"));
    assert!(file.expand_names(&table, &|name| name == "PART"));
    let wanted = "#1=LIST_TYPE(LENGTH(1),.LT.) #2=LIST_TYPE+PART() #3=LIST_TYPE(1,2)";
    assert_eq!(summary(&file), wanted);
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let plain = ShortNames::parse(b"A_B,AB\nC_D,CD\n").unwrap();
    assert_eq!(plain.to_string(), "A_B,AB\nC_D,CD\n");
    let utf16 = "\u{FEFF}A_B\tAB\r\nC_D\tCD".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        "\u{FEFF}# note\r\n\r\na_b , ab\r\nC_D,CD # more\r\nC_D,CD",
        "sep=;\rLong name;Short name\r\"A_B\";\"AB\";\r;;\rC_D;CD;",
    ];
    for bytes in forms.map(Vec::from).into_iter().chain([utf16]) {
        assert_eq!(ShortNames::parse(&bytes).unwrap(), plain);
    }
}

#[test]
fn a_faulty_line_is_named() {
    for (line, wanted) in [
        ("C_D", r#"line 2: expected `LONG,SHORT`, found "C_D""#),
        ("C_D,CD,E", r#"line 2: expected `LONG,SHORT`, found "C_D,CD,E""#),
        ("C D,CD", r#"line 2: "C D" is not a name in EXPRESS"#),
        ("CD,C_D", "line 2: C_D is longer than CD; the long name comes first"),
        ("C_D,AB", "line 2: AB stands for A_B already"),
    ] {
        let error = ShortNames::parse(format!("A_B,AB\n{line}").as_bytes()).unwrap_err();
        assert_eq!(error.to_string(), wanted);
    }
}
