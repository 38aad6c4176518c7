//! Sign and curvature, by the rules of disciplined convex programming.

mod explain;
mod inference;

use self::explain::Explainer;
use self::inference::{Inference, Lacking};
use crate::source::Errors;
use crate::table::{Curvature, Facts};
use crate::tree::{Function, Kind, Node, Statement, Term};

/// What may be required of a called function, and the library's function that requires it.
const NEEDS: [(Facts, &str); 6] = [
    (Facts::CONVEX, "need_convex"),
    (Facts::CONCAVE, "need_concave"),
    (Facts::NONNEGATIVE, "need_nonnegative"),
    (Facts::NONPOSITIVE, "need_nonpositive"),
    (Facts::ABS_CONVEX, "need_outward"),
    (Facts::NEVER_NAN, "need_total"),
];

/// What the checker found, for the generated code to pass on.
pub struct Proof {
    /// The number of a call, and the library's function that requires a fact of the callee.
    pub needs: Vec<(usize, &'static str)>,
    /// Whether the function is convex, concave, nonnegative, nonpositive, and never NaN.
    pub proved: [bool; 5],
}

impl Proof {
    /// For a refused function, whose callers are not to blame.
    pub fn lenient() -> Self {
        Self {
            needs: Vec::new(),
            proved: [true; 5],
        }
    }
}

/// A term, the curvature that it must have, and why.
type Requirement<'a> = (&'a Term, Curvature, String);

pub fn function(function: &Function, errors: &mut Errors) -> Proof {
    let mut proof: Proof = Proof::lenient();
    let Some(body) = &function.body else {
        return proof;
    };
    for (index, variable) in function.variables.iter().enumerate() {
        let is_concave: bool = function.kind == Kind::Concave || index == 1;
        let demand: Curvature = if is_concave {
            Curvature::Concave
        } else {
            Curvature::Convex
        };
        let name: String = function.variable_name(index);
        let within: String = if function.kind == Kind::Saddle {
            format!(" in {name}")
        } else {
            String::new()
        };
        let mut required: Vec<Requirement> = Vec::new();
        requirements(&body.statements, (demand, &within), &mut required);

        let mut inference: Inference = Inference::new(&variable.name, &body.statements);
        let mut explainer: Explainer = Explainer {
            inference: &inference,
            name,
            within,
            errors,
        };
        required
            .iter()
            .for_each(|(term, demand, why)| explainer.explain(term, *demand, why));

        // A fact of a callee is needed if the proof fails without it. The audit settles alternatives.
        for call in inference.calls.clone() {
            for (fact, need) in NEEDS {
                inference.assume(Lacking::One(call, fact));
                let fails = |(term, demand, _): &Requirement| !inference.facts(term).is(*demand);
                if required.iter().any(fails) && !proof.needs.contains(&(call, need)) {
                    proof.needs.push((call, need));
                }
            }
        }
        if let Some(Statement::Yield(value)) = body.statements.last() {
            // Callers may rely on the other curvature only if no callee has to supply it.
            inference.assume(Lacking::All);
            let is_affine: bool = inference.facts(value).is(Curvature::Affine);
            inference.assume(Lacking::Nothing);
            let facts: Facts = inference.facts(value);
            proof.proved = [
                !is_concave || is_affine,
                is_concave || is_affine,
                facts.has(Facts::NONNEGATIVE),
                facts.has(Facts::NONPOSITIVE),
                facts.has(Facts::NEVER_NAN),
            ];
        }
    }
    proof
}

/// Lists what `statements` require. `goal` is the function's curvature, and in which variable.
fn requirements<'a>(
    statements: &'a [Statement],
    goal: (Curvature, &str),
    required: &mut Vec<Requirement<'a>>,
) {
    for statement in statements {
        match statement {
            Statement::Yield(term) => required.push((
                term,
                goal.0,
                format!("the function must be {}{}", goal.0.word(), goal.1),
            )),
            Statement::Require {
                difference,
                is_equality,
            } => {
                let sides: Vec<&Term> = match &*difference.node {
                    Node::Sub(low, high) => vec![low, high],
                    _ => vec![difference],
                };
                let demands: [(Curvature, &str); 2] = match is_equality {
                    true => {
                        [(
                            Curvature::Affine,
                            "both sides of an equality must be affine",
                        ); 2]
                    }
                    false => [
                        (
                            Curvature::Convex,
                            "the smaller side of an inequality must be convex",
                        ),
                        (
                            Curvature::Concave,
                            "the larger side of an inequality must be concave",
                        ),
                    ],
                };
                required.extend(
                    sides
                        .into_iter()
                        .zip(demands)
                        .map(|(side, (demand, why))| (side, demand, why.to_owned())),
                );
            }
            Statement::Include(call, _) => required.push((
                &call.argument,
                Curvature::Affine,
                explain::CALLED.to_owned(),
            )),
            _ => statement
                .blocks()
                .iter()
                .for_each(|block| requirements(block, goal, required)),
        }
    }
}
