//! The table of conformance classes.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt;
use std::str::FromStr;

/// The conformance classes, parsed from the text of `schemas/conformance_classes.txt`.
#[derive(Clone, Debug)]
pub struct Classes {
    classes: Vec<Class>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Class {
    pub name: String,
    /// In upper case.
    entities: BTreeSet<String>,
    pub deepest_nesting: Option<usize>,
}

/// A line of the table that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableError {
    /// The line's number, from 1.
    pub line: usize,
}

impl Classes {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Class> {
        self.iter().find(|class| class.name == name)
    }

    /// Those of `used` that `class` lacks and another class has.
    pub(super) fn outside(&self, class: &Class, used: &BTreeSet<&str>) -> Vec<String> {
        let is_listed = |name: &str| self.iter().any(|other| other.entities.contains(name));
        let outside = used.iter().filter(|&&it| !class.entities.contains(it) && is_listed(it));
        outside.map(|&it| it.to_owned()).collect()
    }

    /// Takes in a heading, and returns the places of the classes that the lines below it add to.
    fn begin(&mut self, heading: &[&str]) -> Option<Vec<usize>> {
        let (name, class) = match *heading {
            ["with", entity] => {
                let entity = entity.to_ascii_uppercase();
                let has_it = |at: &usize| self.classes[*at].entities.contains(&entity);
                let places: Vec<_> = (0..self.classes.len()).filter(has_it).collect();
                return (!places.is_empty()).then_some(places);
            }
            ["class", name] => (name, Class::default()),
            ["class", name, "extends", base] => (name, self.get(base)?.clone()),
            ["class", name, "extends", base, "nests", depth] => {
                let deepest_nesting = Some(depth.parse().ok()?);
                (name, Class { deepest_nesting, ..self.get(base)?.clone() })
            }
            _ => return None,
        };
        self.classes.push(Class { name: name.to_owned(), ..class });
        Some(vec![self.classes.len() - 1])
    }
}

impl FromStr for Classes {
    type Err = TableError;

    fn from_str(table: &str) -> Result<Classes, TableError> {
        let (mut parsed, mut places) = (Classes { classes: Vec::new() }, Vec::new());
        for (line, text) in (1..).zip(table.lines()) {
            let words: Vec<_> = text.split_whitespace().collect();
            if words.is_empty() || text.starts_with(';') {
                continue;
            }
            if !text.starts_with(' ') {
                places = parsed.begin(&words).ok_or(TableError { line })?;
                continue;
            }
            if places.is_empty() {
                return Err(TableError { line });
            }
            for &at in &places {
                parsed.classes[at].entities.extend(words.iter().map(|it| it.to_ascii_uppercase()));
            }
        }
        Ok(parsed)
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {} of the table of conformance classes cannot be read", self.line)
    }
}

impl Error for TableError {}
