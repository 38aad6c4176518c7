//! Expressions on data, which stay as the user's own syntax.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::{BinOp, Expr, Lit, UnOp};

/// Code that copies the data `name`. The result's method `restore` gives what stands in for it.
pub fn saved(name: &Ident) -> TokenStream {
    quote::quote_spanned!(proc_macro2::Span::call_site().located_at(name.span())=> {
        use __rt::{CopyCell as _, CopyOther as _, CopyTarget as _};
        (&&&__rt::Original(&#name)).save()
    })
}

/// The expression inside any parentheses.
pub fn bare(mut expr: &Expr) -> &Expr {
    while let Expr::Paren(syn::ExprParen { expr: inner, .. }) = expr {
        expr = inner;
    }
    expr
}

/// The name that a place such as `(*rows)[i].weight` is a part of.
pub fn base_name(place: &Expr) -> Option<&Ident> {
    match bare(place) {
        Expr::Field(field) => base_name(&field.base),
        Expr::Index(index) => base_name(&index.expr),
        Expr::Unary(syn::ExprUnary {
            op: UnOp::Deref(_),
            expr,
            ..
        }) => base_name(expr),
        Expr::Path(path) => path.path.get_ident(),
        _ => None,
    }
}

/// A number as an expression. Written as a quotient, ln 2 draws no lint in the user's crate.
pub fn constant(value: f64) -> Expr {
    let twice = proc_macro2::Literal::f64_unsuffixed(2.0 * value);
    syn::parse_quote!((#twice / 2.0))
}

/// The value of an expression that is made of number literals and infinities.
pub fn literal(expr: &Expr) -> Option<f64> {
    match bare(expr) {
        Expr::Lit(syn::ExprLit {
            lit: Lit::Float(number),
            ..
        }) => number.base10_parse().ok(),
        Expr::Lit(syn::ExprLit {
            lit: Lit::Int(number),
            ..
        }) => number.base10_parse().ok(),
        Expr::Unary(syn::ExprUnary {
            op: UnOp::Neg(_),
            expr,
            ..
        }) => Some(-literal(expr)?),
        Expr::Cast(cast) if ["f64", "f32"].contains(&crate::source::text(&cast.ty).as_str()) => {
            literal(&cast.expr)
        }
        Expr::Binary(binary) => {
            let (left, right) = (literal(&binary.left)?, literal(&binary.right)?);
            match binary.op {
                BinOp::Add(_) => Some(left + right),
                BinOp::Sub(_) => Some(left - right),
                BinOp::Mul(_) => Some(left * right),
                // Integers divide differently.
                BinOp::Div(_) if binary.to_token_stream().to_string().contains('.') => {
                    Some(left / right)
                }
                _ => None,
            }
        }
        Expr::Path(path) => {
            let mut names = path
                .path
                .segments
                .iter()
                .rev()
                .map(|segment| segment.ident.to_string());
            match (names.next()?.as_str(), names.next()?.as_str()) {
                ("INFINITY", "f64" | "f32") => Some(f64::INFINITY),
                ("NEG_INFINITY", "f64" | "f32") => Some(f64::NEG_INFINITY),
                _ => None,
            }
        }
        _ => None,
    }
}
