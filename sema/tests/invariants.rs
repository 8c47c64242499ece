//! Swaps names at random in the fixtures. Analysis never panics, and any model keeps its promises.

mod common;

use common::{Input, fixtures, with_lints};
use express_parser::visit::{NameRole, VisitMut, walk_schema};
use express_parser::{ast, print_schema};
use express_sema::model::*;
use express_sema::{diff, longform};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_model_is_closed_and_has_a_long_form(
        fixture: Index,
        swaps in prop::collection::vec(any::<(Index, Index)>(), 0..3),
    ) {
        let all = [fixtures("pass"), fixtures("warn"), fixtures("fail")].concat();
        let text = swapped(&fixture.get(&all).1, &swaps);
        let input = Input::new("swapped.exp", &text);
        let result = longform(&input.sources, &input.schemas, &with_lints(), None).unwrap();
        if let (Some(model), Some(long)) = (result.analysis.model, result.text) {
            check_model(&model);
            prop_assert_eq!(diff(&model, &model), []);
            check_model(&common::model(&long));
        }
    }
}

struct EachName<F>(F);

impl<F: FnMut(&mut ast::Name)> VisitMut for EachName<F> {
    fn name(&mut self, name: &mut ast::Name, _: NameRole) {
        self.0(name);
    }
}

fn swapped(text: &str, swaps: &[(Index, Index)]) -> String {
    let mut schemas = Input::new("fixture.exp", text).schemas;
    let mut names = Vec::new();
    for schema in &mut schemas {
        walk_schema(&mut EachName(|it: &mut ast::Name| names.push(it.clone())), schema);
    }
    for (victim, source) in swaps {
        let mut swap = EachName(|it: &mut ast::Name| {
            if it == victim.get(&names) {
                *it = source.get(&names).clone();
            }
        });
        schemas.iter_mut().for_each(|schema| walk_schema(&mut swap, schema));
    }
    schemas.iter().map(print_schema).collect()
}

fn check_model(model: &Model) {
    for (id, ty) in model.types_with_ids().filter(|(_, it)| it.header.needed) {
        match &ty.kind {
            TypeKind::Defined(inner) => check_type(model, inner),
            TypeKind::Select { members, .. } => {
                assert!(members.iter().all(|&it| model[it].header.needed))
            }
            TypeKind::Enumeration { .. } => {}
            TypeKind::Entity(entity) => {
                assert_eq!(entity.lineage.last(), Some(&id));
                assert!(entity.lineage.iter().all(|&it| model[it].header.needed));
                entity.attributes.iter().for_each(|&it| check_attribute(model, &model[it]));
            }
        }
        ty.where_rules.iter().for_each(|it| check_expr(model, &it.condition));
    }
    for constant in model.constants.iter().filter(|it| it.header.needed) {
        check_expr(model, &constant.value);
    }
    for algorithm in model.algorithms.iter().filter(|it| it.header.needed) {
        for statement in &algorithm.body {
            statement.walk(&mut |statement| {
                statement.for_each_expr(|it| check_expr(model, it));
                if let StatementKind::Assign { target, .. } = &statement.kind {
                    assert!(matches!(target.root().kind, ExprKind::Variable(_)));
                }
            });
        }
    }
}

fn check_attribute(model: &Model, attribute: &Attribute) {
    check_type(model, &attribute.ty);
    if let Some(first) = attribute.redeclares {
        assert!(model[first].redeclares.is_none());
        assert!(model.inherits(attribute.owner, model[first].owner));
    }
    match &attribute.kind {
        AttributeKind::Explicit { .. } => {}
        AttributeKind::Derived(value) => check_expr(model, value),
        AttributeKind::Inverse { entity, attribute } => {
            assert!(model[*entity].header.needed && model[*attribute].redeclares.is_none());
        }
    }
}

fn check_type(model: &Model, ty: &Type) {
    match ty {
        Type::Named(id) => assert!(model[*id].header.needed),
        Type::Aggregate(aggregate) => check_type(model, &aggregate.element),
        _ => {}
    }
}

fn check_expr(model: &Model, expr: &Expr) {
    expr.walk(&mut |expr| {
        check_type(model, &expr.ty);
        match &expr.kind {
            ExprKind::Constant(id) => assert!(model[*id].header.needed),
            ExprKind::Call { function, arguments } => {
                assert!(model[*function].header.needed);
                assert_eq!(arguments.len(), model[*function].parameters.len());
            }
            ExprKind::Construct { entity, arguments } => {
                assert_eq!(arguments.len(), model.own_slots(*entity).count());
            }
            ExprKind::Attribute { attribute: Some(id), .. } => {
                assert!(model[model[*id].owner].header.needed)
            }
            ExprKind::Item { ty, key } => assert!(matches!(
                &model[*ty].kind,
                TypeKind::Enumeration { items, .. } if items.iter().any(|it| it.key == *key)
            )),
            _ => {}
        }
    });
}
