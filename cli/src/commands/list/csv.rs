//! Lists for spreadsheets, as RFC 4180 has them.

use std::collections::HashMap;

use plib::list::{Class, Item, ItemValue, Property};

use super::{allowed_value, heading};

/// Without a byte-order mark, Excel reads the file in the system's code page.
const START: &str = "\u{FEFF}";

pub fn classes(classes: &[Class]) -> String {
    let mut text = START.to_owned();
    row(&mut text, &["identifier", "parent", "name", "short_name", "synonyms"]);
    for class in classes {
        let parent = class.parent.as_deref().unwrap_or_default();
        row(
            &mut text,
            &[
                &class.identifier,
                parent,
                &class.name,
                &class.short_name,
                &class.synonyms.join("; "),
            ],
        );
    }
    text
}

pub fn properties(properties: &[Property]) -> String {
    let mut text = START.to_owned();
    row(&mut text, &["identifier", "name", "class", "type", "unit", "values"]);
    for it in properties {
        let values: Vec<_> = it.values.iter().map(allowed_value).collect();
        let unit = it.unit.as_deref().unwrap_or_default();
        row(
            &mut text,
            &[&it.identifier, &it.name, &it.class, &it.data_type, unit, &values.join("; ")],
        );
    }
    text
}

/// There is a column for each property that any item has.
pub fn items(items: &[Item]) -> String {
    const FIXED: [&str; 3] = ["class", "class_name", "identification"];
    let (mut columns, mut firsts) = (HashMap::new(), Vec::new());
    for value in items.iter().flat_map(|item| &item.values) {
        columns.entry(&value.property).or_insert_with(|| {
            firsts.push(value);
            FIXED.len() + firsts.len() - 1
        });
    }
    let (mut text, titles) = (START.to_owned(), titles(&firsts));
    row(&mut text, &FIXED.into_iter().chain(titles.iter().map(String::as_str)).collect::<Vec<_>>());
    for item in items {
        let mut cells = vec![
            item.class.clone(),
            item.class_name.clone(),
            item.identification.clone().unwrap_or_default(),
        ];
        cells.resize(FIXED.len() + titles.len(), String::new());
        for value in &item.values {
            let cell = &mut cells[columns[&value.property]];
            *cell += &format!("{}{}", if cell.is_empty() { "" } else { "; " }, value.value);
        }
        row(&mut text, &cells.iter().map(String::as_str).collect::<Vec<_>>());
    }
    text
}

/// A name and a unit, and the identifier too if another property has that name.
fn titles(properties: &[&ItemValue]) -> Vec<String> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    properties.iter().for_each(|it| *counts.entry(heading(it)).or_default() += 1);
    let title = |it: &&ItemValue| {
        let unit = it.unit.as_ref().map(|unit| format!(" [{unit}]")).unwrap_or_default();
        let identifier =
            if counts[heading(it)] > 1 { format!(" {}", it.property) } else { String::new() };
        format!("{}{unit}{identifier}", heading(it))
    };
    properties.iter().map(title).collect()
}

fn row(text: &mut String, cells: &[&str]) {
    for (at, cell) in cells.iter().enumerate() {
        text.extend((at > 0).then_some(','));
        // A spreadsheet may split at `;` or a tab, by its language.
        let quote = if cell.contains([',', ';', '"', '\t', '\r', '\n']) { "\"" } else { "" };
        text.extend([quote, if is_formula(cell) { "'" } else { "" }]);
        for character in cell.chars() {
            match character {
                '"' => text.push_str("\"\""),
                '\t' | '\r' | '\n' => text.push(character),
                _ if character.is_control() => text.extend(character.escape_default()),
                _ => text.push(character),
            }
        }
        text.push_str(quote);
    }
    text.push_str("\r\n");
}

/// Whether a spreadsheet would compute the cell.
fn is_formula(cell: &str) -> bool {
    let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
    cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_stays_text_and_a_number_stays_a_number() {
        let mut text = String::new();
        row(
            &mut text,
            &["=1+1", "-2.5", "+3", "-1e3", "-inf", "@a", "\t=a", "-2+3", "a\"b,c", "\x1b"],
        );
        assert_eq!(text, "'=1+1,-2.5,+3,-1e3,'-inf,'@a,\"'\t=a\",'-2+3,\"a\"\"b,c\",\\u{1b}\r\n");
    }
}
