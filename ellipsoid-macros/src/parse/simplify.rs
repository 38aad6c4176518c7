//! Moves each named term to its only use, and recognizes atoms that were written out by hand.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;
use syn::{Expr, Stmt, parse_quote};

use super::syntax::{bound_names, find_jump};
use crate::source::Errors;
use crate::table;
use crate::tree::{
    Node, Statement, Stream, Term, constant, literal, map_yields, replace_yields, yields,
};

pub fn statements(statements: &mut Vec<Statement>, errors: &mut Errors) {
    inline(statements, errors);
    recognize_in(statements, &mut HashMap::new());
}

/// The totals that `statements` read before their values are known.
pub fn unready(statements: &mut Vec<Statement>) -> Vec<Ident> {
    inline(statements, &mut Errors::default());
    let mut names = Vec::new();
    visit(statements, false, &mut |term, _| {
        if let Node::Unready(name) = &*term.node {
            names.push(name.clone());
        }
    });
    names
}

/// Calls `visit` on each term, innermost first, with whether a loop may repeat it.
fn visit(
    statements: &mut [Statement],
    is_repeated: bool,
    visitor: &mut dyn FnMut(&mut Term, bool),
) {
    for statement in statements {
        let is_loop = matches!(statement, Statement::Each(_));
        let (term, blocks) = statement.parts();
        term.into_iter()
            .for_each(|term| visit_term(term, is_repeated, visitor));
        blocks
            .iter_mut()
            .for_each(|block| visit(block, is_repeated || is_loop, visitor));
    }
}

fn visit_term(term: &mut Term, is_repeated: bool, visitor: &mut dyn FnMut(&mut Term, bool)) {
    let (terms, statements) = term.parts();
    terms
        .into_iter()
        .for_each(|part| visit_term(part, is_repeated, visitor));
    statements
        .into_iter()
        .for_each(|statements| visit(statements, is_repeated, visitor));
    visitor(term, is_repeated);
}

fn jump(statement: &Statement) -> Option<Expr> {
    match statement {
        Statement::Code(code) => find_jump(&parse_quote!({ #code })).cloned(),
        Statement::Each(each) => each.body.iter().find_map(jump).filter(|jump| {
            let (Expr::Break(syn::ExprBreak { label, .. })
            | Expr::Continue(syn::ExprContinue { label, .. })) = jump
            else {
                return false;
            };
            label
                .as_ref()
                .is_some_and(|label| each.label.as_ref().is_none_or(|own| own.name != *label))
        }),
        _ => statement.blocks().iter().flatten().find_map(jump),
    }
}

/// A term that reaches its use whole is differentiated in the same pass that computes it.
fn inline(statements: &mut Vec<Statement>, errors: &mut Errors) {
    for index in (0..statements.len()).rev() {
        let (before, rest) = statements.split_at_mut(index + 1);
        let is_needed = match &before[index] {
            Statement::Let(binding) => {
                let is_use =
                    |term: &Term| matches!(&*term.node, Node::Local(name) if *name == binding.name);
                let mut cost = 0;
                visit(rest, false, &mut |term, is_repeated| {
                    cost += usize::from(is_use(term)) << usize::from(is_repeated)
                });
                // A jump would skip the end of the block, where a named term is differentiated.
                let jump = rest.iter().find_map(jump);
                let stays = binding.is_pinned || binding.is_array || (cost > 1 && jump.is_none());
                if !stays {
                    visit(rest, false, &mut |term, _| {
                        if is_use(term) {
                            *term = binding.term.clone()
                        }
                    });
                } else if let Some(jump) = jump {
                    errors.add(
                        jump,
                        "a loop cannot be left after this round has stored a term",
                        "move the test on data to the top of the loop",
                    );
                }
                stays
            }
            // A closure that was inlined at every call has nothing left to infer its types from.
            Statement::Code(Stmt::Local(local))
                if local
                    .init
                    .as_ref()
                    .is_some_and(|init| matches!(*init.expr, Expr::Closure(_))) =>
            {
                let mut names = HashSet::new();
                rest.iter_mut()
                    .for_each(|statement| statement.collect_names(&mut names));
                bound_names(&local.pat)
                    .iter()
                    .any(|(name, _)| names.contains(name))
            }
            _ => true,
        };
        if !is_needed {
            statements.remove(index);
        }
    }
    for statement in statements {
        let (term, blocks) = statement.parts();
        term.into_iter()
            .for_each(|term| inline_in_term(term, errors));
        blocks.iter_mut().for_each(|block| inline(block, errors));
    }
}

fn inline_in_term(term: &mut Term, errors: &mut Errors) {
    let (terms, statements) = term.parts();
    terms
        .into_iter()
        .for_each(|part| inline_in_term(part, errors));
    statements
        .into_iter()
        .for_each(|statements| inline(statements, errors));
}

type Definitions = HashMap<Ident, Term>;

fn recognize_in(statements: &mut [Statement], definitions: &mut Definitions) {
    for statement in statements {
        let (term, blocks) = statement.parts();
        term.into_iter()
            .for_each(|term| recognize(term, definitions));
        blocks
            .iter_mut()
            .for_each(|block| recognize_in(block, definitions));
        if let Statement::Let(binding) = statement {
            definitions.insert(binding.name.clone(), binding.term.clone());
        }
    }
}

fn recognize(term: &mut Term, definitions: &mut Definitions) {
    let (terms, statements) = term.parts();
    terms
        .into_iter()
        .for_each(|part| recognize(part, definitions));
    statements
        .into_iter()
        .for_each(|statements| recognize_in(statements, definitions));

    let Node::Apply {
        atom,
        arguments,
        parameter,
    } = &*term.node
    else {
        return;
    };
    let (argument, source) = (&arguments[0], &term.source);
    let is_root = *atom == table::SQRT
        || (*atom == table::POWF && parameter.as_ref().and_then(literal) == Some(0.5));
    if is_root && is_sum_of_squares(argument, definitions) {
        *term = Term::apply(table::ROOT, argument.clone(), source);
    } else if *atom == table::ABS && is_residual(argument, definitions) {
        *term = Term::apply(table::AFFINE_ABS, argument.clone(), source);
    } else if *atom == table::LN
        && let Some(stream) = exponents(argument)
    {
        *term = match &stream.statements[..] {
            [Statement::Yield(one), Statement::Yield(e)]
            | [Statement::Yield(e), Statement::Yield(one)]
                if one.as_data().and_then(literal) == Some(0.0) =>
            {
                Term::apply(table::SOFTPLUS, e.clone(), source)
            }
            _ => Term::reduce(table::LOG_SUM_EXP, stream, source),
        };
    }
}

/// Whether a term is an inner product of data with the variable, give or take data.
fn is_residual(term: &Term, definitions: &Definitions) -> bool {
    match &*term.node {
        Node::Add(a, b) | Node::Sub(a, b) => [(a, b), (b, a)]
            .iter()
            .any(|(data, other)| data.as_data().is_some() && is_residual(other, definitions)),
        Node::Kernel {
            atom: table::DOT,
            terms,
            ..
        } => matches!(&*terms.node, Node::Place { root, .. } if !definitions.contains_key(root)),
        _ => false,
    }
}

/// Whether the square root of a term is a norm, given weights and constants that are not negative.
fn is_sum_of_squares(term: &Term, definitions: &Definitions) -> bool {
    let check = |part| is_sum_of_squares(part, definitions);
    match &*term.node {
        Node::Data(data) => literal(data).is_none_or(|value| value >= 0.0),
        Node::Local(name) => definitions.get(name).is_some_and(check),
        Node::Add(a, b) | Node::Div(a, b) => check(a) && check(b),
        Node::Mul(a, b) => (a.as_data().is_some() || b.as_data().is_some()) && check(a) && check(b),
        Node::Apply { atom, .. } => *atom == table::SQUARE,
        Node::Kernel { atom, .. } => [table::DIST_SQUARED, table::QUAD_FORM].contains(atom),
        Node::Reduce {
            atom: table::SUM | table::MAX,
            stream,
            ..
        } => yields(&stream.statements).into_iter().all(check),
        _ => false,
    }
}

/// The logarithms of the addends, if each is an exponential or a positive literal.
fn exponents(term: &Term) -> Option<Stream> {
    match &*term.node {
        Node::Apply {
            atom: table::EXP,
            arguments,
            ..
        } => Some(Stream::of(arguments.clone())),
        Node::Data(data) => {
            let value = literal(data).filter(|value| value.is_finite() && *value > 0.0)?;
            Some(Stream::of([Term::data(constant(value.ln()))]))
        }
        Node::Mul(factor, other) | Node::Mul(other, factor) if factor.as_data().is_some() => {
            let (shift, mut stream) = (
                yields(&exponents(factor)?.statements)[0].clone(),
                exponents(other)?,
            );
            map_yields(&mut stream.statements, |exponent| {
                Term::new(Node::Add(exponent, shift.clone()), &term.source)
            });
            Some(stream)
        }
        Node::Add(a, b) => {
            let (mut first, second) = (exponents(a)?, exponents(b)?);
            first.statements.extend(second.statements);
            first.state.extend(second.state);
            Some(first)
        }
        Node::Reduce {
            atom: table::SUM,
            stream,
            ..
        } => {
            let (mut stream, mut is_whole) = (stream.clone(), true);
            replace_yields(&mut stream.statements, &mut |addend| {
                let inner = exponents(&addend).filter(|inner| inner.state.is_empty());
                is_whole &= inner.is_some();
                inner.unwrap_or_default().statements
            });
            is_whole.then_some(stream)
        }
        _ => None,
    }
}
