//! The form in which a [`Stepper`] is saved. `docs/control.md` describes it.
//!
//! The state is in postcard's encoding, in hexadecimal: text formats round or lose some floats, and
//! a resumed run needs every bit.

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Stepper;
use super::stepper_format1;
use super::stepper_progress::Progress;
use crate::saved::Format;
use crate::solver::Solver;

/// Changes whenever the meaning of the solver's fields does. A snapshot of another revision is
/// passed over, and the run goes on from its [`Progress`].
const SNAPSHOT_REVISION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Envelope {
    format: Format<2>,
    checksum: u32,
    state: String,
}

/// The state of format 2.
#[derive(Serialize, Deserialize)]
struct State {
    progress: Progress,
    revision: u32,
    /// The whole solver, with which a run goes on with the same iterates.
    snapshot: Vec<u8>,
}

/// FNV-1a. The solver trusts the sizes in its state, so damage must be caught before it runs.
fn checksum(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    })
}

impl Serialize for Stepper {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state: State = State {
            progress: Progress::of(self),
            revision: SNAPSHOT_REVISION,
            snapshot: postcard::to_allocvec(&self.solver).map_err(S::Error::custom)?,
        };
        let state: String = hex::encode(postcard::to_allocvec(&state).map_err(S::Error::custom)?);
        Envelope {
            format: Format::NEWEST,
            checksum: checksum(&state),
            state,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Stepper {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored: Envelope = Envelope::deserialize(deserializer)?;
        if checksum(&stored.state) != stored.checksum {
            return Err(D::Error::custom(
                "the saved state is damaged: its checksum does not match",
            ));
        }
        let bytes: Vec<u8> = hex::decode(stored.state).map_err(D::Error::custom)?;
        if stored.format.0 == 1 {
            let progress: Progress = stepper_format1::read(&bytes).map_err(D::Error::custom)?;
            return progress.resume().map_err(D::Error::custom);
        }
        let state: State = postcard::from_bytes(&bytes).map_err(D::Error::custom)?;
        if state.revision != SNAPSHOT_REVISION {
            return state.progress.resume().map_err(D::Error::custom);
        }
        let solver: Solver = postcard::from_bytes(&state.snapshot).map_err(D::Error::custom)?;
        Ok(Self {
            solver,
            evaluations: state.progress.evaluations,
        })
    }
}
