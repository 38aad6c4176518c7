//! Runs the library's audit on an expression tree, for more functions than could be compiled.

use ellipsoid::__private::{
    Audit, Context, Entries, Generated, Oracle, Plain, Probe, ProbeArguments, Probes, Scratch,
    Site, validate,
};
use ellipsoid::{Subgradient, Supergradient};
use syn::Expr;

use crate::source::text;
use crate::table::Atom;
use crate::tree::{Function, Kind, Node, Term, literal, yields};

const SITE: &Site = &Site {
    term: "",
    data: "",
    position: &[],
};

/// Whether `validate` accepts the function with this data.
pub fn passes(function: &Function, data: [f64; 2]) -> bool {
    let scratch = Scratch::default();
    validate(
        &mut Interpreter {
            function,
            data,
            scratch,
        },
        &[0.0; 2],
        &[],
    )
    .is_ok()
}

struct Interpreter<'a> {
    function: &'a Function,
    data: [f64; 2],
    scratch: Scratch<f64>,
}

impl Interpreter<'_> {
    fn number(&self, code: &Expr) -> f64 {
        let [p, q] = self.data.map(|value| format!("({value:?})"));
        let code = syn::parse_str(&text(code).replace('P', &p).replace('Q', &q)).unwrap();
        literal(&code).unwrap()
    }

    fn apply(
        &self,
        atom: &Atom,
        drops_nan: bool,
        terms: Vec<&Term>,
        pass: (&Audit, Probes),
    ) -> Probe {
        let mut inputs = ProbeArguments::EMPTY;
        for (index, term) in terms.into_iter().enumerate() {
            inputs.push(atom.monotonicity_in(index), self.probe(term, pass));
        }
        pass.0.apply(atom, drops_nan, inputs, SITE)
    }

    fn probe(&self, term: &Term, pass @ (audit, x): (&Audit, Probes)) -> Probe {
        let probe = |part| self.probe(part, pass);
        match &*term.node {
            Node::Data(code) => audit.constant(self.number(code), SITE),
            Node::Place { .. } => x.item(usize::from(text(&term.source).contains("x[1]")), ""),
            Node::Neg(a) => -probe(a),
            Node::Add(a, b) => probe(a) + probe(b),
            Node::Sub(a, b) => probe(a) - probe(b),
            Node::Mul(a, b) => audit.product(probe(a), probe(b), SITE),
            Node::Div(a, b) => audit.quotient(probe(a), probe(b), SITE),
            Node::Apply {
                atom,
                arguments,
                parameter: Some(exponent),
            } if atom.is_power => audit.power(probe(&arguments[0]), self.number(exponent), SITE),
            Node::Apply {
                atom, arguments, ..
            } => self.apply(atom, false, arguments.iter().collect(), pass),
            Node::Reduce {
                atom,
                stream,
                drops_nan,
                ..
            } => self.apply(atom, *drops_nan, yields(&stream.statements), pass),
            Node::Kernel { atom, terms, .. } => self.apply(atom, false, vec![terms], pass),
            Node::Collect(stream) => {
                self.apply(&crate::table::SUM, false, yields(&stream.statements), pass)
            }
            _ => unreachable!("the random expressions have no other nodes"),
        }
    }
}

impl Generated<f64> for Interpreter<'_> {
    fn scratch(&mut self) -> &mut Scratch<f64> {
        &mut self.scratch
    }

    fn audit<'a>(&self, _: &Context<f64>, audit: &'a Audit, x: Probes<'a>, _: Probes<'a>) -> Probe {
        self.probe(
            yields(&self.function.body.as_ref().unwrap().statements)[0],
            (audit, x),
        )
    }
}

// Without a value anywhere, the proof is the audit's alone.
impl Plain<f64> for Interpreter<'_> {
    fn oracle(&mut self) -> Oracle<'_, f64> {
        match self.function.kind {
            Kind::Concave => Oracle::Concave(self),
            _ => Oracle::Convex(self),
        }
    }

    fn plain(&self, _: &[f64], _: &[f64]) -> Option<f64> {
        None
    }
}

impl Subgradient for Interpreter<'_> {
    fn evaluate(&mut self, _: &[f64], _: &mut [f64]) -> f64 {
        f64::NAN
    }
}

impl Supergradient for Interpreter<'_> {
    fn evaluate(&mut self, _: &[f64], _: &mut [f64]) -> f64 {
        f64::NAN
    }
}
