//! The built-in functions.

use express_sema::model::{self as sema, AggregateKind, Builtin, ExprKind, VariableKind};

use super::scope::Scope;
use super::type_tests::string_literal;
use crate::ir::{Expr, Method, Op, Query};

impl<'m> Scope<'m> {
    pub fn builtin(
        &mut self,
        call: &'m sema::Expr,
        function: Builtin,
        arguments: &'m [sema::Expr],
    ) -> Expr {
        let op = match function {
            Builtin::Exists | Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique => {
                return self.test(call);
            }
            Builtin::Sizeof => return self.size_of(&arguments[0]),
            Builtin::Usedin => return self.used_in(&arguments[0], &arguments[1]),
            Builtin::Lobound => return self.bound(Method::LoBound, &arguments[0]),
            Builtin::Hibound => return self.bound(Method::HiBound, &arguments[0]),
            Builtin::Abs => Op::Math("abs"),
            Builtin::Acos => Op::Math("acos"),
            Builtin::Asin => Op::Math("asin"),
            Builtin::Atan => Op::Math("atan"),
            Builtin::Cos => Op::Math("cos"),
            Builtin::Exp => Op::Math("exp"),
            Builtin::Log => Op::Math("ln"),
            Builtin::Log2 => Op::Math("log2"),
            Builtin::Log10 => Op::Math("log10"),
            Builtin::Sin => Op::Math("sin"),
            Builtin::Sqrt => Op::Math("sqrt"),
            Builtin::Tan => Op::Math("tan"),
            Builtin::Nvl => Op::Nvl,
            Builtin::Blength | Builtin::Length => Op::Method(Method::Length),
            Builtin::Format => Op::Method(Method::Format),
            Builtin::Hiindex => Op::Method(Method::HiIndex),
            Builtin::Loindex => Op::Method(Method::LoIndex),
            Builtin::Rolesof => Op::Method(Method::Roles),
            Builtin::Typeof => Op::Method(Method::TypeOf),
            Builtin::Value => Op::Method(Method::Parse),
        };
        self.apply(op, arguments)
    }

    fn size_of(&mut self, aggregate: &'m sema::Expr) -> Expr {
        match (self.type_count(aggregate), &aggregate.kind) {
            (Some((subject, types)), _) => self.apply(Op::CountTypes(types), [subject]),
            (_, ExprKind::Query { .. }) => self.query(Query::Count, aggregate),
            _ => self.apply(Op::Method(Method::Size), [aggregate]),
        }
    }

    fn used_in(&mut self, target: &'m sema::Expr, role: &'m sema::Expr) -> Expr {
        match string_literal(role).map(|it| (it, self.model.find_role(it))) {
            Some((_, Some((entity, attribute)))) => {
                self.apply(Op::UsedIn(entity, attribute), [target])
            }
            Some(("", _)) => self.apply(Op::Method(Method::Users), [target]),
            _ => self.apply(Op::Method(Method::UsedInRole), [target, role]),
        }
    }

    /// A local's bounds are those of its declaration, whatever value it was given. Only an ARRAY's
    /// belong to the value.
    fn bound(&mut self, which: Method, aggregate: &'m sema::Expr) -> Expr {
        if let ExprKind::Variable(id) = aggregate.kind
            && let VariableKind::Local | VariableKind::Constant = self.model[id].kind
            && self
                .model
                .aggregate(&self.model[id].ty)
                .is_some_and(|it| it.kind != AggregateKind::Array)
            && let Some([low, high]) = self.declared_bounds(id)
        {
            return if which == Method::LoBound { low } else { high };
        }
        self.apply(Op::Method(which), [aggregate])
    }
}
