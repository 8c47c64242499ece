//! All that the pages read.

use std::collections::{BTreeSet, HashMap};

use express_codegen::{Compiled, Inputs, RustNames};
use express_parser::{Sources, Span, ast, parse};
use express_sema::index::{Index, Target};
use express_sema::model::{Model, TypeId};

use crate::amendments::Amendments;
use crate::diagram::Neighbours;
use crate::links::Links;

pub(crate) struct Site<'a> {
    pub model: &'a Model,
    pub index: &'a Index,
    pub sources: &'a Sources,
    pub links: Links<'a>,
    pub neighbours: Neighbours<'a>,
    pub amendments: Amendments,
    /// The syntax of each schema of the model.
    pub syntax: Vec<&'a ast::Schema>,
    /// For a declaration, the others that name it.
    pub users: HashMap<Target, BTreeSet<Target>>,
    /// For an entity, the text of each SUBTYPE_CONSTRAINT on it.
    pub constraints: HashMap<TypeId, Vec<Span>>,
    rust_names: RustNames,
}

/// The syntax and the names of what was compiled, which a compilation does not keep.
pub(crate) fn index(compiled: &Compiled, root: Option<&str>) -> (Vec<ast::Schema>, Index) {
    let sources = compiled.sources();
    let files: BTreeSet<_> = compiled.model().schemas.iter().map(|it| it.name.span.file).collect();
    let schemas: Vec<_> = files.into_iter().flat_map(|file| parse(sources, file).schemas).collect();
    let options = express_sema::Options { root: root.map(str::to_owned), ..Default::default() };
    let index = Index::new(sources, &schemas, &options);
    (schemas, index)
}

impl<'a> Site<'a> {
    pub fn new(
        inputs: &Inputs,
        sources: &'a Sources,
        schemas: &'a [ast::Schema],
        index: &'a Index,
    ) -> Self {
        let model = index.model();
        let links = Links::new(model);
        let written = |name| schemas.iter().find(|it| it.name.span == name);
        let syntax: Vec<_> = model.schemas.iter().filter_map(|it| written(it.name.span)).collect();

        let mut users: HashMap<Target, BTreeSet<Target>> = HashMap::new();
        for page in links.pages() {
            let named = index.within(page.span).iter().map(|it| it.target);
            for target in named.filter(|&it| it != page.target && it.header(model).is_some()) {
                users.entry(target).or_default().insert(page.target);
            }
        }
        let mut constraints: HashMap<TypeId, Vec<Span>> = HashMap::new();
        for declaration in syntax.iter().flat_map(|it| &it.declarations) {
            if let ast::DeclarationKind::SubtypeConstraint(constraint) = &declaration.kind
                && let [entity] = index.within(constraint.entity.span)
                && let Target::Type(id) = entity.target
            {
                constraints.entry(id).or_default().push(declaration.span);
            }
        }
        Site {
            neighbours: Neighbours::new(model, sources),
            amendments: Amendments::read(inputs),
            rust_names: RustNames::new(model),
            model,
            index,
            sources,
            links,
            syntax,
            users,
            constraints,
        }
    }

    /// `None` if no code is generated under a name of its own.
    pub fn rust_name(&self, target: Target) -> Option<String> {
        match target {
            Target::Type(id) => self.rust_names.of_type(id),
            Target::Algorithm(id) => self.rust_names.of_algorithm(id),
            Target::Constant(id) => self.rust_names.of_constant(id),
            _ => None,
        }
    }
}
