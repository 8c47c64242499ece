//! The labels of generic types, which the model's types leave out.

use express_parser::{Span, ast};
use foldhash::HashMap;

use crate::declared::{Declared, algorithm_of};
use crate::model::{Facts, Model, VariableId};

pub(crate) fn record(facts: &mut Facts, model: &Model, declared: &Declared<'_>) {
    let mut by_name: HashMap<Span, &str> = HashMap::default();
    for (id, entry) in declared.algorithm_ids().zip(&declared.algorithms) {
        let Some(algorithm) = algorithm_of(entry.ast) else { continue };
        let parameters = algorithm.parameters.iter().map(|it| (&it.name, &it.ty));
        for (name, ty) in parameters.chain(algorithm.locals.iter().map(|it| (&it.name, &it.ty))) {
            by_name.extend(element_label(ty).map(|label| (name.span, label)));
        }
        let result = algorithm.result.as_ref().and_then(element_label);
        facts.result_labels.extend(result.map(|label| (id, label.to_owned())));
    }
    for (id, variable) in (0..).map(VariableId).zip(&model.variables) {
        facts.variable_labels.extend(by_name.get(&variable.name.span).map(|&it| (id, it.into())));
    }
}

fn element_label(ty: &ast::Type) -> Option<&str> {
    match &ty.kind {
        ast::TypeKind::Aggregate(aggregate) => element_label(&aggregate.element),
        ast::TypeKind::Generic { label } | ast::TypeKind::GenericEntity { label } => {
            Some(&label.as_ref()?.key)
        }
        _ => None,
    }
}
