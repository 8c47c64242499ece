//! Raw bytes in strings.

use express_part21::{Encoding, Exchange, NewValue};

use super::{messages, summary, text};

fn read(data: &[u8], label: &str) -> Exchange {
    let frame = text("~");
    let (before, after) = frame.split_once('~').unwrap();
    Exchange::read_as([before.as_bytes(), data, after.as_bytes()].concat(), 1, label.parse().ok())
}

#[test]
fn a_named_encoding_is_used() {
    for (label, data, wanted) in [
        ("cp1251", &b"#1=A('\xE3\xE0\xE9\xEA\xE0');"[..], "#1=A('гайка')"),
        ("GBK", b"#1=A('\xC2\xDD\xC4\xB8','\x81\\');", "#1=A('螺母','乗')"),
        ("gb18030", b"#1=A('\x94\x39\xFC\x36');", "#1=A('😀')"),
        ("big5", b"#1=A('\xB3\\\\\\');", r"#1=A('許\')"),
        ("shift_jis", b"#1=A('\x95\\S\\X\\41','\xB1\\\\\x83\\');", r"#1=A('表SA','ｱ\ソ')"),
        ("iso-2022-jp", b"#1=A('\x1B$B$'\x1B(B');", "#1=A('ぇ')"),
    ] {
        let file = read(data, label);
        assert_eq!(summary(&file).replace(" Encoding", ""), wanted);
        assert!(!messages(&file).concat().contains("--encoding"), "{label}");
    }
    assert!(messages(&read(b"#1=A('\xFF');", "shift_jis"))[0].contains("Shift_JIS lacks"));
    assert!("klingon".parse::<Encoding>().unwrap_err().to_string().contains("windows-1251"));
}

#[test]
fn a_guess_warns_once_and_names_the_option() {
    let file = read(b"#1=A('\xE9');#2=A('\xE4','\xF6');", "");
    assert_eq!(summary(&file), "#1=A('é') #2=A('ä','ö') Encoding");
    assert!(messages(&file)[0].contains("`--encoding` (the first of 3"));
}

#[test]
fn a_stray_byte_does_not_spoil_utf8() {
    let data = ["#1=A('гайка".as_bytes(), b"\xB0');/*\xFF*/", "#2=A('винт');".as_bytes()].concat();
    for label in ["", "utf-8", "gbk"] {
        let file = read(&data, label);
        assert!(summary(&file).starts_with("#1=A('гайка°') #2=A('винт')"), "{label}");
        assert_eq!(messages(&file).concat().matches("--encoding").count(), 1);
    }
}

#[test]
fn columns_and_excerpts_are_in_the_encoding() {
    let file = read(b"#1=A('\xC2\xDD\xC4\xB8\x81\\',7);", "gbk");
    let record = &file.records()[0];
    assert_eq!(file.cursor().position(file.locate(record, &[1]).start).column, 12);
    assert_eq!(file.decode(&file.source()[record.range()]), "#1=A('螺母乗',7);");
}

#[test]
fn an_edit_keeps_the_bytes_of_the_other_strings() {
    let text = |it: &str| NewValue::Text(it.to_owned());
    for (label, kept) in [("", "ã"), ("cp1251", "г")] {
        let mut file = read(b"#1=A(1,'\xE0', /* ' */ 'C:\\x',('\xE3','\xE4'),'\\S\\a');", label);
        file.update(0, &[(0, NewValue::Integer(2))]).unwrap();
        file.update(0, &[(3, NewValue::List(vec![text("é"), text(kept)]))]).unwrap();
        let mut written = Vec::new();
        file.write(&mut written).unwrap();
        let line = written.split(|&byte| byte == b'\n').nth(7).unwrap();
        assert_eq!(line, b"#1=A(2,'\xE0','C:\\x',('\\X2\\00E9\\X0\\','\xE3'),'\\S\\a');");
        assert_eq!(file.problems().len(), 2);
    }
}
