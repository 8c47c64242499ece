//! Takes what a long form leaves out from its supertype expressions and selects.
//!
//! A subtype that is left out is never present. Dropping it from a ONEOF or an ANDOR changes nothing, but
//! dropping it from an AND, or dropping all of a TOTAL_OVER, would let more through, and a select
//! cannot be empty. There an abstract entity with no subtypes, which can never be present
//! either, stands in for it.

use express_parser::visit::{VisitMut, walk_declaration};
use express_parser::{Span, ast};

use super::naming::Naming;
use super::{is_kept, new_name};
use crate::analysis::Resolution;
use crate::declared::Symbol;

pub(super) struct Pruner<'p> {
    resolution: &'p Resolution<'p, 'p>,
    naming: &'p mut Naming,
    stand_ins: Vec<(Symbol, Vec<ast::Name>)>,
}

impl VisitMut for Pruner<'_> {
    fn declaration(&mut self, declaration: &mut ast::Declaration) {
        match &mut declaration.kind {
            ast::DeclarationKind::Entity(entity) => {
                let written = entity.supertype_of.take();
                entity.supertype_of = written.and_then(|it| self.prune(&it, &declaration.name));
            }
            ast::DeclarationKind::SubtypeConstraint(constraint) => {
                let mut supertype = constraint.entity.clone();
                let renamed =
                    self.resolution.mentioned(&supertype).and_then(|it| self.naming.of(it));
                supertype.text = renamed.unwrap_or(&supertype.text).to_owned();
                let written = constraint.expression.take();
                constraint.expression = written.and_then(|it| self.prune(&it, &supertype));
                if constraint.total_over.iter().any(|it| self.is_kept(it)) {
                    constraint.total_over.retain(|it| self.is_kept(it));
                } else if let Some(first) = constraint.total_over.first() {
                    constraint.total_over = vec![self.stand_in(first, Some(&supertype))];
                }
            }
            ast::DeclarationKind::Type(ast::DefinedType {
                underlying: ast::Underlying::Select(choices),
                ..
            }) => {
                let may_be_empty = choices.extensible || choices.based_on.is_some();
                if may_be_empty || choices.names.iter().any(|it| self.is_kept(it)) {
                    choices.names.retain(|it| self.is_kept(it));
                } else if let Some(first) = choices.names.first() {
                    choices.names = vec![self.stand_in(first, None)];
                }
            }
            _ => walk_declaration(self, declaration),
        }
    }

    fn expr(&mut self, _: &mut ast::Expr) {}
}

impl<'p> Pruner<'p> {
    pub fn new(resolution: &'p Resolution<'p, 'p>, naming: &'p mut Naming) -> Self {
        Pruner { resolution, naming, stand_ins: Vec::new() }
    }

    pub fn into_stand_ins(self) -> Vec<ast::Declaration> {
        let declare = |(symbol, supertypes): (Symbol, Vec<ast::Name>)| {
            let sort = if supertypes.is_empty() { "member of a select" } else { "subtype" };
            Some(ast::Declaration {
                name: new_name(self.naming.of(symbol)?),
                kind: ast::DeclarationKind::Entity(empty_abstract_entity(supertypes)),
                doc: Some(format!(
                    "Stands for a {sort} that is not imported. It can have no instance."
                )),
                span: Span::default(),
            })
        };
        self.stand_ins.into_iter().filter_map(declare).collect()
    }

    /// `None` if nothing that it names is kept.
    fn prune(
        &mut self,
        written: &ast::SupertypeExpr,
        of: &ast::Name,
    ) -> Option<ast::SupertypeExpr> {
        use ast::SupertypeExpr::{And, AndOr, Entity, OneOf};
        let (operands, combine): (_, fn(_) -> _) = match written {
            Entity(name) => return self.is_kept(name).then(|| written.clone()),
            OneOf(operands) => (operands, OneOf),
            AndOr(operands) => (operands, AndOr),
            And(operands) => (operands, And),
        };
        let mut kept = Vec::new();
        let mut dropped = None;
        for operand in operands {
            match self.prune(operand, of) {
                Some(operand) => kept.push(operand),
                None => dropped = dropped.or(first_entity(operand)),
            }
        }
        if let (And(_), Some(name), false) = (written, dropped, kept.is_empty()) {
            kept.push(Entity(self.stand_in(name, Some(of))));
        }
        if kept.len() > 1 { Some(combine(kept)) } else { kept.pop() }
    }

    fn is_kept(&self, name: &ast::Name) -> bool {
        let symbol = self.resolution.mentioned(name);
        symbol.is_none_or(|it| is_kept(self.resolution, it))
    }

    /// Declares a stand-in for `name`. The rewriter gives the returned name its new spelling.
    fn stand_in(&mut self, name: &ast::Name, of: Option<&ast::Name>) -> ast::Name {
        if let Some(symbol) = self.resolution.mentioned(name) {
            let unused = self.naming.unused(&format!("{}_not_imported", name.text));
            self.naming.claim(symbol, &unused);
            let supertype = of.map(|it| new_name(&it.text));
            match self.stand_ins.iter_mut().find(|(it, _)| *it == symbol) {
                Some((_, supertypes)) if supertype.iter().all(|it| supertypes.contains(it)) => {}
                Some((_, supertypes)) => supertypes.extend(supertype),
                None => self.stand_ins.push((symbol, Vec::from_iter(supertype))),
            }
        }
        name.clone()
    }
}

fn first_entity(expression: &ast::SupertypeExpr) -> Option<&ast::Name> {
    use ast::SupertypeExpr::{And, AndOr, Entity, OneOf};
    match expression {
        Entity(name) => Some(name),
        OneOf(operands) | And(operands) | AndOr(operands) => first_entity(operands.first()?),
    }
}

fn empty_abstract_entity(subtype_of: Vec<ast::Name>) -> ast::Entity {
    ast::Entity {
        is_abstract: true,
        supertype_of: None,
        subtype_of,
        explicit: Vec::new(),
        derived: Vec::new(),
        inverse: Vec::new(),
        unique_rules: Vec::new(),
        where_rules: Vec::new(),
    }
}
