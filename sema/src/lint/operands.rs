//! Operands of a sort that their operator or built-in function does not take (ISO 10303-11,
//! clauses 12 and 15).

use express_parser::{Diagnostic, Span};

use super::sorts::{Sorter, Sorts};
use crate::model::{BinaryOp, Builtin, Expr, ExprKind, Type, TypeId, UnaryOp};

/// One operand that does not fit.
pub(crate) struct Misfit {
    pub warning: Diagnostic,
    /// What that makes of the whole expression, if it is certain.
    pub effect: Option<Effect>,
}

#[derive(Clone, Copy)]
pub(crate) enum Effect {
    /// It is `?`, or UNKNOWN.
    Void,
    NeverTrue,
    NeverFalse,
}

/// What a place takes, with its name for a message.
pub(super) type Wanted = (Sorts, &'static str);

pub(super) const NUMBER: Wanted = (Sorts::NUMBER, "NUMBER");
pub(super) const INTEGER: Wanted = (Sorts::INTEGER, "INTEGER");
pub(super) const LIST: Wanted = (Sorts::LIST, "LIST");
const STRING: Wanted = (Sorts::STRING, "STRING");
const BINARY: Wanted = (Sorts::BINARY, "BINARY");
const ENTITY: Wanted = (Sorts::ENTITY, "GENERIC_ENTITY");
const AGGREGATE: Wanted = (Sorts::AGGREGATE, "AGGREGATE");

impl Sorter<'_> {
    /// The operands of `expr` itself that do not fit it. Conditions are left to [`Self::condition`].
    pub fn misfits(&mut self, expr: &Expr) -> Vec<Misfit> {
        let faults = match &expr.kind {
            ExprKind::Unary { op: UnaryOp::Plus | UnaryOp::Minus, operand } => {
                [self.expect(operand, NUMBER, "a sign needs"), None]
            }
            ExprKind::Binary { op, left, right } => self.binary(*op, left, right, expr.span),
            ExprKind::Interval { low, item, high, .. } => {
                [low, high].map(|limit| self.comparison(BinaryOp::Less, item, limit))
            }
            ExprKind::Builtin { function, arguments } => self.builtin(*function, arguments),
            ExprKind::Query { source, .. } => [self.expect(source, AGGREGATE, "QUERY needs"), None],
            ExprKind::Group { base, entity } => [self.group(base, *entity, expr.span), None],
            ExprKind::Index { base, index } => {
                let sorts = Sorts::AGGREGATE | Sorts::STRING | Sorts::BINARY;
                let wanted = (sorts, "AGGREGATE`, `STRING` or `BINARY");
                [self.expect(base, wanted, "an index needs"), self.index(index)]
            }
            ExprKind::Slice { base, start, end } => {
                let wanted = (Sorts::STRING | Sorts::BINARY, "STRING` or `BINARY");
                let ends = self.index(start).or_else(|| self.index(end));
                [self.expect(base, wanted, "a range of indices needs"), ends]
            }
            _ => return Vec::new(),
        };
        faults.into_iter().flatten().collect()
    }

    /// Says so if `value` cannot be a LOGICAL. It then counts as UNKNOWN.
    pub fn condition(&mut self, value: &Expr) -> Option<Misfit> {
        self.expect(value, (Sorts::LOGICAL, "LOGICAL"), "a condition is")
    }

    pub(super) fn expect(&mut self, value: &Expr, wanted: Wanted, place: &str) -> Option<Misfit> {
        let sorts = self.of(&value.ty);
        (!sorts.meets(wanted.0)).then(|| {
            let found = self.model.describe(&value.ty);
            let message = format!("this is `{found}`, but {place} `{}`", wanted.1);
            misfit(value.span, message, (!sorts.resembles(wanted.0)).then_some(Effect::Void))
        })
    }

    fn index(&mut self, index: &Expr) -> Option<Misfit> {
        self.expect(index, INTEGER, "an index is")
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> [Option<Misfit>; 2] {
        use BinaryOp::*;
        let wanted = match op {
            And | Or | Xor => return [None, None],
            Add | Subtract | Multiply => return [self.overloaded(op, left, right, span), None],
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same | NotSame => {
                return [self.comparison(op, left, right), None];
            }
            In => return [self.membership(left, right, "IN needs"), None],
            Power | Divide | Div | Mod => NUMBER,
            Like => STRING,
            Combine => ENTITY,
        };
        [left, right].map(|it| match self.of(&it.ty).meets(wanted.0) {
            true => None,
            false => self.expect(it, wanted, &format!("`{}` needs", op.symbol())),
        })
    }

    /// `+`, `-` and `*` also work on some aggregates, and `+` on strings and binaries.
    fn overloaded(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Option<Misfit> {
        let (a, b) = (self.of(&left.ty), self.of(&right.ty));
        let both = |sorts: Sorts| a.meets(sorts) && b.meets(sorts);
        let grows = Sorts::LIST | Sorts::UNORDERED;
        let fits = both(Sorts::NUMBER)
            || match op {
                BinaryOp::Add => {
                    both(Sorts::STRING)
                        || both(Sorts::BINARY)
                        || a.meets(grows) && self.may_share(&left.ty, &right.ty)
                        || b.meets(grows) && self.may_share(&right.ty, &left.ty)
                }
                BinaryOp::Subtract => {
                    a.meets(Sorts::UNORDERED) && self.may_share(&left.ty, &right.ty)
                }
                _ => both(Sorts::UNORDERED) && self.may_share(&left.ty, &right.ty),
            };
        (!fits).then(|| {
            let [left, right] = [left, right].map(|it| self.model.describe(&it.ty));
            let message = format!("`{}` does not take `{left}` and `{right}`", op.symbol());
            let has_aggregate = (a | b).meets(Sorts::AGGREGATE);
            misfit(span, message, (!has_aggregate).then_some(Effect::Void))
        })
    }

    /// Whether `other`, or an element of it, could be an element of `aggregate`.
    fn may_share(&mut self, aggregate: &Type, other: &Type) -> bool {
        let (model, whole) = (self.model, self.of(other));
        let Some(element) = model.aggregate(aggregate).map(|it| self.of(&it.element)) else {
            return true;
        };
        element.resembles(whole)
            || match model.aggregate(other) {
                Some(other) => element.resembles(self.of(&other.element)),
                None => whole.meets(Sorts::AGGREGATE),
            }
    }

    fn comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Misfit> {
        let (a, b) = (self.of(&left.ty), self.of(&right.ty));
        let both = |sorts: Sorts| a.meets(sorts) && b.meets(sorts);
        let (effect, is_defined) = match op {
            BinaryOp::Equal | BinaryOp::Same => (Effect::NeverTrue, true),
            BinaryOp::NotEqual | BinaryOp::NotSame => (Effect::NeverFalse, true),
            BinaryOp::Less | BinaryOp::Greater => (Effect::Void, both(Sorts::ORDERED)),
            _ => (Effect::Void, both(Sorts::ORDERED) || both(Sorts::UNORDERED)),
        };
        if a.resembles(b) && is_defined {
            return None;
        }
        let [first, second] = [left, right].map(|it| self.model.describe(&it.ty));
        Some(if a.resembles(b) {
            let message = format!("`{}` does not take `{first}` and `{second}`", op.symbol());
            let is_subset = matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual);
            let effect = (!is_subset || !both(Sorts::AGGREGATE)).then_some(effect);
            misfit(right.span, message, effect)
        } else {
            let message = format!("this is `{second}`, but it is compared with `{first}`");
            misfit(right.span, message, Some(effect))
        })
    }

    fn membership(&mut self, element: &Expr, aggregate: &Expr, place: &str) -> Option<Misfit> {
        let Some(held) = self.model.aggregate(&aggregate.ty).map(|it| &it.element) else {
            return self.expect(aggregate, AGGREGATE, place);
        };
        (!self.of(&element.ty).resembles(self.of(held))).then(|| {
            let [found, held] = [&element.ty, held].map(|it| self.model.describe(it));
            let message = format!("this is `{found}`, but the aggregate holds `{held}`");
            misfit(element.span, message, Some(Effect::NeverTrue))
        })
    }

    fn builtin(&mut self, function: Builtin, arguments: &[Expr]) -> [Option<Misfit>; 2] {
        use Builtin::*;
        let wanted = match function {
            Abs | Acos | Asin | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
                [Some(NUMBER), None]
            }
            Atan => [Some(NUMBER), Some(NUMBER)],
            Blength => [Some(BINARY), None],
            Format => [Some(NUMBER), Some(STRING)],
            Hibound | Hiindex | Lobound | Loindex | Sizeof | ValueUnique => [Some(AGGREGATE), None],
            Length | Value => [Some(STRING), None],
            Odd => [Some(INTEGER), None],
            Usedin => [None, Some(STRING)],
            Rolesof => [Some(ENTITY), None],
            ValueIn => {
                return [self.membership(&arguments[1], &arguments[0], "VALUE_IN needs"), None];
            }
            Exists | Nvl | Typeof => return [None, None],
        };
        [0, 1].map(|at| {
            let wanted = wanted[at].filter(|it| !self.of(&arguments[at].ty).meets(it.0))?;
            let name = format!("{function:?}").to_ascii_uppercase().replace("VALUEU", "VALUE_U");
            let mut fault = self.expect(&arguments[at], wanted, &format!("{name} needs"))?;
            // These two give an empty aggregate, not `?`.
            fault.effect = fault.effect.filter(|_| !matches!(function, Usedin | Rolesof));
            Some(fault)
        })
    }

    fn group(&mut self, base: &Expr, entity: TypeId, span: Span) -> Option<Misfit> {
        self.expect(base, ENTITY, "a group needs").or_else(|| {
            (!self.is_related(&base.ty, entity)).then(|| {
                let (found, name) =
                    (self.model.describe(&base.ty), &self.model[entity].header.name.text);
                let message =
                    format!("`{found}` is not related to `{name}`, so this is always `?`");
                let warning = Diagnostic::warning("unrelated-group", span, message);
                Misfit { warning, effect: Some(Effect::Void) }
            })
        })
    }
}

fn misfit(span: Span, message: String, effect: Option<Effect>) -> Misfit {
    Misfit { warning: Diagnostic::warning("incompatible-type", span, message), effect }
}
