//! Reading: values, sections, files as people save them, and recovery.

mod causes;
mod code_pages;
mod edition_3;
mod line_breaks;
mod short_names;

use express_part21::{Exchange, LineCursor, MAX_NESTING, Parameter, ProblemKind, ShapeKind};

const HEAD: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
    FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('S { 1 0 }'));\nENDSEC;\n";

fn text(data: &str) -> String {
    format!("{HEAD}DATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n")
}

fn read(text: impl Into<Vec<u8>>) -> Exchange {
    Exchange::read(text.into(), 2)
}

fn show(file: &Exchange, cell: u32) -> String {
    match file.parameter(cell) {
        Parameter::Text(text) => format!("'{}'", file.text(text)),
        Parameter::Binary(text) | Parameter::Outside(text) => format!("%{}", file.text(text)),
        Parameter::Item(name) => format!(".{}.", file.name(name)),
        Parameter::Reference(index) => format!("#{}", file.records()[index as usize].id()),
        Parameter::List(list) => show_all(file, file.elements(list)),
        Parameter::Typed(name, inner) => format!("{}({})", file.name(name), show(file, inner)),
        Parameter::Integer(value) => value.to_string(),
        Parameter::Real(value) => format!("{value:?}"),
        other => format!("{other:?}"),
    }
}

fn show_all(file: &Exchange, cells: std::ops::Range<u32>) -> String {
    format!("({})", cells.map(|cell| show(file, cell)).collect::<Vec<_>>().join(","))
}

/// Each instance, then the kind of each problem.
fn summary(file: &Exchange) -> String {
    let instances = file.records().iter().map(|record| {
        let shape = &file.shapes()[record.shape()];
        let names: Vec<_> = shape.parts.iter().map(|part| file.name(part.0)).collect();
        match shape.kind {
            ShapeKind::Simple | ShapeKind::Complex => {
                format!(
                    "#{}={}{}",
                    record.id(),
                    names.join("+"),
                    show_all(file, file.parameters(record))
                )
            }
            kind => format!("#{}={kind:?}", record.id()),
        }
    });
    let problems = file.problems().iter().map(|problem| format!("{:?}", problem.kind));
    instances.chain(problems).collect::<Vec<_>>().join(" ")
}

fn messages(file: &Exchange) -> Vec<&str> {
    file.problems().iter().map(|problem| problem.message.as_str()).collect()
}

#[track_caller]
fn assert_cases(cases: &[(&str, &str)]) {
    for (data, expected) in cases {
        assert_eq!(summary(&read(text(data))), *expected, "in {data}");
    }
}

#[test]
fn values() {
    assert_cases(&[
        (
            "#1=A($,*,-3,+2.5,1.E2,.X.,#2,#9);#2=B();",
            "#1=A(Unset,Derived,-3,2.5,100.0,.X.,#2,Dangling(9)) #2=B()",
        ),
        ("#1 /*;*/ = A /**/ ( ( ) , T ( ( 1 ) ) ) ;", "#1=A((),T((1)))"),
        (r#"#1=(A("0")B("23B",2));"#, "#1=A+B(%,%111011,2)"),
        (
            "#1=A(-9223372036854775808,0.1234567890123456789012);",
            "#1=A(-9223372036854775808,0.12345678901234568)",
        ),
        (
            "#18446744073709551615=A(#9000000000000);#9000000000000=A(#18446744073709551615);",
            "#18446744073709551615=A(#9000000000000) #9000000000000=A(#18446744073709551615)",
        ),
        ("#1=LONG_\nNAME(12\n34);", "#1=LONG_NAME(1234)"),
        ("#1=a(.x.,t(1e3));", "#1=A(.X.,T(1000.0)) Encoding Encoding"),
    ]);
    assert_eq!(read(text("")).schema_names(), ["S"]);
}

#[test]
fn strings() {
    assert_cases(&[
        (r"#1=A('it''s','a\\b','\S\'','\PE\\S\P','\X\E9');", r"#1=A('it's','a\b','§','а','é')"),
        (r"#1=A('\X2\00E9D83DDE00\X0\\X4\0001F600\X0\\\');", r"#1=A('é😀😀\')"),
        (r"#1=A('\X2\00E9\X0\\S\'');", "#1=A('é§')"),
        ("#1=A('one\r\n two; #2=B();');", "#1=A('one two; #2=B();')"),
        (r"#1=A('C:\temp\X2\');", r"#1=A('C:\temp\X2\') Encoding"),
        (r"#1=A('one\N\two\F\');", "#1=A('onetwo')"),
        ("#1=A('é');", "#1=A('é') Encoding"),
        (r"#1=A('\X2\00E\X0\');#2=A('\X2\D800\X0\');", "#1=Damaged #2=Damaged Syntax Syntax"),
    ]);
    assert_eq!(summary(&read(text("#1=A('é');").replace("2;1", "4;1"))), "#1=A('é')");
}

#[test]
fn files_as_people_save_them() {
    let clean = text("#1=A('é');");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{clean}").encode_utf16().flat_map(to_bytes).collect()
    };
    let forms = [
        format!("\u{FEFF}{clean}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, ""),
        clean.chars().map(|character| character as u8).collect(),
        format!("{}\x1A\0", clean.replace('\n', "\r\n")).into_bytes(),
        clean.to_lowercase().into_bytes(),
    ];
    for bytes in forms {
        assert_eq!(summary(&read(bytes)).replace(" Encoding", ""), "#1=A('é')");
    }
}

#[test]
fn damage_costs_one_instance() {
    let deep =
        format!("#1=A({}{};\n#2=B();", "(".repeat(MAX_NESTING + 1), ")".repeat(MAX_NESTING + 2));
    for first in [
        "#1=A('x);\n",
        "#1=A(1)\n",
        "#1=A(1,\n",
        "#1=A(,);",
        "#1 A();",
        "#1=A(/*);\n",
        "#1=A(T(1,2));",
        "#1=A(1.E999);",
        "#1=A(99999999999999999999);",
    ] {
        assert_cases(&[(
            &format!("{first}#2=B('y');\n#3=C('z');"),
            "#1=Damaged #2=B('y') #3=C('z') Syntax",
        )]);
    }
    assert_cases(&[
        (&deep, "#1=Damaged #2=B() Syntax"),
        ("#1=A();; what\n#2=B();", "#1=A() #2=B() Syntax"),
        ("#1=A();#1=B();#2=C(#1);", "#1=A() #1=Damaged #2=C(#1) DuplicateId"),
    ]);
}

#[test]
fn a_file_cut_anywhere_is_an_error() {
    let whole = text("#1=A('x',(1.5,#2));\n#2=(B()C(.T.));");
    for length in 0..whole.trim_end().len() {
        let file = read(&whole[..length]);
        assert!(file.problems().iter().any(|it| it.kind == ProblemKind::Syntax), "at {length}");
    }
    let file = read(&whole[..whole.find("1.5").unwrap()]);
    assert!(file.is_cut_short() && file.problems()[0].message.contains("cut short"));
    assert_eq!((file.problems().len(), file.problems()[0].instance), (1, Some(1)));
}

#[test]
fn whatever_byte_is_wrong_each_problem_has_a_place() {
    let whole = line_breaks::EVERY_TOKEN.as_bytes();
    for at in 0..whole.len() {
        let replaced =
            b"'<(@;\\\x94".map(|byte| [&whole[..at], &[byte], &whole[at + 1..]].concat());
        let shortened = [whole[..at].to_vec(), [&whole[..at], &whole[at + 1..]].concat()];
        for bytes in replaced.into_iter().chain(shortened) {
            let file = Exchange::read_as(bytes, 1, "gbk".parse().ok());
            let mut ranges = file.problems().iter().map(|problem| problem.range.clone());
            assert!(ranges.all(|range| file.source().get(range).is_some()), "at {at}");
        }
    }
}

#[test]
fn a_foreign_file_says_what_it_seems_to_be() {
    for (bytes, kind) in [
        ("", "empty"),
        ("%PDF-1.7", "PDF"),
        (" <?xml ?>", "XML"),
        ("SCHEMA s; ENTITY e;", "EXPRESS"),
    ] {
        let file = read(bytes);
        assert!(file.is_foreign() && file.problems().len() == 1);
        assert!(file.problems()[0].message.contains(kind), "{bytes}");
    }
}

#[test]
fn scopes_of_edition_1() {
    assert_cases(&[
        (
            "#1=&SCOPE #2=&SCOPE #3=C(); ENDSCOPE /#3/ B(#3); ENDSCOPE A(#2);",
            "#3=C() #2=B(#3) #1=A(#2)",
        ),
        ("#1=&SCOPE #2=B(;\nENDSCOPE A(#2);", "#2=Damaged #1=A(#2) Syntax"),
        ("#1=&SCOPE #2=B();", "#2=B() #1=Damaged Syntax"),
        ("#2=B(); ENDSCOPE A();", "#2=B() Syntax"),
    ]);
}

#[test]
fn header_faults_are_warnings() {
    for (good, bad) in
        [("'2;1'", "2"), ("((''),", "((),"), (",'2;1'", ""), ("FILE_SCHEMA", "!MINE();FILE_SCHEMA")]
    {
        assert_eq!(
            summary(&read(text("#1=A();").replace(good, bad))),
            "#1=A() Header",
            "with {bad}"
        );
    }
    assert_eq!(summary(&read(text("#1=A();").replace("'2;1'", "'2;1"))), "#1=A() Syntax");
}

#[test]
fn values_are_found_again() {
    let file = read(text("#1=(A('é,(',/*,*/ 2)\n B((1,T((4,5)))));"));
    let range = |path: &[u32]| file.locate(&file.records()[0], path);
    let found = [&[1][..], &[2, 1], &[2, 1, 0, 1]].map(|path| &file.source()[range(path)]);
    assert_eq!(found, [&b"2"[..], b"T((4,5))", b"5"]);
    let position = LineCursor::new(file.source()).position(range(&[1]).start);
    assert_eq!((position.line, position.column), (8, 19));
}

#[test]
fn text_that_looks_like_instances_does_not_mislead_parallel_reading() {
    let decoys = "\n#7=DECOY();".repeat(30_000);
    let plain: String = (3..40_000).map(|id| format!("#{id}=C(#{});\n", id - 1)).collect();
    let file = read(text(&format!("#1=A('{decoys}');/*{decoys}*/#2=B(#39999);{plain}")));
    assert_eq!((file.records().len(), file.problems().len()), (39_999, 0));
    assert!(summary(&file).ends_with("#39999=C(#39998)"));
}
