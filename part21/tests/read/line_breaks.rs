//! A line break means nothing, wherever it is.

use express_part21::{Encoding, Exchange};

use super::{messages, show_all, summary, text};

pub const EVERY_TOKEN: &str = r#"ISO-10303-21;HEADER;/* one */FILE_DESCRIPTION(('it''s'),'4;2');
FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;
ANCHOR;<first>=#12{tag:'x'};<size>=(1.5,'a b');<far>=<other.stp#x>;ENDSEC;
REFERENCE;#40=<#first>;@41=<#size>;#42=<#far>;ENDSEC;DATA('one',('S'));
#12=LONG_NAME(#345,-1234,+1.25E-10,10.,.ITEM.,$,*,"23B",(#40,@41,#42,@PI,#ORIGIN));/**/
#345=(A('''','\\','\S\'','\PE\\S\P','\X\E9','\X2\00E9\X0\\X4\0001F600\X0\','é')B(T(.T.)));
/* #9=HIDDEN(); * / **/#678=!MINE('\N\',\F\"0A\N\B");/* two */
#7=&SCOPE #8=C();ENDSCOPE/#8/D(#8);#18446744073709551615=E(#7);
ENDSEC;END-ISO-10303-21;SIGNATURE MIIG/x+== ENDSEC;"#;

fn unbroken(text: &[u8]) -> Vec<u8> {
    text.iter().copied().filter(|byte| !b"\r\n".contains(byte)).collect()
}

/// All that was read, and the text that each value and each problem is found at.
fn reading(bytes: Vec<u8>, encoding: Option<Encoding>) -> Vec<String> {
    let file = Exchange::read_as(bytes, 2, encoding);
    let at = |range| String::from_utf8_lossy(&unbroken(&file.source()[range])).into_owned();
    let mut all = vec![summary(&file), messages(&file).join("\n")];
    all.extend(file.header().iter().map(|it| show_all(&file, file.parameters(it))));
    all.extend(file.problems().iter().map(|it| at(it.range.clone())));
    for record in file.records() {
        all.push(at(file.locate(record, &[])));
        let positions = 0..file.parameters(record).len() as u32;
        all.extend(positions.map(|position| at(file.locate(record, &[position]))));
    }
    all
}

#[track_caller]
fn assert_breaks_mean_nothing(text: &[u8], encoding: Option<Encoding>) {
    let line = unbroken(text);
    let wanted = reading(line.clone(), encoding);
    for newline in [&b"\n"[..], b"\r\n", b"\r", b"\n\n"] {
        for at in 0..=line.len() {
            let found = reading([&line[..at], newline, &line[at..]].concat(), encoding);
            assert_eq!(found, wanted, "after {}", String::from_utf8_lossy(&line[..at]));
        }
        for width in 1..=80 {
            let folded = line.chunks(width).collect::<Vec<_>>().join(newline);
            assert_eq!(reading(folded, encoding), wanted, "at {width} columns");
        }
    }
}

#[test]
fn in_any_token() {
    assert_eq!(
        summary(&Exchange::read(EVERY_TOKEN.into(), 1)),
        "#40=Outside #42=Outside #12=LONG_NAME(#345,-1234,1.25e-10,10.0,.ITEM.,Unset,Derived,\
         %111011,(#12,(1.5,'a b'),#42,%@PI,%#ORIGIN)) #345=A+B(''','\\','§','а','é','é😀','é',\
         T(.T.)) #678=!MINE('',%10101011) #8=C() #7=D(#8) #18446744073709551615=E(#7) Header Header"
    );
    assert_breaks_mean_nothing(EVERY_TOKEN.as_bytes(), None);
}

#[test]
fn in_forms_that_draw_a_warning_or_repeat_an_id() {
    let data = r"#1=lower(1e5,'C:\temp','\X\e9');#12=A();#12=B(#1);";
    assert_breaks_mean_nothing(text(data).as_bytes(), None);
}

#[test]
fn in_a_character_of_two_bytes() {
    let bytes: Vec<u8> = text(r"#1=A('~\','~\S\',2);").replace('~', "\u{1}").into();
    let bytes: Vec<u8> = bytes.iter().map(|&byte| if byte == 1 { 0x94 } else { byte }).collect();
    assert_breaks_mean_nothing(&bytes, "shift_jis".parse().ok());
}

#[test]
fn in_a_file_that_is_read_on_several_threads() {
    let data: String =
        (1..20_000).map(|id| format!("#{id}=RAW_DATA('#{id}=',#{},0.125);", id + 1)).collect();
    let line = unbroken(text(&data).as_bytes());
    let folded = line.chunks(72).collect::<Vec<_>>().join(&b"\r\n"[..]);
    let [line, folded] = [line, folded].map(|bytes| Exchange::read(bytes, 2));
    assert_eq!((folded.records().len(), folded.problems()), (19_999, &[][..]));
    assert!(summary(&line) == summary(&folded));
}
