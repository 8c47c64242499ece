//! Random syntax trees, already normalized. Their strings hold no space or parenthesis.

use express_parser::Span;
use express_parser::ast::*;
use proptest::collection::vec;
use proptest::option::of;
use proptest::prelude::*;
use proptest::sample::select;

pub fn schema() -> impl Strategy<Value = Schema> {
    let item = (name(), of(name())).prop_map(|(name, alias)| InterfaceItem { name, alias });
    let interface =
        (select(&[InterfaceKind::Use, InterfaceKind::Reference][..]), name(), of(vec(item, 1..3)))
            .prop_map(|(kind, schema, items)| Interface { kind, schema, items, span: span() });
    (name(), of(string()), vec(interface, 0..2), vec(declaration(), 1..4)).prop_map(
        |(name, version, interfaces, declarations)| Schema {
            name,
            version,
            interfaces,
            declarations,
            broken: Vec::new(),
            doc: None,
            span: span(),
        },
    )
}

fn span() -> Span {
    Span::default()
}

fn flag() -> impl Strategy<Value = bool> + Clone {
    any::<bool>()
}

fn name() -> BoxedStrategy<Name> {
    let names = &[
        "a",
        "e5",
        "in_use",
        "value",
        "with",
        "renamed",
        "extensible",
        "a_name_that_is_long_enough_to_make_lines_wrap",
    ];
    select(&names[..]).prop_map(|text| Name::new(text, span())).boxed()
}

fn string() -> impl Strategy<Value = String> + Clone {
    vec(select(&["a", "'", "--", "*", "\"", "\\", "é", "\n"][..]), 0..4)
        .prop_map(|parts| parts.concat())
}

fn expr() -> BoxedStrategy<Expr> {
    use BinaryOp::*;
    const OPERATORS: &[BinaryOp] = &[
        Power,
        Multiply,
        Divide,
        Div,
        Mod,
        And,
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
        Same,
        NotSame,
        In,
        Like,
    ];
    let node = |kind| Expr { kind, span: span() };
    let literal = prop_oneof![
        select(vec![
            Literal::Indeterminate,
            Literal::True,
            Literal::False,
            Literal::Unknown,
            Literal::Binary("01".into())
        ]),
        (0..=i64::MAX).prop_map(Literal::Integer),
        (prop::num::f64::POSITIVE
            | prop::num::f64::NORMAL
            | prop::num::f64::SUBNORMAL
            | prop::num::f64::ZERO)
            .prop_map(Literal::Real),
        string().prop_map(Literal::String),
    ];
    let leaf = prop_oneof![
        literal.prop_map(ExprKind::Literal),
        name().prop_map(ExprKind::Name),
        select(vec![ExprKind::SelfValue, ExprKind::Pi, ExprKind::ConstE]),
    ];
    let branch = move |inner: BoxedStrategy<Expr>| {
        let child = || inner.clone().prop_map(Box::new);
        let less = || select(&[Less, LessEqual][..]);
        let element = (inner.clone(), of(inner.clone()))
            .prop_map(|(value, repetition)| Element { value, repetition });
        prop_oneof![
            6 => (select(OPERATORS), child(), child()).prop_map(|(op, left, right)| ExprKind::Binary { op, left, right }),
            2 => (select(&[UnaryOp::Plus, UnaryOp::Minus, UnaryOp::Not][..]), child()).prop_map(|(op, operand)| ExprKind::Unary { op, operand }),
            1 => (name(), vec(inner.clone(), 0..3)).prop_map(|(callee, arguments)| ExprKind::Call { callee, arguments }),
            1 => (child(), name()).prop_map(|(base, name)| ExprKind::Attribute { base, name }),
            1 => (child(), name()).prop_map(|(base, entity)| ExprKind::Group { base, entity }),
            1 => (child(), child(), of(child())).prop_map(|(base, index, end)| ExprKind::Index { base, index, end }),
            1 => (child(), less(), child(), less(), child()).prop_map(|(low, low_op, item, high_op, high)| ExprKind::Interval { low, low_op, item, high_op, high }),
            1 => vec(element, 0..3).prop_map(ExprKind::Aggregate),
            1 => (name(), child(), child()).prop_map(|(variable, source, condition)| ExprKind::Query { variable, source, condition }),
        ]
        .prop_map(node)
    };
    leaf.prop_map(node).prop_recursive(4, 16, 2, branch).boxed()
}

fn ty() -> BoxedStrategy<Type> {
    use AggregateKind::*;
    let node = |kind| Type { kind, span: span() };
    let width =
        || of((expr(), flag()).prop_map(|(width, fixed)| Width { width: Box::new(width), fixed }));
    let leaf = prop_oneof![
        select(vec![TypeKind::Number, TypeKind::Integer, TypeKind::Boolean, TypeKind::Logical]),
        of(expr().prop_map(Box::new)).prop_map(|precision| TypeKind::Real { precision }),
        width().prop_map(TypeKind::String),
        width().prop_map(TypeKind::Binary),
        name().prop_map(TypeKind::Named),
        of(name()).prop_map(|label| TypeKind::Generic { label }),
        of(name()).prop_map(|label| TypeKind::GenericEntity { label }),
    ];
    let bounds = of((expr(), expr()));
    let branch = move |element| {
        (
            select(&[Array, Bag, List, Set, Aggregate][..]),
            of(name()),
            bounds.clone(),
            flag(),
            flag(),
            element,
        )
            .prop_map(move |(kind, label, bounds, optional, unique, element)| {
                let (label, bounds) =
                    if kind == Aggregate { (label, None) } else { (None, bounds) };
                node(TypeKind::Aggregate(Box::new(AggregateType {
                    kind,
                    label,
                    bounds,
                    optional,
                    unique,
                    element,
                })))
            })
    };
    leaf.prop_map(node).prop_recursive(2, 3, 1, branch).boxed()
}

fn statement() -> BoxedStrategy<Statement> {
    let node = |kind| Statement { kind, span: span() };
    let expr = expr();
    let target = || name().prop_map(|name| Expr { kind: ExprKind::Name(name), span: span() });
    let leaf = prop_oneof![
        select(vec![StatementKind::Null, StatementKind::Escape, StatementKind::Skip]),
        (target(), expr.clone())
            .prop_map(|(target, value)| StatementKind::Assign { target, value }),
        (name(), vec(expr.clone(), 0..3))
            .prop_map(|(procedure, arguments)| StatementKind::Call { procedure, arguments }),
        of(expr.clone()).prop_map(StatementKind::Return),
    ];
    let branch = move |inner: BoxedStrategy<Statement>| {
        let (block, expr) = (|| vec(inner.clone(), 0..3), || expr.clone());
        let arm = (vec(expr(), 1..3), inner.clone())
            .prop_map(|(labels, action)| CaseArm { labels, action });
        let counter = (name(), expr(), expr(), of(expr()))
            .prop_map(|(name, from, to, step)| Counter { name, from, to, step });
        prop_oneof![
            block().prop_map(StatementKind::Compound),
            (name(), target(), block()).prop_map(|(name, target, body)| StatementKind::Alias {
                name,
                target,
                body
            }),
            (expr(), block(), block()).prop_map(|(condition, then, otherwise)| {
                StatementKind::If { condition, then, otherwise }
            }),
            (expr(), vec(arm, 0..3), of(inner.clone().prop_map(Box::new))).prop_map(
                |(selector, arms, otherwise)| StatementKind::Case { selector, arms, otherwise }
            ),
            (of(counter), of(expr()), of(expr()), block()).prop_map(
                |(counter, while_condition, until_condition, body)| {
                    StatementKind::Repeat(Box::new(Repeat {
                        counter,
                        while_condition,
                        until_condition,
                        body,
                    }))
                }
            ),
        ]
        .prop_map(node)
    };
    leaf.prop_map(node).prop_recursive(2, 6, 2, branch).boxed()
}

fn supertypes() -> BoxedStrategy<SupertypeExpr> {
    let branch = |inner: BoxedStrategy<SupertypeExpr>| {
        prop_oneof![
            vec(inner.clone(), 1..3).prop_map(SupertypeExpr::OneOf),
            vec(inner.clone(), 2..4).prop_map(SupertypeExpr::And),
            vec(inner, 2..4).prop_map(SupertypeExpr::AndOr),
        ]
    };
    name().prop_map(SupertypeExpr::Entity).prop_recursive(3, 8, 2, branch).boxed()
}

fn where_rules() -> BoxedStrategy<Vec<WhereRule>> {
    vec(
        (of(name()), expr()).prop_map(|(label, condition)| WhereRule {
            label,
            condition,
            doc: None,
            span: span(),
        }),
        0..3,
    )
    .boxed()
}

fn entity() -> impl Strategy<Value = Entity> {
    let attribute = || {
        (of(name()), name(), of(name())).prop_map(|(supertype, name, renamed)| AttributeName {
            renamed: renamed.filter(|_| supertype.is_some()),
            supertype,
            name,
        })
    };
    let explicit = (attribute(), flag(), ty()).prop_map(|(name, optional, ty)| ExplicitAttribute {
        name,
        optional,
        ty,
        doc: None,
        span: span(),
    });
    let derived = (attribute(), ty(), expr()).prop_map(|(name, ty, value)| DerivedAttribute {
        name,
        ty,
        value,
        doc: None,
        span: span(),
    });
    let inverse = (attribute(), ty(), of(name()), name()).prop_map(
        |(name, ty, for_entity, for_attribute)| InverseAttribute {
            name,
            ty,
            for_entity,
            for_attribute,
            doc: None,
            span: span(),
        },
    );
    let unique = (of(name()), vec(attribute(), 1..3)).prop_map(|(label, attributes)| UniqueRule {
        label,
        attributes,
        doc: None,
        span: span(),
    });
    (
        flag(),
        of(supertypes()),
        vec(name(), 0..3),
        vec(explicit, 0..3),
        vec(derived, 0..2),
        vec(inverse, 0..2),
        vec(unique, 0..2),
        where_rules(),
    )
        .prop_map(
            |(
                is_abstract,
                supertype_of,
                subtype_of,
                explicit,
                derived,
                inverse,
                unique_rules,
                where_rules,
            )| Entity {
                is_abstract,
                supertype_of,
                subtype_of,
                explicit,
                derived,
                inverse,
                unique_rules,
                where_rules,
            },
        )
}

fn algorithm(nested: BoxedStrategy<Declaration>) -> BoxedStrategy<Algorithm> {
    let parameter =
        (name(), flag(), ty()).prop_map(|(name, is_var, ty)| Parameter { name, is_var, ty });
    let local =
        (name(), ty(), of(expr())).prop_map(|(name, ty, initial)| Local { name, ty, initial });
    (vec(parameter, 0..3), vec(nested, 0..2), vec(local, 0..2), vec(statement(), 0..3))
        .prop_map(|(parameters, declarations, locals, body)| Algorithm {
            parameters,
            result: None,
            declarations,
            locals,
            body,
        })
        .boxed()
}

fn declaration() -> BoxedStrategy<Declaration> {
    let named = |kind: BoxedStrategy<DeclarationKind>| {
        (name(), kind)
            .prop_map(|(name, kind)| Declaration { name, kind, doc: None, span: span() })
            .boxed()
    };
    let choices = || {
        (flag(), flag(), of(name()), vec(name(), 0..4)).prop_map(
            |(extensible, generic_entity, based_on, names)| Choices {
                extensible,
                generic_entity,
                based_on,
                names,
            },
        )
    };
    let underlying = prop_oneof![
        ty().prop_map(Underlying::Type),
        choices().prop_map(Underlying::Enumeration),
        choices().prop_map(Underlying::Select)
    ];
    let flat = prop_oneof![
        (ty(), expr()).prop_map(|(ty, value)| DeclarationKind::Constant(Constant { ty, value })),
        (underlying, where_rules()).prop_map(|(underlying, where_rules)| DeclarationKind::Type(
            DefinedType { underlying, where_rules }
        )),
        entity().prop_map(DeclarationKind::Entity),
        (name(), flag(), vec(name(), 0..3), of(supertypes())).prop_map(
            |(entity, is_abstract, total_over, expression)| {
                DeclarationKind::SubtypeConstraint(SubtypeConstraint {
                    entity,
                    is_abstract,
                    total_over,
                    expression,
                })
            }
        ),
    ];
    let nestable = named(flat.boxed()).prop_recursive(2, 4, 1, move |inner| {
        let body = algorithm(inner);
        let function = (body.clone(), ty()).prop_map(|(body, result)| {
            DeclarationKind::Function(Algorithm { result: Some(result), ..body })
        });
        named(prop_oneof![function, body.prop_map(DeclarationKind::Procedure)].boxed())
    });
    let nestable = nestable.boxed();
    let rule = (vec(name(), 1..3), algorithm(nestable.clone()), where_rules()).prop_map(
        |(entities, body, where_rules)| {
            DeclarationKind::Rule(Rule {
                entities,
                algorithm: Algorithm { parameters: Vec::new(), ..body },
                where_rules,
            })
        },
    );
    prop_oneof![5 => nestable, 1 => named(rule.boxed())].boxed()
}
