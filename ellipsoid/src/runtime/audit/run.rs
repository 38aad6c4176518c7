//! The passes of an audit: one for each variable, and one more to describe a fault.

use ellipsoid_rules::Curvature;

use super::probe::Probe;
use super::state::{Audit, Survey};
use super::vector::Probes;
use crate::{Error, ErrorKind};

pub type Pass<'f> = dyn for<'a> Fn(&'a Audit, Probes<'a>, Probes<'a>) -> Result<Probe, Error> + 'f;

impl Audit {
    /// Examines each variable that has a demand, with the other held fixed.
    pub(in crate::runtime) fn run(
        lengths: [usize; 2],
        demands: &[Option<Curvature>],
        pass: &Pass<'_>,
    ) -> Result<Survey, Error> {
        let mut survey: Survey = Survey::default();
        for (examined, demand) in demands.iter().enumerate() {
            let [x, y]: [Vec<Probe>; 2] =
                [0, 1].map(|side: usize| Probe::variable(lengths[side], side == examined));
            let attempt = |wanted: usize| -> Result<Self, Error> {
                let audit: Self = Self::new(wanted, demands.len() > 1);
                match pass(&audit, Probes::new(&x, &audit), Probes::new(&y, &audit)) {
                    Ok(result) => demand
                        .iter()
                        .for_each(|demand: &Curvature| audit.require(result, *demand)),
                    Err(error) => audit.record(error),
                }
                audit.error.take().map_or(Ok(audit), Err)
            };
            let audit: Self = attempt(0)?;
            if let Some(fault) = audit.fault.get() {
                attempt(fault)?;
                return Err(Error::new(
                    ErrorKind::NotConvex,
                    "with this data the function does not have the curvature it needs",
                ));
            }
            survey = audit.survey;
        }
        Ok(survey)
    }
}
