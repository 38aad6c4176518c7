//! From the expression tree to Rust: the struct, and its implementations of the library's traits.

mod array;
mod audit;
mod data_struct;
mod family;
mod guards;
mod oracle;
mod plain;
mod reduction;
mod writer;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use self::data_struct::DataStruct;
use self::family::{Combination, Family};
use self::writer::{Pass, Writer};
use crate::check::Proof;
use crate::tree::{Function, Kind, Statement};

pub fn function(function: &Function, proof: &Proof) -> TokenStream {
    let data_struct = DataStruct::new(function);
    let expansion = Expansion {
        function,
        proof,
        data_struct: &data_struct,
    };
    let family = function
        .body
        .as_ref()
        .and_then(|body| Family::of(function.kind, &body.statements));
    let (definition, inherent, generated) = (
        data_struct.definition(),
        data_struct.inherent(),
        expansion.generated(family.as_ref()),
    );
    let interface = match function.kind {
        Kind::Convex | Kind::Concave => expansion.objective(family.as_ref()),
        Kind::Constraints => expansion.constraints(family.as_ref()),
        Kind::Saddle => expansion.saddle(),
    };
    let plain: TokenStream = plain::implement(function, &data_struct);
    let library = &function.library;
    let lints = function
        .item
        .attrs
        .iter()
        .filter(|attribute| attribute.path().is_ident("allow"));
    quote! {
        #definition
        #(#lints)*
        const _: () = {
            use #library::__private::{self as __rt, Entries as _};
            #inherent
            #plain
            #generated
            #interface
        };
    }
}

struct Expansion<'a> {
    function: &'a Function,
    proof: &'a Proof,
    data_struct: &'a DataStruct<'a>,
}

impl Expansion<'_> {
    /// The body of a method: the parameters under the names that the tree uses, then `write`.
    fn method(
        &self,
        pass: Pass,
        write: impl FnOnce(&mut Writer, &[Statement]) -> TokenStream,
    ) -> TokenStream {
        let Some(body) = &self.function.body else {
            return quote!(__rt::absent());
        };
        let real = &self.function.real;
        let variables = self.function.variables.iter().zip([quote!(__x), quote!(__y)]).enumerate().map(|(index, (variable, given))| {
            let (name, ty) = (&variable.name, &variable.ty);
            let quoted = (pass == Pass::Audit).then(|| self.function.variable_name(index)).into_iter();
            match variable.is_number {
                true => quote!(let #name = #given.fixed(::core::option::Option::Some(1) #(, #quoted)*).item(0, "");),
                false => quote!(let #name = #given.fixed(<#ty as __rt::Variable<#real>>::fixed_len() #(, #quoted)*);),
            }
        });
        // With a start of the wrong length, later errors would only mislead.
        let stop = (pass == Pass::Audit).then(|| {
            quote!(if __audit.has_failed() {
                return __rt::Probe::ZERO;
            })
        });
        let (items, data) = (&body.items, self.data_struct.unpack());
        let code = write(
            &mut Writer::new(real, body, self.proof, pass),
            &body.statements,
        );
        quote!(#(#items)* #(#variables)* #stop #data #code)
    }

    /// Whether the function calls another, or has an atom with a domain.
    fn may_have_domain(&self) -> bool {
        let mut found: bool = false;
        self.method(Pass::Value, |writer, statements| {
            let code: TokenStream = writer.total(statements);
            found = writer.met_domain;
            code
        });
        found
    }

    fn generated(&self, family: Option<&Family>) -> TokenStream {
        let real = &self.function.real;
        let confirmations = self
            .function
            .body
            .iter()
            .flat_map(|body| &body.atoms)
            .map(|(path, atom)| audit::confirm_atom(path, atom));
        let audit = self.method(Pass::Audit, |writer, statements| {
            let code = writer.audit_body(statements);
            let notes = self
                .function
                .body
                .iter()
                .flat_map(|body| [body.has_unknown_calls, body.plain_can_overflow]);
            quote!(if false { #(#confirmations)* } __audit.note_source(#(#notes),*); #code)
        });
        let runner = family.filter(|family| family.is_divisible).map(|_| {
            quote! {
                __rt::with_threads! {
                    #[inline(always)]
                    fn runner(&self) -> ::core::option::Option<__rt::Runner<Self>> {
                        use __rt::{Alone as _, Shared as _};
                        (&__rt::Threads(self)).threads()
                    }
                }
            }
        });
        self.data_struct.implement(
            quote!(__rt::Generated<#real>),
            quote! {
                #[inline(always)]
                fn scratch(&mut self) -> &mut __rt::Scratch<#real> {
                    &mut self.scratch
                }

                #[inline]
                fn audit<'__audit>(
                    &self,
                    __context: &__rt::Context<#real>,
                    __audit: &'__audit __rt::Audit,
                    __x: __rt::Probes<'__audit>,
                    __y: __rt::Probes<'__audit>,
                ) -> __rt::Probe {
                    #audit
                }

                #runner
            },
        )
    }

    fn pull(&self) -> TokenStream {
        let real = &self.function.real;
        let [value, body] = [Pass::Value, Pass::Derivative]
            .map(|pass: Pass| self.method(pass, |writer, statements| writer.total(statements)));
        self.data_struct.implement(
            quote!(__rt::Objective<#real>),
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, inline)]
                fn value<__Number: __rt::Number<Real = #real>>(
                    &self,
                    __context: &__rt::Context<__Number>,
                    __x: __rt::Vars<'_, __Number>,
                    __y: __rt::Vars<'_, __Number>,
                ) -> __Number {
                    #value
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                #[cfg_attr(debug_assertions, inline)]
                fn pull<__Number: __rt::Number<Real = #real>>(
                    &self,
                    __context: &__rt::Context<__Number>,
                    __x: __rt::Vars<'_, __Number>,
                    __y: __rt::Vars<'_, __Number>,
                    __weight: __Number,
                ) -> __Number {
                    #body
                }
            },
        )
    }

    fn walk(&self, statements: &[Statement], is_equality: bool) -> TokenStream {
        let real = &self.function.real;
        let body = self.method(Pass::Derivative, |writer, _| {
            writer.walk(statements, is_equality)
        });
        self.data_struct.implement(
            quote!(__rt::Family<#real, #is_equality>),
            quote! {
                #[cfg_attr(not(debug_assertions), inline(always))]
                fn walk<__Number: __rt::Number<Real = #real>, __Sink: __rt::Sink<__Number>>(
                    &self,
                    __context: &__rt::Context<__Number>,
                    __x: __rt::Vars<'_, __Number>,
                    __selection: &mut impl __rt::Selection,
                    __sink: &mut __Sink,
                ) {
                    #body
                }
            },
        )
    }

    fn pieces(&self) -> TokenStream {
        let real = &self.function.real;
        self.data_struct.implement(quote!(__rt::Pieces<#real>), quote! {
            #[inline]
            fn count(&mut self, __x: &[#real]) -> usize {
                __rt::piece_count(self, __x)
            }

            #[inline]
            fn scan(&mut self, __x: &[#real], __block: usize, __leaders: &mut [__rt::Leader<#real>]) {
                __rt::scan(self, __x, __block, __leaders)
            }

            #[inline]
            fn evaluate_among(&mut self, __x: &[#real], __subset: &[usize], __slopes: &mut [#real]) -> __rt::Leader<#real> {
                __rt::evaluate_among(self, __x, __subset, __slopes)
            }

            #[inline]
            fn rounding(&mut self, __x: &[#real], __index: usize, __errors: &mut [f64]) -> ::core::option::Option<f64> {
                __rt::piece_rounding(self, __x, __index, __errors)
            }
        })
    }

    fn objective(&self, family: Option<&Family>) -> TokenStream {
        let (real, library) = (&self.function.real, &self.function.library);
        let (interface, curvature, pieces) = match self.function.kind {
            Kind::Concave => (
                quote!(Supergradient),
                quote!(__rt::Curvature::Concave),
                quote!(negated_pieces),
            ),
            _ => (
                quote!(Subgradient),
                quote!(__rt::Curvature::Convex),
                quote!(pieces),
            ),
        };
        let threaded = family.filter(|family| family.is_divisible).map(|family| {
            let evaluate = format_ident!(
                "evaluate_{}",
                if family.combination == Combination::Sum {
                    "sum"
                } else {
                    "max"
                }
            );
            quote!(__rt::with_threads! { let __evaluate = __rt::#evaluate::<#real, Self>; })
        });
        let (mut walk, mut offer) = (TokenStream::new(), TokenStream::new());
        if let Some(family) = family {
            walk = self.walk(&family.statements, false);
            if family.combination == Combination::Sum {
                walk = quote!(__rt::with_threads! { #walk });
            } else {
                walk.extend(self.pieces());
                offer = quote! {
                    #[inline]
                    fn #pieces(&mut self) -> ::core::option::Option<&mut dyn __rt::Pieces<#real>> {
                        if self.scratch.is_unordered { ::core::option::Option::None } else { ::core::option::Option::Some(self) }
                    }
                };
            }
        }
        let edges = self.may_have_domain().then(|| quote! {
            #[inline]
            fn linear_rows(&mut self, __x: &[#real], __capacity: usize) -> ::std::vec::Vec<__rt::LinearRow> {
                __rt::domain_edges::<#real>(self, (__x.len(), 0), __capacity)
            }
        });
        let proved = self.proof.proved;
        let callable = self.data_struct.implement(
            quote!(__rt::Function<#real>),
            quote!(type Proved = __rt::Proved<#(#proved),*>;),
        );
        let interface = self.data_struct.implement(quote!(#library::#interface<#real>), quote! {
            #[inline]
            fn evaluate(&mut self, __x: &[#real], __slopes: &mut [#real]) -> #real {
                let __evaluate = __rt::evaluate::<#real, Self>;
                #threaded
                __evaluate(self, #curvature, __x, __slopes)
            }

            #[inline]
            fn validate(&mut self, __x: &[#real]) -> __rt::Checked {
                __rt::validate::<#real>(self, __x, &[])
            }

            #[inline]
            fn rounding(&mut self, __x: &[#real], __errors: &mut [f64]) -> ::core::option::Option<f64> {
                __rt::rounding(self, <Self as #library::#interface<#real>>::evaluate, __x, __errors)
            }

            #[inline]
            fn range(&mut self, __x: &[#real], __radii: &[f64]) -> ::core::option::Option<(f64, f64)> {
                __rt::range(self, __x, __radii)
            }

            #edges
            #offer
        });
        let pull = self.pull();
        quote!(#pull #callable #walk #interface)
    }

    fn constraints(&self, family: Option<&Family>) -> TokenStream {
        let (real, library) = (&self.function.real, &self.function.library);
        let statements = family.map_or(&[][..], |family| &family.statements);
        let (inequalities, equalities, pieces) = (
            self.walk(statements, false),
            self.walk(statements, true),
            self.pieces(),
        );
        let interface = self.data_struct.implement(quote!(#library::Constraints<#real>), quote! {
            #[inline]
            fn inequalities(&mut self) -> &mut dyn __rt::Pieces<#real> {
                self
            }

            #[inline]
            fn equalities(&mut self, __x: &[#real], __visit: &mut dyn ::core::ops::FnMut(#real, &[#real])) {
                __rt::equalities(self, __x, __visit)
            }

            #[inline]
            fn label(&mut self, __x: &[#real], __row: __rt::Row) -> ::std::string::String {
                __rt::label(self, __x, __row)
            }

            #[inline]
            fn linear_rows(&mut self, __x: &[#real], __capacity: usize) -> ::std::vec::Vec<__rt::LinearRow> {
                __rt::linear_rows::<#real>(self, __x.len(), __capacity)
            }

            #[inline]
            fn validate(&mut self, __x: &[#real]) -> __rt::Checked {
                __rt::validate::<#real>(self, __x, &[])
            }
        });
        quote!(#inequalities #equalities #pieces #interface)
    }

    fn saddle(&self) -> TokenStream {
        let (real, library, pull) = (&self.function.real, &self.function.library, self.pull());
        let edges = self.may_have_domain().then(|| quote! {
            #[inline]
            fn linear_rows(&mut self, __x: &[#real], __y: &[#real], __capacity: usize) -> ::std::vec::Vec<__rt::LinearRow> {
                __rt::domain_edges::<#real>(self, (__x.len(), __y.len()), __capacity)
            }
        });
        let interface = self.data_struct.implement(quote!(#library::Saddle<#real>), quote! {
            #[inline]
            fn evaluate(&mut self, __x: &[#real], __y: &[#real], __in_x: &mut [#real], __in_y: &mut [#real]) -> #real {
                __rt::evaluate_saddle(self, (__x, __in_x), (__y, __in_y))
            }

            #[inline]
            fn rounding(&mut self, __x: &[#real], __y: &[#real], __errors: &mut [f64]) -> ::core::option::Option<f64> {
                __rt::saddle_rounding(self, __x, __y, __errors)
            }

            #edges

            #[inline]
            fn validate(&mut self, __x: &[#real], __y: &[#real]) -> __rt::Checked {
                __rt::validate::<#real>(self, __x, __y)
            }
        });
        quote!(#pull #interface)
    }
}
