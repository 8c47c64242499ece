//! Turns the parse of a piece into syntax tree nodes. The grammar has fixed each pair's shape.

mod declaration;
mod doc;
mod expr;
mod statement;
mod tags;
mod types;

use std::cell::RefCell;
use std::iter::Peekable;

use pest::iterators::Pairs;

use crate::ast::{Declaration, Interface, InterfaceItem, InterfaceKind, Name};
use crate::grammar::{Pair, Rule, Stream};
use crate::lexer::Lexed;
use crate::token::Kind;
use crate::{Diagnostic, Span};
pub(crate) use doc::{doc, extent};
pub(crate) use tags::attach_tagged_remarks;

/// What a piece adds to its schema.
pub(crate) enum Item {
    Version(String),
    Interface(Interface),
    Declaration(Box<Declaration>),
    Nothing,
    Broken,
}

pub(crate) struct Lowering<'a> {
    lexed: &'a Lexed<'a>,
    stream: &'a Stream,
    /// Then `generic_entity` is that declaration's name, as in 1994.
    declares_generic_entity: bool,
    diagnostics: RefCell<Vec<Diagnostic>>,
}

impl<'a> Lowering<'a> {
    pub fn new(lexed: &'a Lexed<'a>, stream: &'a Stream, declares_generic_entity: bool) -> Self {
        Lowering { lexed, stream, declares_generic_entity, diagnostics: RefCell::default() }
    }

    pub fn item(&self, pair: Pair) -> Item {
        match pair.as_rule() {
            Rule::schema_head => match pair.into_inner().nth(1) {
                Some(version) => Item::Version(self.string(self.first_token(&version))),
                None => Item::Nothing,
            },
            Rule::schema_end | Rule::constants_end => Item::Nothing,
            Rule::interface => Item::Interface(self.interface(pair)),
            _ => Item::Declaration(Box::new(self.declaration(pair))),
        }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics.into_inner()
    }

    fn interface(&self, pair: Pair) -> Interface {
        let span = self.span(&pair);
        let kind = match self.first_kind(&pair) {
            Kind::Use => InterfaceKind::Use,
            _ => InterfaceKind::Reference,
        };
        let item = |pair: Pair| {
            let mut children = Children::of(pair);
            InterfaceItem {
                name: self.name(children.next()),
                alias: self.optional_name(&mut children),
            }
        };
        let mut children = Children::of(pair);
        let schema = self.name(children.next());
        let items =
            children.take(Rule::interface_list).map(|list| list.into_inner().map(item).collect());
        Interface { kind, schema, items, span }
    }

    fn name(&self, pair: Pair) -> Name {
        name(self.lexed, self.first_token(&pair))
    }

    fn optional_name(&self, children: &mut Children) -> Option<Name> {
        children.take(Rule::name).map(|pair| self.name(pair))
    }

    fn names(&self, list: Pair) -> Vec<Name> {
        list.into_inner().map(|pair| self.name(pair)).collect()
    }

    fn span(&self, pair: &Pair) -> Span {
        self.lexed.span_of(self.stream.tokens(pair))
    }

    fn doc(&self, pair: &Pair) -> Option<String> {
        doc(self.lexed, self.stream.tokens(pair))
    }

    fn first_token(&self, pair: &Pair) -> usize {
        self.stream.tokens(pair).start
    }

    fn first_kind(&self, pair: &Pair) -> Kind {
        self.lexed.kind(self.first_token(pair))
    }

    fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }
}

pub(crate) fn name(lexed: &Lexed, token: usize) -> Name {
    Name::new(lexed.token_text(token), lexed.span(token))
}

/// The pairs under a pair, taken from the left.
struct Children<'a>(Peekable<Pairs<'a, Rule>>);

impl<'a> Children<'a> {
    fn of(pair: Pair<'a>) -> Self {
        Children(pair.into_inner().peekable())
    }

    fn next(&mut self) -> Pair<'a> {
        self.0.next().expect("the grammar requires this child")
    }

    fn take(&mut self, rule: Rule) -> Option<Pair<'a>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    fn has(&mut self, rule: Rule) -> bool {
        self.take(rule).is_some()
    }

    fn take_all(&mut self, rule: Rule) -> impl Iterator<Item = Pair<'a>> {
        std::iter::from_fn(move || self.take(rule))
    }

    /// The children of the next child, if that is a `clause`.
    fn clause(&mut self, clause: Rule) -> impl Iterator<Item = Pair<'a>> + use<'a> {
        self.take(clause).into_iter().flat_map(Pair::into_inner)
    }
}
