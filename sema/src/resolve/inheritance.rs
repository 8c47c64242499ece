//! Supertypes, lineages, and the constraints on how subtypes combine.

use express_parser::ast;
use foldhash::HashSet;

use super::Resolver;
use crate::graph;
use crate::model::{Name, SubtypeExpr, TypeId};

/// Every entity lists all its ancestors, so a chain costs the square of its length.
const ANCESTOR_LIMIT: usize = 1_000;

impl Resolver<'_> {
    pub(super) fn declare_inheritance(&mut self) {
        let mut edges: Vec<Vec<usize>> = Vec::new();
        for id in self.declared.type_ids() {
            edges.push(self.direct_supertypes(id));
        }
        let order = graph::order(&edges);
        for &(from, to) in &order.back_edges {
            edges[from].retain(|&supertype| supertype != to);
            self.cyclic_entity(TypeId(from as u32), TypeId(to as u32));
        }
        for &index in &order.nodes {
            let supertypes = edges[index].iter().map(|&it| TypeId(it as u32));
            self.inherit(TypeId(index as u32), supertypes.collect());
        }
        for (id, supertypes) in self.declared.type_ids().zip(&edges) {
            for &supertype in supertypes {
                self.update_entity(TypeId(supertype as u32), |it| it.subtypes.push(id));
            }
        }
        self.declare_constraints();
    }

    fn direct_supertypes(&mut self, id: TypeId) -> Vec<usize> {
        let mut supertypes = Vec::new();
        let ast::DeclarationKind::Entity(entity) = self.enter_type(id) else {
            return supertypes;
        };
        for name in &entity.subtype_of {
            match self.named_entity(name).map(|it| it.0 as usize) {
                Some(supertype) if supertypes.contains(&supertype) => self.repeated_item(name),
                Some(supertype) => supertypes.push(supertype),
                None => _ = self.incomplete.insert(id),
            }
        }
        supertypes
    }

    fn cyclic_entity(&mut self, id: TypeId, through: TypeId) {
        let mut message = format!("entity `{}` is its own supertype", self.type_name(id));
        if through != id {
            message += &format!(", through `{}`", self.type_name(through));
        }
        self.error("cycle", self.model[id].header.name.span, message);
        self.incomplete.insert(id);
    }

    fn inherit(&mut self, id: TypeId, supertypes: Vec<TypeId>) {
        let mut seen = HashSet::default();
        let ancestors = supertypes.iter().flat_map(|&it| self.model.lineage(it));
        let mut lineage: Vec<TypeId> = ancestors.copied().filter(|&it| seen.insert(it)).collect();
        if supertypes.iter().any(|it| self.incomplete.contains(it)) {
            self.incomplete.insert(id);
        }
        if lineage.len() > ANCESTOR_LIMIT {
            lineage.clear();
            if self.incomplete.insert(id) {
                let name = self.type_name(id);
                let message = format!("`{name}` has more than {ANCESTOR_LIMIT} supertypes");
                self.error("limit", self.model[id].header.name.span, message);
            }
        }
        lineage.push(id);
        self.update_entity(id, |entity| {
            entity.supertypes = supertypes;
            entity.lineage = lineage;
        });
    }

    fn declare_constraints(&mut self) {
        let first_mention = self.mentions.len();
        for id in self.declared.type_ids() {
            if let ast::DeclarationKind::Entity(entity) = self.enter_type(id) {
                self.constrain(id, entity.supertype_of.as_ref());
            }
        }
        for entry in &self.declared.constraints {
            if let ast::DeclarationKind::SubtypeConstraint(constraint) = self.enter(entry)
                && let Some(id) = self.named_entity(&constraint.entity)
            {
                self.constrain(id, constraint.expression.as_ref());
                let names = constraint.total_over.iter();
                let cover: Vec<TypeId> = names.filter_map(|it| self.subtype(id, it)).collect();
                self.update_entity(id, |entity| {
                    entity.is_abstract |= constraint.is_abstract;
                    if !cover.is_empty() {
                        entity.constraints.push(SubtypeExpr::TotalOver(cover));
                    }
                });
            }
        }
        // Naming a subtype does not import it.
        for mention in &mut self.mentions[first_mention..] {
            mention.by = None;
        }
    }

    fn constrain(&mut self, id: TypeId, written: Option<&ast::SupertypeExpr>) {
        if let Some(constraint) = written.and_then(|it| self.subtype_expr(id, it)) {
            self.update_entity(id, |entity| entity.constraints.push(constraint));
        }
    }

    fn subtype_expr(&mut self, of: TypeId, written: &ast::SupertypeExpr) -> Option<SubtypeExpr> {
        let (operands, combine): (_, fn(_) -> _) = match written {
            ast::SupertypeExpr::Entity(name) => {
                return self.subtype(of, name).map(SubtypeExpr::Entity);
            }
            ast::SupertypeExpr::OneOf(operands) => (operands, SubtypeExpr::OneOf),
            ast::SupertypeExpr::And(operands) => (operands, SubtypeExpr::And),
            ast::SupertypeExpr::AndOr(operands) => (operands, SubtypeExpr::AndOr),
        };
        let operands = operands.iter().filter_map(|it| self.subtype_expr(of, it));
        Some(combine(operands.collect()))
    }

    fn subtype(&mut self, of: TypeId, name: &Name) -> Option<TypeId> {
        let id = self.named_entity(name)?;
        if (id == of || !self.model.inherits(id, of)) && !self.incomplete.contains(&id) {
            let message = format!("`{}` is not a subtype of `{}`", name.text, self.type_name(of));
            self.warn("not-a-subtype", name.span, message);
        }
        Some(id)
    }
}
