//! Code for terms that are used as vectors and matrices.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::writer::Writer;
use crate::source::text;
use crate::tree::{Node, Rank, Statement, Stream, Term};

/// An operand of nalgebra's operators, once computed.
struct Operand {
    grid: TokenStream,
    /// Nothing for data.
    vars: Option<Ident>,
    backward: TokenStream,
}

impl Operand {
    /// Calls `method` to hand slopes to the operand, and hands them on from there.
    fn pull(&self, method: TokenStream) -> TokenStream {
        let backward = &self.backward;
        self.vars
            .iter()
            .map(|vars| quote!(#vars.#method; #backward))
            .collect()
    }
}

impl Writer<'_> {
    fn array_operand(&mut self, term: &Term, out: &mut TokenStream) -> Operand {
        if let Some(data) = term.as_data() {
            let grid = self.operand(data, out);
            return Operand {
                grid: quote!(#grid),
                vars: None,
                backward: quote!(),
            };
        }
        let (vars, backward) = self.vars(term, out);
        Operand {
            grid: quote!(#vars),
            vars: Some(vars),
            backward,
        }
    }

    /// Computes an array. Returns its name, and the code that hands its slopes on to its inputs.
    pub fn vars(&mut self, term: &Term, out: &mut TokenStream) -> (Ident, TokenStream) {
        match &*term.node {
            Node::Place { code, .. } => (self.bind(out, quote!(#code.vars())), quote!()),
            Node::Local(name) => (self.bind(out, quote!(#name.vars())), quote!()),
            Node::Reshape { of, rows, columns } => {
                let ((vars, backward), quoted) = (self.vars(of, out), text(&term.source));
                (
                    self.bind(out, quote!(#vars.reshaped(#rows, #columns, #quoted))),
                    backward,
                )
            }
            Node::Collect(stream) if stream.is_list() && stream.rank() == Rank::Number => {
                self.list(stream, out)
            }
            _ if is_computed(term) => {
                let (array, result) = (self.fresh("array"), self.fresh("result"));
                out.extend(quote!(let mut #array = __rt::Array::new(__context.terms());));
                let backward = self.fill(term, (&array, &result), out);
                out.extend(quote!(let #result = #array.vars();));
                (result, backward)
            }
            _ => self.boxed(term, out),
        }
    }

    /// A few terms, on the stack.
    fn list(&mut self, stream: &Stream, out: &mut TokenStream) -> (Ident, TokenStream) {
        let mut parts = Vec::new();
        for statement in &stream.statements {
            match statement {
                Statement::Yield(term) => parts.push(self.forward(term, out)),
                Statement::Code(code) => out.extend(quote!(#code)),
                _ => {}
            }
        }
        let (values, zero) = (
            parts.iter().map(|computed| &computed.value),
            self.constant(0.0),
        );
        let zeros = parts.iter().map(|_| quote!(::core::cell::Cell::new(#zero)));
        let (values, cells) = (
            self.bind(out, quote!([#(#values),*])),
            self.bind(out, quote!([#(#zeros),*])),
        );
        let backward = parts
            .iter()
            .enumerate()
            .map(|(index, computed)| computed.pull(quote!(#cells[#index].get())))
            .collect();
        (
            self.bind(out, quote!(__rt::Vars::new(&#values, &#cells))),
            backward,
        )
    }

    fn fill(
        &mut self,
        term: &Term,
        (array, result): (&Ident, &Ident),
        out: &mut TokenStream,
    ) -> TokenStream {
        let (plus, minus) = (self.constant(1.0), self.constant(-1.0));
        let add = |this: &mut Self, weight: &TokenStream, term: &Term, out: &mut TokenStream| {
            let operand = this.array_operand(term, out);
            let grid = &operand.grid;
            out.extend(quote!(#array.add(#weight, #grid);));
            operand.pull(quote!(pull_added(#weight, #result)))
        };
        match &*term.node {
            Node::Data(_) => add(self, &plus, term, out),
            Node::Neg(a) => add(self, &minus, a, out),
            Node::Add(a, b) => [add(self, &plus, a, out), add(self, &plus, b, out)]
                .into_iter()
                .collect(),
            Node::Sub(a, b) => [add(self, &plus, a, out), add(self, &minus, b, out)]
                .into_iter()
                .collect(),
            Node::Div(a, b) => {
                let divisor = self.forward(b, out).value;
                add(self, &quote!(#plus / #divisor), a, out)
            }
            Node::Mul(a, b) => {
                let (a, b) = (self.array_operand(a, out), self.array_operand(b, out));
                let (left, right) = (&a.grid, &b.grid);
                out.extend(quote!(#array.multiply(#left, #right);));
                let pulls = [
                    a.pull(quote!(pull_left(__context.terms(), #right, #result))),
                    b.pull(quote!(pull_right(__context.terms(), #left, #result))),
                ];
                pulls.into_iter().collect()
            }
            Node::Transpose(a) => {
                let a = self.array_operand(a, out);
                let grid = &a.grid;
                out.extend(quote!(#array.transpose(#grid);));
                a.pull(quote!(pull_transposed(#result)))
            }
            Node::Record { start, stream } => {
                let to_start = start.as_ref().map(|start| add(self, &plus, start, out));
                self.fill_steps(stream, to_start, (array, result), out)
            }
            Node::Collect(stream) if stream.rank() == Rank::Number => {
                self.fill_entries(stream, (array, result), out)
            }
            Node::Collect(stream) => self.fill_operands(
                stream,
                quote!(#array.push_column),
                quote!(),
                quote!(#result.column(__next, "")),
                out,
            ),
            Node::Reduce { stream, .. } => self.fill_operands(
                stream,
                quote!(#array.add),
                quote!(#plus,),
                quote!(#result),
                out,
            ),
            _ => quote!(),
        }
    }

    fn fill_entries(
        &mut self,
        stream: &Stream,
        (array, result): (&Ident, &Ident),
        out: &mut TokenStream,
    ) -> TokenStream {
        let restore = self.snapshot(stream, out);
        out.extend(self.values(stream, |this, term| {
            let mut out = TokenStream::new();
            let value = this.forward(term, &mut out).value;
            quote!(#out #array.push(#value);)
        }));
        let count = self.fresh("count");
        let again = self.pulls(stream, None, |this, term| {
            let mut out = TokenStream::new();
            let weight = this.bind(&mut out, quote!(#result.adjoints[#count].get()));
            this.fused(term, &weight, &mut out);
            quote!(#out #count += 1;)
        });
        quote!({ #restore let mut #count = 0; #again })
    }

    /// Writes a history, or with `to_start`, which differentiates the first contents, single entries.
    fn fill_steps(
        &mut self,
        stream: &Stream,
        to_start: Option<TokenStream>,
        (array, result): (&Ident, &Ident),
        out: &mut TokenStream,
    ) -> TokenStream {
        let (restore, step) = (self.snapshot(stream, out), self.fresh("step"));
        let log = self.bind(out, quote!(&mut __rt::StepLog::new(&__context.pool)));
        let (write, weight, before, after) = match to_start {
            Some(to_start) => (
                quote!(write(&mut #array, #step, __tag, __term)),
                quote!(#log.weight(#result, #step, __tag)),
                quote!(),
                quote!(#log.forget_overwritten(#result); #to_start),
            ),
            None => (
                quote!(advance(&mut #array, __tag, __term)),
                quote!(#result.adjoints[#step - 1].get()),
                quote!(#log.unwind(#result);),
                quote!(),
            ),
        };
        let forward = self.values(stream, |this, term| {
            let mut out = TokenStream::new();
            let value = this.forward(term, &mut out).value;
            quote!(#step += 1; let __term = { #out #value }; #log.#write;)
        });
        out.extend(quote!(let mut #step = 0_usize; #forward));
        let again = self.pulls(stream, None, |this, term| {
            let mut out = quote!(#step += 1;);
            let weight = this.bind(&mut out, weight.clone());
            this.fused(term, &weight, &mut out);
            out
        });
        quote!({ #restore #before let mut #step = 0_usize; #again } #after)
    }

    /// Passes each yielded array to `method`. `slopes` is where its slopes are found afterward.
    fn fill_operands(
        &mut self,
        stream: &Stream,
        method: TokenStream,
        weight: TokenStream,
        slopes: TokenStream,
        out: &mut TokenStream,
    ) -> TokenStream {
        let restore = self.snapshot(stream, out);
        out.extend(self.values(stream, |this, term| {
            let mut out = TokenStream::new();
            let grid = this.array_operand(term, &mut out).grid;
            quote!(#out #method(#weight #grid);)
        }));
        let (count, one) = (self.fresh("count"), self.constant(1.0));
        let again = self.pulls(stream, None, |this, term| {
            let mut out = TokenStream::new();
            let pull = this
                .array_operand(term, &mut out)
                .pull(quote!(pull_added(#one, { let __next = #count; #slopes })));
            quote!(#out #pull #count += 1;)
        });
        quote!({ #restore let mut #count = 0_usize; #again })
    }
}

/// Whether a term that is used as an array is built by linear operations on arrays.
pub fn is_computed(term: &Term) -> bool {
    match &*term.node {
        Node::Neg(a) | Node::Div(a, _) => !is_number(a),
        Node::Add(a, b) | Node::Sub(a, b) => !is_number(a) && !is_number(b),
        Node::Mul(a, b) => !is_number(a) || !is_number(b),
        Node::Data(_) | Node::Transpose(_) | Node::Collect(_) | Node::Record { .. } => true,
        Node::Reduce { atom, .. } => atom.is_linear(),
        _ => false,
    }
}

/// Whether a term is a number whatever the types of the data.
fn is_number(term: &Term) -> bool {
    match &*term.node {
        Node::Data(data) => crate::tree::literal(data).is_some(),
        Node::Place { .. } | Node::Reshape { .. } => false,
        _ => !is_computed(term),
    }
}
