//! One of the two models, with the names by which declarations are matched.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::model::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Declaration {
    Type(TypeId),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
}

pub(super) struct Side<'m> {
    pub model: &'m Model,
    pub facts: &'m Facts,
    /// The needed top-level declarations.
    pub declarations: BTreeMap<String, Declaration>,
    names: HashMap<Declaration, String>,
    nested: HashMap<AlgorithmId, BTreeMap<String, Declaration>>,
}

impl<'m> Side<'m> {
    pub fn new(model: &'m Model, facts: &'m Facts) -> Self {
        let mut side = Side {
            model,
            facts,
            declarations: BTreeMap::new(),
            names: HashMap::default(),
            nested: HashMap::default(),
        };
        let types = model.types_with_ids().map(|(id, _)| Declaration::Type(id));
        let constants =
            (0..model.constants.len() as u32).map(|n| Declaration::Constant(ConstantId(n)));
        let algorithms =
            (0..model.algorithms.len() as u32).map(|n| Declaration::Algorithm(AlgorithmId(n)));
        let mut all: Vec<Declaration> = types.chain(constants).chain(algorithms).collect();
        all.retain(|&it| side.header(it).needed);
        all.sort_by_key(|&it| (side.keyword(it).is_none(), side.header(it).schema != model.root));
        for declaration in all {
            let header = side.header(declaration);
            let mut name =
                side.keyword(declaration).unwrap_or(&header.name.key).to_ascii_lowercase();
            let scope = match header.parent {
                Some(parent) => side.nested.entry(parent).or_default(),
                None => &mut side.declarations,
            };
            if scope.contains_key(&name) {
                name = format!("{}.{name}", model[header.schema].name.key);
            }
            scope.insert(name.clone(), declaration);
            side.names.insert(declaration, name);
        }
        side
    }

    pub fn name(&self, declaration: Declaration) -> &str {
        self.names.get(&declaration).unwrap_or(&self.header(declaration).name.key)
    }

    pub fn type_name(&self, id: TypeId) -> &str {
        self.name(Declaration::Type(id))
    }

    /// The type of this model that has the name of the `other` model's `id`.
    pub fn counterpart(&self, other: &Side<'_>, id: TypeId) -> Option<TypeId> {
        match self.declarations.get(other.type_name(id))? {
            Declaration::Type(id) => Some(*id),
            _ => None,
        }
    }

    pub fn nested_in(&self, id: AlgorithmId) -> BTreeMap<String, Declaration> {
        self.nested.get(&id).cloned().unwrap_or_default()
    }

    /// The schema whose module holds the declaration. A model of one schema has no modules.
    pub fn module(&self, declaration: Declaration) -> Option<&str> {
        let header = self.header(declaration);
        let is_public = !matches!(self.sort(declaration), "rule" | "procedure" | "constant");
        let module = match header.schema == self.model.root {
            true => "the root",
            false => &self.model[header.schema].name.key,
        };
        (self.model.schemas.len() > 1 && is_public && header.parent.is_none()).then_some(module)
    }

    pub fn sort(&self, declaration: Declaration) -> &'static str {
        match declaration {
            Declaration::Constant(_) => "constant",
            Declaration::Type(id) => match self.model[id].kind {
                TypeKind::Entity(_) => "entity",
                TypeKind::Defined(_) => "type",
                TypeKind::Enumeration { .. } => "enumeration",
                TypeKind::Select { .. } => "select",
            },
            Declaration::Algorithm(id) => match self.model[id].kind {
                AlgorithmKind::Function { .. } => "function",
                AlgorithmKind::Procedure => "procedure",
                AlgorithmKind::Rule { .. } => "rule",
            },
        }
    }

    fn header(&self, declaration: Declaration) -> &'m Header {
        match declaration {
            Declaration::Type(id) => &self.model[id].header,
            Declaration::Constant(id) => &self.model[id].header,
            Declaration::Algorithm(id) => &self.model[id].header,
        }
    }

    fn keyword(&self, declaration: Declaration) -> Option<&'m String> {
        match declaration {
            Declaration::Type(id) => self.model[id].keyword.as_ref(),
            _ => None,
        }
    }
}
