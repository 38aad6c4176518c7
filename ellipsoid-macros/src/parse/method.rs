//! Methods of floats, slices, nalgebra vectors and iterators that end in a value.

use syn::{Expr, parse_quote};

use super::expression::arithmetic;
use super::scope::{Parser, Shape, Value};
use super::syntax::{as_method, as_name, core, last_name, only_expression};
use crate::source::text;
use crate::table::{self, Atom};
use crate::tree::{Node, Stream, Term, bare, literal, map_yields};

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

    pub fn float_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        let real = self.function.real.clone();
        let term = |node| Term::new(node, whole);
        let constant = |value| {
            let value = crate::tree::constant(value);
            Term::data(parse_quote!((#value * 1.0_f64) as #real))
        };
        let logarithm = |this: &mut Self, base: &Expr| {
            let value: Expr = this.evaluated(base);
            Term::new(
                Node::Data(parse_quote!(<#real>::ln(__rt::number(#value)))),
                quote::quote!(#base.ln()),
            )
        };
        let result = match (name, arguments) {
            ("abs", [receiver]) => {
                let value = self.value(receiver);
                if !value.is_array() {
                    return Some(Value::Term(Term::apply(
                        table::ABS,
                        self.term_of(value, receiver),
                        whole,
                    )));
                }
                let mut stream = self.stream(|this| this.yield_entries(value, receiver));
                map_yields(&mut stream.statements, |entry| {
                    Term::apply(table::ABS, entry, whole)
                });
                term(Node::Collect(stream))
            }
            ("max" | "min", [a, b]) => {
                let stream = Stream::of([self.term(a), self.term(b)]);
                term(Node::Reduce {
                    atom: table::function(name)?,
                    stream,
                    parameter: None,
                    drops_nan: true,
                })
            }
            ("powf", [base, exponent]) if !self.depends(base) => Term::apply(
                table::EXP,
                term(Node::Mul(logarithm(self, base), self.term(exponent))),
                whole,
            ),
            ("powi" | "powf", [base, exponent]) if literal(exponent) == Some(1.0) => {
                self.term(base)
            }
            ("powi" | "powf", [_, exponent]) if literal(exponent) == Some(0.0) => {
                Term::data(parse_quote!(1.0))
            }
            ("powi" | "powf", [base, exponent]) if literal(exponent) == Some(2.0) => {
                Term::apply(table::SQUARE, self.term(base), whole)
            }
            ("mul_add", [a, b, c]) => {
                let product = self.term(&parse_quote!((#a) * (#b)));
                term(Node::Add(product, self.term(c)))
            }
            ("ln_1p", [e]) => Term::apply(
                table::LN,
                term(Node::Add(Term::data(parse_quote!(1.0)), self.term(e))),
                whole,
            ),
            ("exp_m1", [e]) => term(Node::Sub(
                Term::apply(table::EXP, self.term(e), whole),
                Term::data(parse_quote!(1.0)),
            )),
            ("exp2", [e]) => Term::apply(
                table::EXP,
                term(Node::Mul(constant(2.0_f64.ln()), self.term(e))),
                whole,
            ),
            ("log2", [e]) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                constant(2.0_f64.ln()),
            )),
            ("log10", [e]) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                constant(10.0_f64.ln()),
            )),
            ("log", [e, base]) if !self.depends(base) => term(Node::Div(
                Term::apply(table::LN, self.term(e), whole),
                logarithm(self, base),
            )),
            ("cosh", [e]) => {
                let e = self.term(e);
                let [up, down] =
                    [e.clone(), term(Node::Neg(e))].map(|e| Term::apply(table::EXP, e, whole));
                term(Node::Mul(constant(0.5), term(Node::Add(up, down))))
            }
            _ => return Some(self.atom(table::method(name)?, arguments, whole)),
        };
        Some(Value::Term(result))
    }

    /// The methods of nalgebra.
    fn vector_method(&mut self, name: &str, arguments: &[&Expr], whole: &Expr) -> Option<Value> {
        let atom = match (name, arguments) {
            ("norm" | "magnitude", [_]) => table::NORM,
            ("norm_squared" | "magnitude_squared", [_]) => table::NORM_SQUARED,
            ("amax", [_]) => table::NORM_INF,
            ("max", [_]) => table::MAX,
            ("min", [_]) => table::MIN,
            ("sum", [_]) => table::SUM,
            ("lp_norm", [vector, order]) => {
                let atom = [(1.0, table::NORM1), (2.0, table::NORM)]
                    .into_iter()
                    .find(|(known, _)| literal(order) == Some(*known))?
                    .1;
                return Some(self.atom(atom, &[vector], whole));
            }
            ("dot" | "metric_distance", [a, b]) => {
                let atom = if name == "dot" {
                    table::DOT
                } else {
                    table::DIST
                };
                return Some(self.atom(atom, &[&parse_quote!(&#a), b], whole));
            }
            _ => return self.array_method(name, arguments, whole),
        };
        Some(self.atom(atom, arguments, whole))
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
                let receiver = as_method(receiver, &["copied", "cloned"])
                    .map_or(*receiver, |(inner, _)| inner);
                let Expr::MethodCall(inner) = bare(receiver) else {
                    return None;
                };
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
                let receiver = as_method(receiver, &["copied", "cloned"])
                    .map_or(*receiver, |(inner, _)| inner);
                let Expr::MethodCall(inner) = bare(receiver) else {
                    return None;
                };
                let atom = self.extremum(&inner.method.to_string(), inner.args.first()?)?;
                let stream = self.terms(&inner.receiver);
                Some(Value::Term(Term::new(
                    Node::Reduce {
                        atom,
                        stream,
                        parameter: None,
                        drops_nan: atom != table::SUM,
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
                    .eq(operands.map(|operand| as_name(core(operand)).cloned()))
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
