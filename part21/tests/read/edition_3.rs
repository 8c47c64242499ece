//! Anchors, references, signatures and named DATA sections.

use express_part21::{Exchange, NewValue};

use super::{HEAD, messages, read, summary, text};

fn file(sections: &str) -> Exchange {
    read(format!("{}{sections}END-ISO-10303-21;", HEAD.replace("2;1", "4;2")))
}

fn with(anchors: &str, references: &str, data: &str) -> Exchange {
    file(&format!("ANCHOR;{anchors}ENDSEC;REFERENCE;{references}ENDSEC;DATA;{data}ENDSEC;"))
}

#[track_caller]
fn assert_cases(cases: &[[&str; 4]]) {
    for [anchors, references, data, wanted] in cases {
        let file = with(anchors, references, data);
        let found = summary(&file).replace("#5=Outside ", "").replace("#6=Outside ", "");
        assert_eq!(found, *wanted, "{anchors} {references}: {:?}", messages(&file));
    }
}

#[test]
fn local_anchors_are_followed() {
    assert_cases(&[
        ["<a>=#2;", "#5=<#a>;", "#1=A((#5));#2=B();", "#1=A((#2)) #2=B()"],
        ["<a>=-1{unit:'m'};", "@7=<#a>;", "#1=A(T(@7));", "#1=A(T(-1))"],
        ["<a>=<#b>;<b>=#6;<c>=#1;", "#5=<#a>;#6=<#c>;", "#1=A(#5);", "#1=A(#1)"],
        ["<a>=(@8,#1);<b>=.X.;", "@7=<#a>;@8=<#b>;", "#1=A(@7);", "#1=A((.X.,#1))"],
        ["<a>=$;<b>=#UNIT;", "#5=<#a>;#6=<#b>;", "#1=A(#5,#6);", "#1=A(Unset,%#UNIT)"],
        ["", "#5=<#1>;", "#1=A(#5);", "#1=A(#1)"],
    ]);
}

#[test]
fn what_leads_outside_draws_one_warning() {
    let uuid = "#5=<#01234567-89ab-cdef-0123-456789abcdef>;";
    assert_cases(&[
        ["", "#5=<b.stp#x>;@7=<b.stp#y>;", "#1=A(#5,@7,@7);", "#1=A(#5,%@7,%@7) Header"],
        ["<a>=<b.stp#x>;", "#5=<#a>;", "#1=A(#5);", "#1=A(#5) Header"],
        ["", uuid, "#1=A(#5);", "#1=A(#5) Header"],
    ]);
}

#[test]
fn a_name_needs_exactly_one_definition() {
    assert_cases(&[
        ["", "", "#1=A(@7);", "#1=A(%@7) Undefined"],
        ["<a>=@7;<b>=1{t:(#9)};", "", "#1=A();", "#1=A() Undefined Undefined"],
        ["", "#5=<#none>;@7=<#9>;", "#1=A(#5,@7);", "#1=A(#5,%@7) Undefined Undefined"],
        ["<a>=(@7);", "@7=<#a>;#5=<#5>;", "#1=A(@7);", "#1=A(%@7) Undefined Undefined"],
        ["<a>=1;<a>=2;", "@7=<#a>;@7=<#a>;", "#1=A(@7);", "#1=A(1) DuplicateId DuplicateId"],
        ["<a>=1;<b>=#1;", "#5=<#a>;@7=<#b>;", "#1=A(#5,@7);", "#1=A(#5,%@7) Syntax Syntax"],
        ["", "#5=<b.stp>;", "#5=A();", "#5=Damaged Header DuplicateId"],
    ]);
}

#[test]
fn anchors_cannot_multiply_a_value_without_limit() {
    let anchor = |at| format!("<a{at}>=(@{0},@{0});", at + 1);
    let anchors = (1..50).map(anchor).collect::<String>() + "<a50>=1;";
    let references: String = (1..=50).map(|at| format!("@{at}=<#a{at}>;")).collect();
    let file = with(&anchors, &references, "#100=A(@1);");
    assert!(summary(&file).starts_with("#100=A(%@1) Syntax"));
}

#[test]
fn a_damaged_entry_costs_that_entry() {
    for anchor in ["what ever;", "<a>=*;", "<a>=T(1);", "<a>=1{t};", "<12>=1;", "<a b>=1;", ";"] {
        assert_cases(&[[&format!("{anchor}<z>=3;"), "@7=<#z>;", "#1=A(@7);", "#1=A(3) Syntax"]]);
    }
    assert_cases(&[
        ["<a>=1 ", "", "#1=A();", "#1=A() Syntax"],
        ["", "#5=B(-1);", "#1=A(#5);", "#1=A(#5) Syntax"],
        ["", "", "#1=A(<b.stp#x>);", "#1=Damaged Syntax"],
    ]);
}

#[test]
fn sections_have_heads_and_an_order() {
    for (sections, wanted) in [
        ("DATA('a',('S'));#1=A();ENDSEC;DATA('b;',('s'));#2=B(#1);ENDSEC;", "#1=A() #2=B(#1)"),
        ("DATA(#1=A();#2=B();ENDSEC;", "#1=A() #2=B() Syntax"),
        ("DATA('a',('S');\n#1=A();ENDSEC;", "#1=A() Syntax"),
        ("DATA('a');#1=A();ENDSEC;", "#1=A() Header"),
        ("DATA('a',('OTHER'));#1=A();ENDSEC;", "#1=A() Header"),
        ("DATA('a',('S'));ENDSEC;DATA('a',('S'));#1=A();ENDSEC;", "#1=A() Header"),
        ("DATA;#1=A();ENDSEC;ANCHOR;ENDSEC;", "#1=A() Syntax"),
        ("REFERENCE;ENDSEC;REFERENCE;ENDSEC;", "Syntax"),
        ("ANCHOR;<a>=1;DATA;#1=A();ENDSEC;", "#1=A() Syntax"),
    ] {
        assert_eq!(summary(&file(sections)), wanted, "{sections}");
    }
}

#[test]
fn a_signature_hides_no_instance() {
    let signed = |signature: &str| summary(&read(text("#1=A();") + signature));
    assert_eq!(signed("SIGNATURE;\nMIIG/x+==\nENDSEC;"), "#1=A() Header");
    assert!(signed("SIGNATURE;\n#2=B();\nENDSEC;").contains("Syntax"));
}

#[test]
fn constants_need_edition_3() {
    let file = file("DATA;#1=A(@NEG,#ORIGIN,#1);ENDSEC;");
    let names: Vec<_> = file.parameters(&file.records()[0]).map(|it| file.constant(it)).collect();
    assert_eq!(names, [Some("NEG"), Some("ORIGIN"), None]);
    assert!(messages(&read(text("#1=A(@NEG);")))[0].contains("only edition 3"));
}

#[test]
fn an_edit_keeps_its_own_strings_beside_those_of_an_anchor() {
    let mut file = with(r"<a>='\X\E4';", "@7=<#a>;", r"#1=A(1,'\X\E9',@7);");
    file.update(0, &[(0, NewValue::Unset)]).unwrap();
    let mut written = Vec::new();
    file.write(&mut written).unwrap();
    assert!(String::from_utf8(written).unwrap().contains(r"#1=A($,'\X\E9','\X2\00E4\X0\');"));
}
