//! Types as written: first their shapes, then their bounds and widths.

use std::sync::Arc;

use express_parser::ast;

use super::Resolver;
use crate::graph;
use crate::model::{AggregateType, Type, TypeId, TypeKind, Width};

impl<'a> Resolver<'a> {
    pub(super) fn declare_defined_types(&mut self) {
        let mut edges = vec![Vec::new(); self.model.types.len()];
        for id in self.declared.type_ids() {
            if let Some(written) = underlying(self.enter_type(id)) {
                let ty = self.shape(written);
                if let Type::Named(inner) = ty {
                    edges[id.0 as usize].push(inner.0 as usize);
                }
                self.model.types[id.0 as usize].kind = TypeKind::Defined(ty);
            }
        }
        for (from, _) in graph::order(&edges).back_edges {
            self.model.types[from].kind = TypeKind::Defined(Type::Generic);
            self.cyclic_type(TypeId(from as u32));
        }
    }

    pub(super) fn cyclic_type(&mut self, id: TypeId) {
        let message = format!("type `{}` is defined in terms of itself", self.type_name(id));
        self.error("cycle", self.model[id].header.name.span, message);
    }

    pub(super) fn resolve_bounds(&mut self) {
        for id in self.declared.type_ids() {
            if let Some(written) = underlying(self.enter_type(id))
                && let TypeKind::Defined(shape) = &self.model[id].kind
            {
                let ty = self.with_bounds(written, shape.clone());
                self.model.types[id.0 as usize].kind = TypeKind::Defined(ty);
            }
        }
        for index in 0..self.model.attributes.len() {
            self.enter_type(self.model.attributes[index].owner);
            let shape = self.model.attributes[index].ty.clone();
            self.model.attributes[index].ty =
                self.with_bounds(self.attribute_syntax[index].ty(), shape);
        }
        for id in self.declared.algorithm_ids() {
            self.resolve_signature_bounds(id);
        }
    }

    /// A type without its bounds and widths.
    pub(super) fn shape(&mut self, written: &ast::Type) -> Type {
        match &written.kind {
            ast::TypeKind::Number => Type::Number,
            ast::TypeKind::Integer => Type::Integer,
            ast::TypeKind::Real { .. } => Type::Real,
            ast::TypeKind::Boolean => Type::Boolean,
            ast::TypeKind::Logical => Type::Logical,
            ast::TypeKind::String(_) => Type::String(None),
            ast::TypeKind::Binary(_) => Type::Binary(None),
            ast::TypeKind::Generic { .. } => Type::Generic,
            ast::TypeKind::GenericEntity { .. } => Type::GenericEntity,
            ast::TypeKind::Named(name) => self.named_type(name).map_or(Type::Generic, Type::Named),
            ast::TypeKind::Aggregate(aggregate) => Type::Aggregate(Arc::new(AggregateType {
                kind: aggregate.kind,
                bounds: None,
                optional: aggregate.optional,
                unique: aggregate.unique,
                element: self.shape(&aggregate.element),
            })),
        }
    }

    /// `shape` with the bounds and widths that `written` gives it.
    pub(super) fn with_bounds(&mut self, written: &'a ast::Type, shape: Type) -> Type {
        match (&written.kind, shape) {
            (ast::TypeKind::String(Some(width)), _) => Type::String(Some(self.width(width))),
            (ast::TypeKind::Binary(Some(width)), _) => Type::Binary(Some(self.width(width))),
            (ast::TypeKind::Real { precision }, shape) => {
                // A precision constrains no value, but the names in it must exist.
                if let Some(precision) = precision {
                    self.expr(precision);
                }
                shape
            }
            (ast::TypeKind::Aggregate(written), Type::Aggregate(shape)) => {
                let bounds = written.bounds.as_ref();
                Type::Aggregate(Arc::new(AggregateType {
                    bounds: bounds.map(|(low, high)| (self.expr(low), self.expr(high))),
                    element: self.with_bounds(&written.element, shape.element.clone()),
                    ..*shape
                }))
            }
            (_, shape) => shape,
        }
    }

    fn width(&mut self, written: &'a ast::Width) -> Width {
        Width { width: Arc::new(self.expr(&written.width)), fixed: written.fixed }
    }
}

fn underlying(kind: &ast::DeclarationKind) -> Option<&ast::Type> {
    match kind {
        ast::DeclarationKind::Type(ast::DefinedType {
            underlying: ast::Underlying::Type(written),
            ..
        }) => Some(written),
        _ => None,
    }
}
