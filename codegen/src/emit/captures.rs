//! Which variables are assigned, and which of its parents' variables each nested algorithm needs.
//!
//! A nested algorithm becomes a plain function that takes those variables as extra parameters.

use std::collections::{BTreeSet, HashMap, HashSet};

use express_sema::model::{
    AggregateType, Algorithm, AlgorithmId, AlgorithmKind, Expr, ExprKind, Model, Statement,
    StatementKind, Type, VariableId, VariableKind,
};

#[derive(Default)]
pub(super) struct Captures {
    captured: HashMap<AlgorithmId, BTreeSet<VariableId>>,
    assigned: HashSet<VariableId>,
    /// Assigned by an algorithm nested in their own.
    shared: HashSet<VariableId>,
}

/// What one algorithm mentions.
#[derive(Default)]
struct Mentions {
    variables: BTreeSet<VariableId>,
    calls: BTreeSet<AlgorithmId>,
    assigned: BTreeSet<VariableId>,
}

impl Captures {
    pub fn new(model: &Model) -> Captures {
        let mut captures = Captures::default();
        let mut nested = Vec::new();
        for (id, algorithm) in (0..).map(AlgorithmId).zip(&model.algorithms) {
            let mut mentions = Mentions::default();
            mentions.algorithm(model, algorithm);
            let is_outer = |it: &VariableId| model[*it].owner.is_some_and(|owner| owner != id);
            captures.assigned.extend(&mentions.assigned);
            captures.shared.extend(mentions.assigned.iter().copied().filter(is_outer));
            if algorithm.header.parent.is_some() {
                captures
                    .captured
                    .insert(id, mentions.variables.into_iter().filter(is_outer).collect());
                nested.push((id, mentions.calls));
            }
        }
        // A caller must have what its callees need.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (id, calls) in &nested {
                let needs = calls.iter().flat_map(|&callee| captures.of(callee));
                let needs: Vec<_> = needs.filter(|&it| model[it].owner != Some(*id)).collect();
                let own = captures.captured.entry(*id).or_default();
                needs.into_iter().for_each(|variable| has_grown |= own.insert(variable));
            }
        }
        captures
    }

    pub fn of(&self, algorithm: AlgorithmId) -> impl Iterator<Item = VariableId> {
        self.captured.get(&algorithm).into_iter().flatten().copied()
    }

    pub fn is_assigned(&self, variable: VariableId) -> bool {
        self.assigned.contains(&variable)
    }

    pub fn is_shared(&self, variable: VariableId) -> bool {
        self.shared.contains(&variable)
    }

    /// Calls `visit` with each variable that evaluating `expr` reads, once for each mention.
    pub fn for_each_variable(&self, expr: &Expr, mut visit: impl FnMut(VariableId)) {
        expr.walk(&mut |it| match it.kind {
            ExprKind::Variable(variable) => visit(variable),
            ExprKind::Call { function, .. } => self.of(function).for_each(&mut visit),
            _ => {}
        });
    }
}

/// The variable that `place` is a part of, if it is a place.
pub(super) fn root_variable(mut place: &Expr) -> Option<VariableId> {
    loop {
        match &place.kind {
            ExprKind::Variable(variable) => return Some(*variable),
            ExprKind::Attribute { base, .. }
            | ExprKind::Group { base, .. }
            | ExprKind::Index { base, .. }
            | ExprKind::Slice { base, .. } => place = base,
            _ => return None,
        }
    }
}

/// The bounds of `ty`, outermost first, as far as its aggregates are written out.
pub(super) fn bounds_in(ty: &Type) -> impl Iterator<Item = Option<&(Expr, Expr)>> {
    fn aggregate(ty: &Type) -> Option<&AggregateType> {
        if let Type::Aggregate(it) = ty { Some(it) } else { None }
    }
    std::iter::successors(aggregate(ty), |it| aggregate(&it.element)).map(|it| it.bounds.as_ref())
}

impl Mentions {
    fn algorithm(&mut self, model: &Model, algorithm: &Algorithm) {
        let locals = algorithm.locals.iter().map(|(local, _)| local);
        algorithm.parameters.iter().chain(locals).for_each(|&it| self.ty(&model[it].ty));
        algorithm.locals.iter().flat_map(|(_, initial)| initial).for_each(|it| self.expr(it));
        if let AlgorithmKind::Function { result } = &algorithm.kind {
            self.ty(result);
        }
        self.statements(model, &algorithm.body);
        // Assigning a variable evaluates its bounds.
        self.assigned.clone().into_iter().for_each(|it| self.ty(&model[it].ty));
    }

    fn ty(&mut self, ty: &Type) {
        bounds_in(ty).flatten().flat_map(|(low, high)| [low, high]).for_each(|it| self.expr(it));
    }

    fn expr(&mut self, expr: &Expr) {
        expr.walk(&mut |it| match it.kind {
            ExprKind::Variable(variable) => _ = self.variables.insert(variable),
            ExprKind::Call { function, .. } => _ = self.calls.insert(function),
            _ => {}
        });
    }

    fn place(&mut self, place: &Expr) {
        self.expr(place);
        self.assigned.extend(root_variable(place));
    }

    fn statements(&mut self, model: &Model, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(model, &statement.kind));
    }

    fn statement(&mut self, model: &Model, statement: &StatementKind) {
        match statement {
            StatementKind::Alias { variable, target, body } => {
                self.statements(model, body);
                if self.assigned.contains(variable) {
                    self.place(target)
                } else {
                    self.expr(target)
                }
            }
            StatementKind::Assign { target: place, value }
            | StatementKind::Remove { list: place, position: value } => {
                self.place(place);
                self.expr(value);
            }
            StatementKind::Case { selector, arms, otherwise } => {
                self.expr(selector);
                for arm in arms {
                    arm.labels.iter().for_each(|label| self.expr(label));
                    self.statements(model, &arm.body);
                }
                self.statements(model, otherwise);
            }
            StatementKind::Escape | StatementKind::Skip => {}
            StatementKind::If { condition, then, otherwise } => {
                self.expr(condition);
                self.statements(model, then);
                self.statements(model, otherwise);
            }
            StatementKind::Call { procedure, arguments } => {
                self.calls.insert(*procedure);
                for (&parameter, argument) in model[*procedure].parameters.iter().zip(arguments) {
                    let is_var = model[parameter].kind == VariableKind::VarParameter;
                    if is_var { self.place(argument) } else { self.expr(argument) }
                }
            }
            StatementKind::Insert { list, element, position } => {
                self.place(list);
                self.expr(element);
                self.expr(position);
            }
            StatementKind::Repeat(repeat) => {
                let counter = repeat
                    .counter
                    .iter()
                    .flat_map(|it| [&it.from, &it.to].into_iter().chain(&it.step));
                counter
                    .chain(&repeat.while_condition)
                    .chain(&repeat.until_condition)
                    .for_each(|it| self.expr(it));
                self.statements(model, &repeat.body);
            }
            StatementKind::Return(value) => value.iter().for_each(|it| self.expr(it)),
        }
    }
}
