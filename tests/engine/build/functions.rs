//! A schema of random, well-typed functions, with rules that show their results.

use std::fmt::Write;

use fastrand::Rng;

use crate::expressions::{Signature, TYPES, Type, Writer};

const FUNCTIONS: usize = 24;

const HEAD: &str = "SCHEMA random;
CONSTANT
  greeting : label := 'ab';
  digits : LIST OF INTEGER := [3, 1, 3];
  primes : SET OF INTEGER := [2, 3];
  triple : ARRAY [0:2] OF INTEGER := [1, 2, 3];
  nobody : SET OF node := [];
  origin : node := node(1, 0.5, 'a', TRUE, ?, [2], []);
END_CONSTANT;
TYPE label = STRING; END_TYPE;
ENTITY leaf SUBTYPE OF (node); END_ENTITY;
FUNCTION shown(it : GENERIC) : BOOLEAN; RETURN (FALSE); END_FUNCTION;
PROCEDURE bump(VAR a, b : INTEGER); b := a; a := a + 1; END_PROCEDURE;
";

const NODE: &str = "ENTITY node;
  n : OPTIONAL INTEGER; r : REAL; name : label; flag : LOGICAL;
  next : OPTIONAL node; list_of : LIST OF INTEGER; kids : SET OF node;
DERIVE twin : node := NVL(next, node(n, r, name, flag, ?, list_of, kids));
INVERSE parents : SET OF node FOR kids;
WHERE
";

pub fn schema(seed: u64) -> String {
    let mut writer =
        Writer { rng: Rng::with_seed(seed), variables: Vec::new(), functions: Vec::new() };
    let mut text = HEAD.to_owned();
    for number in 0..FUNCTIONS {
        text += &writer.function(format!("f{number}"), true);
    }
    text += NODE;
    writer.variables = vec![("SELF".to_owned(), Type::Node), ("n".to_owned(), Type::Integer)];
    writer.variables.extend([("kids".to_owned(), Type::Nodes), ("list_of".to_owned(), Type::List)]);
    for callee in writer.functions.clone() {
        _ = writeln!(text, "  shown({});", writer.call(&callee, 1));
        _ = writeln!(text, "  {};", writer.expression(Type::Logical, 3));
    }
    text += "END_ENTITY;\nRULE all_nodes FOR (node);\nWHERE\n";
    writer.variables.clear();
    for _ in 0..FUNCTIONS / 4 {
        _ = writeln!(text, "  {};", writer.fill("SIZEOF(QUERY(y <* node | $p)) = 0", 2));
    }
    (text + "END_RULE;\nEND_SCHEMA;\n").replace(".list", ".list_of")
}

impl Writer {
    fn any_type(&mut self) -> Type {
        TYPES[self.rng.usize(..TYPES.len())]
    }

    fn function(&mut self, name: String, may_nest: bool) -> String {
        let (outer, known) = (self.variables.clone(), self.functions.len());
        let parameters = vec![Type::Integer, Type::Node, self.any_type()];
        let (result, mut declared) = (self.any_type(), Vec::new());
        for (at, &ty) in parameters.iter().enumerate() {
            declared.push(format!("{name}_p{at} : {}", ty.spelt()));
            self.variables.push((format!("{name}_p{at}"), ty));
        }
        let mut locals = String::new();
        for at in 0..5 {
            let ty = self.any_type();
            let spelt = match ty {
                Type::List if self.rng.bool() => format!("LIST [0:{name}_p0] OF INTEGER"),
                _ => ty.spelt().to_owned(),
            };
            let initial = (self.rng.u8(..3) > 0).then(|| format!(" := {}", self.expression(ty, 1)));
            _ = writeln!(locals, "{name}_v{at} : {spelt}{};", initial.unwrap_or_default());
            self.variables.push((format!("{name}_v{at}"), ty));
        }
        // It may read and assign all the variables above.
        let nested =
            (may_nest && self.rng.u8(..4) == 0).then(|| self.function(format!("{name}_in"), false));
        let body =
            self.block(5, 2, result, false) + &format!("RETURN ({});", self.expression(result, 2));
        (self.variables, _) = (outer, self.functions.split_off(known));
        let head = format!("FUNCTION {name}({}) : {};", declared.join("; "), result.spelt());
        self.functions.push(Signature { name, parameters, result });
        format!(
            "{head}\n{}LOCAL\n{locals}END_LOCAL;\n{body}\nEND_FUNCTION;\n",
            nested.unwrap_or_default()
        )
    }

    fn block(&mut self, most: usize, depth: u32, result: Type, is_in_loop: bool) -> String {
        (0..self.rng.usize(1..=most))
            .map(|_| self.statement(depth, result, is_in_loop) + "\n")
            .collect()
    }

    fn statement(&mut self, depth: u32, result: Type, is_in_loop: bool) -> String {
        let assignable: Vec<_> =
            self.variables.iter().filter(|it| it.0.starts_with('f')).cloned().collect();
        let (name, ty) = assignable[self.rng.usize(..assignable.len())].clone();
        let inner = |writer: &mut Self, is_in_loop| writer.block(2, depth - 1, result, is_in_loop);
        match self.rng.u8(..if depth == 0 { 6 } else { 12 }) {
            0..=2 => format!("{name} := {};", self.expression(ty, 2)),
            3 | 4 => {
                let form = self.one_of(match ty {
                    Type::Integer => "@ := @ + $I;@ := @ * $I - @;bump(@, @)",
                    Type::Real => "@ := @ / $R;@ := @ + $I",
                    Type::Logical => "@ := @ AND $B;@ := NOT @",
                    Type::Text => "@ := @ + $T;@[1] := $T",
                    Type::Node => "@.n := $I;@.list[$I] := $I;INSERT(@.list, $I, 0)",
                    Type::List => "@ := @ + $I;@ := @ + HIBOUND(@);INSERT(@, $I, SIZEOF(@));REMOVE(@, $I);bump(@[1], @[$I])",
                    Type::Set => "@ := @ + $I + $S;@ := @ - $I;@ := @ + SIZEOF(@)",
                    Type::Array => "@[$I] := $I",
                    Type::Nodes => "@ := @ + $N;@ := @ + QUERY(y <* @ | $p)",
                });
                self.fill(&form, 1).replace('@', &name) + ";"
            }
            5 => {
                let jump = match is_in_loop && self.rng.bool() {
                    true => self.one_of("ESCAPE;SKIP"),
                    false => format!("RETURN ({})", self.expression(result, 1)),
                };
                format!("IF {} THEN {jump}; END_IF;", self.expression(Type::Logical, 2))
            }
            6 | 7 => {
                let (test, then) = (self.expression(Type::Logical, 2), inner(self, is_in_loop));
                format!("IF {test} THEN\n{then}ELSE\n{}END_IF;", inner(self, is_in_loop))
            }
            8 => {
                let (head, first) = (self.fill("CASE $I OF 0, $I :", 1), inner(self, is_in_loop));
                format!(
                    "{head} BEGIN\n{first}END; OTHERWISE : BEGIN\n{}END; END_CASE;",
                    inner(self, is_in_loop)
                )
            }
            9 if ty == Type::List => {
                let head = self.fill(&format!("ALIAS f_alias FOR {name}[$I];"), 1);
                self.variables.push(("f_alias".to_owned(), Type::Integer));
                let body = inner(self, is_in_loop);
                self.variables.pop();
                format!("{head}\n{body}END_ALIAS;")
            }
            _ => {
                let range =
                    self.one_of("1 TO 3;0 TO $I MOD 4;$I MOD 4 TO 1 BY -1;1 TO HIINDEX($m)");
                let range = self.fill(&range, 1);
                self.variables.push((format!("i{depth}"), Type::Integer));
                let controls = self.one_of(";;WHILE $B;UNTIL $B");
                let (controls, body) = (self.fill(&controls, 2), inner(self, true));
                self.variables.pop();
                format!("REPEAT i{depth} := {range} {controls};\n{body}END_REPEAT;")
            }
        }
    }
}
