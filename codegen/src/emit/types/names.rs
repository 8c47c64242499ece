//! The Rust name of each type. All are exported from the root, so they share one namespace.

use std::collections::HashMap;

use express_sema::model::{Model, TypeId};
use proc_macro2::Ident;

use super::super::identifiers::{camel, distinct, ident};
use super::super::names::{Names, nested_name};

/// What the root exports besides, then Rust's prelude. `use schema::*` must hide none of them.
const RESERVED: &str = "AnyId Binary Bindings Complex Error Generic Id Is Logical Model Number SCHEMA \
    AsMut AsRef AsyncFn AsyncFnMut AsyncFnOnce Box Clone Copy Debug Default DoubleEndedIterator Drop \
    Eq Err ExactSizeIterator Extend Fn FnMut FnOnce From FromIterator Future Hash Into IntoFuture \
    IntoIterator Iterator None Ok Option Ord PartialEq PartialOrd Result Send Sized Some String Sync \
    ToOwned ToString TryFrom TryInto Unpin Vec";

pub(in super::super) struct TypeNames(HashMap<TypeId, String>);

impl TypeNames {
    pub fn new(model: &Model, names: &Names) -> Self {
        let wanted = |&id: &TypeId| {
            let name = camel(&nested_name(model, &model[id].header));
            let is_reserved = RESERVED.split_whitespace().any(|reserved| reserved == name);
            if is_reserved { name + "_" } else { name }
        };
        let distinct = distinct(names.types.iter().map(wanted).collect(), "");
        TypeNames(names.types.iter().copied().zip(distinct).collect())
    }

    pub fn get(&self, id: TypeId) -> Option<&str> {
        self.0.get(&id).map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.values().any(|known| known == name)
    }

    pub fn of(&self, id: TypeId) -> Ident {
        ident(&self.0[&id])
    }
}
