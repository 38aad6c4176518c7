//! The expression tree. Whatever does not depend on the variable stays as the user's own syntax.
//!
//! Every local name in it is unique, so a term means the same wherever it is moved.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::{BinOp, Expr, Lit, UnOp};

use crate::source::collect_names;
use crate::table::{Atom, SUM};

/// Which attribute a function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Convex,
    Concave,
    Constraints,
    Saddle,
}

pub struct Function {
    pub kind: Kind,
    /// The path of the library.
    pub library: syn::Path,
    pub item: syn::ItemFn,
    /// `f64` or `f32`.
    pub real: syn::Type,
    /// The variable, and after it the `max` variable of a saddle function.
    pub variables: Vec<Parameter>,
    pub data: Vec<Parameter>,
    /// Nothing if the function was refused.
    pub body: Option<Body>,
}

impl Function {
    /// The name of a parameter as the user wrote it, if it has one.
    pub fn written_name(&self, parameter: &Parameter) -> Option<&Ident> {
        let syn::FnArg::Typed(typed) = &self.item.sig.inputs[parameter.position] else {
            return None;
        };
        if let syn::Pat::Ident(named) = &*typed.pat {
            Some(&named.ident)
        } else {
            None
        }
    }

    /// A variable as messages call it.
    pub fn variable_name(&self, index: usize) -> String {
        self.written_name(&self.variables[index])
            .map_or("the variable".to_owned(), |name| format!("`{name}`"))
    }
}

#[derive(Clone)]
pub struct Parameter {
    /// Its position among all parameters.
    pub position: usize,
    /// The unique name that the body knows it by.
    pub name: Ident,
    pub ty: syn::Type,
    /// Whether it is one number rather than a vector.
    pub is_number: bool,
}

pub struct Body {
    /// Items declared inside the function.
    pub items: Vec<syn::Item>,
    /// The paths that were taken for atoms, for the compiler to confirm.
    pub atoms: Vec<(syn::Path, Atom)>,
    /// They yield the value once, or state the constraints.
    pub statements: Vec<Statement>,
    /// The local data that can change.
    pub changeable: HashSet<Ident>,
    /// Whether it calls code whose effects cannot be seen.
    pub has_unknown_calls: bool,
    /// Whether a logarithm of exponentials became an atom, which unlike it cannot overflow.
    pub plain_can_overflow: bool,
}

/// A number, vector or matrix. Which one is often known only from where it is used.
#[derive(Clone)]
pub struct Term {
    pub node: Box<Node>,
    /// The user's tokens.
    pub source: TokenStream,
}

#[derive(Clone)]
pub enum Node {
    /// An error was reported here.
    Invalid,
    Data(Expr),
    /// Code for a part of `root`, which is a variable or the name of a [`Let`].
    Place {
        code: Expr,
        root: Ident,
        rank: Rank,
    },
    /// The number that a [`Let`] names.
    Local(Ident),
    Neg(Term),
    Add(Term, Term),
    Sub(Term, Term),
    Mul(Term, Term),
    /// The divisor is data.
    Div(Term, Term),
    Apply {
        atom: Atom,
        arguments: Vec<Term>,
        parameter: Option<Expr>,
    },
    /// A branch on data is a sum of one term. `drops_nan` marks the methods `max` and `min`.
    Reduce {
        atom: Atom,
        stream: Stream,
        parameter: Option<Expr>,
        drops_nan: bool,
    },
    /// An atom of a whole vector or matrix, and perhaps of data.
    Kernel {
        atom: Atom,
        terms: Term,
        data: Option<Expr>,
    },
    Call(Call),
    /// The vector of the yielded numbers, or the matrix of the yielded columns.
    Collect(Stream),
    /// The array `start` after the yielded entries are written to it. Without a start, the history
    /// of a total: each entry is a multiple of the one before, plus a yielded term.
    Record {
        start: Option<Term>,
        stream: Stream,
    },
    /// A total, read where its value cannot be known. It is an error unless nothing uses it.
    Unready(Ident),
    Reshape {
        of: Term,
        rows: Expr,
        columns: Expr,
    },
    Transpose(Term),
}

/// What a term is known to be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// A number, unless data makes it more.
    Number,
    /// A vector or matrix.
    Array,
    /// A vector of vectors.
    Nested,
}

/// A call to another annotated function.
#[derive(Clone)]
pub struct Call {
    pub id: usize,
    /// The path of its struct.
    pub path: syn::Path,
    pub argument: Term,
    pub data: Vec<Expr>,
}

/// Statements that yield terms. They may be run again to find derivatives.
#[derive(Clone, Default)]
pub struct Stream {
    pub statements: Vec<Statement>,
    /// Mutable data from outside, which a second run must find as the first did.
    pub state: Vec<Ident>,
}

#[derive(Clone)]
pub enum Statement {
    /// Rust that runs as it is.
    Code(syn::Stmt),
    Let(Let),
    Yield(Term),
    /// The difference of two sides, which must be zero, or else not positive.
    Require {
        difference: Term,
        is_equality: bool,
    },
    /// Another set of constraints.
    Include(Call, TokenStream),
    Each(Loop),
    Choose(Choice, Vec<Vec<Statement>>),
}

#[derive(Clone)]
pub struct Let {
    pub name: Ident,
    pub term: Term,
    pub is_array: bool,
    /// Whether it must stay where it is.
    pub is_pinned: bool,
}

#[derive(Clone)]
pub struct Loop {
    pub label: Option<syn::Label>,
    pub item: Ident,
    pub iterator: Expr,
    pub body: Vec<Statement>,
    /// Whether one round can affect the next, by mutable data or a jump.
    pub is_sequential: bool,
}

/// A branch on data.
#[derive(Clone)]
pub enum Choice {
    If(Expr),
    /// The matched expression, and each arm's pattern with its guard.
    Match(Expr, Vec<TokenStream>),
}

impl Term {
    pub fn new(node: Node, source: impl ToTokens) -> Self {
        Self {
            node: Box::new(node),
            source: source.into_token_stream(),
        }
    }

    pub fn data(expr: Expr) -> Self {
        Self::new(Node::Data(expr.clone()), expr)
    }

    pub fn apply(atom: Atom, argument: Self, source: impl ToTokens) -> Self {
        Self::new(
            Node::Apply {
                atom,
                arguments: vec![argument],
                parameter: None,
            },
            source,
        )
    }

    pub fn reduce(atom: Atom, stream: Stream, source: impl ToTokens) -> Self {
        Self::new(
            Node::Reduce {
                atom,
                stream,
                parameter: None,
                drops_nan: false,
            },
            source,
        )
    }

    pub fn as_data(&self) -> Option<&Expr> {
        if let Node::Data(expr) = &*self.node {
            Some(expr)
        } else {
            None
        }
    }

    pub fn rank(&self) -> Rank {
        match &*self.node {
            Node::Place { rank, .. } => *rank,
            Node::Neg(a) | Node::Div(a, _) => a.rank(),
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) => a.rank().max(b.rank()),
            Node::Reduce {
                atom: SUM, stream, ..
            } => stream.rank(),
            Node::Collect(stream) if stream.rank() > Rank::Number => Rank::Nested,
            Node::Collect(_) | Node::Record { .. } | Node::Reshape { .. } | Node::Transpose(_) => {
                Rank::Array
            }
            _ => Rank::Number,
        }
    }

    /// The terms and statements directly inside.
    pub fn parts(&mut self) -> (Vec<&mut Term>, Option<&mut Vec<Statement>>) {
        match &mut *self.node {
            Node::Invalid
            | Node::Unready(_)
            | Node::Data(_)
            | Node::Place { .. }
            | Node::Local(_) => (vec![], None),
            Node::Record { start, stream } => {
                (start.iter_mut().collect(), Some(&mut stream.statements))
            }
            Node::Neg(a)
            | Node::Transpose(a)
            | Node::Reshape { of: a, .. }
            | Node::Kernel { terms: a, .. } => (vec![a], None),
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) | Node::Div(a, b) => {
                (vec![a, b], None)
            }
            Node::Apply { arguments, .. } => (arguments.iter_mut().collect(), None),
            Node::Call(call) => (vec![&mut call.argument], None),
            Node::Reduce { stream, .. } | Node::Collect(stream) => {
                (vec![], Some(&mut stream.statements))
            }
        }
    }

    /// The Rust code directly inside.
    pub fn code(&mut self) -> Vec<&mut Expr> {
        match &mut *self.node {
            Node::Data(code) | Node::Place { code, .. } => vec![code],
            Node::Apply {
                parameter: code, ..
            }
            | Node::Reduce {
                parameter: code, ..
            }
            | Node::Kernel { data: code, .. } => code.iter_mut().collect(),
            Node::Call(call) => call.data.iter_mut().collect(),
            Node::Reshape { rows, columns, .. } => vec![rows, columns],
            _ => Vec::new(),
        }
    }

    /// The stream directly inside.
    pub fn stream(&mut self) -> Option<&mut Stream> {
        match &mut *self.node {
            Node::Reduce { stream, .. } | Node::Collect(stream) | Node::Record { stream, .. } => {
                Some(stream)
            }
            _ => None,
        }
    }

    /// Adds the names in the term's Rust code to `names`.
    pub fn collect_names(&mut self, names: &mut HashSet<Ident>) {
        self.code()
            .into_iter()
            .for_each(|code| collect_names(code, names));
        let (terms, statements) = self.parts();
        terms.into_iter().for_each(|term| term.collect_names(names));
        statements
            .into_iter()
            .flatten()
            .for_each(|statement| statement.collect_names(names));
    }
}

impl Stream {
    pub fn of(terms: impl IntoIterator<Item = Term>) -> Self {
        Self {
            statements: terms.into_iter().map(Statement::Yield).collect(),
            state: Vec::new(),
        }
    }

    pub fn rank(&self) -> Rank {
        yields(&self.statements)
            .into_iter()
            .map(Term::rank)
            .max()
            .unwrap_or(Rank::Number)
    }

    /// Whether it is a fixed list of terms, which need not be run twice.
    pub fn is_list(&self) -> bool {
        self.statements
            .iter()
            .all(|statement| matches!(statement, Statement::Yield(_) | Statement::Code(_)))
    }
}

impl Statement {
    /// The term and the blocks directly inside.
    pub fn parts(&mut self) -> (Option<&mut Term>, &mut [Vec<Statement>]) {
        match self {
            Self::Code(_) => (None, &mut []),
            Self::Let(Let { term, .. })
            | Self::Yield(term)
            | Self::Require {
                difference: term, ..
            } => (Some(term), &mut []),
            Self::Include(call, _) => (Some(&mut call.argument), &mut []),
            Self::Each(each) => (None, std::slice::from_mut(&mut each.body)),
            Self::Choose(_, arms) => (None, arms),
        }
    }

    pub fn blocks(&self) -> &[Vec<Statement>] {
        match self {
            Self::Each(each) => std::slice::from_ref(&each.body),
            Self::Choose(_, arms) => arms,
            _ => &[],
        }
    }

    /// Whether it hands anything to the enclosing stream.
    pub fn is_fruitful(&self) -> bool {
        matches!(
            self,
            Self::Yield(_) | Self::Require { .. } | Self::Include(..)
        ) || self.blocks().iter().flatten().any(Self::is_fruitful)
    }

    /// Adds the names in the statement's Rust code to `names`.
    pub fn collect_names(&mut self, names: &mut HashSet<Ident>) {
        match &*self {
            Self::Code(code) => collect_names(code, names),
            Self::Each(Loop { iterator: code, .. }) | Self::Choose(Choice::If(code), _) => {
                collect_names(code, names)
            }
            Self::Choose(Choice::Match(code, arms), _) => {
                collect_names(quote::quote!(#code #(#arms)*), names)
            }
            Self::Include(call, _) => call.data.iter().for_each(|code| collect_names(code, names)),
            _ => {}
        }
        let (term, blocks) = self.parts();
        term.into_iter().for_each(|term| term.collect_names(names));
        blocks
            .iter_mut()
            .flatten()
            .for_each(|statement| statement.collect_names(names));
    }
}

/// The terms that `statements` yield.
pub fn yields(statements: &[Statement]) -> Vec<&Term> {
    let mut terms = Vec::new();
    for statement in statements {
        if let Statement::Yield(term) = statement {
            terms.push(term);
        }
        terms.extend(statement.blocks().iter().flat_map(|block| yields(block)));
    }
    terms
}

/// Replaces each yield by the statements that `replace` makes of its term.
pub fn replace_yields(
    statements: &mut Vec<Statement>,
    replace: &mut dyn FnMut(Term) -> Vec<Statement>,
) {
    for mut statement in std::mem::take(statements) {
        if let Statement::Yield(term) = statement {
            statements.extend(replace(term));
        } else {
            statement
                .parts()
                .1
                .iter_mut()
                .for_each(|block| replace_yields(block, replace));
            statements.push(statement);
        }
    }
}

/// Replaces each yielded term.
pub fn map_yields(statements: &mut Vec<Statement>, mut map: impl FnMut(Term) -> Term) {
    replace_yields(statements, &mut |term| vec![Statement::Yield(map(term))]);
}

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
