//! The attribute's arguments and the function's signature.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::parse::Parser as _;
use syn::{FnArg, GenericArgument, Pat, PathArguments, ReturnType, Type, parse_quote};

use crate::source::{Errors, mentions, text};
use crate::tree::{Function, Kind, Parameter};

const VARIABLE_TYPES: &str =
    "write `&[f64]`, `&[f64; N]` or a nalgebra vector, or the same in `f32`";

struct Arguments {
    library: syn::Path,
    /// The names after `min` and `max`.
    sides: [Option<Ident>; 2],
}

fn arguments(kind: Kind, tokens: TokenStream, errors: &mut Errors) -> Arguments {
    let mut read = Arguments {
        library: parse_quote!(::ellipsoid),
        sides: [None, None],
    };
    let parser = syn::meta::parser(|meta| {
        let side = ["min", "max"]
            .iter()
            .position(|side| meta.path.is_ident(side));
        match side {
            _ if meta.path.is_ident("crate") => read.library = meta.value()?.parse()?,
            Some(side) if kind == Kind::Saddle => read.sides[side] = Some(meta.value()?.parse()?),
            _ if kind == Kind::Saddle => {
                return Err(meta.error("expected `min = ..`, `max = ..` or `crate = ..`"));
            }
            _ => return Err(meta.error("the only argument of this attribute is `crate = path`")),
        }
        Ok(())
    });
    if let Err(error) = parser.parse2(tokens) {
        errors.push(error);
    }
    read
}

/// Reads everything but the body.
pub fn read(
    kind: Kind,
    attribute: TokenStream,
    item: TokenStream,
    errors: &mut Errors,
) -> Option<Function> {
    let Arguments { library, sides } = arguments(kind, attribute, errors);
    let Ok(item) = syn::parse2::<syn::ItemFn>(item) else {
        errors.push(syn::Error::new(
            Span::call_site(),
            "this attribute goes on a function with a body",
        ));
        return None;
    };
    let signature = &item.sig;
    if let Some(receiver) = signature.receiver() {
        let help = "write a free function whose first parameter is the variable, and pass the struct as data";
        errors.add(receiver, "this attribute cannot go on a method", help);
        return None;
    }
    if signature.asyncness.is_some() || signature.unsafety.is_some() {
        let (asyncness, unsafety) = (signature.asyncness, signature.unsafety);
        errors.add(
            quote::quote!(#asyncness #unsafety),
            "a solver can call only a plain, safe function",
            "",
        );
    }

    let mut data: Vec<_> = signature
        .inputs
        .iter()
        .enumerate()
        .filter_map(parameter)
        .collect();
    let positions = match kind {
        Kind::Saddle => saddle_positions(signature, sides, errors),
        _ => vec![0],
    };
    if data.len() < positions.len() {
        if errors.is_empty() {
            errors.add(
                signature,
                "this function has no variable",
                "the first parameter is the variable, as in `x: &[f64]`",
            );
        }
        return None;
    }
    let variables: Vec<_> = positions
        .iter()
        .map(|&position| data[position].clone())
        .collect();
    data.retain(|parameter| !positions.contains(&parameter.position));
    let real = real(kind, signature, &variables, errors);
    Some(Function {
        kind,
        library,
        item,
        real,
        variables,
        data,
        body: None,
    })
}

fn parameter((position, input): (usize, &FnArg)) -> Option<Parameter> {
    let FnArg::Typed(typed) = input else {
        return None;
    };
    let ty = plain(&typed.ty).clone();
    let is_number = is_float(pointee(&ty));
    Some(Parameter {
        position,
        name: format_ident!("__parameter{position}"),
        ty,
        is_number,
    })
}

fn saddle_positions(
    signature: &syn::Signature,
    sides: [Option<Ident>; 2],
    errors: &mut Errors,
) -> Vec<usize> {
    let [Some(min), Some(max)] = sides else {
        if errors.is_empty() {
            let message = "a saddle function must name both variables\n= help: write `#[saddle(min = x, max = y)]`";
            errors.push(syn::Error::new(Span::call_site(), message));
        }
        return vec![0, 1];
    };
    if min == max {
        errors.add(
            &max,
            format!("`{max}` cannot be both minimized and maximized"),
            "name two different parameters",
        );
        return vec![0, 1];
    }
    let positions = [min, max].map(|name| {
        let position = signature.inputs.iter().position(|input| {
            matches!(input, FnArg::Typed(typed) if matches!(&*typed.pat, Pat::Ident(pattern) if pattern.ident == name))
        });
        if position.is_none() {
            errors.add(&name, format!("the function has no parameter `{name}`"), "");
        }
        position
    });
    positions
        .into_iter()
        .collect::<Option<_>>()
        .unwrap_or(vec![0, 1])
}

/// The floating-point type of the function.
fn real(
    kind: Kind,
    signature: &syn::Signature,
    variables: &[Parameter],
    errors: &mut Errors,
) -> Type {
    let element = variables.iter().find_map(|variable| element(&variable.ty));
    let output = match &signature.output {
        ReturnType::Type(_, ty) => Some(plain(ty)),
        ReturnType::Default => None,
    };
    let at_output = output.map_or(signature.ident.to_token_stream(), ToTokens::to_token_stream);
    let fallback = element
        .filter(|ty| is_float(ty))
        .cloned()
        .unwrap_or(parse_quote!(f64));
    let mut is_sound = true;
    for variable in variables {
        if let Some(cause) = variable_fault(&variable.ty, &fallback) {
            errors.add(&variable.ty, cause, VARIABLE_TYPES);
            is_sound = false;
        }
    }
    let element = element.filter(|_| is_sound);
    if kind == Kind::Constraints {
        if output.is_none_or(|ty| text(ty) != "bool") {
            errors.add(
                at_output,
                "constraints must return `bool`",
                "return comparisons joined by `&&`",
            );
        }
        return element.cloned().unwrap_or(fallback);
    }
    let is_name = |ty: &Type| matches!(ty, Type::Path(path) if path.path.segments.iter().all(|segment| segment.arguments.is_none()));
    match output {
        Some(ty)
            if is_float(ty)
                && element
                    .is_none_or(|element| !is_float(element) || element_matches(element, ty)) =>
        {
            ty.clone()
        }
        Some(ty) if is_name(ty) && !is_primitive(ty) && is_sound => ty.clone(),
        _ => {
            let help = if text(&at_output) == "bool" {
                "for a condition, use `#[constraints]`"
            } else {
                ""
            };
            errors.add(
                at_output,
                format!(
                    "this function must return `{}`, as its variable holds",
                    text(&fallback)
                ),
                help,
            );
            fallback
        }
    }
}

fn element_matches(element: &Type, real: &Type) -> bool {
    text(element) == text(real)
}

fn variable_fault(ty: &Type, real: &Type) -> Option<&'static str> {
    if matches!(ty, Type::Reference(reference) if reference.mutability.is_some()) {
        return Some("the variable cannot be mutable");
    }
    let is_container = matches!(pointee(ty), Type::Slice(_) | Type::Array(_) | Type::Path(_));
    match element(ty) {
        Some(element) if is_float(element) && !element_matches(element, real) => {
            Some("both variables must hold the same type of number")
        }
        Some(element) if is_float(element) => None,
        Some(element) if is_primitive(element) || !matches!(element, Type::Path(_)) => {
            Some("the variable must be a vector of `f64` or `f32`")
        }
        _ if !is_container || is_primitive(pointee(ty)) => {
            Some("the variable must be a vector of `f64` or `f32`")
        }
        _ => None,
    }
}

fn plain(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => plain(&group.elem),
        Type::Paren(paren) => plain(&paren.elem),
        _ => ty,
    }
}

fn pointee(ty: &Type) -> &Type {
    if let Type::Reference(reference) = plain(ty) {
        pointee(&reference.elem)
    } else {
        plain(ty)
    }
}

/// The type of a vector's entries, if it is written out.
fn element(ty: &Type) -> Option<&Type> {
    match pointee(ty) {
        ty if is_float(ty) => Some(ty),
        Type::Slice(slice) => Some(plain(&slice.elem)),
        Type::Array(array) => Some(plain(&array.elem)),
        Type::Path(path) => {
            let PathArguments::AngleBracketed(generics) = &path.path.segments.last()?.arguments
            else {
                return None;
            };
            generics.args.iter().find_map(|argument| match argument {
                GenericArgument::Type(ty) => Some(plain(ty)),
                _ => None,
            })
        }
        _ => None,
    }
}

fn is_float(ty: &Type) -> bool {
    matches!(text(ty).as_str(), "f64" | "f32")
}

fn is_primitive(ty: &Type) -> bool {
    const NAMES: &str = "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
    matches!(ty, Type::Path(path) if path.path.get_ident().is_some())
        && mentions(ty, |name| NAMES.split(' ').any(|known| name == known))
}
