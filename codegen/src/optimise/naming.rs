//! Names for the variables that passes make.

use express_sema::model::{Literal, Model};

use crate::ir::{Expr, Method, Op, Query, Var};

/// What to call a variable that holds `expr`.
pub(super) fn name(model: &Model, expr: &Expr) -> String {
    match expr.parts() {
        (Op::Attribute(_, Some(id), _), _) => model[*id].name.text.clone(),
        (Op::Attribute(key, ..), _) => key.clone(),
        (Op::Call(id), _) => model[*id].header.name.text.clone(),
        (Op::Constant(id), _) => model[*id].header.name.text.clone(),
        (Op::Variable(Var::Declared(id)), _) => model[*id].name.text.clone(),
        (Op::Extent(id), _) => format!("all_{}", model[*id].header.name.text),
        (Op::UsedIn(id, _), _) => format!("using_{}", model[*id].header.name.text),
        (Op::Method(Method::Users | Method::UsedInRole), _) => "users".to_owned(),
        (Op::Method(Method::TypeOf), _) => "type_names".to_owned(),
        (Op::Method(Method::Size | Method::HiIndex) | Op::Query(Query::Count), [all, ..]) => {
            format!("{}_size", name(model, all))
        }
        (Op::Method(Method::Index), [all, _]) => format!("{}_element", name(model, all)),
        (Op::Query(Query::Map), [_, lambda]) => {
            format!("each_{}", name(model, &lambda.operands[0]))
        }
        (Op::Query(Query::Filter), [all, _]) => format!("chosen_{}", name(model, all)),
        (Op::List, _) => "choices".to_owned(),
        (Op::Literal(Literal::String(_)), _) => "text".to_owned(),
        (Op::Compare(_) | Op::IsText(_) | Op::Is(_) | Op::Exists | Op::Query(_), [first, ..]) => {
            format!("{}_fits", name(model, first))
        }
        (_, [first, ..]) => name(model, first),
        _ => "value".to_owned(),
    }
}
