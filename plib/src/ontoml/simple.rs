//! The simple types of XML Schema that OntoML uses.

/// The levels of a value, in the model's order.
pub(super) const LEVELS: [&str; 4] = ["min", "nom", "typ", "max"];

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// A name that Part 21 can write as an enumeration item.
pub(super) fn item(text: &str) -> Option<&str> {
    let is_name = text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|it| matches!(it, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
    is_name.then_some(text)
}

/// The day of a date, without its zone.
pub(super) fn date(text: &str) -> Option<&str> {
    let (day, zone) = text.split_at_checked("2010-12-31".len())?;
    let [year, month, number] = numbers(day, '-', [4, 2, 2])?;
    let days = match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    (year > 0 && (1..=days).contains(&number) && is_zone(zone)).then_some(day)
}

pub(super) fn time(text: &str) -> Option<&str> {
    let (clock, rest) = text.split_at_checked("23:59:59".len())?;
    let [hour, minute, second] = numbers(clock, ':', [2, 2, 2])?;
    let zone = match rest.strip_prefix('.') {
        Some(fraction) => fraction.strip_prefix(is_digit)?.trim_start_matches(is_digit),
        None => rest,
    };
    let is_time = (hour < 24 && minute < 60 && second < 60) || clock == "24:00:00";
    (is_time && is_zone(zone)).then_some(text)
}

pub(super) fn date_time(text: &str) -> Option<&str> {
    let (day, clock) = text.split_once('T')?;
    (date(day) == Some(day) && time(clock).is_some()).then_some(text)
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit()
}

fn is_zone(text: &str) -> bool {
    let offset = text.strip_prefix(['+', '-']).and_then(|it| numbers(it, ':', [2, 2]));
    matches!(text, "" | "Z") || offset.is_some_and(|[hours, minutes]| hours <= 14 && minutes < 60)
}

fn numbers<const N: usize>(text: &str, separator: char, widths: [usize; N]) -> Option<[u32; N]> {
    let (mut fields, mut numbers) = (text.splitn(N, separator), [0; N]);
    for (number, width) in numbers.iter_mut().zip(widths) {
        let field = fields.next().filter(|it| it.len() == width && it.chars().all(is_digit))?;
        *number = field.parse().ok()?;
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_loses_its_zone_and_must_be_in_the_calendar() {
        for text in ["2024-02-29", "2024-02-29Z", "2024-02-29+01:00", "2024-02-29-11:30"] {
            assert_eq!(date(text), Some("2024-02-29"));
        }
        for text in ["", "2023-02-29", "2024-13-01", "29-02-2024", "2024-02-29 ", "2024-02-2é"] {
            assert_eq!(date(text), None, "{text}");
        }
    }

    #[test]
    fn a_time_stamp_has_seconds() {
        assert!(date_time("2024-02-29T10:20:30.5+01:00").is_some());
        for text in
            ["2024-02-29", "2024-02-29T10:20", "2024-02-29T25:00:00", "2024-02-29T10:20:30."]
        {
            assert_eq!(date_time(text), None, "{text}");
        }
    }
}
