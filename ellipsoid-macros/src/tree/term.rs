//! Terms, and the statements that yield them.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::Expr;

use crate::source::collect_names;
use crate::table::Atom;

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
    Pending(Ident),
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
            Node::Reduce { atom, stream, .. } if atom.is_linear() => stream.rank(),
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
            | Node::Pending(_)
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

    /// The statements of the outermost streams inside.
    fn blocks(&mut self) -> Vec<&mut Vec<Statement>> {
        let (terms, statements) = self.parts();
        terms
            .into_iter()
            .flat_map(Self::blocks)
            .chain(statements)
            .collect()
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

    /// The blocks inside, with those of its term.
    pub fn inner_blocks(&mut self) -> Vec<&mut Vec<Statement>> {
        let (term, blocks) = self.parts();
        term.into_iter()
            .flat_map(Term::blocks)
            .chain(blocks)
            .collect()
    }

    pub fn blocks(&self) -> &[Vec<Statement>] {
        match self {
            Self::Each(each) => std::slice::from_ref(&each.body),
            Self::Choose(_, arms) => arms,
            _ => &[],
        }
    }

    /// Whether it hands anything to the enclosing stream.
    pub fn has_output(&self) -> bool {
        matches!(
            self,
            Self::Yield(_) | Self::Require { .. } | Self::Include(..)
        ) || self.blocks().iter().flatten().any(Self::has_output)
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
