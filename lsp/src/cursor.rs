//! What the words at a place mean. The index knows that for text which parses; for the line that
//! is being typed, the words before the place are followed back through the model.

use express_parser::{FileId, Lexeme, LexemeKind, Span};
use express_sema::index::{Index, Target, attributes_named};
use express_sema::model::*;

use crate::salvage::tokens;
use crate::snapshot::Snapshot;

pub(crate) struct Cursor<'s> {
    pub snapshot: &'s Snapshot,
    pub index: &'s Index,
    pub model: &'s Model,
    pub file: FileId,
    pub text: &'s str,
    pub offset: usize,
    /// The declarations around it, innermost first.
    enclosing: Vec<(Span, Target)>,
}

impl<'s> Cursor<'s> {
    pub fn new(snapshot: &'s Snapshot, file: FileId, offset: usize) -> Self {
        let (index, text) = (snapshot.index(), snapshot.sources.file_text(file));
        let model = index.model();
        let mut enclosing: Vec<_> = Target::declarations(model)
            .filter_map(|it| Some((it.header(model)?.span, it)))
            .filter(|(it, _)| it.file == file && (it.start..=it.end).contains(&(offset as u32)))
            .collect();
        enclosing.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        Cursor { snapshot, index, model, file, text, offset, enclosing }
    }

    /// The name at the cursor, and what it may stand for.
    pub fn name(&self) -> Option<(Span, Vec<Target>)> {
        let known = self.index.at(self.file, self.offset as u32);
        if let Some(first) = known.first() {
            return Some((first.span, known.iter().map(|it| it.target).collect()));
        }
        let tokens = tokens(self.text);
        let is_here = |it: &Lexeme| {
            it.kind == LexemeKind::Name && (it.range.start..=it.range.end).contains(&self.offset)
        };
        let at = tokens.iter().position(is_here)?;
        Some((self.span(&tokens[at]), self.meanings(&tokens[..=at])))
    }

    pub fn word(&self, token: &Lexeme) -> &'s str {
        &self.text[token.range.clone()]
    }

    pub fn is(&self, token: &Lexeme, word: &str) -> bool {
        self.word(token).eq_ignore_ascii_case(word)
    }

    pub fn schema_named(&self, name: &str) -> Option<SchemaId> {
        let at = self.model.schemas.iter().position(|it| it.name.key.eq_ignore_ascii_case(name));
        at.map(|at| SchemaId(at as u32))
    }

    /// All that a bare name could stand for here, innermost first.
    pub fn in_scope(&self) -> Vec<(&'s str, Target)> {
        let model = self.model;
        let is_around = |owner| self.enclosing.iter().any(|it| it.1 == Target::Algorithm(owner));
        let outermost = self.enclosing.last().map_or(u32::MAX, |it| it.0.start);
        let mut variables: Vec<_> = (0..).map(VariableId).zip(&model.variables).collect();
        variables.retain(|(_, Variable { name, owner, .. })| {
            let is_before = (outermost..=self.offset as u32).contains(&name.span.start);
            name.span.file == self.file && is_before && owner.is_none_or(is_around)
        });
        variables.sort_by_key(|(_, it)| std::cmp::Reverse(it.name.span.start));

        let attributes = self.this().into_iter().flat_map(|it| model.all_attributes(it).rev());
        let nested = Target::declarations(model)
            .filter(|it| it.header(model).and_then(|it| it.parent).is_some_and(is_around));
        let named = |target: Target| (target.name(model).text.as_str(), target);
        let mut names: Vec<_> = (variables.into_iter().map(|it| Target::Variable(it.0)))
            .chain(attributes.map(Target::Attribute))
            .chain(nested)
            .map(named)
            .collect();
        names.extend(self.schema().into_iter().flat_map(|it| self.index.visible(it)));
        let items: Vec<_> = names.iter().flat_map(|it| self.items(it.1)).map(named).collect();
        [names, items].concat()
    }

    /// The items of `target`, if it is an enumeration or another name for one.
    pub fn items(&self, target: Target) -> impl Iterator<Item = Target> + use<'s> {
        let model = self.model;
        let id = if let Target::Type(id) = target { model.named(&Type::Named(id)) } else { None };
        id.into_iter().flat_map(move |id| Target::items(model, id))
    }

    /// What the name that ends `tokens` may stand for.
    pub fn meanings(&self, tokens: &[Lexeme]) -> Vec<Target> {
        let [before @ .., name] = tokens else { return Vec::new() };
        let known = self.index.within(self.span(name));
        if !known.is_empty() || name.kind != LexemeKind::Name {
            return known.iter().map(|it| it.target).collect();
        }
        let key = self.word(name).to_ascii_lowercase();
        match before {
            [base @ .., dot] if self.is(dot, ".") => {
                let Some(ty) = self.type_of(base) else { return Vec::new() };
                let attributes = attributes_named(self.model, &ty, &key).into_iter();
                let items =
                    self.model.named(&ty).into_iter().flat_map(|it| Target::items(self.model, it));
                let items = items.filter(|it| it.name(self.model).key == key);
                attributes.map(Target::Attribute).chain(items).collect()
            }
            [.., from] if self.is(from, "FROM") => {
                self.schema_named(&key).map(Target::Schema).into_iter().collect()
            }
            _ => {
                let is_group = before.last().is_some_and(|it| self.is(it, "\\"));
                let mut names =
                    self.in_scope().into_iter().filter(|it| it.0.eq_ignore_ascii_case(&key));
                let found = names.find(|it| !is_group || matches!(it.1, Target::Type(_)));
                found.map(|it| it.1).into_iter().collect()
            }
        }
    }

    /// The type of the operand that ends `tokens`, such as `SELF\part.uses[1]`.
    pub fn type_of(&self, tokens: &[Lexeme]) -> Option<Type> {
        let model = self.model;
        let (last, before) = tokens.split_last()?;
        let element = |ty: Type| Some(model.aggregate(&ty)?.element.clone());
        if self.is(last, "SELF") {
            return self.this().map(Type::Named);
        } else if self.is(last, "]") {
            return element(self.type_of(&tokens[..self.opener(before)?])?);
        } else if self.is(last, ")") {
            return match &tokens[..self.opener(before)?] {
                [.., query] if self.is(query, "QUERY") => self.source(tokens, self.opener(before)?),
                callee @ [.., name] if name.kind == LexemeKind::Name => self.type_of(callee),
                _ => self.type_of(before),
            };
        }
        let is_bare = !before.last().is_some_and(|it| self.is(it, ".") || self.is(it, "\\"));
        if is_bare
            && let Some(source) = self.query_of(tokens).and_then(|at| self.source(tokens, at))
        {
            return element(source);
        }
        match *self.meanings(tokens).first()? {
            Target::Type(id) => Some(Type::Named(id)),
            Target::Constant(id) => Some(model[id].ty.clone()),
            Target::Attribute(id) => Some(model[id].ty.clone()),
            Target::Variable(id) => Some(model[id].ty.clone()),
            Target::Algorithm(id) => match &model[id].kind {
                AlgorithmKind::Function { result } => Some(result.clone()),
                _ => None,
            },
            _ => None,
        }
    }

    /// The innermost bracket that `tokens` leave open, in their last statement.
    pub fn opener(&self, tokens: &[Lexeme]) -> Option<usize> {
        let mut depth = 0;
        for (at, token) in tokens.iter().enumerate().rev() {
            match self.word(token) {
                ")" | "]" => depth += 1,
                "(" | "[" if depth == 0 => return Some(at),
                "(" | "[" => depth -= 1,
                ";" => break,
                _ => {}
            }
        }
        None
    }

    /// The bracket of the open QUERY whose variable ends `tokens`, unless the index knows it.
    fn query_of(&self, tokens: &[Lexeme]) -> Option<usize> {
        let name = tokens.last().filter(|it| self.index.within(self.span(it)).is_empty())?;
        let mut openers =
            std::iter::successors(self.opener(tokens), |&at| self.opener(&tokens[..at]));
        openers.find(|&at| match &tokens[at + 1..] {
            [variable, member, ..] => self.is(variable, self.word(name)) && self.is(member, "<*"),
            _ => false,
        })
    }

    /// The type of what the QUERY whose bracket is at `opener` draws from.
    fn source(&self, tokens: &[Lexeme], opener: usize) -> Option<Type> {
        let is_its_bar =
            |&at: &usize| self.is(&tokens[at], "|") && self.opener(&tokens[..at]) == Some(opener);
        let source = &tokens[..(opener..tokens.len()).find(is_its_bar)?];
        match self.type_of(source)? {
            // In a global rule, an entity stands for its instances.
            ty @ Type::Named(id) if self.model.entity(id).is_some() => {
                Some(Type::aggregate_of(AggregateKind::Set, ty))
            }
            ty => Some(ty),
        }
    }

    fn this(&self) -> Option<TypeId> {
        match self.enclosing.first()?.1 {
            Target::Type(id) => Some(id),
            _ => None,
        }
    }

    fn schema(&self) -> Option<SchemaId> {
        let names = (0..).map(SchemaId).zip(self.model.schemas.iter().map(|it| it.name.span));
        let before =
            names.filter(|(_, it)| it.file == self.file && it.start as usize <= self.offset);
        before.max_by_key(|(_, it)| it.start).map(|(id, _)| id)
    }

    fn span(&self, token: &Lexeme) -> Span {
        Span { file: self.file, start: token.range.start as u32, end: token.range.end as u32 }
    }
}
