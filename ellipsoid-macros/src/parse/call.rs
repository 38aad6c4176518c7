//! Calls: to atoms, closures, nalgebra's constructors and other annotated functions.

use proc_macro2::TokenTree;
use syn::punctuated::Punctuated;
use syn::{Expr, Token, parse_quote};

use super::scope::{Binding, Parser, Value};
use super::syntax::{as_name, last_name, remove_returns, without_references};
use crate::source::{mentions, struct_name, text, written};
use crate::table::{self, Atom};
use crate::tree::{Call, Node, Statement, Stream, Term, bare};

impl Parser<'_> {
    pub fn call(&mut self, call: &syn::ExprCall) -> Value {
        let whole = &Expr::Call(call.clone());
        let arguments: Vec<_> = call.args.iter().collect();
        if let Some(closure) = self.closure(&call.func) {
            let values = arguments
                .iter()
                .map(|argument| self.value(argument))
                .collect();
            return self
                .enter(&closure, values)
                .map_or(Value::invalid(), |body| self.value(&body));
        }
        let Some(path) = self.callee(&call.func) else {
            return Value::invalid();
        };
        let name = last_name(path);
        if let Some(atom) = self.as_atom(path) {
            return self.atom(atom, &arguments, whole);
        }
        if self.is_float_path(path) {
            return self
                .float_method(&name, &arguments, whole)
                .unwrap_or_else(|| self.unknown_method(&name, whole));
        }
        if let Some(value) = self.constructor(path, &arguments, whole) {
            return value;
        }
        self.annotated(path, &arguments)
            .map_or(Value::invalid(), |call| {
                Value::Term(Term::new(Node::Call(call), whole))
            })
    }

    /// The path of a called function, unless it is a local value.
    pub fn callee<'e>(&mut self, function: &'e Expr) -> Option<&'e syn::Path> {
        let is_local = as_name(function).is_some_and(|name| *name != written(name));
        match bare(function) {
            Expr::Path(path) if !is_local && path.qself.is_none() => Some(&path.path),
            _ if self.follows_error(function) => None,
            _ => {
                let message = format!(
                    "`{}` is data, so nothing is known about its curvature",
                    text(function)
                );
                self.refuse(
                    function,
                    message,
                    "call a function with `#[convex]`, or a closure defined in this function",
                );
                None
            }
        }
    }

    /// The atom that a path names. Generated code confirms that it is not the user's own.
    pub fn as_atom(&mut self, path: &syn::Path) -> Option<Atom> {
        let module = path.segments.iter().rev().nth(1);
        let atom = table::function(&last_name(path))
            .filter(|_| module.is_none_or(|module| module.ident == "prelude"))?;
        let mut path = path.clone();
        path.segments
            .iter_mut()
            .for_each(|segment| segment.arguments = syn::PathArguments::None);
        if self.discovered.is_none() {
            self.atoms.push((path, atom));
        }
        Some(atom)
    }

    /// Whether a path is a method of the floating-point type, as `f64::max` is.
    pub fn is_float_path(&self, path: &syn::Path) -> bool {
        let owner = path
            .segments
            .iter()
            .rev()
            .nth(1)
            .map(|segment| segment.ident.to_string());
        owner.is_some_and(|owner| {
            ["f64", "f32", &text(&self.function.real)].contains(&owner.as_str())
        })
    }

    /// A call to a function that has an attribute of its own.
    pub fn annotated(&mut self, path: &syn::Path, arguments: &[&Expr]) -> Option<Call> {
        let is_type =
            |segment: &syn::PathSegment| segment.ident.to_string().starts_with(char::is_uppercase);
        if path.segments.iter().any(is_type)
            || path
                .segments
                .first()
                .is_some_and(|first| first.ident == "std" || first.ident == "core")
        {
            let message = format!(
                "`{}` is not an atom, so nothing is known about its curvature",
                text(path)
            );
            self.refuse(
                path,
                message,
                "write it with the atoms of the prelude, or as a free function with `#[convex]`",
            );
            return None;
        }
        let (first, rest) = arguments.split_first()?;
        let role = format!("the data of `{}`", text(path));
        let help = "only the first argument of a called function is its variable; pass several terms as an array";
        let data: Vec<_> = rest
            .iter()
            .map(|argument| self.operand(argument, &role, help))
            .collect();
        let data = data.into_iter().collect::<Option<_>>()?;
        let mut path = path.clone();
        let last = path.segments.last_mut()?;
        self.callees.insert(last.ident.clone());
        last.ident = struct_name(&last.ident);
        Some(Call {
            id: self.names.number(),
            path,
            argument: self.array(first),
            data,
        })
    }

    /// A copy, ready for inlining, of the closure that `expr` is or names.
    pub fn closure(&mut self, expr: &Expr) -> Option<syn::ExprClosure> {
        let named =
            as_name(without_references(expr)).and_then(|name| match self.bindings.get(name) {
                Some(Binding::Lazy(expr)) => Some(expr),
                _ => self.closures.get(name),
            });
        let is_named: bool = named.is_some();
        let closure @ Expr::Closure(_) = without_references(named.unwrap_or(expr)).clone() else {
            return None;
        };
        let closure: Expr = if is_named {
            closure
        } else {
            self.with_captures(&closure)
        };
        let Expr::Closure(mut closure) = self.fresh(&closure) else {
            return None;
        };
        remove_returns(&mut closure.body);
        Some(closure)
    }

    /// Binds the parameters of a closure and returns its body.
    pub fn enter(&mut self, closure: &syn::ExprClosure, arguments: Vec<Value>) -> Option<Expr> {
        if closure.inputs.len() != arguments.len() {
            return None;
        }
        closure
            .inputs
            .iter()
            .zip(arguments)
            .for_each(|(pattern, value)| self.bind(pattern, value));
        Some((*closure.body).clone())
    }

    /// The body of a closure or named function, with its parameter bound to `argument`.
    pub fn pass(&mut self, function: &Expr, argument: Value) -> Option<Expr> {
        let closure = self.closure(function).unwrap_or_else(|| {
            let span = syn::spanned::Spanned::span(function);
            let item =
                crate::source::unique(&proc_macro2::Ident::new("item", span), self.names.number());
            syn::parse_quote_spanned!(span=> |#item| #function(#item))
        });
        self.enter(&closure, vec![argument])
    }

    /// Whether `expr` uses a name whose definition was refused, so that one error is enough.
    pub fn follows_error(&self, expr: &Expr) -> bool {
        mentions(
            expr,
            |name| matches!(self.bindings.get(name), Some(Binding::Term(term)) if matches!(*term.node, Node::Invalid)),
        )
    }

    /// One of nalgebra's ways to make a vector or matrix.
    fn constructor(
        &mut self,
        path: &syn::Path,
        arguments: &[&Expr],
        whole: &Expr,
    ) -> Option<Value> {
        let owner = path.segments.iter().rev().nth(1)?;
        let (kind, name) = (owner.ident.to_string(), last_name(path));
        let family = kind.trim_start_matches(['D', 'S', 'O']);
        let (row, column) = (self.names.temporary(), self.names.temporary());
        if family.starts_with("Vector") || kind == "Vec" {
            let size = family
                .strip_prefix("Vector")
                .and_then(|size| syn::parse_str::<syn::LitInt>(size).ok());
            return Some(match (name.as_str(), arguments) {
                ("new", _) => self.collect(&parse_quote!([#(#arguments),*]), whole),
                ("from_fn", [rows, entry]) => self.collect(
                    &parse_quote!((0..#rows).map(|#row| (#entry)(#row, 0))),
                    whole,
                ),
                ("from_fn", [entry]) if size.is_some() => self.collect(
                    &parse_quote!((0..#size).map(|#row| (#entry)(#row, 0))),
                    whole,
                ),
                ("from_element", [rows, entry]) => {
                    self.collect(&parse_quote!((0..#rows).map(|_| #entry)), whole)
                }
                ("from_slice", [entries, rows]) => {
                    self.value(&parse_quote!(#entries.rows(0, #rows)))
                }
                ("from_iterator", [rows, entries]) => {
                    self.collect(&parse_quote!((#entries).into_iter().take(#rows)), whole)
                }
                (
                    "from" | "from_vec" | "from_column_slice" | "from_row_slice" | "from_iterator",
                    [entries],
                ) => self.value(entries),
                _ => return None,
            });
        }
        let digits = family.strip_prefix("Matrix")?;
        let (rows, columns, rest): (Expr, Expr, _) = match (&owner.arguments, arguments) {
            _ if digits.starts_with(|first: char| first.is_ascii_digit()) => {
                let (rows, columns) = digits.split_once('x').unwrap_or((digits, digits));
                (
                    syn::parse_str(rows).ok()?,
                    syn::parse_str(columns).ok()?,
                    arguments,
                )
            }
            (syn::PathArguments::AngleBracketed(generics), _)
                if kind == "SMatrix" && generics.args.len() == 3 =>
            {
                let (rows, columns) = (&generics.args[1], &generics.args[2]);
                (parse_quote!(#rows), parse_quote!(#columns), arguments)
            }
            (_, [rows, columns, rest @ ..]) if kind == "DMatrix" => (
                self.operand(rows, "a size", "")?,
                self.operand(columns, "a size", "")?,
                rest,
            ),
            _ => return None,
        };
        let (entries, by_rows) = match (name.as_str(), rest) {
            ("new", _) => (parse_quote!([#(#rest),*]), true),
            ("from_row_slice" | "from_row_iterator", [entries]) => ((*entries).clone(), true),
            ("from_column_slice" | "from_vec" | "from_iterator", [entries]) => {
                ((*entries).clone(), false)
            }
            ("from_fn", [entry]) => (
                parse_quote!((0..#columns).flat_map(|#column| (0..#rows).map(|#row| (#entry)(#row, #column)))),
                false,
            ),
            _ => return None,
        };
        Some(Value::Term(matrix(
            self.array(&entries),
            (rows, columns),
            by_rows,
            whole,
        )))
    }

    /// nalgebra's `matrix!` and `dmatrix!`.
    pub fn matrix_macro(&mut self, call: &syn::Macro) -> Value {
        let tokens: Vec<_> = call.tokens.clone().into_iter().collect();
        let rows = tokens
            .split(|token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';'));
        let (mut statements, mut height) = (Vec::new(), 0_usize);
        for row in rows.filter(|row| !row.is_empty()) {
            let parser = Punctuated::<Expr, Token![,]>::parse_terminated;
            let Ok(entries) = syn::parse::Parser::parse2(parser, row.iter().cloned().collect())
            else {
                return Value::invalid();
            };
            statements.extend(
                entries
                    .iter()
                    .map(|entry| Statement::Yield(self.term(entry))),
            );
            height += 1;
        }
        let width = statements.len() / height.max(1);
        let entries = Term::new(
            Node::Collect(Stream {
                statements,
                state: Vec::new(),
            }),
            call,
        );
        Value::Term(matrix(
            entries,
            (parse_quote!(#height), parse_quote!(#width)),
            true,
            call,
        ))
    }
}

fn matrix(
    entries: Term,
    (rows, columns): (Expr, Expr),
    by_rows: bool,
    whole: impl quote::ToTokens,
) -> Term {
    if by_rows {
        Term::new(
            Node::Transpose(matrix(
                entries,
                (columns, rows),
                false,
                whole.to_token_stream(),
            )),
            whole,
        )
    } else {
        Term::new(
            Node::Reshape {
                of: entries,
                rows,
                columns,
            },
            whole,
        )
    }
}
