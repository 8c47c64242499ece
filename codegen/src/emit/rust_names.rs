//! What a generated crate calls each declaration, for those who document it.

use express_sema::model::{AlgorithmId, ConstantId, Model, TypeId};

use super::entries::global_rules;
use super::names::{Callable, Names};
use super::types::{TypeNames, call_names};

/// The name of each declaration in the generated crate.
pub struct RustNames {
    types: TypeNames,
    paths: Vec<(Callable, String)>,
}

impl RustNames {
    /// The names for `model`.
    pub fn new(model: &Model) -> Self {
        let names = Names::new(model);
        let calls = call_names(model, &names).into_iter();
        let calls = calls.map(|(callable, name)| (callable, format!("functions::{name}")));
        let rules = global_rules(model).into_iter().map(|(id, it)| {
            (Callable::Algorithm(id), format!("{}::rules::{}", names.module(it.schema), it.name))
        });
        RustNames { types: TypeNames::new(model, &names), paths: calls.chain(rules).collect() }
    }

    /// `ItemClass`, as the crate's root exports it. `None` if the root schema does not need it.
    pub fn of_type(&self, id: TypeId) -> Option<String> {
        self.types.get(id).map(str::to_owned)
    }

    /// `functions::is_sound`, or the private `shop::rules::stock` for a global rule. `None` for
    /// what is nested or not needed.
    pub fn of_algorithm(&self, id: AlgorithmId) -> Option<String> {
        self.of_call(Callable::Algorithm(id))
    }

    /// `functions::pi`. `None` for what is not needed.
    pub fn of_constant(&self, id: ConstantId) -> Option<String> {
        self.of_call(Callable::Constant(id))
    }

    fn of_call(&self, callable: Callable) -> Option<String> {
        self.paths.iter().find(|it| it.0 == callable).map(|it| it.1.clone())
    }
}
