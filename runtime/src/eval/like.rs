//! LIKE patterns, matched in time proportional to the text's length times the pattern's.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

/// Whether `text` matches the EXPRESS pattern.
#[inline]
pub fn like(text: &str, pattern: &str) -> bool {
    if let Some(needle) = pattern.strip_prefix('*').and_then(|rest| rest.strip_suffix('*'))
        && !needle.contains(SPECIAL)
    {
        return text.contains(needle);
    }
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far can match the first so many characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars().peekable();
    while let Some(mut symbol) = pattern.next() {
        let is_negated = symbol == '!' && pattern.peek().is_some();
        if is_negated {
            symbol = pattern.next().unwrap_or(symbol);
        }
        let escaped = if symbol == '\\' { pattern.next() } else { None };
        match symbol {
            '*' | '&' if !is_negated => match_run(symbol == '&', &mut reached),
            '$' if !is_negated => match_word(&text, &mut reached),
            _ => {
                for (at, &character) in text.iter().enumerate().rev() {
                    let fits = escaped.map_or(fits(symbol, character), |it| it == character);
                    reached[at + 1] = reached[at] && fits != is_negated;
                }
                reached[0] = false;
            }
        }
    }
    reached[text.len()]
}

const SPECIAL: [char; 9] = ['@', '^', '#', '?', '*', '&', '$', '!', '\\'];

#[inline]
fn fits(symbol: char, character: char) -> bool {
    match symbol {
        '@' => character.is_alphabetic(),
        '^' => character.is_uppercase(),
        '#' => character.is_ascii_digit(),
        '?' => true,
        literal => literal == character,
    }
}

#[inline]
fn match_run(must_reach_the_end: bool, reached: &mut [bool]) {
    let (mut is_open, end) = (false, reached.len() - 1);
    for (at, reached) in reached.iter_mut().enumerate() {
        is_open |= *reached;
        *reached = is_open && (at == end || !must_reach_the_end);
    }
}

/// A word, and the space that ends it if the text does not.
#[inline]
fn match_word(text: &[char], reached: &mut [bool]) {
    let (mut is_open, mut has_just_ended) = (false, false);
    for (at, reached) in reached.iter_mut().enumerate() {
        is_open |= *reached;
        *reached = has_just_ended || (is_open && at == text.len());
        has_just_ended = is_open && text.get(at) == Some(&' ');
        is_open &= !has_just_ended;
    }
}
