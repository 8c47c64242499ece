//! What a generated crate calls each declaration, for those who document it.

use express_sema::model::{AlgorithmId, ConstantId, Model, TypeId};

use super::names::{Callable, Names};
use super::types::{TypeNames, call_names};

/// The public name of each declaration in the generated crate.
pub struct RustNames {
    types: TypeNames,
    calls: Vec<(Callable, String)>,
}

impl RustNames {
    /// The names for `model`.
    pub fn new(model: &Model) -> Self {
        let names = Names::new(model);
        RustNames { types: TypeNames::new(model, &names), calls: call_names(model, &names) }
    }

    /// `ItemClass`, as the crate's root exports it. `None` if the root schema does not need it.
    pub fn of_type(&self, id: TypeId) -> Option<String> {
        self.types.get(id).map(str::to_owned)
    }

    /// `functions::is_sound`. `None` for a global rule, and for what is nested or not needed.
    pub fn of_algorithm(&self, id: AlgorithmId) -> Option<String> {
        self.of_call(Callable::Algorithm(id))
    }

    /// `functions::pi`. `None` for what is not needed.
    pub fn of_constant(&self, id: ConstantId) -> Option<String> {
        self.of_call(Callable::Constant(id))
    }

    fn of_call(&self, callable: Callable) -> Option<String> {
        self.calls.iter().find(|it| it.0 == callable).map(|it| format!("functions::{}", it.1))
    }
}
