//! Functions, procedures and global rules: their signatures, variables and bodies.

use express_parser::ast;

use super::Resolver;
use crate::declared::{self, algorithm_of};
use crate::model::{AlgorithmId, AlgorithmKind, Name, Type, Variable, VariableId, VariableKind};

/// A parameter, local constant or local variable as written.
struct Written<'a> {
    name: &'a Name,
    ty: &'a ast::Type,
    kind: VariableKind,
    initial: Option<&'a ast::Expr>,
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_algorithms(&mut self) {
        for id in self.declared.algorithm_ids() {
            let declaration = self.enter_algorithm(id);
            self.model.algorithms[id.0 as usize].kind = self.algorithm_kind(declaration);
            for written in variables_of(declaration) {
                self.declare_variable(id, &written);
            }
        }
    }

    pub(super) fn resolve_signature_bounds(&mut self, id: AlgorithmId) {
        let declaration = self.enter_algorithm(id);
        for (variable, written) in self.variable_ids(id).into_iter().zip(variables_of(declaration))
        {
            let ty = self.with_bounds(written.ty, self.model[variable].ty.clone());
            self.model.variables[variable.0 as usize].ty = ty;
        }
        if let AlgorithmKind::Function { result } = &self.model[id].kind
            && let Some(written) = algorithm_of(declaration).and_then(|it| it.result.as_ref())
        {
            let result = self.with_bounds(written, result.clone());
            self.model.algorithms[id.0 as usize].kind = AlgorithmKind::Function { result };
        }
    }

    pub(super) fn resolve_algorithm_bodies(&mut self) {
        for id in self.declared.algorithm_ids() {
            let declaration = self.enter_algorithm(id);
            let index = id.0 as usize;
            let locals = variables_of(declaration).skip(self.model[id].parameters.len());
            for (position, written) in locals.enumerate() {
                let ty = self.model[self.model[id].locals[position].0].ty.clone();
                let initial = written.initial.map(|initial| self.expr_for(initial, &ty));
                self.model.algorithms[index].locals[position].1 = initial;
            }
            if let Some(algorithm) = algorithm_of(declaration) {
                self.model.algorithms[index].body = self.block(&algorithm.body);
            }
            if let ast::DeclarationKind::Rule(rule) = &declaration.kind {
                let rules = self.where_rules(&rule.where_rules);
                if let AlgorithmKind::Rule { where_rules, .. } =
                    &mut self.model.algorithms[index].kind
                {
                    *where_rules = rules;
                }
            }
        }
    }

    pub(super) fn new_variable(&mut self, name: &Name, ty: Type, kind: VariableKind) -> VariableId {
        self.model.variables.push(Variable {
            name: name.clone(),
            ty,
            kind,
            owner: self.site.algorithm.filter(|_| self.site.this.is_none()),
        });
        VariableId(self.model.variables.len() as u32 - 1)
    }

    /// Resolves `inside` with one more variable in sight.
    pub(super) fn with_variable<T>(
        &mut self,
        name: &'a Name,
        variable: VariableId,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.site.inner.push((&name.key, variable));
        let result = inside(self);
        self.site.inner.pop();
        result
    }

    fn algorithm_kind(&mut self, declaration: &ast::Declaration) -> AlgorithmKind {
        match &declaration.kind {
            ast::DeclarationKind::Function(function) => AlgorithmKind::Function {
                result: function.result.as_ref().map_or(Type::Generic, |it| self.shape(it)),
            },
            ast::DeclarationKind::Rule(rule) => {
                let mut entities = Vec::new();
                for name in &rule.entities {
                    match self.named_entity(name) {
                        Some(entity) if entities.contains(&entity) => self.repeated_item(name),
                        entity => entities.extend(entity),
                    }
                }
                AlgorithmKind::Rule { entities, where_rules: Vec::new() }
            }
            _ => AlgorithmKind::Procedure,
        }
    }

    fn declare_variable(&mut self, id: AlgorithmId, written: &Written<'a>) {
        let index = id.0 as usize;
        let is_procedure = matches!(self.model[id].kind, AlgorithmKind::Procedure);
        if written.kind == VariableKind::VarParameter && !is_procedure {
            let message = "only a procedure can have a VAR parameter";
            self.error("misplaced", written.name.span, message);
        }
        let ty = self.shape(written.ty);
        let variable = self.new_variable(written.name, ty, written.kind);
        if let Some(first) = self.variables[index].insert(&written.name.key, variable) {
            let error = declared::duplicate(&self.model[first].name, written.name);
            self.diagnostics.push(error);
        }
        let algorithm = &mut self.model.algorithms[index];
        match written.kind {
            VariableKind::Parameter | VariableKind::VarParameter => {
                algorithm.parameters.push(variable);
            }
            _ => algorithm.locals.push((variable, None)),
        }
    }

    fn variable_ids(&self, id: AlgorithmId) -> Vec<VariableId> {
        let algorithm = &self.model[id];
        let locals = algorithm.locals.iter().map(|&(local, _)| local);
        algorithm.parameters.iter().copied().chain(locals).collect()
    }
}

/// Parameters, then constants, then locals.
fn variables_of(declaration: &ast::Declaration) -> impl Iterator<Item = Written<'_>> {
    algorithm_of(declaration).into_iter().flat_map(|algorithm| {
        let parameters = algorithm.parameters.iter().map(|parameter| Written {
            name: &parameter.name,
            ty: &parameter.ty,
            kind: match parameter.is_var {
                true => VariableKind::VarParameter,
                false => VariableKind::Parameter,
            },
            initial: None,
        });
        let constants = algorithm.declarations.iter().filter_map(|it| match &it.kind {
            ast::DeclarationKind::Constant(constant) => Some(Written {
                name: &it.name,
                ty: &constant.ty,
                kind: VariableKind::Constant,
                initial: Some(&constant.value),
            }),
            _ => None,
        });
        let locals = algorithm.locals.iter().map(|local| Written {
            name: &local.name,
            ty: &local.ty,
            kind: VariableKind::Local,
            initial: local.initial.as_ref(),
        });
        parameters.chain(constants).chain(locals)
    })
}
