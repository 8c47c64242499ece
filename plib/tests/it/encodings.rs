//! The same XML reads alike in each encoding.

use plib::ontoml::is_ontoml;

use super::*;

fn declared(encoding: &str) -> String {
    changed(&changed(DRAFT, "UTF-8", encoding), ">tube<", ">труба<")
}

#[test]
fn each_encoding_gives_the_same_names() {
    let marked = |encoding: &str| format!("\u{FEFF}{}", declared(encoding));
    let files: [Vec<u8>; 7] = [
        marked("UTF-8").into(),
        declared("UTF-8").replace('\n', "\r\n").into(),
        marked("UTF-16").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        declared("UTF-16BE").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked("UTF-32").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        encoding_rs::WINDOWS_1251.encode(&declared("windows-1251")).0.into(),
        encoding_rs::SHIFT_JIS.encode(&declared("Shift_JIS")).0.into(),
    ];
    for bytes in files {
        assert_sound(&*bytes);
        assert_eq!(open(bytes).listing(None).classes()[1].name, "труба");
    }
}

#[test]
fn an_encoding_is_never_guessed() {
    let bytes = encoding_rs::WINDOWS_1251.encode(&declared("UTF-8")).0.into_owned();
    assert_finds(&*bytes, "49:32 syntax 0060-000000017#TUBE#001: the file is not in UTF-8");
    assert_finds(declared("no-such"), "`no-such`, which is unknown");
    let mut options = ReadOptions::default();
    options.encoding = "windows-1251".parse().ok();
    assert_eq!(File::read(bytes, &options).unwrap().listing(None).classes()[1].name, "труба");
}

#[test]
fn other_files_are_not_taken_for_ontoml() {
    let schema = r#"<xs:schema xmlns="urn:iso:std:iso:is:13584:-32:ed-1:tech:xml-schema:ontoml"/>"#;
    for text in ["", CATALOGUE, schema, "<ontomlish/>", "see <ontoml>"] {
        assert!(!is_ontoml(text.as_bytes()), "{text}");
    }
}
