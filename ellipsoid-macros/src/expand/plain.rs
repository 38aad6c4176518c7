//! Code that calls the user's own function, so that `validate` can compare the oracle with it.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Lifetime, Type, parse_quote};

use super::data_struct::DataStruct;
use crate::tree::{Function, Kind};

pub fn implement(function: &Function, data_struct: &DataStruct<'_>) -> TokenStream {
    let (real, signature): (&Type, &syn::Signature) = (&function.real, &function.item.sig);
    let mut arguments: Vec<TokenStream> = vec![quote!(__rt::absent()); signature.inputs.len()];
    for (data, ty) in function.data.iter().zip(&data_struct.fields) {
        let name: &Ident = &data.name;
        arguments[data.position] =
            quote!((&&__rt::Argument::<#ty>(::core::marker::PhantomData)).data(&self.#name)?);
    }
    let variables = function
        .variables
        .iter()
        .filter(|_| function.body.is_some());
    for (variable, given) in variables.zip([quote!(__x), quote!(__y)]) {
        arguments[variable.position] = argument(&variable.ty, &given);
    }
    let generics = signature
        .generics
        .params
        .iter()
        .filter_map(|parameter: &GenericParam| match parameter {
            GenericParam::Type(syn::TypeParam { ident, .. })
            | GenericParam::Const(syn::ConstParam { ident, .. }) => Some(ident),
            GenericParam::Lifetime(_) => None,
        });
    let (name, unsafety) = (&signature.ident, &signature.unsafety);
    let call: TokenStream = quote!(#name::<#(#generics),*>(#(#arguments),*));
    let result: TokenStream = match function.kind {
        _ if function.body.is_none() => quote!({ let _ = #unsafety { #call }; __rt::absent() }),
        Kind::Constraints => {
            quote!({ let __holds: bool = #call; __rt::real::<#real>(if __holds { -1.0 } else { 1.0 }) })
        }
        _ => call,
    };
    let kind: Ident = format_ident!("{}", format!("{:?}", function.kind));
    data_struct.implement(
        quote!(__rt::Plain<#real>),
        quote! {
            #[inline]
            fn oracle(&mut self) -> __rt::Oracle<'_, #real> {
                __rt::Oracle::#kind(self)
            }

            #[inline]
            fn plain(&self, __x: &[#real], __y: &[#real]) -> ::core::option::Option<#real> {
                use __rt::{MakeData as _, MakeNothing as _, MakeVariable as _};
                let __result: #real = #result;
                ::core::option::Option::Some(__result)
            }
        },
    )
}

/// The variable of type `ty` with the entries `given`.
fn argument(ty: &Type, given: &TokenStream) -> TokenStream {
    struct Elide;

    impl VisitMut for Elide {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            *lifetime = parse_quote!('_);
        }
    }

    if let Type::Reference(reference) = ty {
        let target: TokenStream = argument(&reference.elem, given);
        return quote!(&#target);
    }
    let mut ty: Type = ty.clone();
    Elide.visit_type_mut(&mut ty);
    quote!(*(&&__rt::Argument::<#ty>(::core::marker::PhantomData)).variable(#given)?)
}
