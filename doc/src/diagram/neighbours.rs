//! What the diagram of an entity or a type shows, in the notation of ISO 10303-11, annex D.

use std::collections::HashSet;

use express_parser::Sources;
use express_sema::index::Target;
use express_sema::model::*;

use super::drawing::{Link, Node, Rows, Shape, Stroke};
use super::star::{Branch, Sections, Spoke, Star};

/// A bound with more characters than this is shown as `..`.
const LONGEST_BOUND: usize = 24;

pub(crate) struct Neighbours<'m> {
    model: &'m Model,
    sources: &'m Sources,
    /// For each type, the explicit and derived attributes that hold it.
    attributes: Vec<Vec<AttributeId>>,
    /// For each type, the selects and defined types that are made of it.
    types: Vec<Vec<TypeId>>,
}

impl<'m> Neighbours<'m> {
    pub fn new(model: &'m Model, sources: &'m Sources) -> Self {
        let mut attributes = vec![Vec::new(); model.types.len()];
        let mut types = vec![Vec::new(); model.types.len()];
        let mut sorted: Vec<_> = model.types_with_ids().collect();
        sorted.sort_by_key(|(_, ty)| &ty.header.name.key);
        for (id, ty) in sorted {
            for &attribute in model.own_attributes(id) {
                if let Type::Named(held) = element(&model[attribute].ty)
                    && !matches!(model[attribute].kind, AttributeKind::Inverse { .. })
                {
                    attributes[held.0 as usize].push(attribute);
                }
            }
            let parts = match &ty.kind {
                TypeKind::Select { members, .. } => &members[..],
                TypeKind::Defined(ty) => match element(ty) {
                    Type::Named(part) => std::slice::from_ref(part),
                    _ => &[],
                },
                _ => &[],
            };
            parts.iter().for_each(|part| types[part.0 as usize].push(id));
        }
        Neighbours { model, sources, attributes, types }
    }

    /// The attributes, of any entity, that hold values of the type `id`, or that its inverses follow.
    pub fn holders(&self, id: TypeId) -> Vec<AttributeId> {
        let mut holders = self.attributes[id.0 as usize].clone();
        for (_, followed) in self.model.own_attributes(id).iter().filter_map(|&it| self.inverse(it))
        {
            if !holders.contains(&followed) {
                holders.push(followed);
            }
        }
        holders
    }

    /// The selects and defined types that are made of `id`.
    pub fn wholes(&self, id: TypeId) -> &[TypeId] {
        &self.types[id.0 as usize]
    }

    pub fn star(&self, id: TypeId) -> Star {
        let nodes = |ids: &[TypeId]| ids.iter().map(|&it| self.node(it)).collect();
        let mut star = Star {
            subject: self.node(id),
            parents: Vec::new(),
            users: self.users(id),
            used: Vec::new(),
            branches: Vec::new(),
            tree: Stroke::Thin,
            sections: Sections {
                parents: "supertypes",
                users: "users",
                used: "attributes",
                branches: "members",
            },
        };
        match &self.model[id].kind {
            TypeKind::Entity(entity) => {
                star.parents = nodes(&entity.supertypes);
                let own = entity.attributes.iter().filter(|&&it| self.inverse(it).is_none());
                star.used = own.map(|&it| self.spoke(it, self.value(&self.model[it].ty))).collect();
                star.branches = (subtype_groups(self.model, entity).into_iter())
                    .map(|(ids, is_one_of)| Branch { nodes: nodes(&ids), is_one_of })
                    .collect();
                (star.tree, star.sections.branches) = (Stroke::Thick, "subtypes");
            }
            TypeKind::Select { members, based_on } => {
                star.parents = nodes(based_on.as_slice());
                star.branches.push(Branch { nodes: nodes(members), is_one_of: false });
            }
            TypeKind::Enumeration { based_on, .. } => star.parents = nodes(based_on.as_slice()),
            TypeKind::Defined(ty) => star.used.push(self.part(ty, self.value(ty))),
        }
        star
    }

    /// An inverse is written under the line of the attribute that it follows back.
    fn users(&self, id: TypeId) -> Vec<Spoke> {
        let model = self.model;
        let mut spokes = Vec::new();
        let mut drawn = Vec::new();
        for &own in model.own_attributes(id) {
            if let Some((entity, attribute)) = self.inverse(own) {
                let below = Rows::new(&self.label(own));
                spokes.push(Spoke { below, ..self.spoke(attribute, self.node(entity)) });
                drawn.extend((model[attribute].owner == entity).then_some(attribute));
            }
        }
        let holders = self.attributes[id.0 as usize].iter().filter(|&&it| model[it].owner != id);
        let holders = holders.filter(|it| !drawn.contains(it));
        spokes.extend(holders.map(|&it| self.spoke(it, self.node(model[it].owner))));
        spokes.extend(self.wholes(id).iter().map(|&whole| match &model[whole].kind {
            TypeKind::Defined(ty) => self.part(ty, self.node(whole)),
            _ => Spoke::plain(self.node(whole), Stroke::Thin),
        }));
        spokes
    }

    fn inverse(&self, id: AttributeId) -> Option<(TypeId, AttributeId)> {
        match self.model[id].kind {
            AttributeKind::Inverse { entity, attribute } => Some((entity, attribute)),
            _ => None,
        }
    }

    fn spoke(&self, id: AttributeId, node: Node) -> Spoke {
        let stroke = match self.model[id].kind {
            AttributeKind::Explicit { optional: true } => Stroke::Dashed,
            _ => Stroke::Thin,
        };
        Spoke { above: Rows::new(&self.label(id)), ..Spoke::plain(node, stroke) }
    }

    /// The line from a defined type to what it is made of.
    fn part(&self, ty: &Type, node: Node) -> Spoke {
        Spoke { above: Rows::new(self.aggregates(ty).trim()), ..Spoke::plain(node, Stroke::Thin) }
    }

    fn label(&self, id: AttributeId) -> String {
        let attribute = &self.model[id];
        let kind = match attribute.kind {
            AttributeKind::Explicit { .. } => "",
            AttributeKind::Derived(_) => "(DER) ",
            AttributeKind::Inverse { .. } => "(INV) ",
        };
        let redeclared = if attribute.redeclares.is_some() { "(RT) " } else { "" };
        format!("{kind}{redeclared}{}{}", attribute.name.text, self.aggregates(&attribute.ty))
    }

    /// ` L[1:?] S[0:3]`, outermost first.
    fn aggregates(&self, mut ty: &Type) -> String {
        let mut text = String::new();
        while let Type::Aggregate(aggregate) = ty {
            let letter = match aggregate.kind {
                AggregateKind::Array | AggregateKind::Aggregate => 'A',
                AggregateKind::Bag => 'B',
                AggregateKind::List => 'L',
                AggregateKind::Set => 'S',
            };
            let bounds = aggregate.bounds.as_ref();
            let bounds = bounds.map(|(low, high)| self.bound(low) + ":" + &self.bound(high));
            let unique = if aggregate.unique { "*" } else { "" };
            text += &format!(" {unique}{letter}[{}]", bounds.as_deref().unwrap_or("0:?"));
            ty = &aggregate.element;
        }
        text
    }

    fn bound(&self, bound: &Expr) -> String {
        let written: String = self.sources.text(bound.span).split_whitespace().collect();
        match self.model.integer(bound) {
            Some(value) => value.to_string(),
            None if written.len() <= LONGEST_BOUND && written.is_ascii() => written,
            None => "..".to_owned(),
        }
    }

    /// The box for the values of `ty`, or for their elements.
    fn value(&self, ty: &Type) -> Node {
        match element(ty) {
            Type::Named(id) => self.node(*id),
            simple => Node::new(Shape::Simple, &self.model.describe(simple), None),
        }
    }

    fn node(&self, id: TypeId) -> Node {
        let ty = &self.model[id];
        let (shape, prefix) = match &ty.kind {
            TypeKind::Entity(entity) if entity.is_abstract => (Shape::Entity, "(ABS) "),
            TypeKind::Entity(_) => (Shape::Entity, ""),
            TypeKind::Select { .. } => (Shape::Select, ""),
            TypeKind::Enumeration { .. } => (Shape::Enumeration, ""),
            TypeKind::Defined(_) => (Shape::Defined, ""),
        };
        let text = format!("{prefix}{}", ty.header.name.text);
        Node::new(shape, &text, Some(Link::To(Target::Type(id))))
    }
}

fn element(ty: &Type) -> &Type {
    match ty {
        Type::Aggregate(aggregate) => element(&aggregate.element),
        _ => ty,
    }
}

/// Each subtype once, in groups, with whether the members of the group exclude each other.
fn subtype_groups(model: &Model, entity: &Entity) -> Vec<(Vec<TypeId>, bool)> {
    let mut unplaced: HashSet<TypeId> = entity.subtypes.iter().copied().collect();
    let mut groups = Vec::new();
    for constraint in &entity.constraints {
        constraint.walk(&mut |expr| {
            let mut group = Vec::new();
            if let SubtypeExpr::OneOf(operands) = expr {
                exclusive(operands, &mut |id| group.extend(unplaced.take(&id)));
            }
            match group.len() {
                0 | 1 => unplaced.extend(group),
                _ => groups.push((group, true)),
            }
        });
    }
    let mut rest: Vec<TypeId> = unplaced.into_iter().collect();
    rest.sort_by_key(|&id| (&model[id].header.name.key, id));
    groups.push((rest, false));
    groups
}

/// The entities of a ONEOF that can combine with no other in it.
fn exclusive(operands: &[SubtypeExpr], found: &mut dyn FnMut(TypeId)) {
    for operand in operands {
        match operand {
            SubtypeExpr::Entity(id) => found(*id),
            SubtypeExpr::OneOf(inner) => exclusive(inner, found),
            _ => {}
        }
    }
}
