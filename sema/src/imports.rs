//! What a schema imports implicitly (ISO 10303-11, 11.4).
//!
//! That is all that its imports mention, but for the members of a select; each select that lists
//! something imported; and each global rule whose entities are all imported.

use std::collections::BTreeSet;

use express_parser::{Span, ast};
use foldhash::{HashMap, HashSet};

use crate::declared::{Declared, Symbol};
use crate::model::{AlgorithmKind, Model, SchemaId, Standing, TypeId, TypeKind};
use crate::needed::Mention;
use crate::scopes::{Scopes, Via};

/// The imports that matter under one root.
#[derive(Default)]
pub(crate) struct Imports {
    /// The top-level declarations that the root has. `None` if it has them all.
    in_root: Option<HashSet<Symbol>>,
    /// The types that a schema has only implicitly, for the root and each schema that a string
    /// names. No rule could ask for the rest, and they would fill the tables.
    pub implicit: Vec<(SchemaId, TypeId)>,
}

impl Imports {
    /// `quoted` holds the words of the schemas' strings, in lower case.
    pub fn new(
        model: &Model,
        declared: &Declared<'_>,
        scopes: &Scopes<'_>,
        root: Option<SchemaId>,
        mentions: &[Mention],
        quoted: &HashSet<String>,
    ) -> Imports {
        let mut imports = Imports::default();
        if declared.schemas.len() < 2 {
            return imports;
        }
        let graph = Graph::new(model, declared, scopes, mentions);
        for (id, schema) in (0..).map(SchemaId).zip(&model.schemas) {
            let is_root = Some(id) == root;
            if !is_root && !quoted.contains(&schema.name.key) {
                continue;
            }
            let visible: HashSet<Symbol> = scopes.of(id).iter().map(|it| it.1.symbol).collect();
            let mut seeds = Vec::from_iter(visible.iter().copied());
            if is_root {
                seeds.extend(needed_enumeration_extensions(model));
            }
            let all = graph.closure(id, seeds);
            let is_implicit = |it: Symbol| all.contains(&it) && !visible.contains(&it);
            let implicit = declared.type_ids().filter(|&it| is_implicit(Symbol::Type(it)));
            imports.implicit.extend(implicit.map(|it| (id, it)));
            if is_root {
                imports.in_root = Some(all);
            }
        }
        imports
    }

    /// Whether the root declares or imports the top-level declaration `symbol`.
    pub fn has(&self, symbol: Symbol) -> bool {
        self.in_root.as_ref().is_none_or(|it| it.contains(&symbol))
    }

    /// The selects that come with their members and can change a verdict, though nothing mentions
    /// them: those that a string names, and those that extend a needed one.
    pub fn telling_selects(&self, model: &Model, quoted: &HashSet<String>) -> Vec<Symbol> {
        let base = |id: &TypeId| match model[*id].kind {
            TypeKind::Select { based_on, .. } => based_on,
            _ => None,
        };
        let telling = model.types_with_ids().filter(|(id, ty)| {
            matches!(ty.kind, TypeKind::Select { .. })
                && !ty.header.needed
                && self.has(Symbol::Type(*id))
                && (quoted.contains(&ty.header.name.key)
                    || std::iter::successors(base(id), base).any(|it| model[it].header.needed))
        });
        telling.map(|(id, _)| Symbol::Type(id)).collect()
    }

    /// The standing of each type.
    pub fn standings(
        &self,
        declared: &Declared<'_>,
        scopes: &Scopes<'_>,
        root: SchemaId,
    ) -> Vec<Standing> {
        let visible = scopes.of(root).iter().filter(|(_, it)| it.via != Via::Reference);
        let used: HashSet<Symbol> = visible.map(|(_, it)| it.symbol).collect();
        let standing = |top: Symbol| match self.has(top) {
            true if used.contains(&top) => Standing::Independent,
            true => Standing::Dependent,
            false => Standing::NotImported,
        };
        declared.types.iter().map(|entry| standing(entry.top)).collect()
    }
}

/// For each schema, the types that its own USE statements bring in directly.
pub(crate) fn used_types(declared: &Declared<'_>, scopes: &Scopes<'_>) -> Vec<Vec<TypeId>> {
    let brought_by = |interface: &ast::Interface| -> Vec<Symbol> {
        let found = declared.schemas.binary_search_by(|it| it.name.key.cmp(&interface.schema.key));
        let Ok(from) = found else { return Vec::new() };
        let scope = scopes.of(SchemaId(from as u32));
        match &interface.items {
            Some(items) => items
                .iter()
                .filter_map(|it| Some(scope.get(&it.name.key).first()?.symbol))
                .collect(),
            None => declared.in_schema[from].values().copied().collect(),
        }
    };
    let used = |schema: &&ast::Schema| {
        let uses = schema.interfaces.iter().filter(|it| it.kind == ast::InterfaceKind::Use);
        let types = uses.flat_map(brought_by).filter_map(|symbol| match symbol {
            Symbol::Type(id) => Some(id),
            _ => None,
        });
        Vec::from_iter(types.collect::<BTreeSet<TypeId>>())
    };
    declared.schemas.iter().map(used).collect()
}

/// Their items are in the model's enumerations, so a long form must have them.
fn needed_enumeration_extensions(model: &Model) -> impl Iterator<Item = Symbol> {
    let extensions = model.types_with_ids().filter(|(_, it)| {
        it.header.needed && matches!(it.kind, TypeKind::Enumeration { based_on: Some(_), .. })
    });
    extensions.map(|(id, _)| Symbol::Type(id))
}

type Edges = HashMap<Symbol, Vec<Symbol>>;

struct Graph<'g> {
    model: &'g Model,
    declared: &'g Declared<'g>,
    scopes: &'g Scopes<'g>,
    /// What each declaration mentions, other than in the list of a select.
    uses: Edges,
    members: Edges,
    listed_by: Edges,
}

impl<'g> Graph<'g> {
    fn new(
        model: &'g Model,
        declared: &'g Declared<'g>,
        scopes: &'g Scopes<'g>,
        mentions: &[Mention],
    ) -> Self {
        let top_level = declared.types.iter().filter(|it| it.parent.is_none());
        let listed: HashSet<Span> =
            top_level.flat_map(|it| select_list(it.ast)).map(|it| it.span).collect();
        let [mut uses, mut members, mut listed_by] = [(); 3].map(|()| Edges::default());
        for &Mention { by, symbol, span, .. } in mentions {
            let Some(by) = by else { continue };
            if listed.contains(&span) {
                members.entry(by).or_default().push(symbol);
                listed_by.entry(symbol).or_default().push(by);
            } else {
                uses.entry(by).or_default().push(symbol);
            }
        }
        for used in uses.values_mut() {
            used.sort_unstable();
            used.dedup();
        }
        Graph { model, declared, scopes, uses, members, listed_by }
    }

    /// All that `schema` has, given what it sees.
    fn closure(&self, schema: SchemaId, mut pending: Vec<Symbol>) -> HashSet<Symbol> {
        let reached = self.scopes.reached_from(schema);
        let home = |symbol: Symbol| self.declared.entry(symbol).map(|it| it.schema);
        let is_reached = |symbol: &Symbol| home(*symbol).is_some_and(|it| reached[it.0 as usize]);
        let mut all = HashSet::default();
        while !pending.is_empty() {
            while let Some(symbol) = pending.pop() {
                if !all.insert(symbol) {
                    continue;
                }
                let from = |edges: &Edges| edges.get(&symbol).cloned().unwrap_or_default();
                pending.extend(from(&self.uses));
                pending.extend(from(&self.listed_by).into_iter().filter(is_reached));
                if home(symbol) == Some(schema) {
                    pending.extend(from(&self.members));
                }
            }
            for id in self.declared.algorithm_ids() {
                let rule = Symbol::Algorithm(id);
                if let AlgorithmKind::Rule { entities, .. } = &self.model[id].kind
                    && is_reached(&rule)
                    && !all.contains(&rule)
                    && entities.iter().all(|&it| all.contains(&Symbol::Type(it)))
                {
                    pending.push(rule);
                }
            }
        }
        all
    }
}

fn select_list(declaration: &ast::Declaration) -> &[ast::Name] {
    match &declaration.kind {
        ast::DeclarationKind::Type(ast::DefinedType {
            underlying: ast::Underlying::Select(choices),
            ..
        }) => &choices.names,
        _ => &[],
    }
}
