//! Resolved algorithms, statements and expressions.

use express_parser::Span;

use super::{
    AlgorithmId, AttributeId, BinaryOp, ConstantId, Header, Literal, Name, Type, TypeId, UnaryOp,
    VariableId, WhereRule,
};

/// A FUNCTION, a PROCEDURE or a global RULE.
#[derive(Clone, Debug)]
pub struct Algorithm {
    pub header: Header,
    pub kind: AlgorithmKind,
    pub parameters: Vec<VariableId>,
    /// Local constants, then local variables, each with its initial value. An initial value or a
    /// bound may read any of them; one that comes later is still `?`.
    pub locals: Vec<(VariableId, Option<Expr>)>,
    pub body: Vec<Statement>,
}

/// Which of the three algorithms.
#[derive(Clone, Debug)]
pub enum AlgorithmKind {
    Function { result: Type },
    Procedure,
    Rule { entities: Vec<TypeId>, where_rules: Vec<WhereRule> },
}

/// A parameter, a local, or the variable of a REPEAT, QUERY or ALIAS.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    pub kind: VariableKind,
    /// The algorithm that declares it. A nested algorithm may read and assign it too.
    pub owner: Option<AlgorithmId>,
}

/// What introduced a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Parameter,
    VarParameter,
    Local,
    Constant,
    Counter,
    Query,
    Alias,
}

/// A statement.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// The forms of a statement. Null statements are dropped and BEGIN blocks spliced in.
///
/// A *place* is a `Variable` under any number of `Attribute`, `Group`, `Index` and `Slice`.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// `target` is any expression; a variable is assigned through only if it is a place.
    Alias {
        variable: VariableId,
        target: Expr,
        body: Vec<Statement>,
    },
    /// `target` is a place.
    Assign {
        target: Expr,
        value: Expr,
    },
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
        otherwise: Vec<Statement>,
    },
    /// Only inside a REPEAT.
    Escape,
    /// Only inside a REPEAT.
    Skip,
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// One argument for each parameter; a place for each VAR parameter.
    Call {
        procedure: AlgorithmId,
        arguments: Vec<Expr>,
    },
    /// `list` is a place.
    Insert {
        list: Expr,
        element: Expr,
        position: Expr,
    },
    /// `list` is a place.
    Remove {
        list: Expr,
        position: Expr,
    },
    Repeat(Box<Repeat>),
    /// Never in a global rule. Has a value only in a function.
    Return(Option<Expr>),
}

/// `label, label : statement`.
#[derive(Clone, Debug)]
pub struct CaseArm {
    pub labels: Vec<Expr>,
    pub body: Vec<Statement>,
}

/// A REPEAT statement.
#[derive(Clone, Debug)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

/// `variable := from TO to [BY step]`.
#[derive(Clone, Debug)]
pub struct Counter {
    pub variable: VariableId,
    pub from: Expr,
    pub to: Expr,
    pub step: Option<Expr>,
}

/// An expression and its static type. Real schemas are loosely typed, so the type is a hint.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Also PI and CONST_E, and string literals joined by `+`.
    Literal(Literal),
    /// Only in an entity or a defined type. A bare attribute name is `SELF.name`.
    SelfValue,
    Variable(VariableId),
    Constant(ConstantId),
    /// An item, in lower case, of the enumeration `ty`.
    Item {
        ty: TypeId,
        key: String,
    },
    /// The instances of an entity.
    Extent(TypeId),
    /// One argument for each parameter.
    Call {
        function: AlgorithmId,
        arguments: Vec<Expr>,
    },
    /// As many arguments as the built-in takes.
    Builtin {
        function: Builtin,
        arguments: Vec<Expr>,
    },
    /// One argument for each explicit attribute that the entity itself declares first. A call that
    /// also lists the inherited ones is resolved to such constructors joined by `||`.
    Construct {
        entity: TypeId,
        arguments: Vec<Expr>,
    },
    /// `attribute` is known when the base's static type has exactly one of that name. `key` is in
    /// lower case; through a downcast or GENERIC it may name no attribute of any needed entity.
    Attribute {
        base: Box<Expr>,
        key: String,
        attribute: Option<AttributeId>,
    },
    Group {
        base: Box<Expr>,
        entity: TypeId,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    Slice {
        base: Box<Expr>,
        start: Box<Expr>,
        end: Box<Expr>,
    },
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// Each operator is `Less` or `LessEqual`.
    Interval {
        low: Box<Expr>,
        low_op: BinaryOp,
        item: Box<Expr>,
        high_op: BinaryOp,
        high: Box<Expr>,
    },
    /// Elements, each with its repetition.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    Query {
        variable: VariableId,
        source: Box<Expr>,
        condition: Box<Expr>,
    },
}

/// The built-in functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Abs,
    Acos,
    Asin,
    Atan,
    Blength,
    Cos,
    Exists,
    Exp,
    Format,
    Hibound,
    Hiindex,
    Length,
    Lobound,
    Log,
    Log2,
    Log10,
    Loindex,
    Nvl,
    Odd,
    Rolesof,
    Sin,
    Sizeof,
    Sqrt,
    Tan,
    Typeof,
    Usedin,
    Value,
    ValueIn,
    ValueUnique,
}

impl Expr {
    /// Calls `visit` on each direct subexpression, left to right.
    pub fn for_each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Literal(_)
            | ExprKind::SelfValue
            | ExprKind::Variable(_)
            | ExprKind::Constant(_)
            | ExprKind::Item { .. }
            | ExprKind::Extent(_) => {}
            ExprKind::Call { arguments, .. }
            | ExprKind::Builtin { arguments, .. }
            | ExprKind::Construct { arguments, .. } => arguments.iter().for_each(visit),
            ExprKind::Attribute { base: only, .. }
            | ExprKind::Group { base: only, .. }
            | ExprKind::Unary { operand: only, .. } => visit(only),
            ExprKind::Index { base: first, index: second }
            | ExprKind::Binary { left: first, right: second, .. }
            | ExprKind::Query { source: first, condition: second, .. } => {
                visit(first);
                visit(second);
            }
            ExprKind::Slice { base: first, start: second, end: third }
            | ExprKind::Interval { low: first, item: second, high: third, .. } => {
                visit(first);
                visit(second);
                visit(third);
            }
            ExprKind::Aggregate(elements) => {
                for (value, repetition) in elements {
                    visit(value);
                    repetition.iter().for_each(&mut visit);
                }
            }
        }
    }

    /// Calls `visit` on this expression and on all below it, parents first.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }
}
