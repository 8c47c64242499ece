//! Values and types in a few words, for reports.

use express_part21::Parameter;
use express_part21::lean::Listing;

use super::context::Context;
use crate::schema::tables::{Simple, Type};
use crate::value::Value;

const MAX_CHARACTERS: usize = 60;
const MAX_ELEMENTS: usize = 5;
const MAX_DEPTH: usize = 2;

fn shortened(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

impl Context<'_> {
    /// `value` much as EXPRESS would write it, shortened.
    pub(crate) fn describe(&self, value: &Value) -> String {
        self.describe_to(value, MAX_DEPTH)
    }

    fn describe_to(&self, value: &Value, depth: usize) -> String {
        if let Some(items) = self.items(value) {
            let room = if depth == 0 { 0 } else { MAX_ELEMENTS };
            let mut shown =
                items.iter().take(room).map(|item| self.describe_to(&item, depth - 1)).to_list();
            shown.extend((items.len() > room).then(|| format!("... {} in all", items.len())));
            return format!("[{}]", shown.join(", "));
        }
        match value {
            Value::Logical(_, logical) => logical.to_string(),
            Value::Integer(_, integer) => integer.to_string(),
            Value::Real(_, real) => format!("{real:?}"),
            Value::Item(_, item) => self.linked.tables.item_names[item.0 as usize].to_owned(),
            Value::Instance(instance) => self.describe_instance(*instance),
            Value::Binary(_, bits) => format!("%{}", shortened(bits)),
            Value::Built(built) => {
                let names = self.linked.names(&built.layout.leaves(self.linked));
                format!("a constructed {}", names.join("+"))
            }
            _ => self.text_of(value).map_or("?".to_owned(), |it| format!("'{}'", shortened(it))),
        }
    }

    fn describe_instance(&self, instance: u32) -> String {
        format!("#{} ({})", self.population.id(instance), self.population.binding(instance).entity)
    }

    /// What is written in a cell.
    pub(crate) fn describe_cell(&self, cell: u32) -> String {
        let file = &self.population.file;
        match file.parameter(cell) {
            Parameter::Unset => "`$`".to_owned(),
            Parameter::Derived => "`*`".to_owned(),
            Parameter::Integer(integer) => format!("the integer {integer}"),
            Parameter::Real(real) => format!("the real {real:?}"),
            Parameter::Text(text) => format!("the string '{}'", shortened(file.text(text))),
            Parameter::Binary(_) => "a binary".to_owned(),
            Parameter::Item(name) => format!("`.{}.`", shortened(file.name(name))),
            Parameter::Reference(target) => self.describe_instance(target),
            Parameter::Dangling(id) => format!("#{id}"),
            Parameter::Outside(name) => shortened(file.text(name)),
            Parameter::List(_) => "a list".to_owned(),
            Parameter::Typed(name, _) => format!("`{}(..)`", shortened(file.name(name))),
        }
    }

    pub(crate) fn describe_type(&self, ty: &Type) -> String {
        let name = match ty {
            Type::Named(id) => self.linked.named(*id).name,
            Type::Generic => "GENERIC",
            Type::Number => "NUMBER",
            Type::Integer => "INTEGER",
            Type::Real => "REAL",
            Type::Boolean => "BOOLEAN",
            Type::Logical => "LOGICAL",
            Type::String(_) => "STRING",
            Type::Binary(_) => "BINARY",
            Type::Aggregate(aggregate) => {
                let kind = aggregate.kind.simple_type().map_or("AGGREGATE", Simple::name);
                return format!("{kind} OF {}", self.describe_type(&aggregate.element));
            }
        };
        name.to_owned()
    }
}
