//! Look-ups over a schema's tables. The dear ones wait until a file needs them.

use std::sync::OnceLock;

use express_part21::lean::{Listing, Map};

use super::tables::{
    Attribute, AttributeName, Compute, Definition, Entity, ItemId, NamedType, Role, Tables, Type,
    TypeId, WhereRule,
};

/// A set of named types, as bits.
#[derive(Clone, Debug, Default)]
pub(crate) struct TypeSet(Box<[u64]>);

impl TypeSet {
    #[inline(always)]
    pub fn contains(&self, id: TypeId) -> bool {
        self.0.get(usize::from(id.0 / 64)).is_some_and(|word| word >> (id.0 % 64) & 1 != 0)
    }

    fn insert(&mut self, id: TypeId) -> bool {
        let is_new = !self.contains(id);
        self.0[usize::from(id.0 / 64)] |= 1 << (id.0 % 64);
        is_new
    }

    pub fn iter(&self) -> impl Iterator<Item = TypeId> {
        let mut next = 0;
        std::iter::from_fn(move || {
            loop {
                let rest = self.0.get(next / 64)? >> (next % 64);
                if rest != 0 {
                    next += rest.trailing_zeros() as usize + 1;
                    return Some(TypeId((next - 1) as u16));
                }
                next = next / 64 * 64 + 64;
            }
        })
    }
}

/// What a named type comes to, with defined types looked through.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Base {
    Entity,
    Select(TypeId),
    Enumeration(&'static [ItemId]),
    Plain(&'static Type),
}

/// An attribute's number, and its declaration.
pub(crate) type Declared = (u32, &'static Attribute);

#[derive(Debug)]
pub(crate) struct Facts {
    pub base: Base,
    pub where_rules: Vec<(usize, &'static WhereRule)>,
    /// Whether checking a value of this defined type may run a rule.
    pub reaches_rules: bool,
    /// Whether this select, or one inside it, has a rule of its own.
    pub has_select_rules: bool,
    /// Whether data may not have it, since only a SELECT's list brings it in.
    pub is_not_imported: bool,
    /// The types that TYPEOF adds for this one, in one step.
    generalisations: Vec<TypeId>,
    type_set: OnceLock<TypeSet>,
    first_attribute: u32,
}

#[derive(Debug)]
pub(crate) struct Linked {
    pub tables: &'static Tables,
    facts: Vec<Facts>,
    /// Every attribute declaration with its owner; an attribute's number is its place here.
    pub attributes: Vec<(TypeId, &'static Attribute)>,
    pub keywords: Map<&'static str, TypeId>,
    pub items: Map<String, ItemId>,
    pub derivations: Map<(TypeId, AttributeName), Compute>,
    pub bounds: Map<&'static str, Compute>,
    /// By attribute number: the entities that derive that attribute.
    pub derived_in: Vec<Vec<TypeId>>,
    type_names: OnceLock<Map<&'static str, TypeId>>,
}

impl Linked {
    pub fn new(tables: &'static Tables) -> Self {
        let mut linked = Linked {
            tables,
            facts: Vec::new(),
            attributes: Vec::new(),
            keywords: Map::default(),
            items: Map::default(),
            derivations: Map::default(),
            bounds: Map::default(),
            derived_in: Vec::new(),
            type_names: OnceLock::new(),
        };
        for at in 0..tables.item_names.len() {
            linked.items.insert(tables.item_names[at].to_ascii_uppercase(), ItemId(at as u32));
        }
        for id in linked.ids() {
            linked.add_type(id);
        }
        linked.link_selects();
        linked.link_derivations();
        if let Some(rules) = tables.rules {
            for (number, rule) in rules.where_rules.iter().enumerate() {
                linked.facts[usize::from(rule.owner.0)].where_rules.push((number, rule));
            }
            for id in rules.not_imported {
                linked.facts[usize::from(id.0)].is_not_imported = true;
            }
            for &(owner, name, run) in rules.derivations {
                linked.derivations.insert((owner, name), run);
            }
            for &(name, run) in rules.bounds {
                linked.bounds.insert(name, run);
            }
        }
        linked.mark_types_that_reach_rules();
        linked.mark_selects_with_rules();
        linked
    }

    fn ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.tables.types.len() as u16).map(TypeId)
    }

    fn add_type(&mut self, id: TypeId) {
        let generalisations = match self.named(id).definition {
            Definition::Entity(ref entity) => entity.supertypes.to_vec(),
            Definition::Defined(Type::Named(underlying)) => vec![underlying],
            _ => Vec::new(),
        };
        self.facts.push(Facts {
            base: self.find_base(id),
            where_rules: Vec::new(),
            reaches_rules: false,
            has_select_rules: false,
            is_not_imported: false,
            generalisations,
            type_set: OnceLock::new(),
            first_attribute: self.attributes.len() as u32,
        });
        if let Some(keyword) = self.named(id).keyword {
            self.keywords.insert(keyword, id);
        }
        for (_, attribute) in self.own_attributes(id) {
            self.attributes.push((id, attribute));
        }
    }

    fn find_base(&self, mut id: TypeId) -> Base {
        loop {
            match &self.named(id).definition {
                Definition::Entity(_) => return Base::Entity,
                Definition::Select(_) => return Base::Select(id),
                Definition::Enumeration(items) => return Base::Enumeration(items),
                Definition::Defined(Type::Named(underlying)) => id = *underlying,
                Definition::Defined(plain) => return Base::Plain(plain),
            }
        }
    }

    /// A select, or a new name for a select or an entity, holds whatever its members do.
    fn link_selects(&mut self) {
        for id in self.ids() {
            for &member in self.members(id) {
                self.facts[usize::from(member.0)].generalisations.push(id);
            }
        }
    }

    pub fn members(&self, id: TypeId) -> &'static [TypeId] {
        match (&self.named(id).definition, self.facts(id).base) {
            (Definition::Select(members), _) => members,
            (Definition::Defined(Type::Named(inner)), Base::Select(_) | Base::Entity) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }

    fn link_derivations(&mut self) {
        self.derived_in = vec![Vec::new(); self.attributes.len()];
        for (number, &(owner, attribute)) in self.attributes.iter().enumerate() {
            let origin = self.origin(number as u32) as usize;
            if attribute.role == Role::Derived {
                self.derived_in[origin].push(owner);
            }
        }
    }

    fn mark_types_that_reach_rules(&mut self) {
        let mut has_found = true;
        while std::mem::take(&mut has_found) {
            for id in self.ids() {
                let reaches = match &self.named(id).definition {
                    _ if self.facts(id).reaches_rules => continue,
                    Definition::Entity(_) => continue,
                    Definition::Defined(ty) => self.reaches_rules(ty),
                    _ => self.members(id).iter().any(|&member| self.facts(member).reaches_rules),
                };
                if reaches || !self.facts(id).where_rules.is_empty() {
                    (self.facts[usize::from(id.0)].reaches_rules, has_found) = (true, true);
                }
            }
        }
    }

    fn mark_selects_with_rules(&mut self) {
        let has_rules =
            |&id: &TypeId| !self.members(id).is_empty() && !self.facts(id).where_rules.is_empty();
        let mut open = self.ids().filter(has_rules).to_list();
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut self.facts[usize::from(id.0)].has_select_rules, true) {
                for &outer in &self.facts(id).generalisations {
                    if self.members(outer).contains(&id) {
                        open.push(outer);
                    }
                }
            }
        }
    }

    pub fn reaches_rules(&self, ty: &Type) -> bool {
        match ty {
            Type::Named(id) => self.facts(*id).reaches_rules,
            Type::Aggregate(aggregate) => self.reaches_rules(&aggregate.element),
            _ => false,
        }
    }

    #[inline(always)]
    pub fn facts(&self, id: TypeId) -> &Facts {
        &self.facts[usize::from(id.0)]
    }

    /// What `ty` comes to.
    #[inline(always)]
    pub fn base(&self, ty: &'static Type) -> Base {
        match *ty {
            Type::Named(id) => self.facts(id).base,
            _ => Base::Plain(ty),
        }
    }

    #[inline]
    pub fn named(&self, id: TypeId) -> &'static NamedType {
        self.tables.types[usize::from(id.0)]
    }

    pub fn names(&self, ids: &[TypeId]) -> Vec<&'static str> {
        ids.iter().map(|&id| self.named(id).name).to_list()
    }

    pub fn entity(&self, id: TypeId) -> Option<&'static Entity> {
        match &self.named(id).definition {
            Definition::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    pub fn supertypes(&self, id: TypeId) -> &'static [TypeId] {
        self.entity(id).map_or(&[], |entity| entity.supertypes)
    }

    /// The named types in TYPEOF of a value of type `id`.
    #[inline]
    pub fn type_set(&self, id: TypeId) -> &TypeSet {
        self.facts(id).type_set.get_or_init(|| self.closure(&[id]))
    }

    /// [`Self::type_set`], if that has been worked out.
    #[inline]
    pub fn known_type_set(&self, id: TypeId) -> Option<&TypeSet> {
        self.facts(id).type_set.get()
    }

    pub fn closure(&self, seeds: &[TypeId]) -> TypeSet {
        let mut set = TypeSet(vec![0; self.facts.len().div_ceil(64)].into());
        let mut open = seeds.to_vec();
        while let Some(id) = open.pop() {
            if set.insert(id) {
                open.extend_from_slice(&self.facts(id).generalisations);
            }
        }
        set
    }

    /// `entities` and their ancestors in Part 21 order: supertypes first, depth first, each once.
    pub fn lineage(&self, entities: &[TypeId]) -> Vec<TypeId> {
        let (mut lineage, mut open) = (Vec::new(), Vec::new());
        let open_all = |open: &mut Vec<(TypeId, bool)>, all: &[TypeId]| {
            for &id in all.iter().rev() {
                open.push((id, false));
            }
        };
        open_all(&mut open, entities);
        while let Some((id, has_ancestors)) = open.pop() {
            if lineage.contains(&id) {
                continue;
            } else if has_ancestors {
                lineage.push(id);
            } else {
                open.push((id, true));
                open_all(&mut open, self.supertypes(id));
            }
        }
        lineage
    }

    /// The attributes that `entity` itself declares or redeclares, each with its number.
    pub fn own_attributes(&self, entity: TypeId) -> impl Iterator<Item = Declared> + use<> {
        let attributes = self.entity(entity).map_or(&[][..], |entity| entity.attributes);
        (self.facts(entity).first_attribute..).zip(attributes)
    }

    /// [`Self::own_attributes`] of each of `entities` in turn.
    pub fn attributes_of(&self, entities: &[TypeId]) -> Vec<Declared> {
        let mut all = Vec::new();
        for &entity in entities {
            for declared in self.own_attributes(entity) {
                all.push(declared);
            }
        }
        all
    }

    /// Those of [`Self::attributes_of`] that a file gives values for.
    pub fn stored_attributes(&self, entities: &[TypeId]) -> Vec<Declared> {
        let mut all = self.attributes_of(entities);
        all.retain(|(_, it)| {
            matches!(it.role, Role::Required | Role::Optional) && it.redeclares.is_none()
        });
        all
    }

    /// The number of the first declaration of the attribute numbered `number`.
    pub fn origin(&self, number: u32) -> u32 {
        let first = self.attributes[number as usize].1.redeclares.and_then(|(entity, name)| {
            self.own_attributes(entity).find(|(_, it)| it.name == name && it.redeclares.is_none())
        });
        first.map_or(number, |(origin, _)| origin)
    }

    /// The number of the first declaration of what `entity` knows as `name`.
    #[inline]
    pub fn find_origin(&self, entity: TypeId, name: AttributeName) -> Option<u32> {
        let own = |entity| self.own_attributes(entity).find(|(_, it)| it.name == name);
        let found = own(entity).or_else(|| self.lineage(&[entity]).into_iter().rev().find_map(own));
        found.map(|(number, _)| self.origin(number))
    }

    pub fn attribute_name(&self, name: AttributeName) -> &'static str {
        self.tables.attribute_names[name.0 as usize]
    }

    /// The type that TYPEOF calls `name`.
    pub fn type_named(&self, name: &str) -> Option<TypeId> {
        let index = || {
            let mut types = Map::default();
            for id in self.ids() {
                for &name in self.named(id).type_names {
                    types.insert(name, id);
                }
            }
            types
        };
        self.type_names.get_or_init(index).get(name).copied()
    }
}
