//! The struct that holds a function's data.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    GenericArgument, GenericParam, Generics, Ident, Lifetime, PathArguments, Type, parse_quote,
};

use crate::source::struct_name;
use crate::tree::{Function, Kind};

pub struct DataStruct<'a> {
    function: &'a Function,
    name: Ident,
    /// The function's own, with a name for each elided lifetime and `impl Trait` in the data.
    generics: Generics,
    /// The types of the data.
    pub fields: Vec<Type>,
}

/// Writes out what a function's signature may leave implicit and a struct may not.
struct Explicit<'g> {
    generics: &'g mut Generics,
    borrows: bool,
}

impl Explicit<'_> {
    fn lifetime(&mut self) -> Lifetime {
        self.borrows = true;
        Lifetime::new("'__data", Span::call_site())
    }
}

impl VisitMut for Explicit<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::BareFn(_) => return,
            Type::Reference(reference) if reference.lifetime.is_none() => {
                reference.lifetime = Some(self.lifetime())
            }
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
        if let Type::ImplTrait(bounds) = ty {
            let (name, bounds) = (
                format_ident!("Data{}", self.generics.params.len()),
                &bounds.bounds,
            );
            self.generics.params.push(parse_quote!(#name: #bounds));
            *ty = parse_quote!(#name);
        }
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = self.lifetime();
        }
    }

    fn visit_path_segment_mut(&mut self, segment: &mut syn::PathSegment) {
        // Lifetimes inside `Fn(..)` are the closure's own.
        let PathArguments::AngleBracketed(generics) = &mut segment.arguments else {
            return;
        };
        let is_view = ["MatrixView", "VectorView"]
            .iter()
            .any(|view| segment.ident.to_string().contains(view));
        if is_view && !matches!(generics.args.first(), Some(GenericArgument::Lifetime(_))) {
            generics
                .args
                .insert(0, GenericArgument::Lifetime(self.lifetime()));
        }
        self.visit_angle_bracketed_generic_arguments_mut(generics);
    }
}

impl<'a> DataStruct<'a> {
    pub fn new(function: &'a Function) -> Self {
        let signature = &function.item.sig;
        let mut generics = signature.generics.clone();
        let mut explicit = Explicit {
            generics: &mut generics,
            borrows: false,
        };
        let mut fields: Vec<_> = function
            .data
            .iter()
            .map(|parameter| parameter.ty.clone())
            .collect();
        fields.iter_mut().for_each(|ty| explicit.visit_type_mut(ty));
        if explicit.borrows {
            generics.params.insert(0, parse_quote!('__data));
        }
        // With the macro's own span, an unused struct draws no warning.
        let mut name = struct_name(&signature.ident);
        name.set_span(Span::call_site().located_at(name.span()));
        Self {
            function,
            name,
            generics,
            fields,
        }
    }

    fn field_names(&self) -> Vec<&Ident> {
        self.function
            .data
            .iter()
            .map(|parameter| &parameter.name)
            .collect()
    }

    pub fn definition(&self) -> TokenStream {
        let Function {
            item,
            library,
            real,
            kind,
            ..
        } = self.function;
        let (visibility, name, generics, bounds) = (
            &item.vis,
            &self.name,
            &self.generics,
            &self.generics.where_clause,
        );
        let (names, types) = (self.field_names(), &self.fields);
        let markers = generics
            .params
            .iter()
            .filter_map(|parameter| match parameter {
                GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => {
                    Some(quote!(&#lifetime ()))
                }
                GenericParam::Type(syn::TypeParam { ident, .. }) => Some(quote!(*const #ident)),
                GenericParam::Const(_) => None,
            });
        let what = match kind {
            Kind::Convex => "The convex function",
            Kind::Concave => "The concave function",
            Kind::Constraints => "The constraints",
            Kind::Saddle => "The saddle function",
        };
        let documentation = format!(
            "{what} `{}` with its data, ready for a solver.",
            item.sig.ident
        );
        let shared = item.attrs.iter().filter(|attribute| {
            attribute.path().is_ident("allow")
                || attribute
                    .meta
                    .to_token_stream()
                    .to_string()
                    .replace(' ', "")
                    == "doc(hidden)"
        });
        quote! {
            #[doc = #documentation]
            #(#shared)*
            #visibility struct #name #generics #bounds {
                #(#names: #types,)*
                scratch: #library::__private::Scratch<#real>,
                marker: ::core::marker::PhantomData<fn() -> (#(#markers,)*)>,
            }
        }
    }

    pub fn implement(&self, interface: TokenStream, items: TokenStream) -> TokenStream {
        let (name, (parameters, arguments, bounds)) = (&self.name, self.generics.split_for_impl());
        quote! {
            #[automatically_derived]
            impl #parameters #interface for #name #arguments #bounds { #items }
        }
    }

    /// `new`, `Clone` and `Debug`.
    pub fn inherent(&self) -> TokenStream {
        let item = &self.function.item;
        let (visibility, name, quoted) = (&item.vis, &self.name, self.name.to_string());
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let (fields, types) = (self.field_names(), &self.fields);
        let inputs = self.function.data.iter().map(|parameter| {
            let mut name = self
                .function
                .written_name(parameter)
                .unwrap_or(&parameter.name)
                .clone();
            name.set_span(Span::mixed_site());
            name
        });
        let inputs: Vec<_> = inputs.collect();
        let rest = quote!(scratch: ::core::default::Default::default(), marker: ::core::marker::PhantomData);

        let mut cloneable = self.generics.clone();
        // The binder defers the bound, so data that cannot be cloned is no error.
        cloneable
            .make_where_clause()
            .predicates
            .extend(types.iter().map(|ty| -> syn::WherePredicate {
                parse_quote!(for<'__any> #ty: ::core::clone::Clone)
            }));
        let cloneable = &cloneable.where_clause;
        let debug = self.implement(
            quote!(::core::fmt::Debug),
            quote! {
                fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __formatter.debug_struct(#quoted).finish_non_exhaustive()
                }
            },
        );
        quote! {
            impl #parameters #name #arguments #bounds {
                /// Takes the function's data.
                #[must_use]
                #[inline]
                #visibility fn new(#(#inputs: #types),*) -> Self {
                    Self { #(#fields: #inputs,)* #rest }
                }
            }

            #[automatically_derived]
            impl #parameters ::core::clone::Clone for #name #arguments #cloneable {
                #[inline]
                fn clone(&self) -> Self {
                    Self { #(#fields: ::core::clone::Clone::clone(&self.#fields),)* #rest }
                }
            }

            #debug
        }
    }

    /// Binds each field as the function's body expects it.
    pub fn unpack(&self) -> TokenStream {
        let bindings =
            self.field_names()
                .into_iter()
                .zip(&self.fields)
                .map(|(name, ty)| match ty {
                    Type::Reference(reference) if reference.mutability.is_some() => {
                        quote!(let #name = &*self.#name;)
                    }
                    Type::Reference(_) => quote!(let #name = self.#name;),
                    _ => quote! {
                        let #name = {
                            use __rt::{ByCopy as _, ByReference as _};
                            (&__rt::Field(&self.#name)).read()
                        };
                    },
                });
        bindings.collect()
    }
}
