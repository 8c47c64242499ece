//! UNIQUE rules.

use express_part21::lean::{HashIndex, Listing};

use super::checker::{Checker, POLL};
use super::report::Finding;
use crate::Logical;
use crate::code::Code;
use crate::eval::limits::Halt;
use crate::eval::{Explanation, Outcome};
use crate::schema::tables::UniqueRule;
use crate::value::Value;

/// The tuples met so far, end to end, and the instance of each.
#[derive(Default)]
struct Seen {
    values: Vec<Value>,
    instances: Vec<u32>,
    index: HashIndex,
}

impl Checker<'_> {
    /// Returns whether the rule was judged on every instance before the run was stopped.
    pub fn unique_rule(&mut self, rule: &'static UniqueRule) -> bool {
        if self.options.ignores(rule.rule.name) {
            return true;
        }
        self.timed(rule.rule.name, |checker| {
            let mut seen = Seen::default();
            for (instance, done) in checker.population.instances_of(rule.owner).into_iter().zip(0..)
            {
                if done % POLL == 0 && checker.stop.is_due() {
                    return false;
                }
                checker.unique_instance(rule, instance, &mut seen);
                if checker.cx.halted() == Some(Halt::Stopped) {
                    return false;
                }
            }
            true
        })
    }

    fn unique_instance(&mut self, rule: &'static UniqueRule, instance: u32, seen: &mut Seen) {
        let (cx, this, start) = (&self.cx, Value::Instance(instance), seen.values.len());
        cx.begin();
        for &(entity, name) in rule.attributes {
            seen.values.push(cx.get(&this, entity, name));
        }
        let (earlier, tuple) = seen.values.split_at(start);
        let hash = tuple.iter().fold(0u64, |all, value| all.rotate_left(7) ^ cx.hash(value));
        let is_same = |number: usize| {
            let known = &earlier[number * tuple.len()..];
            (0..tuple.len()).all(|at| cx.same(&tuple[at], &known[at]).is_true())
        };
        let is_whole = tuple.iter().all(Value::is_known);
        let first = seen.index.find(hash, is_same).map(|number| seen.instances[number]);
        let outcome = match cx.halted() {
            Some(Halt::Stopped) => return,
            Some(halt) => Outcome::Halted(halt),
            None if is_whole => Outcome::Verdict(first.is_none().into()),
            None => Outcome::Verdict(Logical::Unknown),
        };
        if self.count(outcome) {
            self.report_unique(rule, instance, outcome, first, tuple);
        }
        if outcome == Outcome::Verdict(Logical::True) {
            seen.index.insert(hash, seen.instances.len());
            seen.instances.push(instance);
        } else {
            seen.values.truncate(start);
        }
    }

    #[cold]
    fn report_unique(
        &mut self,
        rule: &'static UniqueRule,
        instance: u32,
        outcome: Outcome,
        first: Option<u32>,
        tuple: &[Value],
    ) {
        let linked = self.cx.linked;
        let names = rule.attributes.iter().map(|&(_, name)| linked.attribute_name(name));
        let values = names.zip(tuple.iter().map(|value| self.cx.describe(value))).to_list();
        let explanation =
            Explanation { values, culprits: first.as_slice().to_vec(), follows: None };
        let mut finding: Finding =
            self.rule_finding(Code::Unique, &rule.rule, outcome, explanation);
        if let [first] = finding.related[..] {
            finding.message += &format!(", as in #{first}");
        }
        let layout = self.population.layout(instance);
        let slot = rule.attributes.first().and_then(|it| layout.slot(linked, Some(it.0), it.1));
        let position = slot.map(|slot| slot.position).filter(|&at| (at as usize) < layout.width);
        self.report_on(instance, position.as_slice(), finding);
    }
}
