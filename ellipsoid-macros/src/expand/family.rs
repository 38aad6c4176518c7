//! A function as a numbered stream of terms: the pieces of a max, the addends of a sum, or
//! constraints. Solvers pick working sets from it, and threads share it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::writer::{Pass, Traversal, Writer, can_skip};
use crate::source::mentions;
use crate::table::{self, Form, Monotonicity};
use crate::tree::{Kind, Let, Node, Statement, Term, literal, map_yields, replace_yields};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Combination {
    Max,
    Sum,
}

pub struct Family {
    pub combination: Combination,
    pub statements: Vec<Statement>,
    /// Whether any run of its terms can be reached at once, so that threads can share them.
    pub is_divisible: bool,
}

impl Family {
    pub fn of(kind: Kind, body: &[Statement]) -> Option<Self> {
        let family = |combination, statements: Vec<Statement>| Self {
            combination,
            is_divisible: is_divisible(&statements),
            statements,
        };
        if kind == Kind::Constraints {
            return Some(family(Combination::Max, body.to_vec()));
        }
        let (Statement::Yield(value), before) =
            body.split_last().filter(|_| kind != Kind::Saddle)?
        else {
            return None;
        };
        let convex = if kind == Kind::Concave {
            Term::new(Node::Neg(value.clone()), &value.source)
        } else {
            value.clone()
        };
        let pieces = Splitter {
            combination: Combination::Max,
            count: 0,
        }
        .split(&convex, false)
        .map(|pieces| [before, &pieces].concat());
        // A few pieces cost as much as all of them if a whole vector must be computed first.
        if let Some(pieces) = pieces.filter(|pieces| !pieces.iter().any(computes_vector)) {
            return Some(family(Combination::Max, pieces));
        }
        let addends = Splitter {
            combination: Combination::Sum,
            count: 0,
        }
        .split(value, false)?;
        Some(family(Combination::Sum, [before, &addends].concat()))
            .filter(|family| family.is_divisible)
    }
}

fn computes_vector(statement: &Statement) -> bool {
    matches!(statement, Statement::Let(Let { is_array: true, term, .. }) if !matches!(&*term.node, Node::Collect(stream) if stream.is_list()))
}

/// Each thread runs all but the loops, so that must cost next to nothing.
fn is_divisible(statements: &[Statement]) -> bool {
    let is_slow = |name: &proc_macro2::Ident| {
        [
            "filter",
            "filter_map",
            "flat_map",
            "flatten",
            "skip_while",
            "take_while",
            "collect",
            "vec",
            "to_vec",
            "for",
            "sum",
            "fold",
        ]
        .iter()
        .any(|slow| name == slow)
    };
    let is_quick = |statement: &Statement| match statement {
        Statement::Each(each) => can_skip(each) && !mentions(&each.iterator, is_slow),
        Statement::Code(code) => !mentions(code, is_slow),
        Statement::Let(binding) => {
            !computes_vector(statement) && !has_loop(&mut binding.term.clone())
        }
        Statement::Yield(_) | Statement::Require { .. } => true,
        Statement::Include(..) | Statement::Choose(..) => false,
    };
    statements.iter().all(is_quick)
        && statements
            .iter()
            .any(|statement| matches!(statement, Statement::Each(_)))
}

fn has_loop(term: &mut Term) -> bool {
    let is_call = matches!(*term.node, Node::Call(_));
    let (terms, statements) = term.parts();
    is_call
        || terms.into_iter().any(has_loop)
        || statements.is_some_and(|statements| {
            statements
                .iter()
                .any(|statement| !statement.blocks().is_empty())
        })
}

/// Moves the operations around a long max or sum onto each of its terms.
struct Splitter {
    combination: Combination,
    count: usize,
}

impl Splitter {
    /// The terms whose max or sum is `term`, or whose min it is if `is_turned`. There is a loop among them.
    fn split(&mut self, term: &Term, is_turned: bool) -> Option<Vec<Statement>> {
        let is_max = self.combination == Combination::Max;
        match &*term.node {
            // What surrounds it might read the data that it changes.
            Node::Reduce { stream, .. } if !stream.state.is_empty() => None,
            Node::Reduce { atom, stream, .. }
                if *atom
                    == [[table::SUM; 2], [table::MAX, table::MIN]][usize::from(is_max)]
                        [usize::from(is_turned)] =>
            {
                let mut statements = stream.statements.clone();
                if stream.is_list() {
                    replace_yields(&mut statements, &mut |part| {
                        self.split(&part, is_turned)
                            .unwrap_or(vec![Statement::Yield(part)])
                    });
                }
                statements
                    .iter()
                    .any(|statement| matches!(statement, Statement::Each(_)))
                    .then_some(statements)
            }
            Node::Neg(a) => self.around(term, a, !is_turned, Node::Neg),
            Node::Add(a, b) | Node::Sub(a, b) => {
                let is_difference = matches!(*term.node, Node::Sub(..));
                let b = &if is_difference {
                    Term::new(Node::Neg(b.clone()), &b.source)
                } else {
                    b.clone()
                };
                match (self.split(a, is_turned), self.split(b, is_turned)) {
                    (Some(first), Some(second)) if !is_max => Some([first, second].concat()),
                    (Some(terms), _) => Some(self.add(terms, b, term)),
                    (_, Some(terms)) => Some(self.add(terms, a, term)),
                    _ => None,
                }
            }
            // Data that turned a max over would fail the check before any piece was asked for.
            Node::Mul(factor, a) | Node::Mul(a, factor) | Node::Div(a, factor)
                if factor.as_data().is_some() =>
            {
                let turns = factor
                    .as_data()
                    .and_then(literal)
                    .is_some_and(|value| value < 0.0);
                let operation = if matches!(*term.node, Node::Div(..)) {
                    Node::Div
                } else {
                    Node::Mul
                };
                self.around(term, a, is_turned != turns, |part| {
                    operation(part, factor.clone())
                })
            }
            Node::Apply {
                atom,
                arguments,
                parameter: None,
            } if is_max
                && atom.monotonicity == [Monotonicity::Increasing]
                && atom.form != Form::Internal =>
            {
                self.around(term, &arguments[0], is_turned, |part| Node::Apply {
                    atom: *atom,
                    arguments: vec![part],
                    parameter: None,
                })
            }
            _ => None,
        }
    }

    fn around(
        &mut self,
        whole: &Term,
        inner: &Term,
        is_turned: bool,
        operation: impl Fn(Term) -> Node,
    ) -> Option<Vec<Statement>> {
        let mut statements = self.split(inner, is_turned)?;
        map_yields(&mut statements, |part| {
            Term::new(operation(part), &whole.source)
        });
        Some(statements)
    }

    /// Adds `other` to a sum as one more term, or to each piece of a max.
    fn add(
        &mut self,
        mut statements: Vec<Statement>,
        other: &Term,
        whole: &Term,
    ) -> Vec<Statement> {
        if self.combination == Combination::Sum {
            statements.push(Statement::Yield(other.clone()));
            return statements;
        }
        self.count += 1;
        let name = format_ident!("__common{}", self.count);
        map_yields(&mut statements, |piece| {
            Term::new(
                Node::Add(piece, Term::new(Node::Local(name.clone()), &other.source)),
                &whole.source,
            )
        });
        statements.insert(
            0,
            Statement::Let(Let {
                name,
                term: other.clone(),
                is_array: false,
                is_pinned: true,
            }),
        );
        statements
    }
}

/// Keeps the equalities or else the rest, and drops the loops that then have nothing to do.
fn select(statements: &mut Vec<Statement>, wants_equalities: bool) {
    statements.retain_mut(|statement| {
        statement
            .parts()
            .1
            .iter_mut()
            .for_each(|block| select(block, wants_equalities));
        match &*statement {
            Statement::Require { is_equality, .. } => *is_equality == wants_equalities,
            Statement::Each(each) => each.is_sequential || statement.has_output(),
            _ => true,
        }
    });
    // A vector that only the other kind of constraint used.
    for index in (0..statements.len()).rev() {
        if let Statement::Let(Let {
            name,
            is_array: true,
            ..
        }) = &statements[index]
        {
            let (name, mut used) = (name.clone(), std::collections::HashSet::new());
            statements[index + 1..]
                .iter_mut()
                .for_each(|statement| statement.collect_names(&mut used));
            if !used.contains(&name) && !statements[index + 1..].iter().any(Statement::has_output) {
                statements.remove(index);
            }
        }
    }
}

impl Writer<'_> {
    /// The body of `Family::walk`.
    pub fn walk(&mut self, statements: &[Statement], wants_equalities: bool) -> TokenStream {
        let mut statements = statements.to_vec();
        select(&mut statements, wants_equalities);
        self.position = Some(Vec::new());
        let (real, selection, pulls) = (self.real, quote!(__selection), quote!(__Sink::PULLS));
        self.block(&statements, Traversal { selection: Some(&selection), pulls: Some(&pulls) }, &mut |this, statement| {
            let position = this.position.take();
            let (mut fused, mut plain) = (TokenStream::new(), TokenStream::new());
            let term = match statement {
                Statement::Yield(term) | Statement::Require { difference: term, .. } => term,
                Statement::Include(call, _) => {
                    let (callee, (argument, backward)) = (this.callee(call, &mut plain), this.vars(&call.argument, &mut plain));
                    this.position = position;
                    return quote! {
                        #plain
                        __rt::Family::<#real, #wants_equalities>::walk(#callee, __context, #argument, __selection, __sink);
                        if #pulls { #backward }
                    };
                }
                _ => return TokenStream::new(),
            };
            let weight = this.bind(&mut fused, quote!(__sink.weight()));
            let with_slopes = this.fused(term, &weight, &mut fused);
            this.pass = Pass::Value;
            let (value, is_squared) = this.value_or_square(term, &mut plain);
            (this.pass, this.position) = (Pass::Derivative, position);
            let take = if is_squared { quote!(take_root) } else { quote!(take) };
            let site = if matches!(statement, Statement::Yield(_)) { this.site(quote!(), quote!()) } else { this.site(&term.source, quote!()) };
            quote! {
                if __selection.wants() {
                    if #pulls { #fused __sink.take(#with_slopes, #site); } else { #plain __sink.#take(#value, #site); }
                }
            }
        })
    }
}
