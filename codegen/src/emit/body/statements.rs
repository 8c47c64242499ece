//! Statements.

use express_sema::model::{
    AlgorithmId, BinaryOp, CaseArm, Expr, ExprKind, Repeat, Statement, StatementKind, Type,
    VariableId, VariableKind,
};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::{Binding, Body};

/// A REPEAT that is being written.
pub(super) struct OpenLoop {
    /// SKIP must still test UNTIL, so the body is a labelled block and SKIP leaves that.
    has_until: bool,
    has_skip: bool,
}

impl<'e> Body<'e> {
    pub(super) fn statements(&mut self, statements: &'e [Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(&statement.kind)).collect()
    }

    fn statement(&mut self, statement: &'e StatementKind) -> TokenStream {
        self.spent = None;
        match statement {
            StatementKind::Alias { variable, target, body } => self.alias(*variable, target, body),
            StatementKind::Assign { target, value } => self.assign(target, value),
            StatementKind::Case { selector, arms, otherwise } => {
                self.case(selector, arms, otherwise)
            }
            StatementKind::Escape => match self.loops.last() {
                Some(OpenLoop { has_skip: true, has_until: true }) => {
                    let label = self.label("repeat");
                    quote!(break #label;)
                }
                _ => quote!(break;),
            },
            StatementKind::Skip => match self.loops.last() {
                Some(OpenLoop { has_until: true, .. }) => {
                    let label = self.label("round");
                    quote!(break #label;)
                }
                _ => quote!(continue;),
            },
            StatementKind::If { condition, then, otherwise } => {
                let (condition, then) = (self.holds(condition), self.statements(then));
                let otherwise = self.otherwise(otherwise);
                quote!(if #condition { #then } #otherwise)
            }
            StatementKind::Call { procedure, arguments } => {
                self.call_procedure(*procedure, arguments)
            }
            StatementKind::Insert { list, element, position } => {
                let (element, position) = (self.value(element), self.value(position));
                self.change(list, |list| quote!(cx.insert(#element, #position, #list)))
            }
            StatementKind::Remove { list, position } => {
                let position = self.value(position);
                self.change(list, |list| quote!(cx.remove(#position, #list)))
            }
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Return(value) => {
                let result = self.result(value.as_ref());
                self.spent = None;
                quote!(return #result;)
            }
        }
    }

    fn otherwise(&mut self, statements: &'e [Statement]) -> TokenStream {
        let tokens = self.statements(statements);
        match statements {
            [] => quote!(),
            [Statement { kind: StatementKind::If { .. }, .. }] => quote!(else #tokens),
            _ => quote!(else { #tokens }),
        }
    }

    fn alias(
        &mut self,
        variable: VariableId,
        target: &'e Expr,
        body: &'e [Statement],
    ) -> TokenStream {
        let mut locals = Vec::new();
        let mut mutability = None;
        if let Some(place) = self.place(target, Some(&mut locals)) {
            self.variables.insert(variable, Binding::Alias(place));
        } else {
            let value = self.value(target);
            locals.push((self.declare(variable, Binding::Owned), value));
            mutability = self.mutability(variable);
        }
        let body = self.statements(body);
        locals.iter().for_each(|(name, _)| self.release(name));
        let locals = locals.iter().map(|(name, value)| quote!(let #mutability #name = #value;));
        quote!({ #(#locals)* #body })
    }

    fn assign(&mut self, target: &'e Expr, value: &'e Expr) -> TokenStream {
        let Some(place) = self.place(target, None) else { return quote!() };
        let grows_itself = place.is_whole() && self.accumulates(place.root, value);
        let is_kinded = grows_itself && matches!(place.ty, Type::Aggregate(_));
        let is_movable = is_kinded || !self.has_computed_bounds(place.ty);
        if grows_itself && is_movable && self.mentions(value, place.root) == 1 {
            self.spent = Some(place.root);
        }
        let value = if is_kinded { self.value(value) } else { self.conformed(value, place.ty) };
        self.spent = None;
        self.write(&place, value)
    }

    /// Whether `value` is `variable + a - b ..`.
    fn accumulates(&self, variable: VariableId, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Subtract, left, .. } => {
                left.kind == ExprKind::Variable(variable) || self.accumulates(variable, left)
            }
            _ => false,
        }
    }

    fn mentions(&self, expr: &Expr, variable: VariableId) -> usize {
        let mut count = 0;
        self.emitter.captures.for_each_variable(expr, |it| {
            // An alias may stand for the variable.
            count += usize::from(it == variable || self.model[it].kind == VariableKind::Alias);
        });
        count
    }

    /// `place := change(place)`.
    fn change(
        &mut self,
        place: &'e Expr,
        change: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Some(place) = self.place(place, None) else { return quote!() };
        let old = if place.is_whole() { self.moved(place.root) } else { self.read(&place) };
        self.write(&place, change(old))
    }

    fn case(
        &mut self,
        selector: &'e Expr,
        arms: &'e [CaseArm],
        otherwise: &'e [Statement],
    ) -> TokenStream {
        if arms.is_empty() {
            return self.statements(otherwise);
        }
        let (value, name) = (self.value(selector), self.claim("selector"));
        let mut arm = |arm: &'e CaseArm| {
            let labels: Vec<_> = arm.labels.iter().map(|label| self.borrowed(label)).collect();
            let body = self.statements(&arm.body);
            quote!(if #(cx.eq(&#name, #labels).is_true())||* { #body })
        };
        let arms: Vec<_> = arms.iter().map(&mut arm).collect();
        let otherwise = self.otherwise(otherwise);
        self.release(&name);
        // The block keeps an inner CASE's selector from outliving it.
        quote!({ let #name = #value; #(#arms)else* #otherwise })
    }

    fn call_procedure(&mut self, procedure: AlgorithmId, arguments: &'e [Expr]) -> TokenStream {
        let call = self.call(procedure, arguments);
        let (mut names, mut writes) = (Vec::new(), TokenStream::new());
        for (&parameter, argument) in self.model[procedure].parameters.iter().zip(arguments) {
            if self.model[parameter].kind == VariableKind::VarParameter {
                let name = self.claim(&format!("new_{}", self.model[parameter].name.text));
                if let Some(place) = self.place(argument, None) {
                    let value = self.conform(quote!(#name), place.ty);
                    writes.extend(self.write(&place, value));
                }
                names.push(name);
            }
        }
        if names.is_empty() { quote!(#call;) } else { quote!(let [#(#names),*] = #call; #writes) }
    }

    fn repeat(&mut self, repeat: &'e Repeat) -> TokenStream {
        let mut counter_name = None;
        let head = match &repeat.counter {
            Some(counter) => {
                let (from, to) = (self.borrowed(&counter.from), self.borrowed(&counter.to));
                let step =
                    counter.step.as_ref().map_or(quote!(&Value::int(1)), |it| self.borrowed(it));
                let mutability = self.mutability(counter.variable);
                let name = counter_name.insert(self.declare(counter.variable, Binding::Owned));
                quote!(for #mutability #name in cx.rounds(#from, #to, #step))
            }
            None => quote!(while cx.step()),
        };
        let go_on = repeat.while_condition.as_ref().map(|it| self.does_not_hold(it)).into_iter();
        let open = OpenLoop {
            has_until: repeat.until_condition.is_some(),
            has_skip: has(&repeat.body, is_skip),
        };
        let needs_block = open.has_until && open.has_skip;
        self.loops.push(open);
        let mut body = self.statements(&repeat.body);
        let mut label = None;
        if needs_block {
            let round = self.label("round");
            body = quote!(#round: { #body });
            label = has(&repeat.body, is_escape).then(|| self.label("repeat"));
        }
        self.loops.pop();
        let (label, stop) = (
            label.into_iter(),
            repeat.until_condition.as_ref().map(|it| self.holds(it)).into_iter(),
        );
        counter_name.inspect(|name| self.release(name));
        quote!(#(#label:)* #head { #(if #go_on { break; })* #body #(if #stop { break; })* })
    }

    fn label(&self, stem: &str) -> Lifetime {
        Lifetime::new(&format!("'{stem}_{}", self.loops.len()), Span::call_site())
    }
}

fn is_skip(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::Skip)
}

fn is_escape(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::Escape)
}

/// Whether a loop's body has such a statement, outside any inner loop.
fn has(statements: &[Statement], test: fn(&StatementKind) -> bool) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Alias { body, .. } => has(body, test),
        StatementKind::Case { arms, otherwise, .. } => {
            has(otherwise, test) || arms.iter().any(|arm| has(&arm.body, test))
        }
        StatementKind::If { then, otherwise, .. } => has(then, test) || has(otherwise, test),
        other => test(other),
    })
}
