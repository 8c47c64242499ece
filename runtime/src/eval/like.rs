//! LIKE patterns, matched in time proportional to the text's length times the pattern's.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

/// Whether `text` matches the EXPRESS pattern.
#[inline]
pub fn like(text: &str, pattern: &str) -> bool {
    let is_special = |it: &u8| matches!(it, b'@' | b'^' | b'#' | b'?' | b'&' | b'$' | b'!' | b'\\');
    match pattern.as_bytes().iter().any(is_special) {
        true => matches_any_pattern(text, pattern),
        false => matches_stars(text.as_bytes(), pattern.as_bytes()),
    }
}

/// Whether `text` matches a pattern whose only wildcard is `*`, as most are.
#[inline]
pub fn matches_stars(mut text: &[u8], mut pattern: &[u8]) -> bool {
    // Only the last star that was met need ever take more.
    let mut retry = None;
    loop {
        (text, pattern) = match (text, pattern, retry) {
            ([], [], _) | (_, [b'*'], _) => return true,
            (_, [b'*', after @ ..], _) => {
                let Some(at) = text.iter().position(|&it| it == after[0] || after[0] == b'*')
                else {
                    return after.iter().all(|&it| it == b'*');
                };
                retry = Some((&text[at + 1..], pattern));
                (&text[at..], after)
            }
            ([found, rest @ ..], [wanted, after @ ..], _) if found == wanted => (rest, after),
            (_, _, Some(further_on)) => further_on,
            (_, _, None) => return false,
        };
    }
}

#[inline]
fn matches_any_pattern(text: &str, pattern: &str) -> bool {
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Every string of up to `longest` of `symbols`.
    fn strings(symbols: &str, longest: usize) -> Vec<String> {
        let shorter = if longest > 0 { strings(symbols, longest - 1) } else { Vec::new() };
        let longer =
            shorter.iter().flat_map(|rest| symbols.chars().map(move |it| format!("{it}{rest}")));
        longer.chain([String::new()]).collect()
    }

    #[test]
    fn stars_alone_match_as_in_any_other_pattern() {
        for pattern in strings("aéè*", 5) {
            for text in strings("aéè*", 4) {
                assert_eq!(
                    like(&text, &pattern),
                    matches_any_pattern(&text, &pattern),
                    "{text} {pattern}"
                );
            }
        }
    }
}
