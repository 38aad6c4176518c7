//! Methods of floats, slices, nalgebra vectors and iterators that end in a value.

use syn::{Expr, parse_quote};

use super::scope::{Parser, Shape, Value};
use super::spelling::{arithmetic, norm_of_order};
use super::syntax::{as_method, as_name, last_name, only_expression, without_references};
use crate::source::text;
use crate::table::{self, Atom};
use crate::tree::{Node, Term, bare};

impl Parser<'_> {
    pub fn method(&mut self, call: &syn::ExprMethodCall) -> Value {
        let whole = &Expr::MethodCall(call.clone());
        let arguments: Vec<_> = std::iter::once(&*call.receiver).chain(&call.args).collect();
        let name = call.method.to_string();
        let value = self.float_method(&name, &arguments, whole);
        let value = value.or_else(|| self.vector_method(&name, &arguments, whole));
        let value = value.or_else(|| self.slice_method(call, &arguments, whole));
        let value = value.or_else(|| self.consuming_method(&name, &arguments, whole));
        value.unwrap_or_else(|| self.unknown_method(&name, whole))
    }

    pub fn unknown_method(&mut self, name: &str, whole: &Expr) -> Value {
        if self.follows_error(whole) {
            return Value::invalid();
        }
        let neither = format!("`{name}` is neither convex nor concave");
        let (message, help) = match name {
            "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "tanh"
            | "signum" | "floor" | "ceil" | "round" | "trunc" | "fract" | "copysign"
            | "rem_euclid" | "normalize" | "cross" | "determinant" => (neither, ""),
            "clamp" => (
                neither,
                "one side alone is: `e.max(low)` is convex, and `e.min(high)` is concave",
            ),
            "cbrt" => (
                neither,
                "`e.powf(1.0 / 3.0)` is concave, and defined where `e` is not negative",
            ),
            "len" | "count" => (
                "the length of this expression cannot be taken here".to_owned(),
                "collect or slice it in a `let` first, and take the `len()` of that name",
            ),
            "product" => (
                neither,
                "for a product of positive terms, maximize the sum of their logarithms",
            ),
            "sort" | "sort_by" | "sort_unstable_by" => (
                format!("`{name}` orders terms by their values, which the checker cannot follow"),
                "for the sum of the largest few, use `sum_largest(terms, k)`",
            ),
            "symmetric_eigenvalues" | "symmetric_eigen" | "eigenvalues" => (
                format!("`{name}` has no curvature as a whole"),
                "for the largest eigenvalue, use `lambda_max(m)`",
            ),
            _ => (
                format!(
                    "the method `{name}` is not an atom, so nothing is known about its curvature"
                ),
                "write it with the atoms of the prelude, or as a free function with `#[convex]`",
            ),
        };
        self.refuse(whole, message, help)
    }

    /// The methods of nalgebra.
    fn vector_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        match (
            table::vector_method(name)
                .filter(|atom: &Atom| atom.signature().len() == arguments.len()),
            arguments,
        ) {
            (Some(atom), [a, b]) => Some(self.atom(atom, &[&parse_quote!(&#a), b], whole)),
            (Some(atom), _) => Some(self.atom(atom, arguments, whole)),
            (None, [vector, order]) if name == "lp_norm" => {
                Some(self.atom(norm_of_order(order)?, &[vector], whole))
            }
            _ => self.array_method(name, arguments, whole),
        }
    }

    fn array_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        let node = match (name, arguments) {
            ("transpose", [matrix]) => Node::Transpose(self.array(matrix)),
            ("tr_mul", [a, b]) => Node::Mul(self.term(&parse_quote!(#a.transpose())), self.term(b)),
            ("scale", [vector, factor]) => Node::Mul(self.array(vector), self.term(factor)),
            ("unscale", [vector, factor]) => {
                *arithmetic(Node::Div(self.array(vector), self.term(factor)), whole).node
            }
            ("component_mul", [a, b]) => {
                let (a, b) = if self.depends(a) { (a, b) } else { (b, a) };
                Node::Collect(self.paired(a, b, whole, |a, b| Term::new(Node::Mul(a, b), whole)))
            }
            ("add_scalar", [vector, shift]) => {
                let entry = self.names.temporary();
                return Some(self.collect(
                    &parse_quote!(#vector.iter().map(|#entry| #entry + (#shift))),
                    whole,
                ));
            }
            ("mean" | "trace", [array]) => {
                let (all, index, real) = (
                    self.names.temporary(),
                    self.names.temporary(),
                    &self.function.real,
                );
                return Some(self.value(&match name {
                    "mean" => parse_quote!({ let #all = #array.as_slice(); #all.sum() / #all.len() as #real }),
                    _ => parse_quote!({ let #all = #array.as_slice(); (0..#all.nrows()).map(|#index| #all[(#index, #index)]).sum() }),
                }));
            }
            _ => return None,
        };
        Some(Value::Term(Term::new(node, whole)))
    }

    /// The methods that select entries.
    fn slice_method(
        &mut self,
        call: &syn::ExprMethodCall,
        arguments: &[&Expr],
        whole: &Expr,
    ) -> Option<Value> {
        let name = call.method.to_string();
        let (name, arguments) = match (name.as_str(), arguments) {
            (
                "clone" | "to_owned" | "into_owned" | "clone_owned" | "copied" | "cloned",
                [receiver],
            ) => return Some(self.value(receiver)),
            ("collect", [receiver]) => return Some(self.collect(receiver, whole)),
            ("unwrap" | "expect", [receiver, ..]) => {
                let inner: &syn::ExprMethodCall = unwrapped(receiver)?;
                let known = ["first", "last", "get", "split_first", "split_last"]
                    .into_iter()
                    .find(|known| inner.method == known)?;
                (
                    known,
                    std::iter::once(&*inner.receiver)
                        .chain(&inner.args)
                        .collect(),
                )
            }
            (
                name @ ("as_slice" | "as_ref" | "to_vec" | "split_at" | "rows" | "fixed_rows"
                | "column" | "to_scalar"),
                _,
            ) => (name, arguments.to_vec()),
            _ => return None,
        };
        let receiver = arguments[0];
        match (name, &arguments[1..]) {
            ("first" | "to_scalar", []) => {
                return Some(self.index(receiver, &parse_quote!(0), whole));
            }
            ("get", [index]) => return Some(self.index(receiver, index, whole)),
            _ => {}
        }
        let data: Option<Vec<_>> = arguments[1..]
            .iter()
            .map(|index| self.operand(index, "an index", ""))
            .collect();
        let value = self.value(receiver);
        let (Some(data), (vector, Some(shape))) = (data, self.vector(value, receiver)) else {
            return Some(Value::invalid());
        };
        let (method, quoted) = (quote::format_ident!("{name}"), text(whole));
        let code = parse_quote!(#vector.#method(#(#data,)* #quoted));
        Some(match name {
            "as_slice" | "as_ref" | "to_vec" => Value::Place(vector, shape),
            "split_at" => Value::Place(code, Shape::Tuple(vec![shape.clone(), shape])),
            "split_first" | "split_last" => {
                Value::Place(code, Shape::Tuple(vec![shape.item(), shape]))
            }
            "last" => Value::Place(code, shape.item()),
            "fixed_rows" => {
                let count = call.turbofish.as_ref()?.args.first()?;
                Value::Place(
                    parse_quote!(#vector.rows(#(#data,)* #count, #quoted)),
                    shape,
                )
            }
            _ => Value::Place(code, shape),
        })
    }

    /// The methods that consume an iterator or an option.
    fn consuming_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        let (total, item) = (self.names.temporary(), self.names.temporary());
        match (name, arguments) {
            ("fold", [iterator, start, step]) => {
                let update: syn::ExprClosure = match self.closure(step) {
                    Some(closure) if closure.inputs.len() == 2 => closure,
                    _ => parse_quote!(|#total, #item| #step(#total, #item)),
                };
                Some(self.fold(iterator, start, &update, whole))
            }
            ("map_or", [option, default, some]) => Some(self.value(
                &parse_quote!(match #option { Some(#item) => (#some)(#item), None => #default }),
            )),
            ("unwrap" | "expect", [receiver, ..]) => {
                let inner: &syn::ExprMethodCall = unwrapped(receiver)?;
                let atom = self.extremum(&inner.method.to_string(), inner.args.first()?)?;
                let stream = self.terms(&inner.receiver);
                Some(Value::Term(Term::new(
                    Node::Reduce {
                        atom,
                        stream,
                        parameter: None,
                        drops_nan: atom.picks_one(),
                    },
                    whole,
                )))
            }
            _ => None,
        }
    }

    /// The atom that `reduce`, `max_by` or `min_by` computes with this function.
    fn extremum(&mut self, method: &str, function: &Expr) -> Option<Atom> {
        let operation = match (bare(function), self.closure(function)) {
            (_, Some(closure)) => {
                let body = only_expression(&closure.body);
                let body = as_method(body, &["unwrap", "expect"]).map_or(body, |(inner, _)| inner);
                let (operation, operands) = match bare(body) {
                    Expr::MethodCall(call) => (
                        call.method.to_string(),
                        [&*call.receiver, call.args.first()?],
                    ),
                    Expr::Binary(sum) => (text(sum.op), [&*sum.left, &*sum.right]),
                    _ => return None,
                };
                let parameters = closure
                    .inputs
                    .iter()
                    .flat_map(super::syntax::bound_names)
                    .map(|(name, _)| Some(name));
                parameters
                    .eq(operands.map(|operand| as_name(without_references(operand)).cloned()))
                    .then_some(operation)?
            }
            (Expr::Path(path), _) if self.is_float_path(&path.path) => last_name(&path.path),
            _ => return None,
        };
        match (method, operation.as_str()) {
            ("reduce", "max") | ("max_by", "total_cmp" | "partial_cmp") => Some(table::MAX),
            ("reduce", "min") | ("min_by", "total_cmp" | "partial_cmp") => Some(table::MIN),
            ("reduce", "+") => Some(table::SUM),
            _ => None,
        }
    }
}

/// The call whose `Option` is unwrapped, perhaps after being copied.
fn unwrapped(option: &Expr) -> Option<&syn::ExprMethodCall> {
    match bare(as_method(option, &["copied", "cloned"]).map_or(option, |(inner, _)| inner)) {
        Expr::MethodCall(call) => Some(call),
        _ => None,
    }
}
