//! Syntax tree to text. This module spells the tokens, and `format` lays them out.

mod declaration;
mod expr;
mod statement;

use crate::ast::{Declaration, Expr, Name, Schema, Type};
use crate::format::lay_out;
use crate::with_deep_stack;

/// A schema in the layout of [`format`](crate::format()), with its docs as remarks.
///
/// Parsing the result gives the same tree. Declarations keep their order, so put the constants
/// first if a stricter reader is to take it.
pub fn print_schema(schema: &Schema) -> String {
    with_deep_stack(|| laid_out(spell(|printer| printer.schema(schema))))
}

/// One declaration, as in [`print_schema`]. A constant comes in a `CONSTANT` block.
pub fn print_declaration(declaration: &Declaration) -> String {
    let declarations = std::slice::from_ref(declaration);
    with_deep_stack(|| laid_out(spell(|printer| printer.declarations(declarations))))
}

/// An expression on one line, with only the parentheses that it needs.
pub fn print_expr(expr: &Expr) -> String {
    with_deep_stack(|| spell(|printer| printer.expr(expr)))
}

/// A type on one line.
pub fn print_type(ty: &Type) -> String {
    with_deep_stack(|| spell(|printer| printer.ty(ty)))
}

fn spell(print: impl FnOnce(&mut Printer)) -> String {
    let mut printer = Printer(String::new());
    print(&mut printer);
    printer.0
}

/// A tree that a program built may not be EXPRESS. Its text is kept for the parser to explain.
fn laid_out(text: String) -> String {
    lay_out(&text).unwrap_or(text)
}

struct Printer(String);

impl Printer {
    fn text(&mut self, text: &str) {
        self.0.push_str(text);
    }

    fn flag(&mut self, is_set: bool, text: &str) {
        if is_set {
            self.text(text);
        }
    }

    fn name(&mut self, name: &Name) {
        self.text(&name.text);
    }

    /// Prints `item`, if there is one, between two texts.
    fn optional<T>(
        &mut self,
        before: &str,
        item: Option<T>,
        print: impl FnOnce(&mut Self, T),
        after: &str,
    ) {
        if let Some(item) = item {
            self.text(before);
            print(self, item);
            self.text(after);
        }
    }

    fn join<T>(&mut self, items: &[T], separator: &str, print: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.flag(index > 0, separator);
            print(self, item);
        }
    }

    fn list<T>(&mut self, items: &[T], print: impl Fn(&mut Self, &T)) {
        self.text("(");
        self.join(items, ", ", print);
        self.text(")");
    }

    /// Tail remarks, because no text can close or nest one.
    fn doc(&mut self, doc: &Option<String>) {
        for line in doc.iter().flat_map(|doc| doc.lines()) {
            self.text("-- ");
            self.0.extend(line.chars().map(|c| if c.is_control() && c != '\t' { ' ' } else { c }));
            self.text("\n");
        }
    }
}
