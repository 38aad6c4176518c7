//! Bounds checks on the user's own indexing, for the audit.

use proc_macro2::Ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, parse_quote};

use crate::source::text;
use crate::tree::{Body, bare, base_name};

/// Adds a bounds check to each index into stored data. Data that changes is left out: the check
/// would borrow it while it is being written.
pub struct Guards<'a>(pub &'a Body);

impl VisitMut for Guards<'_> {
    fn visit_expr_index_mut(&mut self, expr: &mut syn::ExprIndex) {
        let (base, quoted) = (expr.expr.clone(), text(&*expr));
        let is_guarded = is_stored(&base)
            && !base_name(&base).is_some_and(|name: &Ident| self.0.changeable.contains(name))
            && !matches!(bare(&expr.index), Expr::Range(_) | Expr::Reference(_));
        visit_mut::visit_expr_index_mut(self, expr);
        if is_guarded {
            let (base, index) = (&expr.expr, bare(&expr.index));
            *expr.index = parse_quote!({
                use __rt::{Bounded as _, Unbounded as _};
                let __index = #index;
                (&__rt::Guard(&#base, &__index)).check(#quoted);
                __index
            });
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// Whether an expression only names a place, so that it can be written twice.
fn is_stored(expr: &Expr) -> bool {
    match bare(expr) {
        Expr::Path(_) | Expr::Lit(_) => true,
        Expr::Unary(unary) => is_stored(&unary.expr),
        Expr::Field(field) => is_stored(&field.base),
        Expr::Index(index) => is_stored(&index.expr) && is_stored(&index.index),
        _ => false,
    }
}
