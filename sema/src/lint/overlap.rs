//! Whether one value can have two types. When in doubt, it can.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::model::{Model, SubtypeExpr, Type, TypeId, TypeKind};

pub(super) struct Overlap<'m> {
    model: &'m Model,
    families: Vec<TypeId>,
    known: HashMap<(TypeId, TypeId), bool>,
    /// For each entity, the ONEOFs that name it, each with the operand that it is in.
    branches: HashMap<TypeId, Vec<Branch>>,
}

#[derive(Clone, Copy)]
struct Branch {
    one_of: usize,
    operand: usize,
}

/// Types may be aggregates of themselves, so the comparison stops here.
const DEPTH_LIMIT: u32 = 6;

impl<'m> Overlap<'m> {
    pub fn new(model: &'m Model) -> Self {
        Overlap {
            model,
            families: model.families(),
            known: HashMap::default(),
            branches: branches(model),
        }
    }

    pub fn exists(&mut self, first: &Type, second: &Type) -> bool {
        self.types(first, second, 0)
    }

    fn types(&mut self, first: &Type, second: &Type, depth: u32) -> bool {
        use Type::*;
        let model = self.model;
        match (model.underlying(first), model.underlying(second)) {
            _ if depth > DEPTH_LIMIT => true,
            (Generic, _) | (_, Generic) | (GenericEntity, GenericEntity) => true,
            (Named(a), Named(b)) => self.named(*a, *b, depth),
            (Named(id), plain) | (plain, Named(id)) => match &model[*id].kind {
                TypeKind::Select { .. } => {
                    let alternatives = model.alternatives(*id);
                    alternatives.is_empty()
                        || alternatives.iter().any(|&it| self.types(&Named(it), plain, depth + 1))
                }
                kind => matches!((kind, plain), (TypeKind::Entity(_), GenericEntity)),
            },
            (Aggregate(a), Aggregate(b)) => self.types(&a.element, &b.element, depth + 1),
            (Number | Integer | Real, Number | Integer | Real)
            | (Boolean | Logical, Boolean | Logical)
            | (String(_), String(_))
            | (Binary(_), Binary(_)) => true,
            _ => false,
        }
    }

    fn named(&mut self, a: TypeId, b: TypeId, depth: u32) -> bool {
        match (&self.model[a].kind, &self.model[b].kind) {
            _ if a == b => true,
            (TypeKind::Select { .. }, _) | (_, TypeKind::Select { .. }) => {
                self.selects(a, b, depth)
            }
            (TypeKind::Entity(_), TypeKind::Entity(_)) => self.entities(a, b),
            (TypeKind::Enumeration { .. }, TypeKind::Enumeration { .. }) => {
                self.first_base(a) == self.first_base(b)
            }
            _ => false,
        }
    }

    fn selects(&mut self, a: TypeId, b: TypeId, depth: u32) -> bool {
        if let Some(&known) = self.known.get(&(a, b)) {
            return known;
        }
        // Assumed while it is worked out, for selects that contain themselves.
        self.known.insert((a, b), true);
        let (firsts, seconds) = (self.model.alternatives(a), self.model.alternatives(b));
        let exists = firsts.is_empty()
            || seconds.is_empty()
            || firsts.iter().any(|it| seconds.binary_search(it).is_ok())
            || firsts.iter().any(|&first| {
                let first = Type::Named(first);
                seconds.iter().any(|&it| self.types(&first, &Type::Named(it), depth + 1))
            });
        self.known.insert((a, b), exists);
        exists
    }

    fn entities(&self, a: TypeId, b: TypeId) -> bool {
        let model = self.model;
        if self.families[a.0 as usize] != self.families[b.0 as usize] {
            return false;
        }
        let branches =
            |id| model.lineage(id).iter().filter_map(|it| self.branches.get(it)).flatten();
        let excludes = |first: &Branch| {
            branches(b)
                .any(|second| first.one_of == second.one_of && first.operand != second.operand)
        };
        model.inherits(a, b) || model.inherits(b, a) || !branches(a).any(excludes)
    }

    fn first_base(&self, mut id: TypeId) -> TypeId {
        while let TypeKind::Enumeration { based_on: Some(base), .. } = self.model[id].kind {
            id = base;
        }
        id
    }
}

fn branches(model: &Model) -> HashMap<TypeId, Vec<Branch>> {
    let mut branches: HashMap<TypeId, Vec<Branch>> = HashMap::default();
    let mut one_of = 0;
    let entities = model.types_with_ids().filter_map(|(id, _)| model.entity(id));
    for constraint in entities.flat_map(|entity| &entity.constraints) {
        // An entity that is named twice may combine through its other place.
        let mut seen = BTreeSet::new();
        let named = constraint.entities().into_iter();
        let repeated: BTreeSet<TypeId> = named.filter(|&it| !seen.insert(it)).collect();
        constraint.walk(&mut |expr| {
            if let SubtypeExpr::OneOf(operands) = expr {
                one_of += 1;
                for (operand, inner) in operands.iter().enumerate() {
                    for id in inner.entities().into_iter().filter(|it| !repeated.contains(it)) {
                        branches.entry(id).or_default().push(Branch { one_of, operand });
                    }
                }
            }
        });
    }
    branches
}
