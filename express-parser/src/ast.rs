//! The syntax tree. It records what was written; no name in it is resolved.
//!
//! Nodes follow the productions of ISO 10303-11, annex A, and their fields are named after them.
#![allow(missing_docs, reason = "fields are named after the productions of the standard")]

use crate::Span;

/// A name. EXPRESS ignores case, so compare `key`.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    /// As written.
    pub text: String,
    /// In lower case.
    pub key: String,
    pub span: Span,
}

impl Name {
    /// A name spelt `text`.
    pub fn new(text: impl Into<String>, span: Span) -> Name {
        let text = text.into();
        let key = text.to_ascii_lowercase();
        Name { text, key, span }
    }
}

/// `SCHEMA .. END_SCHEMA`.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    pub name: Name,
    pub version: Option<String>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
    /// Names of declarations dropped for a syntax error, so that their uses raise no more errors.
    pub broken: Vec<Name>,
    pub doc: Option<String>,
    pub span: Span,
}

/// `USE FROM` or `REFERENCE FROM`.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub kind: InterfaceKind,
    pub schema: Name,
    /// `None` imports the whole schema.
    pub items: Option<Vec<InterfaceItem>>,
    pub span: Span,
}

/// Which of the two interface statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InterfaceKind {
    Use,
    Reference,
}

/// `name [AS alias]`.
#[derive(Clone, Debug, PartialEq)]
pub struct InterfaceItem {
    pub name: Name,
    pub alias: Option<Name>,
}

/// Anything declared in a schema or in the head of an algorithm. Each constant is one.
#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub name: Name,
    pub kind: DeclarationKind,
    /// The remarks that describe it, without their delimiters.
    pub doc: Option<String>,
    /// From the keyword (for a constant, the name) to the closing `;`.
    pub span: Span,
}

/// What a declaration declares.
#[derive(Clone, Debug, PartialEq)]
pub enum DeclarationKind {
    Constant(Constant),
    Type(DefinedType),
    Entity(Entity),
    SubtypeConstraint(SubtypeConstraint),
    Function(Algorithm),
    Procedure(Algorithm),
    Rule(Rule),
}

/// `name : type := value;`.
#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub ty: Type,
    pub value: Expr,
}

/// `TYPE .. END_TYPE`.
#[derive(Clone, Debug, PartialEq)]
pub struct DefinedType {
    pub underlying: Underlying,
    pub where_rules: Vec<WhereRule>,
}

/// The right-hand side of a TYPE declaration.
#[derive(Clone, Debug, PartialEq)]
pub enum Underlying {
    Type(Type),
    Enumeration(Choices),
    Select(Choices),
}

/// The items of an ENUMERATION or the members of a SELECT.
#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Name>,
    pub names: Vec<Name>,
}

/// A type as written.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

/// The forms of a type.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Number,
    Integer,
    Real { precision: Option<Box<Expr>> },
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(Name),
    Aggregate(Box<AggregateType>),
    Generic { label: Option<Name> },
    GenericEntity { label: Option<Name> },
}

/// `(width) [FIXED]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Width {
    pub width: Box<Expr>,
    pub fixed: bool,
}

/// `LIST [low:high] OF UNIQUE element` and its kin.
#[derive(Clone, Debug, PartialEq)]
pub struct AggregateType {
    pub kind: AggregateKind,
    /// Only on `AGGREGATE : label`.
    pub label: Option<Name>,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

/// The four aggregates, and the parameter type that takes any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
    Aggregate,
}

/// `ENTITY .. END_ENTITY`.
#[derive(Clone, Debug, PartialEq)]
pub struct Entity {
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr>,
    pub subtype_of: Vec<Name>,
    /// `a, b : t;` gives two.
    pub explicit: Vec<ExplicitAttribute>,
    pub derived: Vec<DerivedAttribute>,
    pub inverse: Vec<InverseAttribute>,
    pub unique_rules: Vec<UniqueRule>,
    pub where_rules: Vec<WhereRule>,
}

/// How subtypes may combine.
#[derive(Clone, Debug, PartialEq)]
pub enum SupertypeExpr {
    Entity(Name),
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

/// `SUBTYPE_CONSTRAINT .. END_SUBTYPE_CONSTRAINT`.
#[derive(Clone, Debug, PartialEq)]
pub struct SubtypeConstraint {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub expression: Option<SupertypeExpr>,
}

/// `name`, or `SELF\supertype.name [RENAMED new_name]`.
#[derive(Clone, Debug, PartialEq)]
pub struct AttributeName {
    pub supertype: Option<Name>,
    pub name: Name,
    pub renamed: Option<Name>,
}

/// An attribute that files give a value for.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplicitAttribute {
    pub name: AttributeName,
    pub optional: bool,
    pub ty: Type,
    pub doc: Option<String>,
    pub span: Span,
}

/// An attribute under DERIVE.
#[derive(Clone, Debug, PartialEq)]
pub struct DerivedAttribute {
    pub name: AttributeName,
    pub ty: Type,
    pub value: Expr,
    pub doc: Option<String>,
    pub span: Span,
}

/// An attribute under INVERSE: `name : ty FOR [for_entity.]for_attribute;`.
#[derive(Clone, Debug, PartialEq)]
pub struct InverseAttribute {
    pub name: AttributeName,
    /// An entity, or a SET or BAG of one.
    pub ty: Type,
    pub for_entity: Option<Name>,
    pub for_attribute: Name,
    pub doc: Option<String>,
    pub span: Span,
}

/// A rule under UNIQUE.
#[derive(Clone, Debug, PartialEq)]
pub struct UniqueRule {
    pub label: Option<Name>,
    pub attributes: Vec<AttributeName>,
    pub doc: Option<String>,
    pub span: Span,
}

/// A rule under WHERE.
#[derive(Clone, Debug, PartialEq)]
pub struct WhereRule {
    pub label: Option<Name>,
    pub condition: Expr,
    pub doc: Option<String>,
    /// From the label to the `;`.
    pub span: Span,
}

/// A FUNCTION, a PROCEDURE, or the statements of a RULE.
#[derive(Clone, Debug, PartialEq)]
pub struct Algorithm {
    /// `a, b : t` gives two.
    pub parameters: Vec<Parameter>,
    /// Only a function has one.
    pub result: Option<Type>,
    /// Nested declarations, constants among them.
    pub declarations: Vec<Declaration>,
    /// `a, b : t := e;` gives two.
    pub locals: Vec<Local>,
    pub body: Vec<Statement>,
}

/// A formal parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Name,
    pub is_var: bool,
    pub ty: Type,
}

/// A variable under LOCAL.
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    pub name: Name,
    pub ty: Type,
    pub initial: Option<Expr>,
}

/// `RULE .. END_RULE`.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub entities: Vec<Name>,
    pub algorithm: Algorithm,
    pub where_rules: Vec<WhereRule>,
}

/// A statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// The forms of a statement.
#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Null,
    Alias {
        name: Name,
        target: Expr,
        body: Vec<Statement>,
    },
    Assign {
        target: Expr,
        value: Expr,
    },
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
        otherwise: Option<Box<Statement>>,
    },
    Compound(Vec<Statement>),
    Escape,
    Skip,
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// A procedure call, INSERT and REMOVE included.
    Call {
        procedure: Name,
        arguments: Vec<Expr>,
    },
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
}

/// `label, label : statement`.
#[derive(Clone, Debug, PartialEq)]
pub struct CaseArm {
    pub labels: Vec<Expr>,
    pub action: Statement,
}

/// `REPEAT .. END_REPEAT`.
#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    pub counter: Option<Counter>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

/// `name := from TO to [BY step]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Counter {
    pub name: Name,
    pub from: Expr,
    pub to: Expr,
    pub step: Option<Expr>,
}

/// An expression. Parentheses leave no node, but a parent's span covers them.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    SelfValue,
    Pi,
    ConstE,
    Name(Name),
    /// A call of a function, a built-in function or an entity constructor.
    Call {
        callee: Name,
        arguments: Vec<Expr>,
    },
    /// `base.name`: an attribute, or an item of the enumeration `base`.
    Attribute {
        base: Box<Expr>,
        name: Name,
    },
    /// `base\entity`.
    Group {
        base: Box<Expr>,
        entity: Name,
    },
    /// `base[index]` or `base[index:end]`.
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
        end: Option<Box<Expr>>,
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
    /// `{low < item <= high}`; each operator is `Less` or `LessEqual`.
    Interval {
        low: Box<Expr>,
        low_op: BinaryOp,
        item: Box<Expr>,
        high_op: BinaryOp,
        high: Box<Expr>,
    },
    /// `[element, element : repetition]`.
    Aggregate(Vec<Element>),
    Query {
        variable: Name,
        source: Box<Expr>,
        condition: Box<Expr>,
    },
}

/// A literal, decoded.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Indeterminate,
    True,
    False,
    Unknown,
    Integer(i64),
    /// Always finite.
    Real(f64),
    String(String),
    /// The digits `0` and `1`, without the `%`.
    Binary(String),
}

/// One element of an aggregate initializer.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub value: Expr,
    pub repetition: Option<Expr>,
}

/// Prefix operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
}

/// Infix operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Power,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    /// `||`
    Combine,
    Add,
    Subtract,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `:=:`
    Same,
    /// `:<>:`
    NotSame,
    In,
    Like,
}

impl BinaryOp {
    /// As EXPRESS writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Power => "**",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Div => "DIV",
            BinaryOp::Mod => "MOD",
            BinaryOp::And => "AND",
            BinaryOp::Combine => "||",
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Or => "OR",
            BinaryOp::Xor => "XOR",
            BinaryOp::Equal => "=",
            BinaryOp::NotEqual => "<>",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
            BinaryOp::Same => ":=:",
            BinaryOp::NotSame => ":<>:",
            BinaryOp::In => "IN",
            BinaryOp::Like => "LIKE",
        }
    }

    /// How tightly it binds: 1 for comparisons, up to 4 for `**`.
    pub fn precedence(self) -> u8 {
        use BinaryOp::*;
        match self {
            Power => 4,
            Multiply | Divide | Div | Mod | And | Combine => 3,
            Add | Subtract | Or | Xor => 2,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same | NotSame | In
            | Like => 1,
        }
    }
}
