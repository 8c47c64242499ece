//! Calls of functions, built-in functions and entity constructors.

use express_parser::{Diagnostic, Span, ast};

use super::expressions::Typed;
use super::{Resolver, typing};
use crate::declared::Symbol;
use crate::model::*;
use crate::report::count;

/// Each built-in function, with its number of arguments.
pub(crate) const BUILTINS: [(&str, Builtin, usize); 29] = [
    ("abs", Builtin::Abs, 1),
    ("acos", Builtin::Acos, 1),
    ("asin", Builtin::Asin, 1),
    ("atan", Builtin::Atan, 2),
    ("blength", Builtin::Blength, 1),
    ("cos", Builtin::Cos, 1),
    ("exists", Builtin::Exists, 1),
    ("exp", Builtin::Exp, 1),
    ("format", Builtin::Format, 2),
    ("hibound", Builtin::Hibound, 1),
    ("hiindex", Builtin::Hiindex, 1),
    ("length", Builtin::Length, 1),
    ("lobound", Builtin::Lobound, 1),
    ("log", Builtin::Log, 1),
    ("log2", Builtin::Log2, 1),
    ("log10", Builtin::Log10, 1),
    ("loindex", Builtin::Loindex, 1),
    ("nvl", Builtin::Nvl, 2),
    ("odd", Builtin::Odd, 1),
    ("rolesof", Builtin::Rolesof, 1),
    ("sin", Builtin::Sin, 1),
    ("sizeof", Builtin::Sizeof, 1),
    ("sqrt", Builtin::Sqrt, 1),
    ("tan", Builtin::Tan, 1),
    ("typeof", Builtin::Typeof, 1),
    ("usedin", Builtin::Usedin, 2),
    ("value", Builtin::Value, 1),
    ("value_in", Builtin::ValueIn, 2),
    ("value_unique", Builtin::ValueUnique, 1),
];

/// Whether `key` names a built-in function or procedure.
pub(crate) fn is_built_in(key: &str) -> bool {
    matches!(key, "insert" | "remove") || BUILTINS.iter().any(|it| it.0 == key)
}

impl<'a> Resolver<'a> {
    pub(super) fn call(
        &mut self,
        callee: &Name,
        written: &'a [ast::Expr],
        span: Span,
    ) -> Option<Typed> {
        if let Some(&(_, function, arity)) = BUILTINS.iter().find(|it| it.0 == callee.key)
            && !matches!(self.peek(&callee.key), Some(Symbol::Algorithm(_)))
        {
            if written.len() != arity {
                return self.wrong_count(callee, arity, written);
            }
            return Some(self.builtin(function, written));
        }
        match self.require(callee, "function") {
            Some(Symbol::Algorithm(id))
                if matches!(self.model[id].kind, AlgorithmKind::Function { .. }) =>
            {
                self.function_call(callee, id, written)
            }
            Some(Symbol::Type(id)) if self.model.entity(id).is_some() => {
                self.construct(callee, id, written, span)
            }
            Some(Symbol::Type(id)) => self.conversion(callee, id, written),
            Some(other) => self.wrong_kind(callee, other, "a function"),
            None => self.check_only(written),
        }
    }

    pub(super) fn function_call(
        &mut self,
        callee: &Name,
        function: AlgorithmId,
        written: &'a [ast::Expr],
    ) -> Option<Typed> {
        if self.site.this.is_some() && self.model[function].header.parent.is_some() {
            self.outside_its_algorithm(callee);
        }
        let arguments = self.arguments(callee, function, written)?;
        let ty = match &self.model[function].kind {
            AlgorithmKind::Function { result } => result.clone(),
            _ => Type::Generic,
        };
        Some((ExprKind::Call { function, arguments }, ty))
    }

    pub(super) fn arguments(
        &mut self,
        callee: &Name,
        algorithm: AlgorithmId,
        written: &'a [ast::Expr],
    ) -> Option<Vec<Expr>> {
        let parameters = self.model[algorithm].parameters.clone();
        if parameters.len() != written.len() {
            let error = count_error(callee, parameters.len(), written.len());
            let declared_at = self.model[algorithm].header.name.span;
            self.diagnostics.push(error.with_label(declared_at, "declared here"));
            return self.check_only(written);
        }
        let arguments = parameters.into_iter().zip(written).map(|(parameter, argument)| match self
            .model[parameter]
            .kind
        {
            VariableKind::VarParameter => self.place(argument),
            _ => self.expr_for(argument, &self.model[parameter].ty.clone()),
        });
        Some(arguments.collect())
    }

    pub(super) fn wrong_count<T>(
        &mut self,
        callee: &Name,
        wanted: usize,
        written: &'a [ast::Expr],
    ) -> Option<T> {
        self.diagnostics.push(count_error(callee, wanted, written.len()));
        self.check_only(written)
    }

    /// Reports the faults in the arguments of a call that is itself at fault.
    pub(super) fn check_only<T>(&mut self, written: &'a [ast::Expr]) -> Option<T> {
        for argument in written {
            self.expr(argument);
        }
        None
    }

    fn builtin(&mut self, function: Builtin, written: &'a [ast::Expr]) -> Typed {
        let mut arguments: Vec<Expr> = Vec::with_capacity(written.len());
        for argument in written {
            let wanted = arguments.first().map_or(&Type::Generic, |first| &first.ty);
            arguments.push(self.expr_for(argument, wanted));
        }
        let ty = builtin_type(&self.model, function, &arguments);
        (ExprKind::Builtin { function, arguments }, ty)
    }

    fn construct(
        &mut self,
        callee: &Name,
        entity: TypeId,
        written: &'a [ast::Expr],
        span: Span,
    ) -> Option<Typed> {
        let slots = |id: &TypeId| self.model.own_slots(*id).count();
        let lineage = self.model.lineage(entity);
        let (own, all) = (slots(&entity), lineage.iter().map(slots).sum::<usize>());
        let parts = match written.len() {
            given if given == own => vec![entity],
            given if given == all => lineage.to_vec(),
            given if given == self.own_explicit(entity).count() => {
                return Some(self.construct_with_redeclared(callee, entity, written));
            }
            _ if self.incomplete.contains(&entity) => return self.check_only(written),
            given => {
                let mut error = count_error(callee, own, given);
                error.help =
                    (all != own).then(|| format!("with its inherited attributes it takes {all}"));
                self.diagnostics.push(error);
                return self.check_only(written);
            }
        };
        let mut written = written.iter();
        let parts = parts.into_iter().map(|entity| {
            let slots = self.model.own_slots(entity);
            let types: Vec<Type> = slots.map(|it| self.model[it].ty.clone()).collect();
            let arguments = types.iter().zip(&mut written).map(|(ty, it)| self.expr_for(it, ty));
            let arguments = arguments.collect();
            Expr { kind: ExprKind::Construct { entity, arguments }, ty: Type::Named(entity), span }
        });
        let whole = parts.reduce(|left, right| Expr {
            ty: right.ty.clone(),
            kind: ExprKind::Binary {
                op: BinaryOp::Combine,
                left: Box::new(left),
                right: Box::new(right),
            },
            span,
        })?;
        Some((whole.kind, whole.ty))
    }

    fn own_explicit(&self, entity: TypeId) -> impl Iterator<Item = &Attribute> {
        let own = self.model.own_attributes(entity).iter().map(|&it| &self.model[it]);
        own.filter(|it| matches!(it.kind, AttributeKind::Explicit { .. }))
    }

    /// A constructor that is also given the attributes that its entity only redeclares.
    fn construct_with_redeclared(
        &mut self,
        callee: &Name,
        entity: TypeId,
        written: &'a [ast::Expr],
    ) -> Typed {
        let attributes =
            self.own_explicit(entity).map(|it| (it.redeclares.is_none(), it.ty.clone()));
        let attributes: Vec<(bool, Type)> = attributes.collect();
        let mut arguments = Vec::new();
        for ((is_own, ty), argument) in attributes.iter().zip(written) {
            let value = self.expr_for(argument, ty);
            if *is_own {
                arguments.push(value);
            } else {
                let message = format!(
                    "`{}` only redeclares this attribute; the value is ignored",
                    callee.text
                );
                self.warn("redeclared-argument", value.span, message);
            }
        }
        (ExprKind::Construct { entity, arguments }, Type::Named(entity))
    }

    /// `label('x')`, as a data file would write it.
    fn conversion(&mut self, callee: &Name, id: TypeId, written: &'a [ast::Expr]) -> Option<Typed> {
        let [argument] = written else {
            return self.wrong_count(callee, 1, written);
        };
        let message =
            format!("type `{}` has no constructor; the argument is used as it is", callee.text);
        self.warn("type-as-function", callee.span, message);
        let value = self.expr_for(argument, &Type::Named(id));
        Some((value.kind, value.ty))
    }
}

fn count_error(callee: &Name, wanted: usize, given: usize) -> Diagnostic {
    let wanted = count(wanted, "argument");
    let message = format!("`{}` takes {wanted}, but is given {given}", callee.text);
    Diagnostic::error("argument-count", callee.span, message)
}

fn builtin_type(model: &Model, function: Builtin, arguments: &[Expr]) -> Type {
    use Builtin::*;
    match function {
        Abs => typing::unary(model, UnaryOp::Plus, &arguments[0].ty),
        Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => Type::Real,
        Blength | Hibound | Hiindex | Length | Lobound | Loindex | Sizeof => Type::Integer,
        Exists => Type::Boolean,
        Format => Type::String(None),
        Nvl => typing::common(model, arguments.iter().map(|it| &it.ty)),
        Odd | ValueIn | ValueUnique => Type::Logical,
        Rolesof | Typeof => Type::aggregate_of(AggregateKind::Set, Type::String(None)),
        Usedin => Type::aggregate_of(AggregateKind::Bag, Type::GenericEntity),
        Value => Type::Number,
    }
}
