//! Code for reductions: a pass for the value, and one for the slopes.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::writer::Writer;
use crate::table::Atom;
use crate::tree::{Node, Statement, Stream, Term};

impl Writer<'_> {
    /// A reduction of a few terms, whose values stay in local variables.
    pub fn reduce_list(
        &mut self,
        atom: &Atom,
        stream: &Stream,
        (reduction, weight): (&Ident, &Ident),
        out: &mut TokenStream,
    ) -> TokenStream {
        let (mut backward, mut index) = (TokenStream::new(), 0_usize);
        for statement in &stream.statements {
            match statement {
                Statement::Yield(term) => {
                    let computed = self.forward(term, out);
                    let (value, whole) = (&computed.value, computed.pull(weight));
                    out.extend(quote!(__rt::Reduction::push(#reduction, #value);));
                    let slope = self.fresh("slope");
                    let part = computed.pull(quote!(__rt::chain(#weight, #slope)));
                    backward.extend(match atom.picks_one() {
                        true => quote!(if #reduction.winner() == #index { #whole }),
                        false => {
                            quote!(let #slope = __rt::Reduction::slope(#reduction, #value); #part)
                        }
                    });
                    index += 1;
                }
                Statement::Code(code) => code.to_tokens(out),
                _ => {}
            }
        }
        backward
    }

    pub fn reduce_stream(
        &mut self,
        atom: &Atom,
        stream: &Stream,
        (reduction, weight): (&Ident, &Ident),
        out: &mut TokenStream,
    ) -> TokenStream {
        let restore = self.snapshot(stream, out);
        out.extend(self.values(stream, |this, term| {
            let mut out = TokenStream::new();
            let (value, is_squared) = this.value_or_square(term, &mut out);
            let push = if is_squared {
                quote!(push_root)
            } else {
                quote!(push)
            };
            quote!(#out __rt::Reduction::#push(#reduction, #value);)
        }));
        let fused = |this: &mut Self, term: &Term| {
            let mut out = TokenStream::new();
            this.fused(term, weight, &mut out);
            out
        };
        let again = if atom.is_linear() {
            self.pulls(stream, None, fused)
        } else if atom.picks_one() {
            let (winner, selection) = (
                self.fresh("winner"),
                self.fresh("selection").into_token_stream(),
            );
            let code = self.pulls(stream, Some(&selection), |this, term| {
                let code = fused(this, term);
                quote!(if __rt::Selection::wants(#selection) { #code })
            });
            quote!(let #winner = [#reduction.winner()]; let #selection = &mut __rt::Picked::new(&#winner); #code)
        } else {
            self.pulls(stream, None, |this, term| {
                let mut out = TokenStream::new();
                let computed = this.forward(term, &mut out);
                let (value, pull) = (
                    &computed.value,
                    computed.pull(quote!(__rt::chain(#weight, __slope))),
                );
                quote!(#out let __slope = __rt::Reduction::slope(#reduction, #value); #pull)
            })
        };
        quote!({ #restore #again })
    }

    /// The value of a term, or its square if that is a kernel too: most roots in a max can be skipped.
    pub fn value_or_square(&mut self, term: &Term, out: &mut TokenStream) -> (Ident, bool) {
        let mut term = term.clone();
        let is_distance: bool = match &mut *term.node {
            Node::Kernel { atom, .. } => atom
                .squared
                .inspect(|squared: &&Atom| *atom = **squared)
                .is_some(),
            _ => false,
        };
        (self.forward(&term, out).value, is_distance)
    }
}
