//! Lists for people.

use std::collections::HashMap;

use express_validator::printable;
use plib::list::{Class, Item, Property, Value};

use super::{allowed_value, heading};

/// Classes below this level are not indented further, and name their parent.
const DEEPEST: usize = 40;

pub fn classes(classes: &[Class]) -> String {
    let mut places = HashMap::new();
    for (at, class) in classes.iter().enumerate() {
        places.entry(&class.identifier).or_insert(at);
    }
    let (mut children, mut roots) = (vec![Vec::new(); classes.len()], Vec::new());
    for (at, class) in classes.iter().enumerate() {
        match class.parent.as_ref().and_then(|parent| places.get(parent)) {
            Some(&parent) => children[parent].push(at),
            None => roots.push(at),
        }
    }
    let (mut text, mut is_drawn) = (String::new(), vec![false; classes.len()]);
    // Classes whose superclasses loop have no root, so each class gets its turn.
    for root in roots.into_iter().chain(0..classes.len()) {
        let mut pending = vec![(root, 0, String::new(), ["", ""])];
        while let Some((at, depth, indent, [branch, trunk])) = pending.pop() {
            if std::mem::replace(&mut is_drawn[at], true) {
                continue;
            }
            let title = title(&classes[at], depth == 0 || depth > DEEPEST);
            line(&mut text, &format!("{indent}{branch}{title}"));
            let indent = if depth < DEEPEST { indent + trunk } else { indent };
            for (from_last, &child) in children[at].iter().rev().enumerate() {
                let marks =
                    if from_last == 0 { ["└── ", "    "] } else { ["├── ", "│   "] };
                pending.push((child, depth + 1, indent.clone(), marks));
            }
        }
    }
    text
}

fn title(class: &Class, names_parent: bool) -> String {
    let others = [&class.short_name].into_iter().chain(&class.synonyms);
    let others: Vec<_> =
        others.filter(|it| !it.is_empty() && **it != class.name).cloned().collect();
    let others =
        if others.is_empty() { String::new() } else { format!(" ({})", others.join("; ")) };
    let parent = class.parent.as_ref().filter(|_| names_parent).map(|it| format!(", below {it}"));
    format!("{}{others}  {}{}", class.name, class.identifier, parent.unwrap_or_default())
}

pub fn properties(properties: &[Property]) -> String {
    let mut text = String::new();
    for property in properties {
        line(&mut text, &format!("{}  {}", property.name, property.identifier));
        line(&mut text, &format!("  class: {}", property.class));
        line(&mut text, &format!("  type: {}", property.data_type));
        if let Some(unit) = &property.unit {
            line(&mut text, &format!("  unit: {unit}"));
        }
        for value in &property.values {
            line(&mut text, &format!("  value: {}", allowed_value(value)));
        }
    }
    text
}

pub fn items(items: &[Item]) -> String {
    let mut text = String::new();
    for item in items {
        let name =
            format!("{} {}", item.class_name, item.identification.as_deref().unwrap_or_default());
        line(&mut text, format!("{}  {}", name.trim(), item.class).trim());
        for value in &item.values {
            let unit =
                value.unit.as_deref().filter(|_| value.value != Value::Unset).unwrap_or_default();
            line(&mut text, format!("  {}: {} {unit}", heading(value), value.value).trim_end());
        }
    }
    text
}

fn line(text: &mut String, content: &str) {
    text.extend([&printable(content), "\n"]);
}
