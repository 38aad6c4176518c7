//! Visiting and replacing the terms of statements.

use super::term::{Statement, Term};

/// Calls `visitor` on each term, innermost first, with whether a loop may repeat it.
pub fn visit_terms(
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
            .for_each(|block| visit_terms(block, is_repeated || is_loop, visitor));
    }
}

fn visit_term(term: &mut Term, is_repeated: bool, visitor: &mut dyn FnMut(&mut Term, bool)) {
    let (terms, statements) = term.parts();
    terms
        .into_iter()
        .for_each(|part| visit_term(part, is_repeated, visitor));
    statements
        .into_iter()
        .for_each(|statements| visit_terms(statements, is_repeated, visitor));
    visitor(term, is_repeated);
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
