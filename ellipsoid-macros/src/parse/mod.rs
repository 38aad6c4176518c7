//! From syn's tree to the expression tree.
//!
//! The macro sees no types, so the parser follows which names depend on the variable, and how
//! they are shaped. Closures are inlined, and iterators and accumulating loops become streams.

mod accumulate;
mod atom;
mod binding;
mod call;
mod constraint;
mod effects;
mod expression;
mod inline;
mod iterator;
mod method;
mod names;
mod order;
mod pipeline;
mod recognize;
mod record;
mod scope;
mod signature;
mod snapshot;
mod spelling;
mod statement;
mod syntax;
mod totals;

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use syn::parse_quote;

use self::names::Renamer;
use self::recognize::Recognizer;
use self::scope::{Parser, Shape, Value};
use self::snapshot::Snapshots;
use crate::source::Errors;
use crate::tree::{Body, Function, Kind, Statement};

/// Reads an annotated item. Returns nothing if not even a struct can be made of it.
pub fn function(
    kind: Kind,
    arguments: TokenStream,
    item: TokenStream,
    errors: &mut Errors,
) -> Option<Function> {
    let mut function = signature::read(kind, arguments, item, errors)?;
    if errors.is_empty() {
        function.body = Some(body(&function, errors));
    }
    Some(function)
}

/// Data passed by value may be held by reference already, so `&data` borrows the field instead.
struct Borrows<'a>(&'a HashMap<Ident, Ident>);

impl syn::visit_mut::VisitMut for Borrows<'_> {
    fn visit_expr_reference_mut(&mut self, reference: &mut syn::ExprReference) {
        match syntax::as_name(&reference.expr).and_then(|name| self.0.get(name)) {
            Some(field) => *reference.expr = parse_quote!(self.#field),
            None => self.visit_expr_mut(&mut reference.expr),
        }
    }
}

fn body(function: &Function, errors: &mut Errors) -> Body {
    // As a closure, the parameters and the body are renamed together.
    let patterns = function
        .item
        .sig
        .inputs
        .iter()
        .filter_map(|input| match input {
            syn::FnArg::Typed(typed) => Some(&typed.pat),
            syn::FnArg::Receiver(_) => None,
        });
    let block = &function.item.block;
    let mut closure: syn::ExprClosure = parse_quote!(|#(#patterns),*| {});
    *closure.body = syn::Expr::Block(syn::ExprBlock {
        attrs: vec![],
        label: None,
        block: (**block).clone(),
    });
    let mut renamer = Renamer::default();
    renamer.closure(&mut closure);

    let mut parser = Parser::new(function, renamer, errors);
    syn::visit::Visit::visit_expr(&mut parser.effects, &closure.body);
    for variable in &function.variables {
        let (name, root) = (&variable.name, variable.name.clone());
        let shape = if variable.is_number {
            Shape::Number(root)
        } else {
            Shape::Vector(root)
        };
        parser.bind(
            &closure.inputs[variable.position],
            Value::Place(parse_quote!(#name), shape),
        );
    }
    for data in &function.data {
        parser.bind_parameter(&closure.inputs[data.position], data);
    }
    let mut tail = *closure.body;
    if let syn::Expr::Block(block) = &mut tail {
        parser.take_items(&mut block.block);
    }
    syn::visit_mut::VisitMut::visit_expr_mut(&mut Borrows(&parser.owned), &mut tail);
    syntax::remove_returns(&mut tail);
    if function.kind == Kind::Constraints {
        parser.require(&tail, false);
    } else {
        let term = parser.term(&tail);
        parser.push(Statement::Yield(term));
    }
    let mut statements: Vec<Statement> = std::mem::take(&mut parser.scope().statements);
    let mut snapshots: Snapshots = Snapshots {
        effects: &parser.effects,
        names: &mut parser.names,
    };
    snapshots.name_writers(&mut statements, false);
    inline::inline(&mut statements, &parser.effects, parser.errors);
    snapshots.block(&mut statements, None);
    let mut recognizer: Recognizer = Recognizer::default();
    recognizer.block(&mut statements);
    Body {
        items: parser.items,
        atoms: parser.atoms,
        statements,
        changeable: parser.effects.names(),
        has_unknown_calls: effects::has_unknown_calls(&tail, &parser.callees),
        plain_can_overflow: recognizer.avoids_overflow,
    }
}
