//! Spells resolved code so that two spellings are equal when the meanings are.

use super::side::{Declaration, Side};
use crate::model::*;

impl Side<'_> {
    pub fn spell(&self, expr: &Expr) -> String {
        Speller::run(self, |it| it.expr(expr))
    }

    pub fn spell_block(&self, block: &[Statement]) -> String {
        Speller::run(self, |it| it.block(block))
    }

    /// A type much as it is written, bounds and widths included.
    pub fn spell_type(&self, ty: &Type) -> String {
        let width = |width: &Option<Width>| match width {
            Some(it) => {
                format!("({}){}", self.spell(&it.width), if it.fixed { " FIXED" } else { "" })
            }
            None => String::new(),
        };
        match ty {
            Type::Named(id) => self.type_name(*id).to_owned(),
            Type::String(it) => format!("STRING{}", width(it)),
            Type::Binary(it) => format!("BINARY{}", width(it)),
            Type::Aggregate(it) => {
                let kind = format!("{:?}", it.kind).to_ascii_uppercase();
                let bounds = it.bounds.as_ref();
                let bounds = bounds
                    .map(|(low, high)| format!(" [{}:{}]", self.spell(low), self.spell(high)));
                let bounds = bounds.filter(|it| it != " [0:?]").unwrap_or_default();
                let optional = if it.optional { "OPTIONAL " } else { "" };
                let unique = if it.unique { "UNIQUE " } else { "" };
                format!("{kind}{bounds} OF {optional}{unique}{}", self.spell_type(&it.element))
            }
            plain => self.model.describe(plain),
        }
    }

    /// `text` with a schema's name left out, so that renaming a schema changes no rule.
    fn spell_string(&self, text: &str) -> String {
        let model = self.model;
        let is_schema =
            |name: &str| model.schemas.iter().any(|it| it.name.key.to_ascii_uppercase() == name);
        let Some((prefix, rest)) = text.split_once('.').filter(|(it, _)| is_schema(it)) else {
            return format!("{text:?}");
        };
        let (name, tail) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
        match model.type_names.get(&format!("{prefix}.{name}")) {
            Some(&id) => format!("${:?}", self.type_name(id).to_ascii_uppercase() + tail),
            // The type exists, but this schema's name for it does not.
            None if self.declarations.contains_key(&name.to_ascii_lowercase())
                && model.schemas.len() > 1 =>
            {
                format!("{text:?}")
            }
            None => format!("${rest:?}"),
        }
    }
}

struct Speller<'s> {
    side: &'s Side<'s>,
    text: String,
    /// The variables of the enclosing QUERY, REPEAT and ALIAS, which are spelled by depth.
    bound: Vec<VariableId>,
}

impl<'s> Speller<'s> {
    fn run(side: &'s Side<'s>, spell: impl FnOnce(&mut Self)) -> String {
        let mut speller = Speller { side, text: String::new(), bound: Vec::new() };
        spell(&mut speller);
        speller.text
    }

    fn expr(&mut self, expr: &Expr) {
        let head = self.head(expr);
        self.text += &head;
        let depth = self.bound.len();
        if let ExprKind::Query { variable, .. } = expr.kind {
            self.bound.push(variable);
        }
        let mut separator = "(";
        expr.for_each_child(|child| {
            self.text += std::mem::replace(&mut separator, ", ");
            self.expr(child);
        });
        if separator != "(" {
            self.text.push(')');
        }
        self.bound.truncate(depth);
    }

    /// All that `expr` says, other than its subexpressions.
    fn head(&self, expr: &Expr) -> String {
        let side = self.side;
        match &expr.kind {
            ExprKind::Literal(Literal::Indeterminate) => "?".to_owned(),
            ExprKind::Literal(Literal::Integer(value)) => value.to_string(),
            ExprKind::Literal(Literal::String(text)) => side.spell_string(text),
            ExprKind::Literal(other) => format!("{other:?}"),
            ExprKind::SelfValue => "SELF".to_owned(),
            ExprKind::Variable(id) => match self.bound.iter().position(|it| it == id) {
                Some(depth) => format!("#{depth}"),
                None => format!("#{}", side.model[*id].name.key),
            },
            ExprKind::Constant(id) => side.name(Declaration::Constant(*id)).to_owned(),
            ExprKind::Item { ty, key } => format!("{}.{key}", side.type_name(*ty)),
            ExprKind::Extent(id) => format!("Extent {}", side.type_name(*id)),
            ExprKind::Call { function, .. } => {
                format!("Call {}", side.name(Declaration::Algorithm(*function)))
            }
            ExprKind::Builtin { function, .. } => format!("{function:?}"),
            ExprKind::Construct { entity, .. } => format!("New {}", side.type_name(*entity)),
            ExprKind::Attribute { key, .. } => format!(".{key}"),
            ExprKind::Group { entity, .. } => format!("\\{}", side.type_name(*entity)),
            ExprKind::Index { .. } => "Index".to_owned(),
            ExprKind::Slice { .. } => "Slice".to_owned(),
            ExprKind::Unary { op, .. } => format!("{op:?}"),
            ExprKind::Binary { op, .. } => format!("{op:?}"),
            ExprKind::Interval { low_op, high_op, .. } => format!("{low_op:?}{high_op:?}"),
            ExprKind::Aggregate(elements) => {
                let repeated =
                    elements.iter().map(|(_, count)| if count.is_some() { ':' } else { '.' });
                format!("[{}]", repeated.collect::<String>())
            }
            ExprKind::Query { .. } => "Query".to_owned(),
        }
    }

    fn block(&mut self, block: &[Statement]) {
        self.text.push('{');
        block.iter().for_each(|statement| self.statement(statement));
        self.text.push('}');
    }

    fn statement(&mut self, statement: &Statement) {
        let (head, variable, blocks): (String, _, Vec<&[Statement]>) = match &statement.kind {
            StatementKind::Alias { variable, body, .. } => {
                ("Alias".into(), Some(*variable), vec![body])
            }
            StatementKind::Assign { .. } => ("Assign".into(), None, Vec::new()),
            StatementKind::Case { arms, otherwise, .. } => {
                let labels: Vec<usize> = arms.iter().map(|arm| arm.labels.len()).collect();
                let bodies = arms.iter().map(|arm| &arm.body[..]).chain([&otherwise[..]]);
                (format!("Case {labels:?}"), None, bodies.collect())
            }
            StatementKind::Escape => ("Escape".into(), None, Vec::new()),
            StatementKind::Skip => ("Skip".into(), None, Vec::new()),
            StatementKind::If { then, otherwise, .. } => ("If".into(), None, vec![then, otherwise]),
            StatementKind::Call { procedure, .. } => {
                let name = self.side.name(Declaration::Algorithm(*procedure));
                (format!("Call {name}"), None, Vec::new())
            }
            StatementKind::Insert { .. } => ("Insert".into(), None, Vec::new()),
            StatementKind::Remove { .. } => ("Remove".into(), None, Vec::new()),
            StatementKind::Repeat(repeat) => {
                let counter = repeat.counter.as_ref();
                let controls = (
                    counter.map(|it| it.step.is_some()),
                    repeat.while_condition.is_some(),
                    repeat.until_condition.is_some(),
                );
                (format!("Repeat {controls:?}"), counter.map(|it| it.variable), vec![&repeat.body])
            }
            StatementKind::Return(_) => ("Return".into(), None, Vec::new()),
        };
        self.text += &head;
        let depth = self.bound.len();
        self.bound.extend(variable);
        statement.for_each_expr(|expr| {
            self.text.push(' ');
            self.expr(expr);
        });
        blocks.into_iter().for_each(|block| self.block(block));
        self.bound.truncate(depth);
        self.text.push(';');
    }
}
