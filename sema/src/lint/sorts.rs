//! The coarse sort of a value, which is all that an operator asks about.

use std::ops::BitOr;

use foldhash::HashMap;

use crate::model::{AggregateKind, Model, Type, TypeId, TypeKind};

/// The sorts that a value may be of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sorts(u16);

impl Sorts {
    pub const INTEGER: Sorts = Sorts(1);
    pub const REAL: Sorts = Sorts(1 << 1);
    pub const STRING: Sorts = Sorts(1 << 2);
    pub const BINARY: Sorts = Sorts(1 << 3);
    pub const LOGICAL: Sorts = Sorts(1 << 4);
    pub const ITEM: Sorts = Sorts(1 << 5);
    pub const ENTITY: Sorts = Sorts(1 << 6);
    pub const ARRAY: Sorts = Sorts(1 << 7);
    pub const LIST: Sorts = Sorts(1 << 8);
    /// A BAG or a SET.
    pub const UNORDERED: Sorts = Sorts(1 << 9);

    pub const NUMBER: Sorts = Sorts(Self::INTEGER.0 | Self::REAL.0);
    pub const AGGREGATE: Sorts = Sorts(Self::ARRAY.0 | Self::LIST.0 | Self::UNORDERED.0);
    /// What `<` can compare.
    pub const ORDERED: Sorts =
        Sorts(Self::NUMBER.0 | Self::STRING.0 | Self::BINARY.0 | Self::LOGICAL.0 | Self::ITEM.0);
    const ANY: Sorts = Sorts(u16::MAX);

    pub fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }

    /// As [`Self::meets`], with all numbers alike and all aggregates alike, as they are at run time.
    pub fn resembles(self, other: Sorts) -> bool {
        let both = |class: Sorts| self.meets(class) && other.meets(class);
        self.meets(other) || both(Self::NUMBER) || both(Self::AGGREGATE)
    }
}

impl BitOr for Sorts {
    type Output = Sorts;

    fn bitor(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }
}

/// Finds the sorts of types.
pub(crate) struct Sorter<'m> {
    pub model: &'m Model,
    selects: HashMap<TypeId, Sorts>,
    families: Vec<TypeId>,
}

impl<'m> Sorter<'m> {
    pub fn new(model: &'m Model) -> Self {
        Sorter { model, selects: HashMap::default(), families: model.families() }
    }

    pub fn of(&mut self, ty: &Type) -> Sorts {
        match self.model.underlying(ty) {
            Type::Generic => Sorts::ANY,
            Type::GenericEntity => Sorts::ENTITY,
            Type::Number => Sorts::NUMBER,
            Type::Integer => Sorts::INTEGER,
            Type::Real => Sorts::REAL,
            Type::Boolean | Type::Logical => Sorts::LOGICAL,
            Type::String(_) => Sorts::STRING,
            Type::Binary(_) => Sorts::BINARY,
            Type::Aggregate(aggregate) => match aggregate.kind {
                AggregateKind::Array => Sorts::ARRAY,
                AggregateKind::List => Sorts::LIST,
                AggregateKind::Bag | AggregateKind::Set => Sorts::UNORDERED,
                AggregateKind::Aggregate => Sorts::AGGREGATE,
            },
            &Type::Named(id) => match self.model[id].kind {
                TypeKind::Entity(_) => Sorts::ENTITY,
                TypeKind::Enumeration { .. } => Sorts::ITEM,
                _ => self.of_select(id),
            },
        }
    }

    /// Whether a value of `ty` could have `entity` as one of its parts.
    pub fn is_related(&self, ty: &Type, entity: TypeId) -> bool {
        let Some(id) = self.model.named(ty) else {
            return true;
        };
        let family = |id: TypeId| self.families[id.0 as usize];
        let is_kin =
            |&id: &TypeId| self.model.named(&Type::Named(id)).map(family) == Some(family(entity));
        is_kin(&id) || {
            let alternatives = self.model.alternatives(id);
            alternatives.is_empty() || alternatives.iter().any(is_kin)
        }
    }

    /// An empty select may yet be extended by anything.
    fn of_select(&mut self, id: TypeId) -> Sorts {
        if let Some(&known) = self.selects.get(&id) {
            return known;
        }
        let alternatives = self.model.alternatives(id).into_iter();
        let sorts = alternatives.map(|it| self.of(&Type::Named(it))).reduce(Sorts::bitor);
        *self.selects.entry(id).or_insert(sorts.unwrap_or(Sorts::ANY))
    }
}
