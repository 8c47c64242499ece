//! Names the likely cause of a syntax error, where the grammar alone would mislead.

use std::ops::Range;

use crate::Problem;

/// The longest token that is looked at, in bytes to each side of the error.
const REACH: usize = 40;

/// The markers that Git leaves in a file that it could not merge.
const CONFLICT_MARKERS: [&[u8]; 4] = [b"<<<<<<<", b"=======", b">>>>>>>", b"|||||||"];

/// Letters of other scripts, and the Latin ones that they look like.
const LOOK_ALIKES: [(&str, &str); 2] = [
    ("АВЕКМНОРСТХУІЈЅаеорсухіјѕ", "ABEKMHOPCTXYIJSaeopcyxijs"),
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEZHIKMNOPTYXov"),
];

pub(crate) fn is_conflict_marker(text: &[u8]) -> bool {
    CONFLICT_MARKERS.iter().any(|marker| text.starts_with(marker))
}

/// A character beyond ASCII that stands outside a string.
pub(crate) fn describe_character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    let twin = LOOK_ALIKES.iter().find_map(|(others, latin)| {
        others.chars().zip(latin.chars()).find(|it| it.0 == character).map(|it| it.1)
    });
    let twin = twin.map(|it| format!(", which only looks like `{it}`")).unwrap_or_default();
    match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => format!("a no-break space ({code})"),
        '\u{FEFF}' => format!("a byte-order mark ({code})"),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            format!("an invisible character ({code})")
        }
        _ if character.is_whitespace() => format!("a space that is not ASCII ({code})"),
        '\u{2018}'..='\u{201F}' => {
            format!("the curly quote `{character}` ({code}); a string stands between plain `'`")
        }
        '\u{2010}'..='\u{2015}' | '\u{2212}' => {
            format!("the dash `{character}` ({code}), which only looks like `-`")
        }
        '\u{FF01}'..='\u{FF5E}' => {
            let plain = char::from((u32::from(character) - 0xFEE0) as u8);
            format!("the full-width `{character}` ({code}), which only looks like `{plain}`")
        }
        '\u{400}'..='\u{4FF}' => format!("the Cyrillic letter `{character}` ({code}){twin}"),
        '\u{391}'..='\u{3C9}' => format!("the Greek letter `{character}` ({code}){twin}"),
        _ if character.is_alphanumeric() => format!("the character `{character}` ({code})"),
        _ => format!("the character {code}"),
    }
}

/// The error for a string at `quote` that does not end where it should.
pub(crate) fn open_string(bytes: &[u8], quote: usize, message: &str) -> Box<Problem> {
    let line = bytes[quote..].iter().take(1024).take_while(|&&byte| byte != b'\n').count();
    let line = String::from_utf8_lossy(&bytes[quote..quote + line]);
    let hint = match ["’,", "’)"].iter().any(|end| line.contains(end)) {
        true => "; the curly quote `’` does not close it",
        false => "",
    };
    Box::new(Problem::syntax(quote..quote + 1, format!("{message}{hint}")))
}

/// Rewords `problem` if it lies in a value that a program printed in its own way.
pub(crate) fn explain_number(bytes: &[u8], problem: Problem) -> Problem {
    let Some(range) = value_around(bytes, problem.range.start) else { return problem };
    let written = String::from_utf8_lossy(&bytes[range.clone()]);
    let unsigned = written.trim_start_matches(['+', '-']).to_ascii_lowercase();
    let starts = |forms: &[&str]| forms.iter().any(|form| unsigned.starts_with(form));
    let word = unsigned.split(['.', '(']).next().unwrap_or_default();
    let is_digits = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    let message = if ["nan", "nanq", "nans", "qnan", "snan"].contains(&word)
        || starts(&["1.#ind", "1.#qnan", "1.#snan", "1.#qo", "1.#r"])
    {
        format!("`{written}` is NaN (not a number), which Part 21 cannot hold")
    } else if ["inf", "infinity", "∞"].contains(&word) || starts(&["1.#inf", "1.#io", "1.#j"]) {
        format!("`{written}` is infinity, which Part 21 cannot hold")
    } else if unsigned.strip_prefix('.').is_some_and(is_digits) {
        let mended = written.replacen('.', "0.", 1);
        format!("a real needs a digit before the point: write `{written}` as `{mended}`")
    } else if is_digits(&unsigned) && unsigned.replacen('d', "e", 1).parse::<f64>().is_ok() {
        match unsigned.contains('d') {
            true => format!("`{written}` has Fortran's exponent; Part 21 writes it with `E`"),
            false => return problem,
        }
    } else {
        return problem;
    };
    Problem { range, message, ..problem }
}

/// The unquoted value that holds the byte at `at`, with the `(ind)` of `nan(ind)`.
fn value_around(bytes: &[u8], at: usize) -> Option<Range<usize>> {
    let is_inside =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b".+-#_\xE2\x88\x9E".contains(byte);
    let back = |at: usize| at - bytes[..at].iter().rev().take(REACH).take_while(is_inside).count();
    let on = |at: usize| at + bytes[at..].iter().take(REACH).take_while(is_inside).count();
    let is_nan_call = |open: usize| {
        bytes.get(open) == Some(&b'(')
            && bytes[open.saturating_sub(3)..open].eq_ignore_ascii_case(b"nan")
    };
    let mut start = back(at);
    if start > 0 && is_nan_call(start - 1) {
        start = back(start - 1);
    }
    let mut end = on(start);
    if is_nan_call(end) && bytes.get(on(end + 1)) == Some(&b')') {
        end = on(end + 1) + 1;
    }
    let before = bytes[..start].trim_ascii_end().last();
    matches!(before, Some(b'(' | b',')).then_some(start..end)
}
