//! Gives every local binding a name of its own, so that later stages can move code freely.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::format_ident;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Pat};

use crate::source::unique;

#[derive(Default)]
pub struct Renamer {
    /// The bindings in scope, innermost last, with their new names.
    visible: Vec<(Ident, Ident)>,
    count: usize,
}

/// Tells apart equal names from different `macro_rules!` expansions. Stable Rust shows a span's
/// expansion only in its debug form; without it, the innermost binding wins as usual.
fn expansion(span: Span) -> String {
    let debug = format!("{span:?}");
    debug
        .split(' ')
        .next()
        .filter(|word| word.starts_with('#'))
        .unwrap_or_default()
        .to_owned()
}

impl Renamer {
    /// A name for a value that the user did not name.
    pub fn temporary(&mut self) -> Ident {
        format_ident!("__value{}", self.number())
    }

    pub fn number(&mut self) -> usize {
        self.count += 1;
        self.count
    }

    pub fn closure(&mut self, closure: &mut syn::ExprClosure) {
        self.scoped(|this| {
            closure
                .inputs
                .iter_mut()
                .for_each(|pattern| this.declare(pattern, false));
            this.visit_expr_mut(&mut closure.body);
        });
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let depth = self.visible.len();
        inside(self);
        self.visible.truncate(depth);
    }

    fn resolve(&self, name: &Ident) -> Option<Ident> {
        let mut candidates = self.visible.iter().rev().filter(|(old, _)| old == name);
        let innermost = candidates.clone().next()?;
        let own = expansion(name.span());
        let (_, new) = candidates
            .find(|(old, _)| expansion(old.span()) == own)
            .unwrap_or(innermost);
        Some(Ident::new(&new.to_string(), name.span()))
    }

    /// Where a pattern may fail to match, a capitalized name is a constant or a variant.
    fn declare(&mut self, pattern: &mut Pat, is_refutable: bool) {
        struct Declare<'a>(&'a mut Renamer, bool, usize);

        impl VisitMut for Declare<'_> {
            fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
                let Self(renamer, is_refutable, start) = self;
                let name = pattern.ident.clone();
                if !(*is_refutable && name.to_string().starts_with(char::is_uppercase)) {
                    // The alternatives of an or-pattern bind the same names.
                    let earlier = renamer.visible[*start..].iter().find(|(old, _)| {
                        *old == name && expansion(old.span()) == expansion(name.span())
                    });
                    pattern.ident = earlier
                        .map(|(_, new)| new.clone())
                        .unwrap_or_else(|| unique(&name, renamer.number()));
                    renamer.visible.push((name, pattern.ident.clone()));
                }
                visit_mut::visit_pat_ident_mut(self, pattern);
            }

            fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
                field.colon_token.get_or_insert_default();
                self.visit_pat_mut(&mut field.pat);
            }
        }

        let start = self.visible.len();
        Declare(self, is_refutable, start).visit_pat_mut(pattern);
    }

    /// Renames inside a macro's arguments, where only tokens can be seen.
    fn tokens(&self, tokens: TokenStream) -> TokenStream {
        let mut tokens: Vec<_> = tokens.into_iter().collect();
        for index in 0..tokens.len() {
            let sign = |offset: isize| match index
                .checked_add_signed(offset)
                .and_then(|at| tokens.get(at))
            {
                Some(TokenTree::Punct(punct)) => punct.as_char(),
                _ => ' ',
            };
            let is_member = (sign(-1) == '.' && sign(-2) != '.')
                || (sign(-1) == ':' && sign(-2) == ':')
                || sign(1) == ':';
            let is_macro = sign(1) == '!' && sign(2) != '=';
            match &mut tokens[index] {
                TokenTree::Ident(name) if !is_member && !is_macro => {
                    *name = self.resolve(name).unwrap_or(name.clone())
                }
                TokenTree::Group(group) => {
                    let is_operation =
                        syn::parse2(group.stream()).is_ok_and(|expr| needs_parentheses(&expr));
                    let delimiter = match group.delimiter() {
                        Delimiter::None if is_operation => Delimiter::Parenthesis,
                        delimiter => delimiter,
                    };
                    let span = group.span();
                    *group = Group::new(delimiter, self.tokens(group.stream()));
                    group.set_span(span);
                }
                TokenTree::Literal(literal) => self.format_string(literal),
                _ => {}
            }
        }
        tokens.into_iter().collect()
    }

    fn format_string(&self, literal: &mut Literal) {
        let written = literal.to_string();
        let mut renamed = written.clone();
        for (old, new) in self.visible.iter().rev() {
            for end in ['}', ':'] {
                renamed = renamed.replace(&format!("{{{old}{end}"), &format!("{{{new}{end}"));
            }
        }
        if renamed != written
            && let Ok(mut new) = renamed.parse::<Literal>()
        {
            new.set_span(literal.span());
            *literal = new;
        }
    }
}

fn needs_parentheses(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::Binary(_)
            | Expr::Cast(_)
            | Expr::Unary(_)
            | Expr::Range(_)
            | Expr::Reference(_)
            | Expr::If(_)
            | Expr::Match(_)
            | Expr::Closure(_)
    )
}

impl VisitMut for Renamer {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            // The compiler forgets the invisible group around a `macro_rules!` argument once a
            // procedural macro has looked inside.
            Expr::Group(group) => {
                let inner = (*group.expr).clone();
                *expr = if needs_parentheses(&inner) {
                    syn::parse_quote!((#inner))
                } else {
                    inner
                };
                self.visit_expr_mut(expr);
            }
            Expr::Path(path) => {
                if let Some(new) = path.path.get_ident().and_then(|name| self.resolve(name)) {
                    path.path = new.into();
                }
            }
            Expr::Closure(closure) => self.closure(closure),
            Expr::Let(test) => {
                self.visit_expr_mut(&mut test.expr);
                self.declare(&mut test.pat, true);
            }
            Expr::If(branch) => {
                self.scoped(|this| {
                    this.visit_expr_mut(&mut branch.cond);
                    this.visit_block_mut(&mut branch.then_branch);
                });
                branch
                    .else_branch
                    .iter_mut()
                    .for_each(|(_, other)| self.visit_expr_mut(other));
            }
            Expr::While(_) => self.scoped(|this| visit_mut::visit_expr_mut(this, expr)),
            Expr::ForLoop(each) => {
                self.visit_expr_mut(&mut each.expr);
                self.scoped(|this| {
                    this.declare(&mut each.pat, false);
                    this.visit_block_mut(&mut each.body);
                });
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_arm_mut(&mut self, arm: &mut syn::Arm) {
        self.scoped(|this| {
            this.declare(&mut arm.pat, true);
            arm.guard
                .iter_mut()
                .for_each(|(_, guard)| this.visit_expr_mut(guard));
            this.visit_expr_mut(&mut arm.body);
        });
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.scoped(|this| visit_mut::visit_block_mut(this, block));
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        local
            .init
            .iter_mut()
            .for_each(|init| self.visit_local_init_mut(init));
        let is_refutable = local
            .init
            .as_ref()
            .is_some_and(|init| init.diverge.is_some());
        self.declare(&mut local.pat, is_refutable);
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        field.colon_token.get_or_insert_default();
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = self.tokens(std::mem::take(&mut call.tokens));
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
