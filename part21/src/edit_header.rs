//! New files, and the three entities that every header has.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use crate::edit::Owner;
use crate::{EditError, Exchange, NewValue, Parameter, Problem, ProblemKind};

const BLANK: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA((''));
ENDSEC;
DATA;
ENDSEC;
END-ISO-10303-21;
";

/// What a file says about itself. A value that is missing or is no string reads as empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// What the file holds.
    pub description: Vec<String>,
    /// The file's name.
    pub name: String,
    /// When it was made, as in `2026-01-31T12:00:00`.
    pub time_stamp: String,
    /// Who made it.
    pub author: Vec<String>,
    /// Where they work.
    pub organization: Vec<String>,
    /// The program that wrote it.
    pub preprocessor_version: String,
    /// The program that the data came from.
    pub originating_system: String,
    /// Who approved it.
    pub authorization: String,
    /// The schemas that it follows, each with any object identifier.
    pub schemas: Vec<String>,
}

enum Field<'h> {
    Text(&'h mut String),
    Texts(&'h mut Vec<String>),
}

impl Header {
    /// Each field, with its entity and its position there.
    #[inline]
    fn fields(&mut self) -> [(&'static str, u32, Field<'_>); 9] {
        [
            ("FILE_DESCRIPTION", 0, Field::Texts(&mut self.description)),
            ("FILE_NAME", 0, Field::Text(&mut self.name)),
            ("FILE_NAME", 1, Field::Text(&mut self.time_stamp)),
            ("FILE_NAME", 2, Field::Texts(&mut self.author)),
            ("FILE_NAME", 3, Field::Texts(&mut self.organization)),
            ("FILE_NAME", 4, Field::Text(&mut self.preprocessor_version)),
            ("FILE_NAME", 5, Field::Text(&mut self.originating_system)),
            ("FILE_NAME", 6, Field::Text(&mut self.authorization)),
            ("FILE_SCHEMA", 0, Field::Texts(&mut self.schemas)),
        ]
    }
}

impl Field<'_> {
    #[inline]
    fn value(&self) -> NewValue {
        match self {
            Field::Text(text) => NewValue::Text((*text).clone()),
            // These lists need at least one string.
            Field::Texts(texts) if texts.is_empty() => {
                NewValue::List(vec![NewValue::Text(String::new())])
            }
            Field::Texts(texts) => {
                NewValue::List(texts.iter().cloned().map(NewValue::Text).collect())
            }
        }
    }
}

impl Exchange {
    /// A file with no instances, whose header names `schema` and is otherwise blank.
    #[inline]
    pub fn blank(schema: &str) -> Exchange {
        let mut quoted = String::new();
        crate::write_value::push_string(schema, &mut quoted);
        let text = BLANK.replace("FILE_SCHEMA((''))", &format!("FILE_SCHEMA(({quoted}))"));
        Exchange::read(text.into_bytes(), 1)
    }

    /// The values of FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
    #[inline]
    pub fn header_fields(&self) -> Header {
        let text = |cell| match self.parameter(cell) {
            Parameter::Text(text) => Some(self.text(text).to_owned()),
            _ => None,
        };
        let mut header = Header::default();
        for (entity, position, field) in header.fields() {
            let Some((_, cell)) = self.header_cell(entity, position) else { continue };
            match (field, self.parameter(cell)) {
                (Field::Text(to), _) => *to = text(cell).unwrap_or_default(),
                (Field::Texts(to), Parameter::List(list)) => {
                    to.extend(self.elements(list).filter_map(text));
                }
                (Field::Texts(to), _) => to.extend(text(cell)),
            }
        }
        header
    }

    /// Stores the fields that differ from [`Self::header_fields`].
    ///
    /// # Errors
    ///
    /// If the header lacks the entity or the value that one of them belongs in.
    #[inline]
    pub fn set_header_fields(&mut self, mut header: Header) -> Result<(), EditError> {
        let mut old = self.header_fields();
        let mut changes = Vec::new();
        for ((entity, position, new), (.., old)) in header.fields().into_iter().zip(old.fields()) {
            if new.value() != old.value() {
                let lacking = || EditError(format!("the header has no sound {entity} to change"));
                changes
                    .push((self.header_cell(entity, position).ok_or_else(lacking)?, new.value()));
            }
        }
        for ((at, cell), value) in changes {
            let record = self.header[at];
            self.replace(&record, &[(cell - record.first_cell, value)])?;
            let kept = self.kept_spellings(&record);
            let text = self.mark_stale(Owner::Header(at));
            let is_warning = |it: &Problem| match it.kind {
                ProblemKind::Encoding => !kept.contains(&it.range.start),
                kind => kind == ProblemKind::Header,
            };
            self.forget_problems(&text, |it| is_warning(it) && it.range.start < text.end);
        }
        Ok(())
    }

    /// The entity's place in the header, and the cell of one of its values.
    #[inline]
    fn header_cell(&self, entity: &str, position: u32) -> Option<(usize, u32)> {
        let record = self.header_entity(entity)?;
        let at = self.header.iter().position(|it| std::ptr::eq(it, record))?;
        Some((at, self.parameters(record).nth(position as usize)?))
    }
}
