//! What `validate` does for a generated struct: the audit, and then the comparison.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use ellipsoid_rules::Curvature;

use super::audit::{Audit, Pass, Survey};
use super::comparison::compare;
use super::context::Context;
use super::function::Generated;
use super::plain::{Oracle, Plain};
use crate::{Error, ErrorKind, Real};

/// Checks that the data gives the function its curvature in each variable, and that the oracle
/// computes that function. Only a saddle function has a `y`.
pub fn validate<T: Real>(
    function: &mut (impl Generated<T> + Plain<T>),
    x: &[T],
    y: &[T],
) -> Result<(), Error> {
    // A set of constraints states its own demands.
    let demands: &[Option<Curvature>] = match function.oracle() {
        Oracle::Convex(_) => &[Some(Curvature::Convex)],
        Oracle::Concave(_) => &[Some(Curvature::Concave)],
        Oracle::Saddle(_) => &[Some(Curvature::Convex), Some(Curvature::Concave)],
        Oracle::Constraints(_) => &[None],
    };
    let context: Context<T> = Context::open(function.scratch());
    let pass: &Pass = &|audit, x, y| without_panic(|| Ok(function.audit(&context, audit, x, y)));
    let survey: Result<Survey, Error> = Audit::run([x.len(), y.len()], demands, pass);
    context.close(function.scratch());
    let survey: Survey = survey?;
    function.scratch().is_unordered = false;
    function.scratch().is_unordered = !without_panic(|| compare(function, (x, y), survey))?;
    Ok(())
}

/// The user's own expressions on data may panic, and that is bad data like any other.
fn without_panic<R>(work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|payload: Box<dyn Any + Send>| Err(from_panic(&*payload)))
}

fn from_panic(payload: &(dyn Any + Send)) -> Error {
    if let Some(error) = payload.downcast_ref::<Error>() {
        return error.clone();
    }
    let text: Option<&str> = payload.downcast_ref::<String>().map(String::as_str);
    let text: &str = text
        .or(payload.downcast_ref::<&str>().copied())
        .unwrap_or("no message");
    Error::new(
        ErrorKind::InvalidData,
        format!("the function panicked on its data: {text}"),
    )
}
