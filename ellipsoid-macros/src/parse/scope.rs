//! The parser's state: what each name means, and the statements made so far.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;

use super::effects::Effects;
use super::names::Renamer;
use super::syntax::bound_names;
use crate::source::Errors;
use crate::table::Atom;
use crate::tree::{Function, Kind, Node, Rank, Statement, Stream, Term};

/// How a value that exists in the generated code holds parts of the variable. Each name is the
/// variable or computed array that the part belongs to.
#[derive(Clone)]
pub enum Shape {
    Data,
    Number(Ident),
    Vector(Ident),
    Nested(Ident),
    Tuple(Vec<Shape>),
}

/// The meaning of an expression.
#[derive(Clone)]
pub enum Value {
    Data(Expr),
    /// Code that selects from the variable and computes nothing.
    Place(Expr, Shape),
    Term(Term),
    Tuple(Vec<Value>),
}

/// The meaning of a name that depends on the variable.
#[derive(Clone)]
pub enum Binding {
    Place(Expr, Shape),
    Term(Term),
    /// An iterator, closure or condition, which is read where it is used.
    Lazy(Expr),
    /// A total that an enclosing loop is adding to.
    Accumulating,
    /// Such a total whose values are all in the array `root`, with the position of the current one.
    History {
        root: Ident,
        cursor: Ident,
    },
}

/// The total whose updates are being yielded, and how they combine once that is known.
pub struct Accumulator {
    pub name: Ident,
    pub combine: Option<Combine>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Combine {
    /// An atom, and whether it was written as the method that drops NaN.
    Reduce(Atom, bool),
    Push,
    /// Linear updates, of which every result is kept.
    History,
    Entries,
}

/// The statements of a function body, a loop body or an arm.
#[derive(Default)]
pub struct Scope {
    pub statements: Vec<Statement>,
    /// Every name declared in it.
    pub declared: HashSet<Ident>,
    /// Those that are data which can change.
    pub mutable: Vec<Ident>,
}

pub struct Parser<'a> {
    pub function: &'a Function,
    pub names: Renamer,
    pub errors: &'a mut Errors,
    pub bindings: HashMap<Ident, Binding>,
    /// Closures that do not mention the variable, but may be called with it.
    pub closures: HashMap<Ident, Expr>,
    /// The terms of the numbers named so far that could be moved.
    pub definitions: HashMap<Ident, Term>,
    pub effects: Effects,
    /// Whether an operand of the expression being read writes what another one uses.
    pub is_ordered: bool,
    /// Parameters passed by value, which the generated code may hold by reference, and their fields.
    pub owned: HashMap<Ident, Ident>,
    pub scopes: Vec<Scope>,
    /// The total whose updates are being yielded.
    pub accumulator: Option<Accumulator>,
    /// On a trial run, the outer names that were given terms.
    pub discovered: Option<Vec<Ident>>,
    /// The totals that their own loops read or scale.
    pub running: HashSet<Ident>,
    /// The variables' names as written, for messages.
    pub variable: String,
    /// How many expressions are being read, one inside the other.
    pub depth: usize,
    pub items: Vec<syn::Item>,
    pub atoms: Vec<(syn::Path, Atom)>,
    /// The annotated functions that are called.
    pub callees: HashSet<Ident>,
}

impl Shape {
    pub fn tuple(parts: Vec<Self>) -> Self {
        if parts.iter().all(|part| matches!(part, Self::Data)) {
            Self::Data
        } else {
            Self::Tuple(parts)
        }
    }
}

impl Value {
    pub fn place(code: Expr, shape: Shape) -> Self {
        if matches!(shape, Shape::Data) {
            Self::Data(code)
        } else {
            Self::Place(code, shape)
        }
    }

    pub fn invalid() -> Self {
        Self::Term(Term::new(Node::Invalid, TokenStream::new()))
    }

    pub fn is_invalid(&self) -> bool {
        matches!(self, Self::Term(term) if matches!(*term.node, Node::Invalid))
    }

    pub fn is_array(&self) -> bool {
        match self {
            Self::Place(_, shape) => matches!(shape, Shape::Vector(_) | Shape::Nested(_)),
            Self::Term(term) => term.rank() > Rank::Number,
            _ => false,
        }
    }
}

impl<'a> Parser<'a> {
    pub fn new(function: &'a Function, names: Renamer, errors: &'a mut Errors) -> Self {
        Self {
            function,
            names,
            errors,
            bindings: HashMap::new(),
            closures: HashMap::new(),
            definitions: HashMap::new(),
            effects: Effects::default(),
            is_ordered: false,
            owned: HashMap::new(),
            scopes: vec![Scope::default()],
            accumulator: None,
            discovered: None,
            running: HashSet::new(),
            variable: match function.kind {
                Kind::Saddle => "a variable".to_owned(),
                _ => function.variable_name(0),
            },
            depth: 0,
            items: Vec::new(),
            atoms: Vec::new(),
            callees: HashSet::new(),
        }
    }

    pub fn refuse(
        &mut self,
        at: impl ToTokens,
        message: impl Display,
        help: impl Display,
    ) -> Value {
        if self.discovered.is_none() {
            self.errors.add(at, message, help);
        }
        Value::invalid()
    }

    pub fn scope(&mut self) -> &mut Scope {
        let innermost = self.scopes.len() - 1;
        &mut self.scopes[innermost]
    }

    pub fn push(&mut self, statement: Statement) {
        self.scope().statements.push(statement);
    }

    pub fn code(&mut self, code: syn::Stmt) {
        if let syn::Stmt::Local(local) = &code {
            self.track(&local.pat, local.init.as_ref().map(|init| &*init.expr));
        }
        self.push(Statement::Code(code));
    }

    /// Notes which names of a pattern that takes `source` apart can change.
    pub fn track(&mut self, pattern: &syn::Pat, source: Option<&Expr>) {
        for (name, is_mutable) in bound_names(pattern) {
            if self.effects.declare(&name, is_mutable, source) {
                self.scope().mutable.push(name);
            }
        }
    }

    /// The statements that `fill` makes, in a scope of their own.
    pub fn scoped(&mut self, fill: impl FnOnce(&mut Self)) -> Vec<Statement> {
        self.scopes.push(Scope::default());
        let is_ordered: bool = std::mem::take(&mut self.is_ordered);
        fill(self);
        self.is_ordered = is_ordered;
        self.scopes.pop().unwrap_or_default().statements
    }

    pub fn stream(&mut self, fill: impl FnOnce(&mut Self)) -> Stream {
        let mut statements = self.scoped(fill);
        Stream {
            state: self.state(&mut statements),
            statements,
        }
    }

    /// The mutable data in scope that `statements` mention.
    pub fn state(&self, statements: &mut [Statement]) -> Vec<Ident> {
        let mut names = HashSet::new();
        statements
            .iter_mut()
            .for_each(|statement| statement.collect_names(&mut names));
        self.mutable()
            .filter(|name| names.contains(name))
            .cloned()
            .collect()
    }

    pub fn mutable(&self) -> impl Iterator<Item = &Ident> {
        self.scopes.iter().flat_map(|scope| &scope.mutable)
    }

    /// Whether `tokens` use the entries of the variable. Its length is data.
    pub fn depends(&self, tokens: impl ToTokens) -> bool {
        let tokens: Vec<_> = tokens.into_token_stream().into_iter().collect();
        tokens.iter().enumerate().any(|(index, token)| match token {
            TokenTree::Group(group) => self.depends(group.stream()),
            TokenTree::Ident(name) => match self.bindings.get(name) {
                Some(Binding::Place(_, shape)) => selects_terms(shape, &tokens[index + 1..]),
                binding => binding.is_some(),
            },
            _ => false,
        })
    }

    /// A copy of `expr` whose bindings have new names, for code that may be inlined twice.
    pub fn fresh(&mut self, expr: &Expr) -> Expr {
        let mut copy = expr.clone();
        syn::visit_mut::VisitMut::visit_expr_mut(&mut self.names, &mut copy);
        syn::visit::Visit::visit_expr(&mut self.effects, &copy);
        copy
    }
}

impl Shape {
    /// The shape of one entry.
    pub fn item(&self) -> Self {
        match self {
            Self::Vector(root) => Self::Number(root.clone()),
            Self::Nested(root) => Self::Vector(root.clone()),
            other => other.clone(),
        }
    }
}

/// Whether a place, followed by the tokens `after`, still holds terms.
fn selects_terms(shape: &Shape, after: &[TokenTree]) -> bool {
    let member = match after {
        [TokenTree::Punct(dot), member, ..] if dot.as_char() == '.' => member.to_string(),
        _ => String::new(),
    };
    let mut fields = member.split('.').map(str::parse::<usize>).peekable();
    if let (Shape::Tuple(_), Some(Ok(_))) = (shape, fields.peek()) {
        let part = fields.try_fold(shape, |shape, field| match shape {
            Shape::Tuple(parts) => parts.get(field.ok()?),
            other => Some(other),
        });
        return part.is_none_or(|part| selects_terms(part, &after[2..]));
    }
    !matches!(shape, Shape::Data)
        && !["len", "is_empty", "nrows", "ncols"].contains(&member.as_str())
}
