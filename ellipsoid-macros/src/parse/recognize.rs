//! Recognizes atoms that were written out by hand.

use std::collections::HashMap;

use proc_macro2::Ident;

use crate::table::{self, Sign};
use crate::tree::{
    Node, Statement, Stream, Term, constant, literal, map_yields, replace_yields, yields,
};

type Definitions = HashMap<Ident, Term>;

#[derive(Default)]
pub struct Recognizer {
    definitions: Definitions,
    /// Whether a logarithm of exponentials was found.
    pub avoids_overflow: bool,
}

impl Recognizer {
    pub fn block(&mut self, statements: &mut [Statement]) {
        for statement in statements {
            let (term, blocks) = statement.parts();
            term.into_iter().for_each(|term| self.term(term));
            blocks.iter_mut().for_each(|block| self.block(block));
            if let Statement::Let(binding) = statement {
                self.definitions
                    .insert(binding.name.clone(), binding.term.clone());
            }
        }
    }

    fn term(&mut self, term: &mut Term) {
        let (terms, statements) = term.parts();
        terms.into_iter().for_each(|part| self.term(part));
        statements
            .into_iter()
            .for_each(|statements| self.block(statements));

        let definitions: &Definitions = &self.definitions;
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
            self.avoids_overflow = true;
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
        Node::Apply { atom, .. } | Node::Kernel { atom, .. } => atom.sign == Sign::Square,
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
