//! What to try when a search has signaled and no proof was found.

use super::search::Signal;
use super::variant::{Form, Variant};

/// Restarts that may follow one another, each having made some progress.
const MAX_RESTARTS: usize = 12;
/// An r-algorithm that has stalled this often with no better point from a probe is jammed.
const JAMMED: usize = 3;
/// The region may grow this often with nothing to show for it.
const BLIND_GROWTHS: u32 = 2;

/// All that the choice depends on.
#[derive(Clone, Copy, Debug)]
pub struct Situation {
    pub cause: Signal,
    /// The options of the search, if it is an ellipsoid method, and whether it may be changed.
    pub variant: Option<Variant>,
    pub automatic: bool,
    /// Whether any point has been feasible.
    pub feasible: bool,
    /// Whether a probe found a clearly better point than the search had.
    pub refuted: bool,
    /// Whether the best value has fallen since the search last began. A field has none to go by.
    pub gained: Option<bool>,
    pub restarts: usize,
    pub growths: u32,
    /// Whether better points may lie beyond the region, and it is short of the horizon.
    pub hemmed_in: bool,
    pub can_shrink: bool,
    /// Whether the gap is as small as rounding lets it be.
    pub at_noise: bool,
    /// Whether the cuts show as good a point where rounding is far less.
    pub drifted: bool,
    /// Whether the constraints need an allowance, or another than they have.
    pub allowance: Option<Need>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The cuts show it.
    Plain,
    /// They do not, but only one point has ever been feasible.
    LastResort,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Continue,
    /// Search anew in a larger region, or in a smaller one.
    Grow,
    Shrink,
    /// Search anew around the best point, with this ellipsoid method or else the r-algorithm.
    Restart(Option<Variant>),
    /// Search anew from the start, with this ellipsoid method.
    StartAgain(Variant),
    /// Forget everything, and search around the smaller point.
    Recenter,
    /// Forget everything, and search with a new allowance.
    Relax,
    GiveUp,
}

impl Signal {
    /// Whether the search can go on as it is.
    pub(super) fn can_continue(self) -> bool {
        matches!(
            self,
            Self::Checkpoint | Self::Converged | Self::Excluded | Self::Edge { .. }
        )
    }
}

pub fn decide(now: &Situation) -> Action {
    let h_form: Option<Variant> = now.variant.filter(|variant| variant.form == Form::H);
    let hopeful: bool =
        now.refuted || !now.feasible || now.gained != Some(false) || now.growths < BLIND_GROWTHS;
    let settled: bool = match now.cause {
        Signal::Checkpoint => now.refuted,
        Signal::Excluded => !now.feasible,
        _ => true,
    };
    let patient: bool = now.restarts < MAX_RESTARTS
        && (now.refuted || now.gained == Some(true) || now.restarts == 0)
        && (now.refuted || now.variant.is_some() || now.restarts < JAMMED);
    match h_form {
        _ if now.cause == Signal::Overflowed && now.can_shrink => Action::Shrink,
        // An H-form may have gone anywhere by the time that it stalls.
        Some(variant) if now.cause == Signal::Stalled => Action::StartAgain(variant.form(Form::B)),
        _ if now.cause == Signal::Excluded && now.refuted => Action::Restart(now.variant),
        _ if now.allowance == Some(Need::Plain) && !now.refuted => Action::Relax,
        _ if now.hemmed_in && settled && hopeful && !now.at_noise => Action::Grow,
        Some(variant) if now.refuted => Action::Restart(Some(variant.form(Form::B))),
        _ if now.cause.can_continue() => Action::Continue,
        _ if now.drifted => Action::Recenter,
        _ if now.at_noise => Action::GiveUp,
        _ if now.variant.is_none() && now.automatic && !now.feasible => {
            Action::StartAgain(Variant::new())
        }
        _ if patient => Action::Restart(now.variant),
        _ if now.variant.is_none() && now.automatic => Action::Restart(Some(Variant::new())),
        _ if now.allowance.is_some() => Action::Relax,
        _ => Action::GiveUp,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const STALLED: Situation = Situation {
        cause: Signal::Stalled,
        variant: None,
        automatic: true,
        feasible: true,
        refuted: false,
        gained: Some(false),
        restarts: 0,
        growths: 0,
        hemmed_in: false,
        can_shrink: true,
        at_noise: false,
        drifted: false,
        allowance: None,
    };

    #[test]
    fn a_search_that_gains_nothing_restarts_then_changes_then_ends() {
        let ellipsoid = Some(Variant::new());
        assert_eq!(decide(&STALLED), Action::Restart(None));
        assert_eq!(
            decide(&Situation {
                restarts: 1,
                ..STALLED
            }),
            Action::Restart(ellipsoid)
        );
        assert_eq!(
            decide(&Situation {
                restarts: 1,
                variant: ellipsoid,
                ..STALLED
            }),
            Action::GiveUp
        );
        assert_eq!(
            decide(&Situation {
                restarts: 1,
                automatic: false,
                ..STALLED
            }),
            Action::GiveUp
        );
    }

    #[test]
    fn the_region_stops_growing_when_growth_gains_nothing() {
        let hemmed_in = Situation {
            hemmed_in: true,
            ..STALLED
        };
        assert_eq!(decide(&hemmed_in), Action::Grow);
        assert_ne!(
            decide(&Situation {
                growths: BLIND_GROWTHS,
                ..hemmed_in
            }),
            Action::Grow
        );
        assert_eq!(
            decide(&Situation {
                cause: Signal::Checkpoint,
                ..hemmed_in
            }),
            Action::Continue
        );
    }

    #[test]
    fn an_allowance_that_the_cuts_do_not_call_for_comes_last() {
        let barren = Situation {
            allowance: Some(Need::LastResort),
            automatic: false,
            ..STALLED
        };
        assert_eq!(decide(&barren), Action::Restart(None));
        assert_eq!(
            decide(&Situation {
                restarts: 1,
                ..barren
            }),
            Action::Relax
        );
        assert_eq!(
            decide(&Situation {
                allowance: Some(Need::Plain),
                ..barren
            }),
            Action::Relax
        );
    }
}
