//! What every pass shares: fresh names, and the loops and branches of a stream.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Expr;
use syn::visit_mut::VisitMut;

use super::guards::Guards;
use crate::check::Proof;
use crate::source::text;
use crate::table::{Atom, Parameter};
use crate::tree::{Body, Call, Choice, Loop, Statement, bare};

/// What the code being written computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Value,
    /// The value and a subgradient.
    Derivative,
    /// The sign and curvature, given the data.
    Audit,
}

pub struct Writer<'a> {
    pub real: &'a syn::Type,
    pub body: &'a Body,
    pub proof: &'a Proof,
    pub pass: Pass,
    /// The counters of the enclosing loops, if positions are being kept.
    pub position: Option<Vec<Ident>>,
    /// Whether it has written a call, or an atom with a domain.
    pub met_domain: bool,
    count: usize,
}

/// How a stream is run.
#[derive(Clone, Copy, Default)]
pub struct Traversal<'r> {
    /// The selection that lets loops skip.
    pub selection: Option<&'r TokenStream>,
    /// The condition under which named terms are differentiated, if they ever are.
    pub pulls: Option<&'r TokenStream>,
}

/// Writes the code for a statement that hands over a term.
pub type Leaf<'l, 'a> = &'l mut dyn FnMut(&mut Writer<'a>, &Statement) -> TokenStream;

impl<'a> Writer<'a> {
    pub fn new(real: &'a syn::Type, body: &'a Body, proof: &'a Proof, pass: Pass) -> Self {
        Self {
            real,
            body,
            proof,
            pass,
            position: (pass == Pass::Audit).then(Vec::new),
            met_domain: false,
            count: 0,
        }
    }

    pub fn fresh(&mut self, stem: &str) -> Ident {
        self.count += 1;
        format_ident!("__{stem}{}x", self.count)
    }

    /// Binds `code` to a new name.
    pub fn bind(&mut self, out: &mut TokenStream, code: TokenStream) -> Ident {
        let name = self.fresh("v");
        out.extend(quote!(let #name = #code;));
        name
    }

    pub fn constant(&self, value: f64) -> TokenStream {
        quote!(__rt::real::<__Number>(#value))
    }

    /// Data as a number of the kind that the function runs on.
    pub fn lifted(&self, expr: &Expr) -> TokenStream {
        let number: TokenStream = self.number(expr);
        quote!(<__Number as __rt::Number>::data(#number))
    }

    /// The user's own expression.
    pub fn data(&self, expr: &Expr) -> TokenStream {
        let mut expr = bare(expr).clone();
        if self.pass == Pass::Audit {
            Guards(self.body).visit_expr_mut(&mut expr);
        }
        expr.into_token_stream()
    }

    pub fn number(&self, expr: &Expr) -> TokenStream {
        let (real, expr) = (self.real, self.data(expr));
        quote!(__rt::number::<#real>(#expr))
    }

    /// Binds data that is used as a vector, and returns the name of its grid.
    pub fn vector(&mut self, expr: &Expr, out: &mut TokenStream) -> Ident {
        let (real, expr, name) = (self.real, self.data(expr), self.fresh("data"));
        out.extend(quote!(let mut #name = #expr;));
        let held = self.bind(
            out,
            quote!(__rt::hold_vector::<#real, _>(&mut #name, &__context.pool)),
        );
        self.bind(out, quote!(#held.grid()))
    }

    /// As [`Self::vector`], for an operand of nalgebra's operators.
    pub fn operand(&mut self, expr: &Expr, out: &mut TokenStream) -> Ident {
        let (real, expr) = (self.real, self.data(expr));
        let name = self.bind(out, quote!(&(#expr)));
        let held = self.bind(
            out,
            quote!(__rt::hold_operand::<#real, _>(#name, &__context.pool)),
        );
        self.bind(out, quote!(#held.grid()))
    }

    /// The library's value for an atom: the atom itself, or a reduction with no terms yet.
    pub fn runtime(
        &self,
        atom: &Atom,
        parameter: Option<&Expr>,
        is_reduction: bool,
    ) -> TokenStream {
        let name: Ident = format_ident!("{}", atom.runtime);
        let number: TokenStream = match self.pass {
            Pass::Audit => self.real.to_token_stream(),
            _ => quote!(__Number),
        };
        let parameter = parameter.map(|expr| {
            if atom.parameter == Some(Parameter::Real) {
                self.number(expr)
            } else {
                self.data(expr)
            }
        });
        match parameter {
            _ if is_reduction => {
                quote!(__rt::atoms::#name::<#number>::new(&__context.pool, #parameter))
            }
            Some(parameter) => quote!(__rt::atoms::#name(#parameter)),
            None => quote!(__rt::atoms::#name),
        }
    }

    /// Binds the struct of a called function.
    pub fn callee(&mut self, call: &Call, out: &mut TokenStream) -> Ident {
        let (path, data) = (
            &call.path,
            call.data
                .iter()
                .map(|expr| self.data(expr))
                .collect::<Vec<_>>(),
        );
        self.met_domain = true;
        let mut name = self.fresh("callee");
        name.set_span(name.span().located_at(syn::spanned::Spanned::span(path)));
        out.extend(quote!(let #name = &#path::new(#(#data),*);));
        name
    }

    /// Where a term is, for messages and labels.
    pub fn site(&self, term: impl ToTokens, data: impl ToTokens) -> TokenStream {
        let (term, data, position) = (text(term), text(data), self.position.iter().flatten());
        quote!(&__rt::Site { term: #term, data: #data, position: &[#(#position),*] })
    }

    pub fn block(
        &mut self,
        statements: &[Statement],
        traversal: Traversal<'_>,
        leaf: Leaf<'_, 'a>,
    ) -> TokenStream {
        let (mut out, mut backward) = (TokenStream::new(), Vec::new());
        for statement in statements {
            match statement {
                Statement::Code(code) => {
                    let mut code = code.clone();
                    if self.pass == Pass::Audit {
                        Guards(self.body).visit_stmt_mut(&mut code);
                    }
                    code.to_tokens(&mut out);
                }
                Statement::Let(binding) if self.pass == Pass::Audit => {
                    self.audit_binding(binding, &mut out)
                }
                Statement::Let(binding) => backward.push(self.binding(binding, &mut out)),
                Statement::Each(each) => out.extend(self.each(each, traversal, leaf)),
                Statement::Choose(choice, arms) => {
                    let arms: Vec<_> = arms
                        .iter()
                        .map(|arm| self.block(arm, traversal, leaf))
                        .collect();
                    out.extend(match choice {
                        Choice::If(condition) => {
                            let (condition, then, otherwise) =
                                (self.data(condition), &arms[0], &arms[1]);
                            match syn::parse2::<syn::ExprIf>(quote!(if #condition {})) {
                                Ok(_) => quote!(if #condition { #then } else { #otherwise }),
                                Err(_) => quote!(if (#condition) { #then } else { #otherwise }),
                            }
                        }
                        Choice::Match(value, heads) => {
                            quote!(match #value { #(#heads => { #arms })* })
                        }
                    });
                }
                _ => {
                    let code = leaf(self, statement);
                    out.extend(quote!({ #code }));
                }
            }
        }
        if let Some(condition) = traversal.pulls.filter(|_| !backward.is_empty()) {
            let backward = backward.iter().rev();
            out.extend(quote!(if #condition { #(#backward)* }));
        }
        out
    }

    fn each(&mut self, each: &Loop, traversal: Traversal<'_>, leaf: Leaf<'_, 'a>) -> TokenStream {
        let (label, item) = (&each.label, &each.item);
        let (mut iterator, mut pattern) = (self.data(&each.iterator), quote!(#item));
        let counter = self.fresh("index");
        if let Some(position) = &mut self.position {
            (iterator, pattern) = (quote!(#iterator.enumerate()), quote!((#counter, #item)));
            position.push(counter);
        }
        let body = self.block(&each.body, traversal, leaf);
        self.position
            .iter_mut()
            .for_each(|position| _ = position.pop());
        match traversal.selection.filter(|_| can_skip(each)) {
            Some(selection) => quote! {
                match #iterator {
                    mut __items => while let ::core::option::Option::Some(#pattern) = __rt::Selection::next(#selection, &mut __items) { #body }
                }
            },
            None => quote!(#label for #pattern in #iterator { #body }),
        }
    }
}

/// Whether each round of a loop makes exactly one term, and no round affects another.
pub fn can_skip(each: &Loop) -> bool {
    !each.is_sequential && makes_one(&each.body)
}

fn makes_one(statements: &[Statement]) -> bool {
    let mut outputs = statements.iter().filter(|statement| statement.has_output());
    match (outputs.next(), outputs.next()) {
        (Some(Statement::Yield(_) | Statement::Require { .. }), None) => true,
        (Some(Statement::Choose(_, arms)), None) => arms.iter().all(|arm| makes_one(arm)),
        _ => false,
    }
}
