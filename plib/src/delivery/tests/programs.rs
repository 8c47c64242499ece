use super::{Delivery, FRONT, NONE, RIGHT};
use crate::delivery::encode_supplier_code;

const FRONT_FILE: &str = "programs/front.for";

fn front(text: &str) -> Vec<String> {
    Delivery::new().with(FRONT_FILE, text).found()
}

/// In the fixed-form program, from line 7.
fn fixed(lines: &str) -> Vec<String> {
    front(&FRONT.replace("      SIZES(1) = BORE", lines))
}

/// In the free-form program, from line 4.
fn free(lines: &str) -> Vec<String> {
    Delivery::new().with("programs/right.f90", RIGHT.replace("  implicit none", lines)).found()
}

#[test]
fn supplier_codes_are_encoded_as_in_the_standard() {
    assert_eq!(
        encode_supplier_code("0112/1///13584_101_1").unwrap(),
        "0112_2F1_2F_2F_2F13584__101__1"
    );
    assert_eq!(encode_supplier_code("a-é\t").unwrap(), "a_2D_E9_09");
    assert_eq!(encode_supplier_code("ж"), None);
}

#[test]
fn each_excluded_statement_is_found_in_both_forms() {
    let statements = "BACKSPACE 5|BLOCK DATA|CLOSE (5)|COMMON /A/ X|DATA X /1.0/|END FILE 5|ENTRY B(X)|\
        EQUIVALENCE (X, Y)|FORMAT (I5)|INQUIRE (5, OPENED=L)|OPEN (UNIT=5)|PROGRAM P|READ *, X|\
        READ (5, *) X|REWIND 5|SAVE|STOP 'A=1'|WRITE (*, FMT=*) (A(I), I=1,2)";
    for statement in statements.split('|') {
        assert_eq!(fixed(&format!("   20 {statement}")), ["program-statement 7:7"], "{statement}");
        assert_eq!(free(&statement.to_lowercase()), ["program-statement 4:1"], "{statement}");
    }
}

#[test]
fn a_statement_is_found_however_it_is_written() {
    assert_eq!(fixed("      IF (A(1) .EQ. ')') STOP"), ["program-statement 7:26"]);
    assert_eq!(fixed("      W R I\nC     between\n\n     1TE (*,*) X"), ["program-statement 7:7"]);
    assert_eq!(fixed("      IF (X .GT. 1) ! why\n     !  STOP"), ["program-statement 8:9"]);
    assert_eq!(fixed("     0STOP"), ["program-statement 7:7"]);
    assert_eq!(fixed("STOP"), ["program-statement 7:1", "program-syntax 7:1"]);
    assert_eq!(fixed("\tSTOP"), ["program-character 7:1", "program-statement 7:2"]);
    assert_eq!(free("x = 'a!'; stop"), ["program-statement 4:11"]);
    assert_eq!(
        free("if (x > 1) & ! why\n! between\n  wri&\n  &te (*,*) x"),
        ["program-statement 6:3"]
    );
    assert_eq!(free("close (5)\ncommon x"), ["program-statement 4:1", "program-statement 5:1"]);
    assert_eq!(free("real, save :: x"), ["program-statement? 4:1"]);
    assert_eq!(free("include 'more.inc'"), ["not-checked? 4:1"]);
    // The form is told by the text, whatever the file is called.
    assert_eq!(
        front(&RIGHT.replace("RIGHT", "FRONT").replace("  implicit none", "common x")),
        ["program-statement 4:1"]
    );
}

#[test]
fn what_only_looks_like_a_statement_is_none() {
    let lookalikes = [
        "WRITE = 1",
        "READ(I, 2) = STOP",
        "DATA(1)(2:3) = 'A,B'",
        "IF (X .GT. 1) SAVE = MAX(1, 2)",
        "IF (1) = 2",
        "OPEN%PAUSE = 1",
        "PROGRAM => FORMAT",
        "DO 10 X = 1.5",
        "REAL DATA, FUNCTIONS(2)",
        "REAL*8 HEIGHT",
        "CALL WRITE('it''s; STOP', \"'; STOP\") ! ; STOP",
        "PRINT *, '(3 HOLES)'",
        "STOP: DO I = 1, 2; END DO STOP",
    ];
    for line in lookalikes {
        assert_eq!(fixed(&format!("      {line}")), NONE, "{line}");
        assert_eq!(free(line), NONE, "{line}");
    }
    assert_eq!(fixed("C     STOP\n* it's\nc;STOP\n      X =\n     $STOP"), NONE);
    assert_eq!(fixed(&format!("{:72}STOP\n{:72}WSH00020", "", "      X = 1")), NONE);
    assert_eq!(fixed("      S = 'A\n     1; STOP'"), NONE);
    assert_eq!(free("s = 'a ! &\n  &; stop'\nx = &\nstop"), NONE);
}

#[test]
fn each_obsolete_feature_gets_a_warning() {
    let cases: [(&str, &[&str]); 16] = [
        ("if (x) 1, 2, 3", &["4:1"]),
        ("call b(x, *20)\nif (l) return 1", &["4:1", "5:8"]),
        ("assign 20 to k\ngo to k, (20)", &["4:1", "5:1"]),
        ("print k, x\nassign 20 to k", &["4:1", "5:1"]),
        ("do x = 1, 2\nend do", &["4:1"]),
        ("real :: i, j(2, 2)\ndo 20, i = 1, 2\n20 continue", &["5:1"]),
        ("implicit real*8 (a-h, k)\ndo k = 1, 2\nend do", &["5:1"]),
        ("do 20 i = 1, 2\n20 x = i", &["5:4"]),
        ("goto 20\nif (l) then\ngoto 20\n20 end if", &["4:1"]),
        ("if (l) then\nif (m) then\n20 end if\ngo to (30, 20), i\n30 end if", &["7:1"]),
        ("print '(1x, 2Hab)', x", &["4:1"]),
        ("call b(6H';STOP)", &["4:8"]),
        ("pause", &["4:1"]),
        ("integer x\ndo 20 x = 1, 2\n20 end do\ngo to (20), i\nreturn", &[]),
        ("implicit integer (w-z)\ndo x = 1, 2\nend do\ndo while (a > 1)\nend do", &[]),
        ("use sizes\ndo x = 1, 2\nend do\nprint form, x", &[]),
    ];
    for (lines, spots) in cases {
        let wanted: Vec<_> = spots.iter().map(|it| format!("obsolete-feature? {it}")).collect();
        assert_eq!(free(lines), wanted, "{lines}");
    }
    assert_eq!(front(&FRONT.replace("RING(WIDTH)", "RING(WIDTH, *)")), ["obsolete-feature? 14:7"]);
    assert_eq!(
        fixed("   20 FORMAT (1X4HIT'S)"),
        ["program-statement 7:7", "obsolete-feature? 7:17"]
    );
}

#[test]
fn only_the_listed_characters_are_allowed_even_in_comments_and_strings() {
    assert_eq!(free("! =+-*/(),.$':!\"%&;<>?_"), NONE);
    for character in "#@[]{}\\^`|~".chars() {
        assert_eq!(
            free(&format!("s = '{character}'\n! {character}{character}")),
            ["program-character 4:6", "program-character 5:3"]
        );
    }
    let latin = [b"C caf\xe9\n", FRONT.as_bytes()].concat();
    assert_eq!(
        Delivery::new().saying("7bit", "8bit").with(FRONT_FILE, latin).found(),
        ["program-character 1:6"]
    );
    let findings = Delivery::new().with(FRONT_FILE, "C #\n".repeat(130) + FRONT).findings();
    assert_eq!(findings.len(), 100);
    assert!(findings[99].message.ends_with("30 more of this kind"));
}

#[test]
fn the_subroutine_is_named_after_the_supplier_and_the_program() {
    assert_eq!(front(&FRONT.replace("F0_2FDEMO_FRONT", "f0_2fdemo_ front")), NONE);
    for wrong in ["FRONT", "F0_2FDEMO_BACK", "F0DEMO_FRONT", "F0_2FDEMO_FRONTS"] {
        assert_eq!(
            front(&FRONT.replace("F0_2FDEMO_FRONT", wrong)),
            ["program-name 3:7"],
            "{wrong}"
        );
    }
    assert_eq!(Delivery::new().saying("'FRONT',(", "'F0_2FDEMO_FRONT',(").found(), NONE);
    let with_code = |code: &str| {
        let renamed = RIGHT.replace("0_2FDEMO", &encode_supplier_code(code).unwrap());
        let delivery = Delivery::new().saying("0/DEMO", code).with("programs/right.f90", &renamed);
        delivery.with(FRONT_FILE, renamed.replace("RIGHT", "FRONT")).found()
    };
    assert_eq!(with_code("0112/1///13584_101_12"), ["program-name? 3:1"; 2]);
    assert_eq!(with_code("0112/1///13584_101_123"), ["program-name 3:1"; 2]);
}

#[test]
fn a_file_has_one_entry_and_the_subroutines_that_it_calls() {
    let after = |more: &str| front(&format!("{FRONT}{more}"));
    assert_eq!(front(""), ["program-unit 1:1"]);
    assert_eq!(
        front(&FRONT.replacen("SUBROUTINE", "REAL FUNCTION", 2)),
        ["program-unit 3:7", "program-unit 3:7", "program-unit 14:7"]
    );
    assert_eq!(after("      X = 1\n      END\n"), ["program-unit 18:7"]);
    assert_eq!(after("      PROGRAM P\n      END\n"), ["program-statement 18:7"]);
    assert_eq!(after("      SUBROUTINE RING\n      END\n"), ["program-unit 18:7"]);
    assert_eq!(after("      SUBROUTINE IDLE\n      END\n"), ["program-unit? 18:7"]);
    assert_eq!(front(&FRONT.replacen("      END\n", "\n", 1)), ["program-syntax 3:7"]);
    assert_eq!(free("s = 'open"), ["program-syntax 4:5"]);
    assert_eq!(free("interface\nreal function f(x)\nend function\nend interface"), NONE);
    let inner = RIGHT.replace("end subroutine", "contains\nfunction f(x)\nend function\nend");
    assert_eq!(Delivery::new().with("programs/right.f90", inner).found(), NONE);

    let shared = Delivery::new().saying("right.f90", "front.for");
    assert_eq!(shared.found(), ["program-name 3:7"]);
    let both = format!("{FRONT}      SUBROUTINE F0_2FDEMO_RIGHT\n      END\n");
    assert_eq!(shared.with(FRONT_FILE, both).found(), ["program-unit 18:7"]);
}

#[test]
fn programs_are_scanned_only_where_the_protocol_asks() {
    let faulty = || Delivery::new().with(FRONT_FILE, FRONT.replace("INTEGER I", "STOP"));
    let stop = ["program-statement 6:7"];
    assert_eq!(faulty().saying("2003,'1'", "2003,'1E'").found(), NONE);
    assert_eq!(faulty().saying("'FORTRAN'", "'C'").found(), NONE);
    assert_eq!(faulty().saying("ISO_13584_", "OURS_").found(), NONE);
    assert_eq!(
        faulty().saying(".SOURCE.", ".COMPILED.").found(),
        ["not-checked? #63", "not-checked? #73"]
    );
    assert_eq!(
        faulty().saying("ISO_13584_101", "ISO13584_101").saying("ISO_13584_31", "X").found(),
        stop
    );
    let linked = "#14=LINKED_INTERFACE_PROGRAM_PROTOCOL(#4,$,'X','1',$,#13,#11,());\n#60=PROGRAM_REFERENCE(#14";
    assert_eq!(faulty().saying("#60=PROGRAM_REFERENCE(#11", linked).found(), stop);
    let library = faulty().saying(
        "PROGRAM_REFERENCE(#11,#61,'FRONT','FRONT',(#31,#32),(),())",
        "PROGRAM_LIBRARY_CONTENT($,#11,#61,'1')",
    );
    assert_eq!(library.found(), stop);
    let encoded = FRONT.replace('=', "=3D").replace("INTEGER I", "ST=\nOP");
    let sent =
        Delivery::new().saying("for','7bit", "for','quoted-printable").with(FRONT_FILE, encoded);
    assert_eq!(sent.found(), stop);
    let place = sent.findings().remove(0).place.unwrap();
    assert_eq!((place.file, place.text.as_str()), (sent.path(FRONT_FILE), "      STOP"));
}

#[test]
fn findings_in_a_damaged_program_point_into_it() {
    let mut random = fastrand::Rng::with_seed(101);
    let mut delivery = Delivery::new();
    let junk = [
        "",
        "\n",
        "\t",
        "&",
        "'",
        "(",
        ")",
        ";",
        "9H",
        "é",
        "!",
        "IF(",
        "\n      END\n",
        "\nDO",
        "::",
        "=",
    ];
    let mut count = 0;
    for round in 0..600 {
        let mut text: Vec<char> = [FRONT, RIGHT][round % 2].chars().collect();
        for _ in 0..random.usize(1..8) {
            let at = random.usize(..text.len() - 8);
            text.splice(at..at + random.usize(..8), junk[random.usize(..junk.len())].chars());
        }
        let text = String::from_iter(text);
        delivery = delivery.with(FRONT_FILE, &text);
        for place in delivery.findings().into_iter().filter_map(|it| it.place) {
            assert_eq!(text.split('\n').nth(place.line as usize - 1), Some(place.text.as_str()));
            assert!(place.column as usize <= place.text.chars().count().max(1), "{place:?}");
            count += 1;
        }
    }
    assert!(count > 600, "{count}");
}
