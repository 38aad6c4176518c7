//! Iterators that stay Rust iterators, because each item makes exactly one value.

use syn::visit_mut::VisitMut;
use syn::{Expr, parse_quote};

use super::iterator::{BRANCHING, Consumer, FILTERING, SELECTING, SLICING, TRANSPARENT};
use super::scope::{Parser, Shape, Value};
use super::syntax::{as_method, as_name, find_jump};
use crate::source::written;
use crate::tree::{Loop, Statement};

/// A Rust iterator, and how to make a value of each of its items.
pub struct Pipeline {
    iterator: Expr,
    item: Item,
}

enum Item {
    Plain(Shape),
    Mapped(Box<Item>, Expr),
    Pair(Box<Item>, Box<Item>),
}

impl Item {
    fn pair(left: Self, right: Self) -> Self {
        match (left, right) {
            (Self::Plain(left), Self::Plain(right)) => Self::Plain(Shape::tuple(vec![left, right])),
            (left, right) => Self::Pair(Box::new(left), Box::new(right)),
        }
    }
}

impl<'a> Parser<'a> {
    /// As [`Self::each`], in a single loop, which `each` may leave with `break` or `continue`.
    pub fn each_in_one_loop(
        &mut self,
        expr: &Expr,
        each: Option<&syn::ExprForLoop>,
        consume: Consumer<'_, 'a>,
    ) {
        match self.pipeline(expr) {
            Some(pipeline) => self.run(pipeline, each, consume),
            None => consume(self, Value::invalid()),
        }
    }

    pub fn run(
        &mut self,
        pipeline: Pipeline,
        each: Option<&syn::ExprForLoop>,
        consume: Consumer<'_, 'a>,
    ) {
        let item = self.names.temporary();
        let mut body = self.scoped(|this| {
            this.track(&parse_quote!(#item), Some(&pipeline.iterator));
            let value = this.item_value(&pipeline.item, parse_quote!(#item));
            consume(this, value);
        });
        let jumps = each
            .is_some_and(|each| find_jump(&super::syntax::block_expression(&each.body)).is_some());
        let is_sequential =
            jumps || !self.state(&mut body).is_empty() || self.has_state(&pipeline.iterator);
        let label = each.and_then(|each| each.label.clone());
        self.push(Statement::Each(Loop {
            label,
            item,
            iterator: pipeline.iterator,
            body,
            is_sequential,
        }));
    }

    fn has_state(&self, expr: &Expr) -> bool {
        !self.effects.of_expr(expr).is_empty()
    }

    fn item_value(&mut self, item: &Item, code: Expr) -> Value {
        match item {
            Item::Plain(shape) => Value::place(code, shape.clone()),
            Item::Mapped(inner, function) => {
                let inner = self.item_value(inner, code);
                self.map(function, inner)
            }
            Item::Pair(left, right) => Value::Tuple(vec![
                self.item_value(left, parse_quote!(#code.0)),
                self.item_value(right, parse_quote!(#code.1)),
            ]),
        }
    }

    pub fn entries(&mut self, vector: Value, source: &Expr) -> Option<Pipeline> {
        let (vector, shape) = self.vector(vector, source);
        Some(Pipeline {
            iterator: parse_quote!(#vector.iter()),
            item: Item::Plain(shape?.item()),
        })
    }

    fn pipeline(&mut self, expr: &Expr) -> Option<Pipeline> {
        let expr = &self.resolve(expr);
        if !self.depends(expr) {
            let mut data = expr.clone();
            Reusable(self).source(&mut data);
            return Some(Pipeline {
                iterator: parse_quote!(::core::iter::IntoIterator::into_iter(#data)),
                item: Item::Plain(Shape::Data),
            });
        }
        let pipeline = match expr {
            Expr::MethodCall(call) => self.adapted_pipeline(call)?,
            Expr::Call(call) if call.args.len() == 2 && self.is_iterator(expr) => {
                Some(self.zip(&call.args[0], &call.args[1])?)
            }
            _ => None,
        };
        pipeline.or_else(|| {
            let vector = self.value(expr);
            self.entries(vector, expr)
        })
    }

    fn zip(&mut self, left: &Expr, right: &Expr) -> Option<Pipeline> {
        let (
            Pipeline {
                iterator: left,
                item: first,
            },
            Pipeline {
                iterator: right,
                item: second,
            },
        ) = (self.pipeline(left)?, self.pipeline(right)?);
        Some(Pipeline {
            iterator: parse_quote!(#left.zip(#right)),
            item: Item::pair(first, second),
        })
    }

    /// Nothing after an error, and no pipeline for an adapter whose items have to be stored first.
    fn adapted_pipeline(&mut self, call: &syn::ExprMethodCall) -> Option<Option<Pipeline>> {
        let (receiver, method, name) = (&*call.receiver, &call.method, call.method.to_string());
        let name = name.as_str();
        let counts = |this: &mut Self| -> Option<Vec<_>> {
            call.args
                .iter()
                .map(|count| this.data(count, "a count", ""))
                .collect()
        };
        Some(Some(match (name, call.args.first()) {
            (_, None) if TRANSPARENT.contains(&name) => self.pipeline(receiver)?,
            ("zip", Some(other)) => self.zip(receiver, other)?,
            ("enumerate", None) => {
                let Pipeline { iterator, item } = self.pipeline(receiver)?;
                Pipeline {
                    iterator: parse_quote!(#iterator.enumerate()),
                    item: Item::pair(Item::Plain(Shape::Data), item),
                }
            }
            // A closure with mutable data must run for the items that are skipped, too.
            ("map", Some(function)) if !self.has_state(function) => {
                let Pipeline { iterator, item } = self.pipeline(receiver)?;
                Pipeline {
                    iterator,
                    item: Item::Mapped(Box::new(item), function.clone()),
                }
            }
            _ if SELECTING.contains(&name) => {
                let (Pipeline { iterator, item }, counts) =
                    (self.pipeline(receiver)?, counts(self)?);
                Pipeline {
                    iterator: parse_quote!(#iterator.#method(#(#counts),*)),
                    item,
                }
            }
            _ if SLICING.contains(&name) => {
                let (value, counts) = (self.value(receiver), counts(self)?);
                let (vector, shape) = self.vector(value, receiver);
                let iterator = if counts.is_empty() {
                    parse_quote!(__rt::Columns(#vector).iter())
                } else {
                    parse_quote!(#vector.#method(#(#counts),*))
                };
                Pipeline {
                    iterator,
                    item: Item::Plain(shape?),
                }
            }
            (_, Some(test)) if FILTERING.contains(&name) => {
                let Pipeline { iterator, item } = match self.pipeline(receiver)? {
                    pipeline @ Pipeline {
                        item: Item::Plain(_),
                        ..
                    } => pipeline,
                    _ => {
                        let stored = self.collect(receiver, receiver);
                        self.entries(stored, receiver)?
                    }
                };
                let (Item::Plain(shape), seen) = (&item, self.names.temporary()) else {
                    return None;
                };
                let mut condition = None;
                let bindings =
                    self.scoped(|this| condition = this.test(test, &parse_quote!((*#seen)), shape));
                let bindings = bindings.iter().filter_map(|binding| {
                    if let Statement::Code(code) = binding {
                        Some(code)
                    } else {
                        None
                    }
                });
                let condition = condition?;
                Pipeline {
                    iterator: parse_quote!(#iterator.#method(|#seen| { #(#bindings)* #condition })),
                    item,
                }
            }
            _ if BRANCHING.contains(&name)
                || name == "map"
                || !self.is_iterator(&Expr::MethodCall(call.clone())) =>
            {
                return Some(None);
            }
            _ => {
                self.unknown_method(name, &Expr::MethodCall(call.clone()));
                return None;
            }
        }))
    }
}

/// Clones the named values that an iterator over data would consume, since it may be made twice.
struct Reusable<'p, 'a>(&'p Parser<'a>);

impl Reusable<'_, '_> {
    fn source(&mut self, expr: &mut Expr) {
        match as_name(expr) {
            Some(name) if self.0.effects.is_alias(name) => {}
            Some(name) if self.0.owned.contains_key(name) => *expr = parse_quote!(#name.clone()),
            Some(name) if *name != written(name) => {
                *expr = parse_quote!(::core::clone::Clone::clone(&#name))
            }
            _ => self.visit_expr_mut(expr),
        }
    }
}

impl VisitMut for Reusable<'_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let consumes = self.0.is_iterator(expr) || as_method(expr, &["copied", "cloned"]).is_some();
        if let Expr::MethodCall(call) = expr
            && consumes
            && call.method != "iter"
            && !SLICING.iter().any(|name| call.method == name)
        {
            self.source(&mut call.receiver);
            if call.method == "zip" || call.method == "chain" {
                call.args.iter_mut().for_each(|other| self.source(other));
            }
        }
    }
}
