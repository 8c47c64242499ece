//! `incompatible-type`: a value that can never be of the type that its place asks for.

use express_parser::Diagnostic;

use super::Linter;
use crate::model::*;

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
            self.check_redeclaration(attribute);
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
                self.expect_as(value, &target.ty, || "the target is".to_owned());
            }
            StatementKind::Call { procedure, arguments } => {
                self.check_arguments(*procedure, arguments)
            }
            StatementKind::Insert { list, element, .. } => {
                if let Some(aggregate) = self.model.aggregate(&list.ty) {
                    self.expect_as(element, &aggregate.element, || "the list holds".to_owned());
                }
            }
            StatementKind::If { condition, .. } => self.expect_logical(condition),
            StatementKind::Repeat(repeat) => {
                let conditions = repeat.while_condition.iter().chain(&repeat.until_condition);
                conditions.for_each(|it| self.expect_logical(it));
            }
            StatementKind::Return(Some(value)) => {
                if let AlgorithmKind::Function { result } = &algorithm.kind {
                    self.expect_as(value, result, || "the function returns".to_owned());
                }
            }
            _ => {}
        }
    }

    pub(super) fn check_operands(&mut self, expr: &Expr) {
        let model = self.model;
        match &expr.kind {
            ExprKind::Call { function, arguments } => self.check_arguments(*function, arguments),
            ExprKind::Construct { entity, arguments } => {
                for (slot, argument) in model.own_slots(*entity).zip(arguments) {
                    self.expect(argument, &model[slot].ty, &model[slot].name);
                }
            }
            ExprKind::Builtin {
                function: Builtin::Sizeof | Builtin::Hiindex | Builtin::Loindex,
                arguments,
            } => self.expect_aggregate(&arguments[0]),
            ExprKind::Query { source, condition, .. } => {
                self.expect_aggregate(source);
                self.expect_logical(condition);
            }
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.expect_logical(operand),
            ExprKind::Binary { op, left, right } => self.check_binary(*op, left, right),
            _ => {}
        }
    }

    fn check_binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) {
        use BinaryOp::*;
        match op {
            And | Or | Xor => [left, right].into_iter().for_each(|it| self.expect_logical(it)),
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same | NotSame => {
                self.expect_as(right, &left.ty, || "it is compared with".to_owned());
            }
            In => match self.model.aggregate(&right.ty) {
                Some(aggregate) => {
                    self.expect_as(left, &aggregate.element, || "the aggregate holds".to_owned());
                }
                None => self.expect_aggregate(right),
            },
            _ => {}
        }
    }

    fn check_arguments(&mut self, algorithm: AlgorithmId, arguments: &[Expr]) {
        let model = self.model;
        for (&parameter, argument) in model[algorithm].parameters.iter().zip(arguments) {
            let Variable { name, ty, .. } = &model[parameter];
            let callee = &model[algorithm].header.name.text;
            self.expect_as(argument, ty, || format!("parameter `{}` of `{callee}` is", name.text));
        }
    }

    fn check_redeclaration(&mut self, attribute: &Attribute) {
        let model = self.model;
        if let Some(first) = attribute.redeclares.map(|id| &model[id])
            && !self.overlap.exists(&attribute.ty, &first.ty)
        {
            let (new, old) = (model.describe(&attribute.ty), model.describe(&first.ty));
            let message = format!("`{new}` does not narrow `{old}`");
            let warning =
                Diagnostic::warning("doubtful-redeclaration", attribute.name.span, message);
            self.diagnostics.push(warning.with_label(first.name.span, "first declared here"));
        }
    }

    fn expect(&mut self, value: &Expr, wanted: &Type, holder: &Name) {
        self.expect_as(value, wanted, || format!("`{}` is", holder.text));
    }

    fn expect_logical(&mut self, value: &Expr) {
        self.expect_as(value, &Type::Logical, || "a condition is".to_owned());
    }

    fn expect_aggregate(&mut self, value: &Expr) {
        let any = Type::aggregate_of(AggregateKind::Aggregate, Type::Generic);
        self.expect_as(value, &any, || "it is used as".to_owned());
    }

    fn expect_as(&mut self, value: &Expr, wanted: &Type, place: impl FnOnce() -> String) {
        if !self.overlap.exists(&value.ty, wanted) {
            let (found, wanted) = (self.model.describe(&value.ty), self.model.describe(wanted));
            let message = format!("this is `{found}`, but {} `{wanted}`", place());
            self.diagnostics.push(Diagnostic::warning("incompatible-type", value.span, message));
        }
    }
}
