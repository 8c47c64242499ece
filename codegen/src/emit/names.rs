//! The Rust name of each declaration. It depends on names only, never on order in the source.

use std::collections::{BTreeMap, HashMap};

use express_sema::model::{
    AlgorithmId, AlgorithmKind, ConstantId, Header, Model, Name, NamedType, SchemaId, TypeId,
    TypeKind,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifiers::{Namespace, ident, shouty, snake};

/// What a schema's module cannot be called: its neighbours, what they import, and file names that
/// cargo or Windows treat specially.
const RESERVED_MODULES: &[&str] = &[
    "alloc",
    "attr",
    "aux",
    "bool",
    "con",
    "core",
    "express_runtime",
    "f64",
    "functions",
    "i64",
    "item",
    "lib",
    "main",
    "model",
    "names",
    "nul",
    "prn",
    "rules",
    "site",
    "std",
    "str",
    "tables",
    "ty",
    "types",
];

/// What a module of ids has besides.
const RESERVED_IDS: &[&str] = &["END_OF_IDS", "ENTRIES"];

/// A declaration that becomes a Rust function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Callable {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
}

pub(super) struct Names {
    /// The schemas that have something needed.
    pub modules: BTreeMap<SchemaId, String>,
    /// Sorted by name, which is the order of the runtime's ids.
    pub types: Vec<TypeId>,
    pub callables: Vec<Callable>,
    /// From the lower-case EXPRESS name.
    pub attributes: BTreeMap<String, String>,
    pub items: BTreeMap<String, String>,
    /// What TYPEOF calls each type.
    pub type_names: HashMap<TypeId, Vec<String>>,
    type_constants: HashMap<TypeId, String>,
    /// Its function in `functions`, and its constant in `site`.
    functions: HashMap<Callable, (String, String)>,
}

impl Callable {
    pub fn header(self, model: &Model) -> &Header {
        match self {
            Callable::Algorithm(id) => &model[id].header,
            Callable::Constant(id) => &model[id].header,
        }
    }
}

/// The name as written, after those of the algorithms around it.
pub(super) fn nested_name(model: &Model, header: &Header) -> String {
    match header.parent {
        Some(parent) => {
            format!("{}_{}", nested_name(model, &model[parent].header), header.name.text)
        }
        None => header.name.text.clone(),
    }
}

/// What a declaration is sorted by, and which file of a long module it is in.
pub(super) fn sort_key(model: &Model, header: &Header) -> String {
    nested_name(model, header).to_ascii_lowercase()
}

/// What findings call a type: the name that data files use, which an AS may have changed.
pub(super) fn reported_name(ty: &NamedType) -> String {
    ty.keyword.as_ref().unwrap_or(&ty.header.name.key).to_ascii_lowercase()
}

/// Who gets a contested name: top-level before nested, the root's before the others'.
pub(super) fn precedence(model: &Model, header: &Header) -> (String, bool, bool, String) {
    let name = sort_key(model, header);
    let schema = model[header.schema].name.key.clone();
    (name, header.parent.is_some(), header.schema != model.root, schema)
}

impl Names {
    pub fn new(model: &Model) -> Names {
        let mut types: Vec<TypeId> = (0..model.types.len() as u32).map(TypeId).collect();
        types.retain(|&id| model[id].header.needed);
        types.sort_by_cached_key(|&id| precedence(model, &model[id].header));
        let mut space = Namespace::reserving(RESERVED_IDS);
        let mut claim = |id: TypeId| space.claim(shouty(&nested_name(model, &model[id].header)));
        let type_constants = types.iter().map(|&id| (id, claim(id))).collect();

        let algorithms = (0..model.algorithms.len() as u32).map(AlgorithmId);
        let (rules, functions): (Vec<_>, Vec<_>) = algorithms
            .filter(|&id| model[id].header.needed)
            .partition(|&id| matches!(model[id].kind, AlgorithmKind::Rule { .. }));
        let constants =
            (0..model.constants.len() as u32).map(|id| Callable::Constant(ConstantId(id)));
        let mut callables: Vec<_> =
            functions.into_iter().map(Callable::Algorithm).chain(constants).collect();
        callables.retain(|it| it.header(model).needed);
        callables.sort_by_cached_key(|it| precedence(model, it.header(model)));

        let headers = types.iter().map(|&id| &model[id].header);
        let headers = headers.chain(callables.iter().map(|it| it.header(model)));
        let schemas = headers.chain(rules.iter().map(|&id| &model[id].header)).map(|it| it.schema);
        let attributes = model.attributes.iter().filter(|it| model[it.owner].header.needed);
        let items = types.iter().flat_map(|&id| match &model[id].kind {
            TypeKind::Enumeration { items, .. } => items.as_slice(),
            _ => &[],
        });
        let mut type_names: HashMap<_, Vec<_>> = HashMap::new();
        for (name, &id) in &model.type_names {
            type_names.entry(id).or_default().push(name.clone());
        }
        Names {
            type_names,
            modules: modules(model, schemas.chain([model.root])),
            attributes: constants_for(attributes.map(|it| &it.name)),
            items: constants_for(items),
            functions: function_names(model, &callables),
            type_constants,
            types,
            callables,
        }
    }

    pub fn module(&self, schema: SchemaId) -> Ident {
        ident(&self.modules[&schema])
    }

    /// The name of a type's id, and of its table.
    pub fn type_constant(&self, id: TypeId) -> &str {
        &self.type_constants[&id]
    }

    pub fn ty(&self, id: TypeId) -> TokenStream {
        let name = ident(self.type_constant(id));
        quote!(ty::#name)
    }

    pub fn is_needed(&self, id: TypeId) -> bool {
        self.type_constants.contains_key(&id)
    }

    /// `None` if no needed entity has such an attribute.
    pub fn attribute(&self, key: &str) -> Option<TokenStream> {
        self.attributes.get(key).map(|name| ident(name)).map(|name| quote!(attr::#name))
    }

    /// `None` if no needed enumeration has such an item.
    pub fn item(&self, key: &str) -> Option<TokenStream> {
        self.items.get(key).map(|name| ident(name)).map(|name| quote!(item::#name))
    }

    pub fn function(&self, callable: Callable) -> Ident {
        ident(&self.functions[&callable].0)
    }

    /// The function, as any body calls it.
    pub fn path(&self, callable: Callable) -> TokenStream {
        let name = self.function(callable);
        quote!(functions::#name)
    }

    pub fn site_constant(&self, callable: Callable) -> &str {
        &self.functions[&callable].1
    }

    pub fn site(&self, callable: Callable) -> TokenStream {
        let name = ident(self.site_constant(callable));
        quote!(site::#name)
    }
}

fn modules(model: &Model, schemas: impl Iterator<Item = SchemaId>) -> BTreeMap<SchemaId, String> {
    let by_name: BTreeMap<&str, SchemaId> =
        schemas.map(|id| (model[id].name.key.as_str(), id)).collect();
    let mut space = Namespace::reserving(RESERVED_MODULES);
    by_name.into_iter().map(|(name, id)| (id, space.claim(snake(name)))).collect()
}

/// One name may be written in several ways. The one that shows the most words is taken.
fn constants_for<'m>(written: impl Iterator<Item = &'m Name>) -> BTreeMap<String, String> {
    let mut names: BTreeMap<String, String> = BTreeMap::new();
    for name in written {
        let (known, other) = (names.entry(name.key.clone()).or_default(), shouty(&name.text));
        if (other.len(), &other) > (known.len(), known) {
            *known = other;
        }
    }
    let mut space = Namespace::reserving(RESERVED_IDS);
    names.values_mut().for_each(|name| *name = space.claim(name.clone()));
    names
}

fn function_names(model: &Model, callables: &[Callable]) -> HashMap<Callable, (String, String)> {
    let (mut functions, mut sites) = (Namespace::default(), Namespace::reserving(RESERVED_IDS));
    let name = |&callable: &Callable| {
        let name = nested_name(model, callable.header(model));
        (callable, (functions.claim(snake(&name)), sites.claim(shouty(&name))))
    };
    callables.iter().map(name).collect()
}
