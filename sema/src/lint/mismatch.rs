//! `incompatible-type`: a value that can never be of the type that its place asks for.

use express_parser::Diagnostic;

use super::Linter;
use super::operands::{INTEGER, LIST, NUMBER, Wanted};
use super::sorts::Sorts;
use crate::model::*;

/// Says what a place is, for a message: "the function returns".
type Place<'p> = &'p dyn Fn() -> String;

impl Linter<'_> {
    pub(super) fn check_declared_types(&mut self) {
        let model = self.model;
        for constant in &model.constants {
            self.expect(&constant.value, &constant.ty, &constant.header.name);
        }
        for attribute in &model.attributes {
            if let AttributeKind::Derived(value) = &attribute.kind {
                self.expect(value, &attribute.ty, &attribute.name);
            }
        }
        for rule in model.types.iter().flat_map(|it| &it.where_rules) {
            self.expect_logical(&rule.condition);
        }
        for algorithm in &model.algorithms {
            for (local, initial) in &algorithm.locals {
                let Variable { name, ty, .. } = &model[*local];
                initial.iter().for_each(|it| self.expect(it, ty, name));
            }
            if let AlgorithmKind::Rule { where_rules, .. } = &algorithm.kind {
                where_rules.iter().for_each(|it| self.expect_logical(&it.condition));
            }
        }
    }

    pub(super) fn check_statement_types(&mut self, algorithm: &Algorithm, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                self.check_target(target);
                self.expect_assignable(value, &target.ty, &|| "the target is".to_owned());
            }
            StatementKind::Call { procedure, arguments } => {
                self.check_arguments(*procedure, arguments)
            }
            StatementKind::Insert { list, element, position } => {
                self.expect_sort(list, LIST, "INSERT needs");
                self.expect_sort(position, INTEGER, "a position is");
                if let Some(aggregate) = self.model.aggregate(&list.ty) {
                    let place = || "the list holds".to_owned();
                    self.expect_assignable(element, &aggregate.element, &place);
                }
            }
            StatementKind::Remove { list, position } => {
                self.expect_sort(list, LIST, "REMOVE needs");
                self.expect_sort(position, INTEGER, "a position is");
            }
            StatementKind::Case { selector, arms, .. } => {
                for label in arms.iter().flat_map(|arm| &arm.labels) {
                    self.expect_overlap(label, &selector.ty, &|| "the selector is".to_owned());
                }
            }
            StatementKind::If { condition, .. } => self.expect_logical(condition),
            StatementKind::Repeat(repeat) => {
                if let Some(Counter { from, to, step, .. }) = &repeat.counter {
                    for limit in [from, to].into_iter().chain(step) {
                        self.expect_sort(limit, NUMBER, "a REPEAT counts in");
                    }
                }
                let conditions = repeat.while_condition.iter().chain(&repeat.until_condition);
                conditions.for_each(|it| self.expect_logical(it));
            }
            StatementKind::Return(Some(value)) => {
                if let AlgorithmKind::Function { result } = &algorithm.kind {
                    self.expect_assignable(value, result, &|| "the function returns".to_owned());
                }
            }
            _ => {}
        }
    }

    pub(super) fn check_operands(&mut self, expr: &Expr) {
        let (model, misfits) = (self.model, self.sorter.misfits(expr));
        if !misfits.is_empty() {
            return self.diagnostics.extend(misfits.into_iter().map(|it| it.warning));
        }
        match &expr.kind {
            ExprKind::Call { function, arguments } => self.check_arguments(*function, arguments),
            ExprKind::Construct { entity, arguments } => {
                for (slot, argument) in model.own_slots(*entity).zip(arguments) {
                    self.expect(argument, &model[slot].ty, &model[slot].name);
                }
            }
            ExprKind::Builtin { function: Builtin::Nvl, arguments } => {
                let place = || "it stands in for".to_owned();
                self.expect_overlap(&arguments[1], &arguments[0].ty, &place);
            }
            ExprKind::Aggregate(elements) => {
                for repetition in elements.iter().flat_map(|(_, repetition)| repetition) {
                    self.check_size(repetition, "a repetition", 0);
                }
            }
            ExprKind::Query { condition, .. } => self.expect_logical(condition),
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.expect_logical(operand),
            ExprKind::Binary { op: BinaryOp::Combine, left, right } => {
                self.check_combination(expr, left, right)
            }
            ExprKind::Binary { op, left, right } => self.check_binary(*op, left, right),
            _ => {}
        }
    }

    fn check_binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) {
        use BinaryOp::*;
        match op {
            And | Or | Xor => {
                let help = format!(
                    "{} binds tighter than a comparison; put each comparison in parentheses",
                    op.symbol()
                );
                let misfits = [left, right].map(|it| self.sorter.condition(it));
                self.diagnostics
                    .extend(misfits.into_iter().flatten().map(|it| it.warning.with_help(&help)));
            }
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same | NotSame => {
                self.expect_overlap(right, &left.ty, &|| "it is compared with".to_owned());
            }
            In => {
                if let Some(aggregate) = self.model.aggregate(&right.ty) {
                    let place = || "the aggregate holds".to_owned();
                    self.expect_overlap(left, &aggregate.element, &place);
                }
            }
            _ => {}
        }
    }

    fn check_combination(&mut self, whole: &Expr, left: &Expr, right: &Expr) {
        let ExprKind::Construct { entity, .. } = right.kind else {
            return;
        };
        let name = &self.model[entity].header.name.text;
        // The resolver gives the parts that it makes up the span of the one call.
        if right.span == whole.span {
            let message = "a constructor takes only the attributes that its entity declares";
            let warning = Diagnostic::warning("doubtful-constructor", whole.span, message);
            self.diagnostics
                .push(warning.with_help("construct each supertype, and join them with `||`"));
        } else if has_part(left, entity) {
            let message = format!("this value already has a part `{name}`");
            self.diagnostics.push(Diagnostic::warning("doubtful-constructor", right.span, message));
        }
    }

    fn check_arguments(&mut self, algorithm: AlgorithmId, arguments: &[Expr]) {
        let (model, facts) = (self.model, self.facts);
        let callee = &model[algorithm].header.name.text;
        let mut labelled: Vec<(&str, &Type)> = Vec::new();
        for (&parameter, argument) in model[algorithm].parameters.iter().zip(arguments) {
            let Variable { name, ty, kind, .. } = &model[parameter];
            let place = || format!("parameter `{}` of `{callee}` is", name.text);
            self.expect_assignable(argument, ty, &place);
            if *kind == VariableKind::VarParameter {
                self.check_target(argument);
            }
            let bound = facts.label_of(parameter).zip(generic_part(model, ty, &argument.ty));
            let Some((label, given)) = bound else { continue };
            // Entities of any kind may share a label, as they may share a select.
            if let Some((_, first)) = labelled.iter().find(|it| it.0 == label)
                && !self.sorter.of(first).resembles(self.sorter.of(given))
            {
                let [given, first] = [given, *first].map(|it| model.describe(it));
                let message =
                    format!("this makes `GENERIC:{label}` `{given}`, but it is already `{first}`");
                self.diagnostics.push(Diagnostic::warning(
                    "incompatible-type",
                    argument.span,
                    message,
                ));
            }
            labelled.push((label, given));
        }
    }

    fn check_target(&mut self, target: &Expr) {
        if let ExprKind::Attribute { attribute: Some(id), .. } = target.kind
            && !matches!(self.model[id].kind, AttributeKind::Explicit { .. })
        {
            let message =
                format!("`{}` is computed, and cannot be assigned", self.model[id].name.text);
            self.diagnostics.push(Diagnostic::warning("assigned-computed", target.span, message));
        }
    }

    fn expect(&mut self, value: &Expr, wanted: &Type, holder: &Name) {
        self.expect_assignable(value, wanted, &|| format!("`{}` is", holder.text));
    }

    fn expect_logical(&mut self, value: &Expr) {
        self.diagnostics.extend(self.sorter.condition(value).map(|it| it.warning));
    }

    pub(super) fn expect_sort(&mut self, value: &Expr, wanted: Wanted, place: &str) {
        self.diagnostics.extend(self.sorter.expect(value, wanted, place).map(|it| it.warning));
    }

    /// More than overlap: a REAL is no INTEGER, and a LIST no SET. A downcast is allowed.
    fn expect_assignable(&mut self, value: &Expr, wanted: &Type, place: Place) {
        let model = self.model;
        self.check_literal_size(value, wanted);
        if let (ExprKind::Aggregate(elements), Some(aggregate)) =
            (&value.kind, model.aggregate(wanted))
        {
            let place = || format!("{} an aggregate of", place());
            return elements
                .iter()
                .for_each(|it| self.expect_assignable(&it.0, &aggregate.element, &place));
        }
        let (found, taken) = (self.sorter.of(&value.ty), self.sorter.of(wanted));
        let is_unknown = value.kind == ExprKind::Literal(Literal::Unknown);
        if found.meets(taken) && !(is_unknown && *model.underlying(wanted) == Type::Boolean)
            || found.meets(Sorts::INTEGER) && taken.meets(Sorts::REAL)
        {
            self.expect_overlap(value, wanted, place);
        } else {
            self.incompatible(value, wanted, place);
        }
    }

    fn expect_overlap(&mut self, value: &Expr, wanted: &Type, place: Place) {
        if !self.overlap.exists(&value.ty, wanted) {
            self.incompatible(value, wanted, place);
        }
    }

    fn incompatible(&mut self, value: &Expr, wanted: &Type, place: Place) {
        let (found, wanted) = (self.model.describe(&value.ty), self.model.describe(wanted));
        let message = format!("this is `{found}`, but {} `{wanted}`", place());
        self.diagnostics.push(Diagnostic::warning("incompatible-type", value.span, message));
    }
}

fn has_part(value: &Expr, part: TypeId) -> bool {
    match &value.kind {
        ExprKind::Construct { entity, .. } => *entity == part,
        ExprKind::Binary { op: BinaryOp::Combine, left, right } => {
            has_part(right, part) || has_part(left, part)
        }
        _ => false,
    }
}

/// The part of `given` that stands where `formal` has its GENERIC.
fn generic_part<'t>(model: &'t Model, formal: &Type, given: &'t Type) -> Option<&'t Type> {
    match formal {
        Type::Aggregate(formal) => {
            generic_part(model, &formal.element, &model.aggregate(given)?.element)
        }
        _ => Some(given),
    }
}
