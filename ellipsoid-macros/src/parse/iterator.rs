//! Iterators, which become loops.
//!
//! Adapters that only rearrange items stay as they are, since the stand-ins for the variable pass
//! through them. A closure that computes a term moves into the body of the loop.

use syn::visit_mut::VisitMut;
use syn::{Expr, parse_quote};

use super::scope::{Binding, Parser, Shape, Value};
use super::syntax::{as_list, as_method, as_name, core, find_jump, last_name};
use crate::source::{mentions, written};
use crate::tree::{Choice, Loop, Node, Statement, Stream, Term, bare};

/// What is done with each item.
pub type Consumer<'c, 'a> = &'c mut dyn FnMut(&mut Parser<'a>, Value);

/// The methods that give the same items as their receiver.
const TRANSPARENT: &[&str] = &["iter", "into_iter", "copied", "cloned", "fuse", "peekable"];
/// The methods that are not a single loop with one result for each round.
const BRANCHING: &[&str] = &[
    "chain",
    "flat_map",
    "flatten",
    "filter_map",
    "then",
    "then_some",
];
const SELECTING: &[&str] = &["skip", "take", "rev", "step_by"];
const FILTERING: &[&str] = &["filter", "take_while", "skip_while"];
const SLICING: &[&str] = &["windows", "chunks", "chunks_exact", "column_iter"];

/// A Rust iterator, and how to make a value of each of its items.
struct Lane {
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
    pub fn is_iterator(&self, expr: &Expr) -> bool {
        match bare(expr) {
            Expr::MethodCall(call) if call.method == "copied" || call.method == "cloned" => self.is_iterator(&call.receiver),
            Expr::MethodCall(call) => {
                let groups = [TRANSPARENT, BRANCHING, SELECTING, FILTERING, SLICING, &["map", "zip", "enumerate"]];
                groups.iter().any(|group| group.iter().any(|name| call.method == name))
            }
            Expr::Call(call) => matches!(&*call.func, Expr::Path(path) if ["once", "zip"].contains(&last_name(&path.path).as_str())),
            expr => as_name(expr).is_some_and(|name| matches!(self.bindings.get(name), Some(Binding::Lazy(lazy)) if self.is_iterator(lazy))),
        }
    }

    /// The items of an iterator, or the entries of a vector, as terms.
    pub fn terms(&mut self, expr: &Expr) -> Stream {
        self.stream(|this| this.each(expr, &mut |this, item| this.yield_value(item, expr)))
    }

    pub fn yield_value(&mut self, value: Value, source: &Expr) {
        let term = self.to_term(value, source);
        self.push(Statement::Yield(term));
    }

    pub fn yield_entries(&mut self, vector: Value, source: &Expr) {
        self.each_entry(vector, source, &mut |this, entry| {
            this.yield_value(entry, source)
        });
    }

    pub fn collect(&mut self, expr: &Expr, whole: &Expr) -> Value {
        Value::Term(Term::new(Node::Collect(self.terms(expr)), whole))
    }

    /// The definition of a name that is read where it is used, or else `expr` itself.
    pub fn resolve(&mut self, expr: &Expr) -> Expr {
        let expr = if self.depends(expr) {
            core(expr)
        } else {
            bare(expr)
        };
        match (
            as_name(expr)
                .and_then(|name| self.bindings.get(name))
                .cloned(),
            as_method(expr, &["clone"]),
        ) {
            (Some(Binding::Lazy(lazy)), _) => {
                let copy = self.fresh(&lazy);
                self.resolve(&copy)
            }
            (_, Some((receiver, _))) if self.depends(expr) => self.resolve(receiver),
            _ => expr.clone(),
        }
    }

    /// Runs `consume` on each item.
    pub fn each(&mut self, expr: &Expr, consume: Consumer<'_, 'a>) {
        let expr = &self.resolve(expr);
        if !self.depends(expr) {
            return self.each_in_lane(expr, None, consume);
        }
        if let Some(elements) = as_list(expr) {
            for element in &elements {
                let value = self.value(element);
                let term = matches!(value, Value::Place(_, Shape::Number(_)))
                    .then(|| self.to_term(value.clone(), element));
                consume(self, term.map_or(value, Value::Term));
            }
            return;
        }
        match expr {
            Expr::If(_) | Expr::Match(_) | Expr::Block(_) => {
                self.flow(expr, &mut |this, leaf| this.each_or_none(leaf, consume))
            }
            Expr::Call(call)
                if call.args.len() == 1
                    && ["once", "Some"].iter().any(|name| {
                        crate::source::text(&call.func).rsplit("::").next() == Some(name)
                    }) =>
            {
                let value = self.value(&call.args[0]);
                consume(self, value);
            }
            Expr::MethodCall(call) => self.each_of_adapter(call, expr, consume),
            _ if self.is_iterator(expr) => self.each_in_lane(expr, None, consume),
            _ => {
                let vector = self.value(expr);
                self.each_entry(vector, expr, consume);
            }
        }
    }

    fn each_or_none(&mut self, expr: &Expr, consume: Consumer<'_, 'a>) {
        if as_name(expr).is_none_or(|name| name != "None") {
            self.each(expr, consume);
        }
    }

    fn each_of_adapter(
        &mut self,
        call: &syn::ExprMethodCall,
        expr: &Expr,
        consume: Consumer<'_, 'a>,
    ) {
        let (receiver, name) = (&*call.receiver, call.method.to_string());
        match (name.as_str(), call.args.first()) {
            (name, None) if TRANSPARENT.contains(&name) || name == "collect" => {
                self.each(receiver, consume)
            }
            ("map", Some(function)) => self.each(receiver, &mut |this, item| {
                let value = this.map(function, item);
                consume(this, value);
            }),
            ("flat_map" | "filter_map", Some(function)) => {
                self.each(receiver, &mut |this, item| {
                    if let Some(body) = this.pass(function, item) {
                        this.each_or_none(&body, consume);
                    }
                })
            }
            ("flatten", None) => self.each(receiver, &mut |this, item| {
                this.each_entry(item, expr, consume)
            }),
            ("chain", Some(other)) => [receiver, other]
                .into_iter()
                .for_each(|part| self.each(part, consume)),
            ("then", Some(value)) => self.each(
                &parse_quote!(if #receiver { Some((#value)()) } else { None }),
                consume,
            ),
            ("then_some", Some(value)) => self.each(
                &parse_quote!(if #receiver { Some(#value) } else { None }),
                consume,
            ),
            ("filter", Some(test)) => self.each(receiver, &mut |this, item| {
                let (item, shape) = this.settle(item);
                let Some(condition) = this.test(test, &item, &shape) else {
                    return;
                };
                let kept = this.scoped(|this| consume(this, Value::place(item, shape)));
                this.push(Statement::Choose(
                    Choice::If(condition),
                    vec![kept, Vec::new()],
                ));
            }),
            _ if self.is_iterator(expr) => self.each_in_lane(expr, None, consume),
            _ => {
                let vector = self.value(expr);
                self.each_entry(vector, expr, consume);
            }
        }
    }

    fn map(&mut self, function: &Expr, item: Value) -> Value {
        let Some(body) = self.pass(function, item) else {
            return Value::invalid();
        };
        match self.value(&body) {
            Value::Place(code, shape @ Shape::Number(_)) => {
                Value::Term(self.to_term(Value::Place(code, shape), body))
            }
            value => value,
        }
    }

    /// The condition of a filter, which sees a reference to the item.
    fn test(&mut self, test: &Expr, item: &Expr, shape: &Shape) -> Option<Expr> {
        let seen = if matches!(shape, Shape::Data | Shape::Tuple(_)) {
            parse_quote!((&#item))
        } else {
            item.clone()
        };
        let body = self.pass(test, Value::place(seen, shape.clone()))?;
        let help = "for the positive part of a term, use `pos(e)`; for the largest few, `sum_largest(terms, k)`";
        self.data(&body, "a filter", help)
            .map(|condition| parse_quote!((#condition)))
    }

    pub fn each_entry(&mut self, vector: Value, source: &Expr, consume: Consumer<'_, 'a>) {
        match vector {
            Value::Data(data) => self.each_in_lane(&data, None, consume),
            // A vector that is only walked through need not be stored.
            Value::Term(Term { node, .. })
                if matches!(*node, Node::Collect(_)) && self.is_plain_collect(&node) =>
            {
                if let Node::Collect(stream) = *node {
                    self.replay(stream.statements, consume);
                }
            }
            vector => match self.entries(vector, source) {
                Some(lane) => self.run(lane, None, consume),
                None => consume(self, Value::invalid()),
            },
        }
    }

    fn is_plain_collect(&self, node: &Node) -> bool {
        matches!(node, Node::Collect(stream) if stream.state.is_empty())
    }

    /// Makes statements again, with `consume` in place of each yield.
    fn replay(&mut self, statements: Vec<Statement>, consume: Consumer<'_, 'a>) {
        for mut statement in statements {
            if let Statement::Yield(term) = statement {
                consume(self, Value::Term(term));
                continue;
            }
            for block in statement.parts().1 {
                *block = self.scoped(|this| this.replay(std::mem::take(block), consume));
            }
            if let Statement::Each(each) = &mut statement {
                each.is_sequential |= !self.state(&mut each.body).is_empty();
            }
            self.push(statement);
        }
    }

    /// As [`Self::each`], in a single loop, which `each` may leave with `break` or `continue`.
    pub fn each_in_lane(
        &mut self,
        expr: &Expr,
        each: Option<&syn::ExprForLoop>,
        consume: Consumer<'_, 'a>,
    ) {
        match self.lane(expr) {
            Some(lane) => self.run(lane, each, consume),
            None => consume(self, Value::invalid()),
        }
    }

    fn run(&mut self, lane: Lane, each: Option<&syn::ExprForLoop>, consume: Consumer<'_, 'a>) {
        let item = self.names.temporary();
        let mut body = self.scoped(|this| {
            let value = this.realize(&lane.item, parse_quote!(#item));
            consume(this, value);
        });
        let jumps = each
            .is_some_and(|each| find_jump(&super::syntax::block_expression(&each.body)).is_some());
        let is_sequential =
            jumps || !self.state(&mut body).is_empty() || self.has_state(&lane.iterator);
        let label = each.and_then(|each| each.label.clone());
        self.push(Statement::Each(Loop {
            label,
            item,
            iterator: lane.iterator,
            body,
            is_sequential,
        }));
    }

    fn has_state(&self, expr: &Expr) -> bool {
        mentions(expr, |name| self.mutable().any(|other| other == name))
    }

    fn realize(&mut self, item: &Item, code: Expr) -> Value {
        match item {
            Item::Plain(shape) => Value::place(code, shape.clone()),
            Item::Mapped(inner, function) => {
                let inner = self.realize(inner, code);
                self.map(function, inner)
            }
            Item::Pair(left, right) => Value::Tuple(vec![
                self.realize(left, parse_quote!(#code.0)),
                self.realize(right, parse_quote!(#code.1)),
            ]),
        }
    }

    fn entries(&mut self, vector: Value, source: &Expr) -> Option<Lane> {
        let (vector, shape) = self.vector(vector, source);
        Some(Lane {
            iterator: parse_quote!(#vector.iter()),
            item: Item::Plain(shape?.item()),
        })
    }

    fn lane(&mut self, expr: &Expr) -> Option<Lane> {
        let expr = &self.resolve(expr);
        if !self.depends(expr) {
            let mut data = expr.clone();
            Reusable(self).source(&mut data);
            return Some(Lane {
                iterator: parse_quote!(::core::iter::IntoIterator::into_iter(#data)),
                item: Item::Plain(Shape::Data),
            });
        }
        let lane = match expr {
            Expr::MethodCall(call) => self.adapted_lane(call)?,
            Expr::Call(call) if call.args.len() == 2 && self.is_iterator(expr) => {
                Some(self.zip(&call.args[0], &call.args[1])?)
            }
            _ => None,
        };
        lane.or_else(|| {
            let vector = self.value(expr);
            self.entries(vector, expr)
        })
    }

    fn zip(&mut self, left: &Expr, right: &Expr) -> Option<Lane> {
        let (
            Lane {
                iterator: left,
                item: first,
            },
            Lane {
                iterator: right,
                item: second,
            },
        ) = (self.lane(left)?, self.lane(right)?);
        Some(Lane {
            iterator: parse_quote!(#left.zip(#right)),
            item: Item::pair(first, second),
        })
    }

    /// Nothing after an error, and no lane for an adapter whose items have to be stored first.
    fn adapted_lane(&mut self, call: &syn::ExprMethodCall) -> Option<Option<Lane>> {
        let (receiver, method, name) = (&*call.receiver, &call.method, call.method.to_string());
        let name = name.as_str();
        let counts = |this: &mut Self| -> Option<Vec<_>> {
            call.args
                .iter()
                .map(|count| this.data(count, "a count", ""))
                .collect()
        };
        Some(Some(match (name, call.args.first()) {
            (_, None) if TRANSPARENT.contains(&name) => self.lane(receiver)?,
            ("zip", Some(other)) => self.zip(receiver, other)?,
            ("enumerate", None) => {
                let Lane { iterator, item } = self.lane(receiver)?;
                Lane {
                    iterator: parse_quote!(#iterator.enumerate()),
                    item: Item::pair(Item::Plain(Shape::Data), item),
                }
            }
            // A closure with mutable data must run for the items that are skipped, too.
            ("map", Some(function)) if !self.has_state(function) => {
                let Lane { iterator, item } = self.lane(receiver)?;
                Lane {
                    iterator,
                    item: Item::Mapped(Box::new(item), function.clone()),
                }
            }
            _ if SELECTING.contains(&name) => {
                let (Lane { iterator, item }, counts) = (self.lane(receiver)?, counts(self)?);
                Lane {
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
                Lane {
                    iterator,
                    item: Item::Plain(shape?),
                }
            }
            (_, Some(test)) if FILTERING.contains(&name) => {
                let Lane { iterator, item } = match self.lane(receiver)? {
                    lane @ Lane {
                        item: Item::Plain(_),
                        ..
                    } => lane,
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
                Lane {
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
            Some(name) if self.0.owned.contains(name) => *expr = parse_quote!(#name.clone()),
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
