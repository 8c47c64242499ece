//! FORMAT, in its symbolic and picture forms (ISO 10303-11, 15.9).
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use crate::value::Value;

/// The widest field, and the most decimals, that a format may ask for.
const MAX_WIDTH: usize = 1000;

/// `None` if `number` is no number, or `pattern` no format.
#[inline]
pub(super) fn format(number: &Value, pattern: &str) -> Option<String> {
    match (pattern, number) {
        (_, Value::Real(_, real)) if real.is_infinite() => None,
        ("", Value::Integer(..)) => symbolic(number, "7I"),
        ("", _) => symbolic(number, "10E"),
        _ if pattern.contains('#') => picture(number, pattern),
        _ => symbolic(number, pattern),
    }
}

/// The digits of the number's size with so many decimals. A half rounds away from zero.
#[inline]
fn fixed(number: &Value, decimals: usize) -> Option<String> {
    if let Value::Integer(_, value) = number {
        let point = if decimals > 0 { "." } else { "" };
        return Some(format!("{}{point}{}", value.unsigned_abs(), "0".repeat(decimals)));
    }
    let size = number.float()?.abs();
    // Formatting rounds an exact half to even; such a half is an odd multiple of 2^-(decimals+1).
    let is_half = (size * 2f64.powi(decimals as i32 + 1)) % 2.0 == 1.0;
    let size = if is_half && decimals < 15 { size.next_up() } else { size };
    Some(format!("{size:.decimals$}"))
}

#[inline]
fn is_negative(number: &Value, digits: &str) -> bool {
    number.float() < Some(0.0) && digits.bytes().any(|digit| matches!(digit, b'1'..=b'9'))
}

/// `[sign]width[.decimals]type`.
#[inline]
fn symbolic(number: &Value, pattern: &str) -> Option<String> {
    let unsigned = pattern.strip_prefix(['+', '-']).unwrap_or(pattern);
    let (sizes, kind) = unsigned.split_at_checked(unsigned.len().checked_sub(1)?)?;
    let size = |text: &str| text.parse().ok().filter(|&size: &usize| size <= MAX_WIDTH);
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (size(width)?, Some(size(decimals)?)),
        None => (size(sizes)?, None),
    };
    let has_zeros = sizes.starts_with('0');
    let digits = match kind {
        "I" | "i" => fixed(number, 0)?,
        "F" | "f" => fixed(number, decimals.unwrap_or(2))?,
        "E" | "e" => {
            let decimals = decimals.unwrap_or(width.saturating_sub(7).max(1));
            exponential(number.float()?.abs(), decimals, has_zeros)?
        }
        _ => return None,
    };
    let sign = match is_negative(number, &digits) {
        true => "-",
        false if pattern.starts_with('+') => "+",
        false => "",
    };
    let padding = width.saturating_sub(sign.len() + digits.len());
    Some(match has_zeros {
        true => format!("{sign}{}{digits}", "0".repeat(padding)),
        false => format!("{}{sign}{digits}", " ".repeat(padding)),
    })
}

/// `1.23E+02`, or with `from_zero`, `0.12E+03`.
#[inline]
fn exponential(size: f64, decimals: usize, from_zero: bool) -> Option<String> {
    let shifts = from_zero && decimals > 0;
    let text = format!("{size:.0$e}", decimals - usize::from(shifts));
    let (mantissa, exponent) = text.split_once('e')?;
    let exponent = exponent.parse::<i32>().ok()? + i32::from(shifts && size != 0.0);
    Some(match shifts {
        true => format!("0.{}E{exponent:+03}", mantissa.replace('.', "")),
        false => format!("{mantissa}E{exponent:+03}"),
    })
}

/// `#` for digits, `,` and `.` as separators, and `+`, `-` or parentheses for the sign.
#[inline]
fn picture(number: &Value, pattern: &str) -> Option<String> {
    // With both separators, the later is the decimal one. Alone, only a single point is.
    let point = match (pattern.rfind('.'), pattern.rfind(',')) {
        (Some(point), Some(comma)) => Some(point.max(comma)),
        (point, _) => point.filter(|_| pattern.matches('.').count() == 1),
    };
    let (front, back) = pattern.split_at(point.unwrap_or(pattern.len()));
    let digits = fixed(number, back.matches('#').count().min(MAX_WIDTH))?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let negative = is_negative(number, &digits);
    let literal = |symbol: char| match symbol {
        '+' if negative => '-',
        '-' | '(' | ')' if !negative => ' ',
        other => other,
    };
    let mut whole: Vec<char> = whole.chars().collect();
    if whole == ['0'] && !front.contains('#') {
        whole.clear();
    }
    if negative && !pattern.contains(['+', '-', '(']) {
        whole.insert(0, '-');
    }
    let mut reversed = Vec::new();
    let first_digit = front.find('#').unwrap_or(front.len());
    for symbol in front[first_digit..].chars().rev() {
        reversed.push(match symbol {
            '#' => whole.pop().unwrap_or(' '),
            ',' | '.' if whole == ['-'] => whole.remove(0),
            ',' | '.' if whole.is_empty() => ' ',
            other => literal(other),
        });
    }
    // Digits that do not fit widen the field.
    let mut text: String = front[..first_digit].chars().map(literal).chain(whole).collect();
    text.extend(reversed.into_iter().rev());
    let mut fraction = fraction.chars();
    let fill =
        |symbol| if symbol == '#' { fraction.next().unwrap_or('0') } else { literal(symbol) };
    text.extend(back.chars().map(fill));
    Some(text)
}
