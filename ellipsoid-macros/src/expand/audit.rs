//! Code that runs the function on probes, to check it against its data.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::parse_quote;
use syn::spanned::Spanned;

use super::array::is_computed;
use super::writer::{Traversal, Writer};
use crate::source::text;
use crate::table::{Atom, Form, Parameter};
use crate::tree::{Call, Let, Node, Rank, Statement, Stream, Term, literal};

/// Code that compiles only if `path` names the atom, and not a function of the user's.
pub fn confirm_atom(path: &syn::Path, atom: &Atom) -> TokenStream {
    let name = format_ident!("{}", atom.name);
    let arguments = atom
        .signature()
        .into_bytes()
        .into_iter()
        .map(|letter| match letter {
            b'v' => quote!([0.0_f64]),
            b'm' => quote!([[0.0_f64]]),
            b'k' => quote!(0),
            _ => quote!(0.0_f64),
        });
    quote!(let _: f64 = __rt::same_atom(__rt::functions::#name, #path)(#(#arguments),*);)
}

/// The path of an atom's row in generated code.
fn row(atom: &Atom) -> TokenStream {
    let row: Ident = format_ident!("{}", atom.row);
    quote!(&__rt::rules::#row)
}

/// The source of a term if it is data whose sign could be at fault.
fn weight_of(term: &Term) -> TokenStream {
    term.as_data()
        .filter(|data| literal(data).is_none())
        .map(|_| term.source.clone())
        .unwrap_or_default()
}

impl Writer<'_> {
    pub fn audit_body(&mut self, statements: &[Statement]) -> TokenStream {
        let code = self.block(statements, Traversal::default(), &mut |this, statement| {
            let mut out = TokenStream::new();
            match statement {
                Statement::Yield(term) => {
                    let probe = this.probe(term, term, &mut out);
                    out.extend(quote!(*__result = #probe;));
                }
                Statement::Require {
                    difference,
                    is_equality,
                } => {
                    let probe = match &*difference.node {
                        Node::Sub(low, high) if !is_equality => {
                            let [low, high] =
                                [low, high].map(|side| this.limit(side, difference, &mut out));
                            quote!(#low - #high)
                        }
                        _ => this
                            .probe(difference, difference, &mut out)
                            .into_token_stream(),
                    };
                    let demand = if *is_equality {
                        quote!(Affine)
                    } else {
                        quote!(Convex)
                    };
                    out.extend(quote!(__audit.require(#probe, __rt::Curvature::#demand);));
                }
                Statement::Include(call, source) => _ = this.audit_call(call, source, &mut out),
                _ => {}
            }
            out
        });
        quote!(let __result = &mut { __rt::Probe::ZERO }; #code *__result)
    }

    pub fn audit_binding(
        &mut self,
        Let {
            name,
            term,
            is_array,
            ..
        }: &Let,
        out: &mut TokenStream,
    ) {
        let value = if *is_array {
            self.probes(term, term, out)
        } else {
            self.probe(term, term, out)
        };
        out.extend(quote!(let #name = #value;));
    }

    fn audit_stream(
        &mut self,
        stream: &Stream,
        out: &mut TokenStream,
        mut take: impl FnMut(&mut Self, &Term, &mut TokenStream) -> TokenStream,
    ) {
        out.extend(
            self.stream(stream, Traversal::default(), &mut |this, term| {
                let mut out = TokenStream::new();
                let last = take(this, term, &mut out);
                quote!(#out #last;)
            }),
        );
    }

    /// As [`Self::probe`], where data may be infinite.
    fn limit(&mut self, term: &Term, parent: &Term, out: &mut TokenStream) -> Ident {
        let Some(data) = term.as_data() else {
            return self.probe(term, parent, out);
        };
        let (value, site) = (self.number(data), self.site(&parent.source, &term.source));
        self.bind(out, quote!(__audit.limit(#value, #site)))
    }

    /// The probe of a number. Errors in data are placed in the `parent` term.
    fn probe(&mut self, term: &Term, parent: &Term, out: &mut TokenStream) -> Ident {
        let real = self.real;
        let code = match &*term.node {
            Node::Data(data) => {
                let (value, site) = (self.number(data), self.site(&parent.source, &term.source));
                quote!(__audit.constant(#value, #site))
            }
            Node::Place { code, .. } => {
                let code = self.data(code);
                quote!(#code.probe())
            }
            Node::Local(name) => quote!(#name),
            Node::Neg(a) => {
                let a = self.probe(a, parent, out);
                quote!(-#a)
            }
            Node::Add(left, right)
            | Node::Sub(left, right)
            | Node::Mul(left, right)
            | Node::Div(left, right) => {
                let (a, b) = (self.probe(left, term, out), self.probe(right, term, out));
                let site = |this: &Self| {
                    this.site(
                        &term.source,
                        TokenStream::from_iter([left, right].map(weight_of)),
                    )
                };
                match (&*term.node, site(self)) {
                    (Node::Add(..), _) => quote!(#a + #b),
                    (Node::Sub(..), _) => quote!(#a - #b),
                    (Node::Mul(..), site) => quote!(__audit.product(#a, #b, #site)),
                    (_, site) => quote!(__audit.quotient(#a, #b, #site)),
                }
            }
            Node::Apply {
                atom,
                arguments,
                parameter: Some(exponent),
            } if atom.is_power => {
                let base = self.probe(&arguments[0], term, out);
                let site = self.site(&term.source, weight_of(&Term::data(exponent.clone())));
                let (integer, number) = (self.data(exponent), self.number(exponent));
                let exponent = if atom.parameter == Some(Parameter::Integer) {
                    quote!(<f64 as ::core::convert::From<i32>>::from(#integer))
                } else {
                    number
                };
                quote!(__audit.power(#base, #exponent, #site))
            }
            Node::Apply {
                atom,
                arguments,
                parameter,
            } => {
                let inputs = self.bind(out, quote!(&mut { __rt::ProbeArguments::EMPTY }));
                for (index, argument) in arguments.iter().enumerate() {
                    let (row, probe) = (row(atom), self.probe(argument, term, out));
                    out.extend(quote!(#inputs.push((#row).monotonicity_in(#index), #probe);));
                }
                if parameter.is_some() {
                    let (runtime, count, site) = (
                        self.runtime(atom, parameter.as_ref(), false),
                        arguments.len(),
                        self.site(&term.source, quote!()),
                    );
                    out.extend(quote!(__audit.check(__rt::Atom::<#real, #count>::check(&#runtime), #site);));
                }
                self.apply(atom, false, &inputs, term)
            }
            Node::Reduce {
                atom,
                stream,
                parameter,
                drops_nan,
            } => {
                let (inputs, row) = (
                    self.bind(out, quote!(&mut { __rt::ProbeArguments::EMPTY })),
                    row(atom),
                );
                self.audit_stream(stream, out, |this, piece, out| {
                    let probe = if atom.picks_one() {
                        this.limit(piece, term, out)
                    } else {
                        this.probe(piece, term, out)
                    };
                    quote!(#inputs.push((#row).monotonicity_in(0), #probe))
                });
                if !atom.is_linear() {
                    let (runtime, site) = (
                        self.runtime(atom, parameter.as_ref(), true),
                        self.site(&term.source, quote!()),
                    );
                    out.extend(quote!(__audit.check(__rt::Reduction::check(&#runtime, #inputs.count), #site);));
                }
                self.apply(atom, *drops_nan, &inputs, term)
            }
            Node::Kernel { atom, terms, data } => {
                let (terms, site) = (self.probes(terms, term, out), self.site(&term.source, data));
                let (row, runtime): (TokenStream, Ident) =
                    (row(atom), format_ident!("{}", atom.runtime));
                match data {
                    None => {
                        quote!(#terms.of_matrix(#row, __rt::atoms::#runtime::<#real>::check, #site))
                    }
                    Some(matrix) if atom.form == Form::Quadratic => {
                        let matrix: TokenStream = self.data(matrix);
                        quote!(#terms.quadratic::<#real>(#row, &(#matrix), #site))
                    }
                    Some(vector) => {
                        let grid: Ident = self.vector(vector, out);
                        quote!(#terms.pairwise(#row, #grid, #site))
                    }
                }
            }
            Node::Call(call) => return self.audit_call(call, &term.source, out),
            Node::Invalid
            | Node::Pending(_)
            | Node::Record { .. }
            | Node::Collect(_)
            | Node::Reshape { .. }
            | Node::Transpose(_) => {
                quote!(__rt::Probe::ZERO)
            }
        };
        self.bind(out, code)
    }

    fn apply(&self, atom: &Atom, drops_nan: bool, inputs: &Ident, term: &Term) -> TokenStream {
        let (row, site): (TokenStream, TokenStream) =
            (row(atom), self.site(&term.source, quote!()));
        quote!(__audit.apply(#row, #drops_nan, *#inputs, #site))
    }

    fn audit_call(&mut self, call: &Call, source: &TokenStream, out: &mut TokenStream) -> Ident {
        let (real, callee) = (self.real, self.callee(call, out));
        for (_, need) in self.proof.needs.iter().filter(|(id, _)| *id == call.id) {
            let need = format_ident!("{need}");
            let proved = Ident::new(
                "__proved",
                proc_macro2::Span::call_site().located_at(call.path.span()),
            );
            out.extend(quote!(let #proved = __rt::Function::<#real>::proved(#callee);));
            out.extend(quote_spanned!(proved.span()=> __rt::#need(#proved);));
        }
        let (argument, site) = (
            self.probes(&call.argument, &call.argument, out),
            self.site(source, quote!()),
        );
        let had_failed = self.bind(out, quote!(__audit.has_failed()));
        let probe = self.bind(out, quote!(__rt::Generated::<#real>::audit(#callee, __context, __audit, #argument, #argument)));
        out.extend(quote!(__audit.called(#had_failed, #site);));
        probe
    }

    /// An operand of nalgebra's operators.
    fn cells(&mut self, term: &Term, parent: &Term, out: &mut TokenStream) -> Ident {
        match term.as_data() {
            Some(data) => self.operand(data, out),
            None => self.probes(term, parent, out),
        }
    }

    /// The probes of a vector or matrix.
    fn probes(&mut self, term: &Term, parent: &Term, out: &mut TokenStream) -> Ident {
        let value = match &*term.node {
            Node::Place { code, .. } => {
                let code = self.data(code);
                self.bind(out, code)
            }
            Node::Reshape { of, rows, columns } => {
                let (of, quoted) = (self.probes(of, term, out), text(&term.source));
                self.bind(out, quote!(#of.reshaped(#rows, #columns, #quoted)))
            }
            _ if is_computed(term) => {
                let array = self.bind(out, quote!(&mut __rt::ProbeArray::new(__audit)));
                self.fill_probes(term, &array, out);
                return self.bind(out, quote!(#array.probes()));
            }
            _ => self.probe(term, parent, out),
        };
        self.bind(out, quote!(#value.probes(__audit)))
    }

    fn fill_probes(&mut self, term: &Term, array: &Ident, out: &mut TokenStream) {
        let add = |this: &mut Self, subtracts: bool, part: &Term, out: &mut TokenStream| {
            let (cells, site) = (
                this.cells(part, term, out),
                this.site(&term.source, &part.source),
            );
            out.extend(quote!(#array.add(#subtracts, #cells, #site);));
            TokenStream::new()
        };
        match &*term.node {
            Node::Data(_) => _ = add(self, false, term, out),
            Node::Neg(a) => _ = add(self, true, a, out),
            Node::Add(a, b) | Node::Sub(a, b) => {
                add(self, false, a, out);
                add(self, matches!(*term.node, Node::Sub(..)), b, out);
            }
            Node::Mul(a, b) | Node::Div(a, b) => {
                let (real, mut b) = (self.real, b.clone());
                if let (Node::Div(..), Node::Data(divisor)) = (&*term.node, &mut *b.node) {
                    *divisor = parse_quote!(<#real>::recip(__rt::number(#divisor)));
                }
                let site = self.site(&term.source, TokenStream::from_iter([a, &b].map(weight_of)));
                let (a, b) = (self.cells(a, term, out), self.cells(&b, term, out));
                out.extend(quote!(#array.multiply(#a, #b, #site);));
            }
            Node::Transpose(a) => {
                let a = self.probes(a, term, out);
                out.extend(quote!(#array.transpose(#a);));
            }
            Node::Record { start, stream } => {
                start
                    .iter()
                    .for_each(|start| _ = add(self, false, start, out));
                let method = if start.is_some() {
                    quote!(write)
                } else {
                    quote!(advance)
                };
                self.audit_stream(stream, out, |this, step, out| {
                    let tag = this.bind(out, quote!(__tag));
                    let (probe, site) = (
                        this.probe(step, term, out),
                        this.site(&term.source, quote!(factor)),
                    );
                    quote!(#array.#method(#tag, #probe, #site))
                });
            }
            Node::Collect(stream) => self.audit_stream(stream, out, |this, entry, out| {
                if stream.rank() == Rank::Number {
                    let probe = this.probe(entry, term, out);
                    return quote!(#array.push(#probe));
                }
                let (cells, site) = (
                    this.cells(entry, term, out),
                    this.site(&term.source, &entry.source),
                );
                quote!(#array.push_column(#cells, #site))
            }),
            Node::Reduce { stream, .. } => {
                self.audit_stream(stream, out, |this, part, out| add(this, false, part, out))
            }
            _ => {}
        }
    }
}
