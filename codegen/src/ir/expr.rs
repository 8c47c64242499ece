//! Expressions.

use express_sema::model::{
    AggregateKind, AlgorithmId, AttributeId, BinaryOp, ConstantId, Literal, Type, TypeId,
    VariableId,
};

use super::method::Method;

/// A variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Var {
    Declared(VariableId),
    /// One of a variable's bounds, fixed on entry: low then high, for each level in turn.
    Bound(VariableId, u32),
    /// One that only its routine knows.
    Made(u32),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
}

/// An operation. Where its operands are not those of the EXPRESS in order, they are listed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    Literal(Literal),
    SelfValue,
    Variable(Var),
    /// A variable that is not read again before it is assigned.
    Moved(Var),
    /// A shared variable itself, for an algorithm that may assign it.
    Cell(Var),
    Constant(ConstantId),
    Item(TypeId, String),
    Extent(TypeId),
    /// An extent for a test that an unreadable instance cannot make fail.
    ReadableExtent(TypeId),
    /// The part of a readable extent that falls to one task.
    SharedExtent(TypeId),
    /// The arguments, then the variables that the callee captures.
    Call(AlgorithmId),
    /// An operation of the runtime on its first operand.
    Method(Method),
    /// The attribute's name in lower case, its declaration if that is known, and how to find it.
    Attribute(String, Option<AttributeId>, Access),
    Group(TypeId),
    /// A group as an operand of `||`.
    Part(TypeId),
    /// USEDIN with a known role: the entity, and the attribute as it knows it.
    UsedIn(TypeId, AttributeId),
    Nvl,
    Empty(AggregateKind),
    List,
    /// Each element, then how often it comes.
    Repeated,
    Construct(Vec<TypeId>),
    /// The value, then the low and the high bound of each level if any is computed.
    Conform(Type, Taker),
    /// A value that the report of a failed rule shows, and what it calls it.
    Noted(String),

    Arithmetic(BinaryOp),
    Negate,
    /// A method of the runtime's `Number`.
    Math(&'static str),
    CountTypes(Vec<TypeId>),

    /// Whether its operand is TRUE, which is never UNKNOWN.
    Holds,
    Not,
    And,
    Or,
    Xor,
    Exists,
    Odd,
    /// `=`, `<>`, `<`, `<=`, `>` or `>=`.
    Compare(BinaryOp),
    /// An interval, and whether each end is included.
    Between(bool, bool),
    /// The element, then the choices.
    IsAmong,
    IsText(String),
    IsAnyText(Vec<String>),
    Is(TypeId),
    IsAny(Vec<TypeId>),
    IsSimple(String),
    IsUndeclared(String),

    /// The source, then a lambda.
    Query(Query),
    /// The body of a closure of one parameter.
    Lambda(Var),
    /// A value that is computed on first use, then the expression that has it as [`Op::Kept`].
    Keep(Var),
    Kept(Var),
    /// A lambda that runs once for each type, then the expression that has it as [`Op::Answer`].
    KeepByType(Var),
    Answer(Var),

    /// An attempt, then what to use if it gives nothing. The next four are attempts.
    Otherwise,
    /// The instances of an entity that may be used in one of some roles.
    UsedExtent(TypeId, Vec<(TypeId, AttributeId)>),
    /// The start, the instances to avoid, then the step as a lambda.
    Beyond,
    /// The start, then the step and each instance's own part as lambdas. It stands in for a
    /// function, and gives nothing on a cycle unless the flag allows them.
    Union(AlgorithmId, bool),
    /// As an acyclic [`Op::Union`], but gives the instances of an entity that its members refer to.
    Targets(AlgorithmId, TypeId, AttributeId),

    /// Qualifiers on the left of `:=`. An attribute's has its name and any known owner.
    ToAttribute(String, Option<TypeId>),
    ToIndex,
    ToSlice,
}

/// How an attribute is found in an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    ByName,
    /// Between two of one name, the one that this entity knows.
    Of(TypeId),
    /// Through this group, so an instance that lacks it has no such attribute.
    In(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Query {
    Filter,
    Count,
    None,
    /// As `None`, where a match breaks the rule and so is named in its report.
    Forbid,
    /// The lambda's value for each element.
    Map,
}

/// What a value is conformed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taker {
    Parameter,
    Variable,
    /// A variable, when the value's elements may be of another type.
    Converter,
    /// Each of its elements, which are being added to an aggregate of this type of element.
    Elements,
}

impl Op {
    pub fn on(self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr { op: self, operands: operands.into_iter().collect() }
    }

    pub fn alone(self) -> Expr {
        self.on([])
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        Op::Variable(var).alone()
    }
}

impl Expr {
    pub const INDETERMINATE: Expr =
        Expr { op: Op::Literal(Literal::Indeterminate), operands: Vec::new() };

    pub fn integer(value: i64) -> Expr {
        Op::Literal(Literal::Integer(value)).alone()
    }

    /// For matching.
    pub fn parts(&self) -> (&Op, &[Expr]) {
        (&self.op, &self.operands)
    }

    pub fn is(&self, var: Var) -> bool {
        self.op == Op::Variable(var)
    }

    /// Whether computing it is no dearer than looking it up.
    pub fn is_trivial(&self) -> bool {
        matches!(
            self.op,
            Op::Literal(_) | Op::SelfValue | Op::Variable(_) | Op::Cell(_) | Op::Item(..)
        )
    }

    /// Calls `visit` on this expression and on all below it, parents first.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.walk(visit));
    }

    /// Calls `visit` on all below this expression, and then on it.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.operands.iter_mut().for_each(|operand| operand.rewrite(visit));
        visit(self);
    }

    /// Puts what `make` makes of it in its place.
    pub fn wrap(&mut self, make: impl FnOnce(Expr) -> Expr) {
        *self = make(std::mem::replace(self, Expr::INDETERMINATE));
    }

    pub fn has(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands.iter().any(|operand| operand.has(test))
    }

    /// The variable that this very node reads.
    pub fn variable(&self) -> Option<Var> {
        match self.op {
            Op::Variable(var) | Op::Moved(var) | Op::Cell(var) => Some(var),
            _ => None,
        }
    }

    pub fn mentions(&self, var: Var) -> usize {
        let below = self.operands.iter().map(|operand| operand.mentions(var));
        usize::from(self.variable() == Some(var)) + below.sum::<usize>()
    }

    /// The variables that it reads and does not bind itself, once for each mention.
    pub fn free_variables(&self) -> Vec<Var> {
        let mut found: Vec<Var> = self.operands.iter().flat_map(Expr::free_variables).collect();
        if let Op::Lambda(bound) = self.op {
            found.retain(|&it| it != bound);
        }
        found.extend(self.variable());
        found
    }

    /// The operand of AND that runs first.
    pub fn first_conjunct(&self) -> &Expr {
        if self.op == Op::And { self.operands[0].first_conjunct() } else { self }
    }
}
