//! Questions that several passes ask of a model.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{
    AggregateKind, AggregateType, AttributeId, AttributeKind, Model, NamedType, Type, TypeId,
    TypeKind,
};

impl Type {
    /// An aggregate with no bounds.
    pub fn aggregate_of(kind: AggregateKind, element: Type) -> Type {
        Type::Aggregate(Arc::new(AggregateType {
            kind,
            bounds: None,
            optional: false,
            unique: false,
            element,
        }))
    }
}

impl Model {
    /// Every entity and defined type, needed or not.
    pub fn types_with_ids(&self) -> impl Iterator<Item = (TypeId, &NamedType)> {
        (0..).map(TypeId).zip(&self.types)
    }

    /// An entity's ancestors and itself, in Part 21 order. Empty for a defined type.
    pub fn lineage(&self, id: TypeId) -> &[TypeId] {
        self.entity(id).map_or(&[], |entity| &entity.lineage)
    }

    /// Whether the entity `id` is `ancestor` or one of its subtypes.
    pub fn inherits(&self, id: TypeId, ancestor: TypeId) -> bool {
        self.lineage(id).contains(&ancestor)
    }

    /// What `entity` declares or redeclares itself. Empty for a defined type.
    pub fn own_attributes(&self, entity: TypeId) -> &[AttributeId] {
        self.entity(entity).map_or(&[], |entity| &entity.attributes)
    }

    /// Every declaration and redeclaration in the lineage of `entity`, ancestors first.
    pub fn all_attributes(&self, entity: TypeId) -> impl DoubleEndedIterator<Item = AttributeId> {
        let lineage = self.lineage(entity).iter();
        lineage.flat_map(|&ancestor| self.own_attributes(ancestor).iter().copied())
    }

    /// The explicit attributes that `entity` is the first to declare: its part of an instance.
    pub fn own_slots(&self, entity: TypeId) -> impl Iterator<Item = AttributeId> {
        self.own_attributes(entity).iter().copied().filter(|&id| {
            self[id].redeclares.is_none() && matches!(self[id].kind, AttributeKind::Explicit { .. })
        })
    }

    /// The aggregate that `ty` is, with defined types looked through.
    pub fn aggregate<'m>(&'m self, ty: &'m Type) -> Option<&'m AggregateType> {
        match self.underlying(ty) {
            Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// The entity, enumeration or select that `ty` is, with defined types looked through.
    pub fn named(&self, ty: &Type) -> Option<TypeId> {
        match self.underlying(ty) {
            Type::Named(id) => Some(*id),
            _ => None,
        }
    }

    /// The types that a value of `id` can have: `id` itself, or for a select its members, with
    /// nested selects opened. Sorted.
    pub fn alternatives(&self, id: TypeId) -> Vec<TypeId> {
        let mut opened = BTreeSet::new();
        let mut alternatives = Vec::new();
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let target = self.named(&Type::Named(id));
            match target.map(|target| (target, &self[target].kind)) {
                Some((select, TypeKind::Select { members, .. })) => {
                    if opened.insert(select) {
                        pending.extend(members);
                    }
                }
                _ => alternatives.push(id),
            }
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        alternatives
    }

    /// For each type, a type that stands for its connected part of the inheritance graph. Only
    /// entities of one family can meet in an instance.
    pub(crate) fn families(&self) -> Vec<TypeId> {
        let mut families: Vec<Option<TypeId>> = vec![None; self.types.len()];
        for (start, _) in self.types_with_ids() {
            let mut pending = vec![start];
            while let Some(id) = pending.pop() {
                if families[id.0 as usize].is_none() {
                    families[id.0 as usize] = Some(start);
                    if let Some(entity) = self.entity(id) {
                        pending.extend(entity.supertypes.iter().chain(&entity.subtypes));
                    }
                }
            }
        }
        families.into_iter().flatten().collect()
    }

    /// `ty` in EXPRESS, without bounds and widths.
    pub fn describe(&self, ty: &Type) -> String {
        match ty {
            Type::Generic => "GENERIC".to_owned(),
            Type::GenericEntity => "GENERIC_ENTITY".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::String(_) => "STRING".to_owned(),
            Type::Binary(_) => "BINARY".to_owned(),
            Type::Named(id) => self[*id].header.name.text.clone(),
            Type::Aggregate(aggregate) => {
                let kind = format!("{:?}", aggregate.kind).to_ascii_uppercase();
                format!("{kind} OF {}", self.describe(&aggregate.element))
            }
        }
    }
}
