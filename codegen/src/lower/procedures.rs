//! Calls of procedures. A VAR argument is the place that it names at the call.

use express_sema::model::{self as sema, AlgorithmId, VariableId, VariableKind};

use super::captures::is_inside;
use super::scope::{Place, Scope};
use crate::ir::{Action, Expr, Op, Statement, Taker, Var};

/// A parameter, the value that it is given, and for VAR the place that holds that.
type Argument<'m> = (VariableId, Expr, Option<Place<'m>>);

impl<'m> Scope<'m> {
    pub fn call(&mut self, id: AlgorithmId, written: &'m [sema::Expr], block: &mut Vec<Statement>) {
        let mut arguments = Vec::new();
        for (&parameter, argument) in self.model[id].parameters.iter().zip(written) {
            let place = self.is_var(parameter).then(|| self.place(argument, Some(block))).flatten();
            let value = place.as_ref().map_or_else(|| self.value(argument), |it| it.value.clone());
            arguments.push((parameter, value, place));
        }
        if self.may_see_a_place_twice(id, &arguments) && self.can_inline(id) {
            return block.push(self.inline(id, arguments));
        }
        // Nothing else can see the places, so their values go in and the final ones come out.
        let call = Op::Call(id).on(arguments.iter().map(|it| it.1.clone()));
        arguments.retain(|it| self.is_var(it.0));
        let name = |it: &Argument<'_>| format!("new_{}", self.model[it.0].name.text);
        let names: Vec<_> = arguments.iter().map(name).collect();
        let results: Vec<_> = names.into_iter().map(|it| self.make(it)).collect();
        block.push(Action::Call(results.clone()).on([call]));
        for (result, place) in
            results.into_iter().zip(arguments).filter_map(|(it, given)| Some((it, given.2?)))
        {
            let value = self.conform(
                Op::Moved(result).alone(),
                place.ty,
                Taker::Variable,
                self.bounds_at(&place),
            );
            self.write(place, value, block);
        }
    }

    pub fn is_var(&self, id: VariableId) -> bool {
        self.model[id].kind == VariableKind::VarParameter
    }

    /// Whether two VAR arguments are of one variable, or one is of a variable that it can name itself.
    fn may_see_a_place_twice(&self, id: AlgorithmId, arguments: &[Argument<'_>]) -> bool {
        let roots: Vec<_> =
            arguments.iter().filter_map(|it| it.2.as_ref()).map(|it| it.root).collect();
        roots.iter().enumerate().any(|(at, &root)| {
            roots[..at].contains(&root)
                || self.model[root].owner.is_some_and(|it| is_inside(self.model, id, it))
        })
    }

    fn can_inline(&self, id: AlgorithmId) -> bool {
        const DEEPEST: usize = 4;
        self.algorithm != Some(id)
            && !self.inlined.contains(&id)
            && self.inlined.len() < DEEPEST
            && self.model.algorithms.iter().all(|it| it.header.parent != Some(id))
    }

    /// The procedure's own statements, with each VAR parameter as another name for its place.
    fn inline(&mut self, id: AlgorithmId, arguments: Vec<Argument<'m>>) -> Statement {
        let mut body = Vec::new();
        for (parameter, value, place) in arguments {
            match place {
                Some(place) => _ = self.aliases.insert(parameter, place),
                None => body.push(Action::Let(Var::Declared(parameter)).on([value])),
            }
        }
        let outer_loops = std::mem::take(&mut self.loops);
        self.inlined.push(id);
        let label = self.inlined_label();
        self.start(id, &mut body);
        body.retain(|it| !matches!(it.parts(), (Action::Let(var), [value], _) if value.is(*var)));
        body.extend(self.statements(&self.model[id].body));
        self.inlined.pop();
        self.loops = outer_loops;
        self.model[id].parameters.iter().for_each(|it| _ = self.aliases.remove(it));
        Action::Labelled(label).on([]).around([body])
    }

    /// What RETURN leaves in a procedure that is inlined.
    pub fn inlined_label(&self) -> String {
        format!("procedure_{}", self.inlined.len())
    }
}
