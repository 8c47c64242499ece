use express_parser::{Decoded, Encoding, Sources, format};

/// The text and the warning, and the bytes once formatted.
fn read(bytes: &[u8], label: Option<&str>) -> (String, Option<String>, Option<Vec<u8>>) {
    let decoded = Decoded::new(bytes, label.map(|it| Encoding::for_label(it).unwrap()));
    let mut sources = Sources::default();
    let file = sources.add("s.exp", &decoded.text);
    let place =
        |it: express_parser::Diagnostic| format!("{}: {}", sources.text(it.span), it.message);
    let encoded = decoded.encode(&format(&sources, file).unwrap());
    (decoded.text.clone(), decoded.warning(file).map(place), encoded)
}

/// A formatted schema with `version` for its string and `remark` at the end of a line.
fn schema(version: &[u8], remark: &[u8]) -> Vec<u8> {
    [b"-- head\r\nSCHEMA s '", version, b"'; -- ", remark, b"\r\n\r\nEND_SCHEMA;\r\n"].concat()
}

#[test]
fn a_named_code_page_is_read_in_silence_and_any_other_is_a_guess() {
    for (label, word, text) in [
        ("windows-1251", &b"\xe3\xe0\xe9\xea\xe0"[..], "гайка"),
        ("ibm866", b"\xa3\xa0\xa9\xaa\xa0", "гайка"),
        ("gbk", b"\xc2\xdd\xcb\xa8\xb6\xa4", "螺栓钉"),
        ("shift_jis", b"\x95\x5c", "表"),
    ] {
        let bytes = schema(word, word);
        let (named, warning, encoded) = read(&bytes, Some(label));
        assert!(named.contains(text) && warning.is_none(), "{named} {warning:?}");
        assert_eq!(encoded.as_ref(), Some(&bytes));
        let (_, warning, encoded) = read(&bytes, None);
        assert!(warning.unwrap().contains("--encoding"));
        assert_eq!(encoded, Some(bytes));
    }
}

#[test]
fn a_stray_byte_does_not_spoil_utf8() {
    let bytes = schema("гайка".as_bytes(), b"\xa9 1999");
    for label in [None, Some("utf-8"), Some("windows-1251")] {
        let (text, warning, encoded) = read(&bytes, label);
        assert!(text.contains("'гайка'; -- © 1999"), "{text}");
        assert!(warning.unwrap().starts_with("©: this file is read as UTF-8"));
        assert_eq!(encoded.as_ref(), Some(&bytes));
    }
}

#[test]
fn unicode_ignores_the_code_page_and_keeps_its_form() {
    let plain = String::from_utf8(schema("é".as_bytes(), b"x")).unwrap();
    let marked = format!("\u{feff}{plain}");
    let wide =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let forms: [Vec<u8>; 4] = [
        wide(&marked, u16::to_le_bytes),
        wide(&plain, u16::to_be_bytes),
        marked.into(),
        plain.into(),
    ];
    for bytes in forms {
        let (text, warning, encoded) = read(&bytes, Some("gbk"));
        assert!(text.contains("'é'") && warning.is_none());
        assert_eq!(encoded, Some(bytes));
    }
}

#[test]
fn bytes_that_the_code_page_lacks_warn_and_are_never_written_back() {
    let (_, warning, encoded) = read(&schema(b"\xff", b"x"), Some("shift_jis"));
    assert!(warning.unwrap().contains("bytes that are not Shift_JIS"));
    assert_eq!(encoded, None);
}
