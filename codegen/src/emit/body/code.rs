//! A Rust expression, and the least that makes it one of another type.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::ir::Sort;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binds {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

/// The Rust type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// A `Value` that is free to be taken, or a `Copy` type.
    Free(Sort),
    /// A variable that holds a `Value`.
    Held,
    /// A `&Value`.
    Borrowed,
    /// A string literal.
    Text,
}

#[derive(Clone)]
pub(super) struct Code {
    tokens: TokenStream,
    pub form: Form,
    binds: Binds,
}

impl ToTokens for Code {
    fn to_tokens(&self, out: &mut TokenStream) {
        self.tokens.to_tokens(out);
    }
}

impl Code {
    /// A name, a call or a literal.
    pub fn new(form: Form, tokens: TokenStream) -> Code {
        Code { tokens, form, binds: Binds::Postfix }
    }

    pub fn of(sort: Sort, tokens: TokenStream) -> Code {
        Code::new(Form::Free(sort), tokens)
    }

    pub fn value(tokens: TokenStream) -> Code {
        Code::of(Sort::Value, tokens)
    }

    pub fn binding(self, binds: Binds) -> Code {
        Code { binds, ..self }
    }

    pub fn sort(&self) -> Sort {
        if let Form::Free(sort) = self.form { sort } else { Sort::Value }
    }

    /// In brackets, if it binds less tightly than that.
    pub fn within(&self, binds: Binds) -> TokenStream {
        if self.binds < binds { quote!((#self)) } else { quote!(#self) }
    }

    /// `left operator right`, for an operator that groups to the left.
    pub fn infix(self, operator: TokenStream, binds: Binds, right: &Code, sort: Sort) -> Code {
        let left = self.within(binds);
        let right = if right.binds < binds || (right.binds == binds && binds > Binds::And) {
            quote!((#right))
        } else {
            quote!(#right)
        };
        Code::of(sort, quote!(#left #operator #right)).binding(binds)
    }

    pub fn negated_if(self, is_negated: bool) -> Code {
        let inner = self.within(Binds::Prefix);
        if is_negated {
            Code { tokens: quote!(!#inner), binds: Binds::Prefix, ..self }
        } else {
            self
        }
    }

    /// As something that a method of `Value` can be called on.
    pub fn receiver(&self) -> TokenStream {
        match self.form {
            Form::Held | Form::Borrowed => quote!(#self),
            _ => self.owned(),
        }
    }

    /// As a `Value`.
    pub fn owned(&self) -> TokenStream {
        match self.form {
            Form::Free(Sort::Value) => quote!(#self),
            Form::Free(_) => quote!(Value::from(#self)),
            Form::Held | Form::Borrowed => quote!(#self.clone()),
            Form::Text => quote!(Value::text(&#self)),
        }
    }

    /// As a `&Value`.
    pub fn borrowed(&self) -> TokenStream {
        let value = self.receiver();
        if self.form == Form::Borrowed { value } else { quote!(&#value) }
    }

    /// As an `impl Operand`.
    pub fn operand(&self) -> TokenStream {
        if matches!(self.form, Form::Held | Form::Text) { quote!(&#self) } else { quote!(#self) }
    }

    /// As an `impl Into<Value>`.
    pub fn given(&self) -> TokenStream {
        if matches!(self.form, Form::Held | Form::Borrowed) { self.owned() } else { self.operand() }
    }

    /// As a `Number` or a primitive.
    pub fn numeric(self) -> Code {
        let value = self.receiver();
        if self.sort().is_number() { self } else { Code::of(Sort::Number, quote!(#value.number())) }
    }

    /// As a `Number`.
    pub fn number(self) -> Code {
        match self.sort() {
            Sort::Primitive => Code::of(Sort::Number, quote!(Number::from(#self))),
            _ => self.numeric(),
        }
    }

    /// As a `Logical` or a `bool`.
    pub fn truth(self) -> Code {
        let value = self.receiver();
        if self.sort().is_truth() { self } else { Code::of(Sort::Logical, quote!(#value.truth())) }
    }

    /// As a `Logical`.
    pub fn logical(self) -> Code {
        match (
            self.sort(),
            self.tokens
                .clone()
                .into_iter()
                .nth(1)
                .is_none()
                .then(|| self.tokens.to_string())
                .as_deref(),
        ) {
            (Sort::Bool, Some("true")) => Code::of(Sort::Logical, quote!(Logical::True)),
            (Sort::Bool, Some("false")) => Code::of(Sort::Logical, quote!(Logical::False)),
            (Sort::Bool, _) if self.binds == Binds::Postfix => {
                Code::of(Sort::Logical, quote!(#self.into()))
            }
            (Sort::Bool, _) => Code::of(Sort::Logical, quote!(Logical::from(#self))),
            _ => self.truth(),
        }
    }

    /// As what a variable of this sort holds.
    pub fn held_as(self, sort: Sort) -> TokenStream {
        match (sort, self.sort()) {
            (Sort::Logical, Sort::Bool) if self.tokens.clone().into_iter().nth(1).is_some() => {
                quote!(Logical::from(#self))
            }
            (Sort::Logical, _) => self.logical().tokens,
            (Sort::Number, _) => self.number().tokens,
            _ => self.owned(),
        }
    }
}
