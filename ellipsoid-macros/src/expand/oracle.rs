//! Code for the value and a subgradient, by reverse-mode differentiation at compile time.
//!
//! Straight-line code keeps its values in local variables. A loop keeps nothing: it is run again
//! once its weight is known, for the winner alone if it is a max. A sum whose weight is known
//! beforehand runs only once.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::writer::{Pass, Traversal, Writer};
use crate::table;
use crate::tree::{Let, Node, Statement, Stream, Term, literal};

/// A computed number, and the code that hands on its weight.
pub struct Computed {
    pub value: Ident,
    weight: Ident,
    backward: TokenStream,
}

impl Computed {
    /// Adds `weight` times a subgradient to the variable's slopes.
    pub fn pull(&self, weight: impl ToTokens) -> TokenStream {
        let (name, backward) = (&self.weight, &self.backward);
        if backward.is_empty() {
            TokenStream::new()
        } else {
            quote!(let #name = #weight; #backward)
        }
    }
}

impl Writer<'_> {
    /// The body of a method that returns the function's value.
    pub fn total(&mut self, statements: &[Statement]) -> TokenStream {
        let stream = Stream {
            statements: statements.to_vec(),
            state: Vec::new(),
        };
        let (term, mut out) = (
            Term::reduce(table::SUM, stream, quote!()),
            TokenStream::new(),
        );
        let value = match self.pass {
            Pass::Derivative => self.fused(&term, &format_ident!("__weight"), &mut out),
            _ => self.forward(&term, &mut out).value,
        };
        quote!(#out #value)
    }

    /// Computes a named term, and returns the code that differentiates it after its last use.
    pub fn binding(
        &mut self,
        Let {
            name,
            term,
            is_array,
            ..
        }: &Let,
        out: &mut TokenStream,
    ) -> TokenStream {
        if *is_array {
            let (vars, backward) = self.vars(term, out);
            out.extend(quote!(let #name = #vars;));
            return backward;
        }
        let (vars, backward) = self.boxed(term, out);
        out.extend(quote!(let #name = #vars.item(0, "");));
        backward
    }

    /// Computes a number and gives it a cell for its slope.
    pub fn boxed(&mut self, term: &Term, out: &mut TokenStream) -> (Ident, TokenStream) {
        let (computed, zero) = (self.forward(term, out), self.constant(0.0));
        let (value, cell) = (
            &computed.value,
            self.bind(out, quote!(::core::cell::Cell::new(#zero))),
        );
        (
            self.bind(out, quote!(__rt::Vars::number(&#value, &#cell))),
            computed.pull(quote!(#cell.get())),
        )
    }

    /// Runs a stream for its values alone.
    pub fn values(
        &mut self,
        stream: &Stream,
        mut take: impl FnMut(&mut Self, &Term) -> TokenStream,
    ) -> TokenStream {
        let pass = std::mem::replace(&mut self.pass, Pass::Value);
        let code = self.stream(stream, Traversal::default(), &mut take);
        self.pass = pass;
        code
    }

    /// Runs a stream with derivatives.
    pub fn pulls(
        &mut self,
        stream: &Stream,
        selection: Option<&TokenStream>,
        mut take: impl FnMut(&mut Self, &Term) -> TokenStream,
    ) -> TokenStream {
        match self.pass {
            Pass::Derivative => self.stream(
                stream,
                Traversal {
                    selection,
                    pulls: Some(&quote!(true)),
                },
                &mut take,
            ),
            _ => TokenStream::new(),
        }
    }

    pub fn stream(
        &mut self,
        stream: &Stream,
        traversal: Traversal<'_>,
        take: &mut dyn FnMut(&mut Self, &Term) -> TokenStream,
    ) -> TokenStream {
        let code = self.block(
            &stream.statements,
            traversal,
            &mut |this, statement| match statement {
                Statement::Yield(term) => take(this, term),
                _ => TokenStream::new(),
            },
        );
        quote!({ #code })
    }

    /// Saves the mutable data that a stream is about to use, and returns the code that restores it.
    pub fn snapshot(&mut self, stream: &Stream, out: &mut TokenStream) -> TokenStream {
        let state = stream
            .state
            .iter()
            .filter(|_| self.pass == Pass::Derivative)
            .collect::<Vec<_>>();
        let restore = state.into_iter().map(|name| {
            let copy: TokenStream = crate::tree::saved(name);
            let saved: Ident = self.bind(out, quote!(&mut #copy));
            quote!(let mut #name = #saved.restore(); let _ = &mut #name;)
        });
        restore.collect()
    }

    /// Computes a term and at once adds `weight` times a subgradient.
    pub fn fused(&mut self, term: &Term, weight: &Ident, out: &mut TokenStream) -> Ident {
        let real = self.real;
        let value = match &*term.node {
            Node::Neg(a) => {
                let turned = self.bind(out, quote!(-#weight));
                let a = self.fused(a, &turned, out);
                quote!(-#a)
            }
            Node::Add(a, b) => {
                let (a, b) = (self.fused(a, weight, out), self.fused(b, weight, out));
                quote!(#a + #b)
            }
            Node::Sub(a, b) => {
                let (a, turned) = (self.fused(a, weight, out), self.bind(out, quote!(-#weight)));
                let b = self.fused(b, &turned, out);
                quote!(#a - #b)
            }
            Node::Mul(factor, other) | Node::Mul(other, factor) if factor.as_data().is_some() => {
                let scale = self.forward(factor, out).value;
                let scaled = self.bind(out, quote!(#weight * #scale));
                let value = self.fused(other, &scaled, out);
                product((factor, &scale), (other, &value))
            }
            Node::Div(a, b) => {
                let divisor = self.forward(b, out).value;
                let scaled = self.bind(out, quote!(#weight / #divisor));
                let a = self.fused(a, &scaled, out);
                quote!(#a / #divisor)
            }
            Node::Reduce { atom, stream, .. } if atom.is_linear() => {
                let (total, zero) = (self.fresh("total"), self.constant(-0.0));
                let code = self.pulls(stream, None, |this, term| {
                    let mut out = TokenStream::new();
                    let value = this.fused(term, weight, &mut out);
                    quote!(#out #total += #value;)
                });
                out.extend(quote!(let mut #total = #zero; #code));
                return total;
            }
            Node::Call(call) => {
                let (callee, (argument, backward)) =
                    (self.callee(call, out), self.vars(&call.argument, out));
                let value = self.bind(out, quote!(__rt::Objective::<#real>::pull(#callee, __context, #argument, #argument, #weight)));
                out.extend(backward);
                return value;
            }
            _ => {
                let computed = self.forward(term, out);
                out.extend(computed.pull(weight));
                return computed.value;
            }
        };
        self.bind(out, value)
    }

    /// Computes a term.
    pub fn forward(&mut self, term: &Term, out: &mut TokenStream) -> Computed {
        let (real, value, weight) = (self.real, self.fresh("value"), self.fresh("weight"));
        let (code, backward) = match &*term.node {
            Node::Data(expr) => (self.lifted(expr), quote!()),
            Node::Place { code, .. } => self.entry(code, &weight, out),
            Node::Local(name) => self.entry(name, &weight, out),
            Node::Neg(a) => {
                let a = self.forward(a, out);
                let value = &a.value;
                (quote!(-#value), a.pull(quote!(-#weight)))
            }
            Node::Add(left, right)
            | Node::Sub(left, right)
            | Node::Mul(left, right)
            | Node::Div(left, right) => {
                let (first, second) = (self.forward(left, out), self.forward(right, out));
                let (a, b) = (&first.value, &second.value);
                let times = |factor: &Term, value| {
                    if factor.as_data().is_some() {
                        quote!(#weight * #value)
                    } else {
                        quote!(__rt::chain(#weight, #value))
                    }
                };
                let (code, to_first, to_second) = match &*term.node {
                    Node::Add(..) => (quote!(#a + #b), quote!(#weight), quote!(#weight)),
                    Node::Sub(..) => (quote!(#a - #b), quote!(#weight), quote!(-#weight)),
                    Node::Div(..) => (quote!(#a / #b), quote!(#weight / #b), quote!()),
                    _ => (
                        product((left, a), (right, b)),
                        times(right, b),
                        times(left, a),
                    ),
                };
                (
                    code,
                    [first.pull(to_first), second.pull(to_second)]
                        .into_iter()
                        .collect(),
                )
            }
            Node::Apply {
                atom,
                arguments,
                parameter,
            } => {
                self.met_domain |= atom.domain != table::Domain::Whole;
                let parts: Vec<_> = arguments
                    .iter()
                    .map(|argument| self.forward(argument, out))
                    .collect();
                let (values, runtime) = (
                    parts.iter().map(|computed| &computed.value),
                    self.runtime(atom, parameter.as_ref(), false),
                );
                let (atom, values, weights) = (
                    self.bind(out, runtime),
                    quote!([#(#values),*]),
                    self.fresh("weights"),
                );
                let pulls = parts
                    .iter()
                    .enumerate()
                    .map(|(index, computed)| computed.pull(quote!(#weights[#index])));
                (
                    quote!(__context.apply(&#atom, #values)),
                    quote!(let #weights = __context.pull(&#atom, #values, #value, #weight); #(#pulls)*),
                )
            }
            Node::Reduce {
                atom,
                stream,
                parameter,
                ..
            } => {
                let (reduction, start) = (
                    self.fresh("reduction"),
                    self.runtime(atom, parameter.as_ref(), true),
                );
                out.extend(quote!(let #reduction = &mut #start;));
                let backward = match stream.is_list() {
                    true => self.reduce_list(atom, stream, (&reduction, &weight), out),
                    false => self.reduce_stream(atom, stream, (&reduction, &weight), out),
                };
                (quote!(__rt::Reduction::finish(#reduction)), backward)
            }
            Node::Kernel { atom, terms, data } => {
                let ((vars, backward), kernel) =
                    (self.vars(terms, out), format_ident!("{}", atom.runtime));
                let (code, pull) = match data {
                    None => {
                        let solved = self.bind(
                            out,
                            quote!(__rt::atoms::#kernel::new(&__context.pool, #vars.grid())),
                        );
                        (
                            quote!(#solved.value),
                            quote!(#solved.pull(#weight, #vars.adjoints);),
                        )
                    }
                    Some(matrix) if atom.form == table::Form::Quadratic => {
                        let matrix = self.bind(out, quote!(&(#matrix)));
                        (
                            quote!(__rt::atoms::#kernel::value(#matrix, #vars.values)),
                            quote!(__rt::atoms::#kernel::pull(#matrix, #vars.values, #weight, #vars.adjoints);),
                        )
                    }
                    Some(vector) => {
                        let grid = self.vector(vector, out);
                        (
                            quote!(#vars.apply::<__rt::atoms::#kernel>(#grid)),
                            quote!(#vars.pull_kernel::<__rt::atoms::#kernel>(#grid, #value, #weight);),
                        )
                    }
                };
                (code, quote!(#pull #backward))
            }
            Node::Call(call) => {
                let (callee, (argument, backward)) =
                    (self.callee(call, out), self.vars(&call.argument, out));
                let pull = quote!(__rt::Objective::<#real>::pull(#callee, __context, #argument, #argument, #weight););
                (
                    quote!(__rt::Objective::<#real>::value(#callee, __context, #argument, #argument)),
                    quote!(#pull #backward),
                )
            }
            Node::Pending(_) => (self.constant(0.0), quote!()),
            // The function itself does not compile with a vector where a number belongs.
            Node::Invalid
            | Node::Record { .. }
            | Node::Collect(_)
            | Node::Reshape { .. }
            | Node::Transpose(_) => (quote!(__rt::absent()), quote!()),
        };
        out.extend(quote!(let #value: __Number = #code;));
        Computed {
            value,
            weight,
            backward,
        }
    }

    fn entry(
        &mut self,
        code: impl ToTokens,
        weight: &Ident,
        out: &mut TokenStream,
    ) -> (TokenStream, TokenStream) {
        let entry = self.bind(out, code.into_token_stream());
        (quote!(#entry.value()), quote!(#entry.pull(#weight);))
    }
}

/// The product of two computed terms. A weight of zero silences a term that can overflow.
fn product((left, a): (&Term, &Ident), (right, b): (&Term, &Ident)) -> TokenStream {
    let is_weight = |term: &Term| {
        term.as_data()
            .is_some_and(|data| literal(data).is_none_or(|value| value == 0.0))
    };
    let can_overflow = |term: &Term| {
        !matches!(
            *term.node,
            Node::Place { .. } | Node::Kernel { .. } | Node::Data(_)
        )
    };
    match () {
        () if is_weight(left) && can_overflow(right) => quote!(__rt::scale(#a, #b)),
        () if is_weight(right) && can_overflow(left) => quote!(__rt::scale(#b, #a)),
        () => quote!(#a * #b),
    }
}
