//! Expressions as truth values, and what a rule notes for its report.

use express_sema::model::{BinaryOp, Builtin, Expr, ExprKind, Literal, UnaryOp};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::Body;
use super::queries::is_trivial;
use super::type_tests::{string_literal, type_of_subject};

/// The longest expression that a report quotes whole.
const MAX_QUOTED: usize = 72;

/// What the code at hand tells the report of a failed rule.
#[derive(Clone, Copy, Default)]
pub(super) struct Explains {
    /// The values of operands.
    operands: bool,
    /// SELF too, which is worth showing when it is no instance.
    own_value: bool,
    /// The matches of a QUERY that must have none. Holds the truth value that the rule wants here.
    culprits: Option<bool>,
}

/// Rust code for a test, by its type.
enum Test {
    /// A `bool` with no operator outside brackets, and whether it is negated.
    Bool(TokenStream, bool),
    /// A `Logical` with no operator outside brackets, and whether it is negated.
    Logical(TokenStream, bool),
}

impl Test {
    fn negated_if(self, negate: bool) -> Test {
        match self {
            Test::Bool(code, is_negated) => Test::Bool(code, is_negated != negate),
            Test::Logical(code, is_negated) => Test::Logical(code, is_negated != negate),
        }
    }

    /// As a `Logical` that a method can be called on.
    fn receiver(self) -> TokenStream {
        match self {
            Test::Logical(code, true) => quote!((!#code)),
            other => other.logical(),
        }
    }

    fn logical(self) -> TokenStream {
        match self {
            Test::Logical(code, false) => code,
            Test::Logical(code, true) => quote!(!#code),
            test => {
                let code = test.into_bool();
                quote!(Logical::from(#code))
            }
        }
    }

    fn into_bool(self) -> TokenStream {
        match self {
            Test::Bool(code, false) => code,
            Test::Bool(code, true) => quote!(!#code),
            Test::Logical(code, false) => quote!(#code.is_true()),
            Test::Logical(code, true) => quote!(#code.is_false()),
        }
    }
}

fn logical(code: TokenStream) -> Test {
    Test::Logical(code, false)
}

impl<'e> Body<'e> {
    /// The condition of a WHERE rule, as a `Logical`.
    pub fn rule_condition(&mut self, condition: &'e Expr, own_value: bool) -> TokenStream {
        self.explains = Explains { operands: true, own_value, culprits: Some(true) };
        let code = self.test(condition).logical();
        self.explains = Explains::default();
        code
    }

    /// A logical operation, as a `Value`.
    pub(super) fn logical_value(&mut self, expr: &'e Expr) -> TokenStream {
        let code = self.test_in_place(expr).logical();
        quote!(Value::from(#code))
    }

    /// Whether `expr` is TRUE, as a `bool`.
    pub(super) fn holds(&mut self, expr: &'e Expr) -> TokenStream {
        self.is(expr, true).0
    }

    /// Whether `expr` is other than TRUE.
    pub(super) fn does_not_hold(&mut self, expr: &'e Expr) -> TokenStream {
        let holds = self.holds(expr);
        quote!(!(#holds))
    }

    /// Whether `expr` is `wanted`, and whether that code has `||` outside brackets.
    fn is(&mut self, expr: &'e Expr, wanted: bool) -> (TokenStream, bool) {
        match &expr.kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => self.is(operand, !wanted),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let sides = [self.is(left, wanted), self.is(right, wanted)];
                if (*op == BinaryOp::And) == wanted {
                    let sides =
                        sides.map(|(code, is_loose)| if is_loose { quote!((#code)) } else { code });
                    (quote!(#(#sides)&&*), false)
                } else {
                    let sides = sides.map(|(code, _)| code);
                    (quote!(#(#sides)||*), true)
                }
            }
            _ => (self.test(expr).negated_if(!wanted).into_bool(), false),
        }
    }

    fn test(&mut self, expr: &'e Expr) -> Test {
        match self.hoisted(expr) {
            Some(invariant) => logical(quote!(#invariant.truth())),
            None => self.test_in_place(expr),
        }
    }

    fn test_in_place(&mut self, expr: &'e Expr) -> Test {
        match &expr.kind {
            ExprKind::Literal(Literal::True) => logical(quote!(Logical::True)),
            ExprKind::Literal(Literal::False) => logical(quote!(Logical::False)),
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                self.test_wanting(operand, self.explains.culprits.map(|it| !it)).negated_if(true)
            }
            ExprKind::Binary { op, left, right } => {
                self.binary_test(*op, left, right).unwrap_or_else(|| self.truth_of(expr))
            }
            ExprKind::Interval { low, low_op, item, high_op, high } => {
                let (low, item, high) = (self.operand(low), self.operand(item), self.operand(high));
                let [with_low, with_high] = [low_op, high_op].map(|op| *op == BinaryOp::LessEqual);
                logical(quote!(cx.within((#low, #with_low), #item, (#high, #with_high))))
            }
            ExprKind::Builtin { function: Builtin::Exists, arguments } => {
                let value = self.operand(&arguments[0]);
                Test::Bool(quote!(Value::exists(#value)), false)
            }
            ExprKind::Builtin { function: Builtin::Odd, arguments } => {
                self.relation("odd", arguments)
            }
            ExprKind::Builtin { function: Builtin::ValueIn, arguments } => {
                self.relation("value_in", arguments)
            }
            ExprKind::Builtin { function: Builtin::ValueUnique, arguments } => {
                self.relation("value_unique", arguments)
            }
            ExprKind::Call { function, arguments } => {
                let arguments = arguments.iter().map(|argument| self.operand(argument)).collect();
                let call = self.call_with(*function, arguments);
                logical(quote!(#call.truth()))
            }
            _ => self.truth_of(expr),
        }
    }

    fn truth_of(&mut self, expr: &'e Expr) -> Test {
        let value = self.operand(expr);
        logical(quote!(Value::truth(#value)))
    }

    /// A test of which the rule wants this truth value, if either.
    fn test_wanting(&mut self, expr: &'e Expr, wanted: Option<bool>) -> Test {
        let outer = std::mem::replace(&mut self.explains.culprits, wanted);
        let test = self.test(expr);
        self.explains.culprits = outer;
        test
    }

    /// `None` if `op` gives no truth value.
    fn binary_test(&mut self, op: BinaryOp, left: &'e Expr, right: &'e Expr) -> Option<Test> {
        if let Some(test) = self.emptiness(op, left, right) {
            return Some(test);
        }
        let (method, is_negated) = match op {
            BinaryOp::And | BinaryOp::Or => {
                let (left, right) = (self.test(left).receiver(), self.test(right).logical());
                let method = ident(if op == BinaryOp::And { "and" } else { "or" });
                return Some(logical(quote!(#left.#method(|| #right))));
            }
            BinaryOp::Xor => {
                let (left, right) = (
                    self.test_wanting(left, None).receiver(),
                    self.test_wanting(right, None).logical(),
                );
                return Some(logical(quote!(#left.xor(#right))));
            }
            BinaryOp::In => return Some(self.membership(left, right)),
            BinaryOp::Equal => ("eq", false),
            BinaryOp::NotEqual => ("eq", true),
            BinaryOp::Same => ("same", false),
            BinaryOp::NotSame => ("same", true),
            BinaryOp::Less => ("lt", false),
            BinaryOp::LessEqual => ("le", false),
            BinaryOp::Greater => ("gt", false),
            BinaryOp::GreaterEqual => ("ge", false),
            BinaryOp::Like => ("like", false),
            _ => return None,
        };
        Some(self.relation(method, [left, right]).negated_if(is_negated))
    }

    fn relation(&mut self, method: &str, operands: impl IntoIterator<Item = &'e Expr>) -> Test {
        let (method, operands) = (ident(method), operands.into_iter().map(|it| self.operand(it)));
        logical(quote!(cx.#method(#(#operands),*)))
    }

    fn membership(&mut self, element: &'e Expr, aggregate: &'e Expr) -> Test {
        match (type_of_subject(aggregate), &aggregate.kind) {
            (Some(subject), _) => match string_literal(element) {
                Some(name) => Test::Bool(self.type_test(name, subject), false),
                None => self.relation("is_named", [subject, element]),
            },
            (_, ExprKind::Aggregate(choices))
                if !choices.is_empty()
                    && choices
                        .iter()
                        .all(|(choice, count)| is_trivial(choice) && count.is_none()) =>
            {
                let element = self.operand(element);
                let choices = choices.iter().map(|(choice, _)| self.value(choice));
                logical(quote!(cx.is_among(#element, &[#(#choices),*])))
            }
            _ => self.relation("is_in", [element, aggregate]),
        }
    }

    /// `x = []`, `SIZEOF(x) = 0`, `SIZEOF(x) > 0` and their kin, where that saves work.
    fn emptiness(&mut self, op: BinaryOp, left: &'e Expr, right: &'e Expr) -> Option<Test> {
        let (aggregate, is_negated) = emptiness_test(op, left, right)
            .or_else(|| emptiness_test(mirrored(op), right, left))?;
        let blames = self.explains.culprits == Some(!is_negated);
        let test = if let Some((subject, types)) = self.type_count(aggregate) {
            let subject = self.operand(subject);
            Test::Bool(quote!(cx.is_any(#subject, #types)), true)
        } else if matches!(aggregate.kind, ExprKind::Query { .. }) {
            logical(self.query(if blames { "forbid" } else { "none" }, aggregate))
        } else if blames && matches!(aggregate.kind, ExprKind::Variable(_)) {
            // A global rule has gathered its culprits in a local.
            let culprits = self.operand(aggregate);
            logical(quote!(cx.forbid(#culprits, &|_| true)))
        } else if [left, right].iter().any(|side| matches!(side.kind, ExprKind::Aggregate(_))) {
            self.relation("is_empty", [aggregate])
        } else {
            return None;
        };
        Some(test.negated_if(is_negated))
    }

    /// `expr` as a `&Value` that the report of a failed rule shows.
    pub(super) fn operand(&mut self, expr: &'e Expr) -> TokenStream {
        let explains = std::mem::take(&mut self.explains);
        let is_worth_showing = match &expr.kind {
            ExprKind::SelfValue => explains.own_value,
            ExprKind::Variable(_) => true,
            ExprKind::Extent(_) => false,
            ExprKind::Aggregate(elements) => !elements.iter().all(|(it, _)| is_trivial(it)),
            _ => !is_trivial(expr),
        };
        let code = if explains.operands && is_worth_showing {
            let (quoted, value) = (self.quoted(expr), self.value(expr));
            quote!(&cx.note(#quoted, #value))
        } else {
            self.borrowed(expr)
        };
        self.explains = explains;
        code
    }

    fn quoted(&self, expr: &Expr) -> String {
        let text = self.emitter.sources.text(expr.span);
        let mut quoted = String::new();
        for word in text.split_whitespace() {
            // Listings wrap lines inside qualifiers and calls.
            let is_joined = quoted.is_empty()
                || quoted.ends_with(['.', '\\', '(', '['])
                || word.starts_with([')', ']', '\\', '.']);
            quoted.extend([if is_joined { "" } else { " " }, word]);
        }
        match quoted.char_indices().nth(MAX_QUOTED) {
            Some((end, _)) => format!("{}...", &quoted[..end]),
            None => quoted,
        }
    }
}

/// If `left op right` asks whether an aggregate is empty: the aggregate, and whether it is negated.
fn emptiness_test<'e>(op: BinaryOp, left: &'e Expr, right: &Expr) -> Option<(&'e Expr, bool)> {
    match (&left.kind, &right.kind) {
        (_, ExprKind::Aggregate(elements)) if elements.is_empty() => match op {
            BinaryOp::Equal => Some((left, false)),
            BinaryOp::NotEqual => Some((left, true)),
            _ => None,
        },
        (
            ExprKind::Builtin { function: Builtin::Sizeof, arguments },
            ExprKind::Literal(Literal::Integer(size)),
        ) => match (op, size) {
            (BinaryOp::Equal | BinaryOp::LessEqual, 0) | (BinaryOp::Less, 1) => {
                Some((&arguments[0], false))
            }
            (BinaryOp::NotEqual | BinaryOp::Greater, 0) | (BinaryOp::GreaterEqual, 1) => {
                Some((&arguments[0], true))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The operator that means the same with its operands swapped.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessEqual => BinaryOp::GreaterEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterEqual => BinaryOp::LessEqual,
        other => other,
    }
}
