//! What all saved forms share: the format number, and numbers that are not finite.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Real;

/// The format of a saved object, for a type whose formats run from 1 to `LAST`.
pub struct Format<const LAST: u32 = 1>(pub u32);

impl<const LAST: u32> Format<LAST> {
    /// The format that is written.
    pub const NEWEST: Self = Self(LAST);
}

impl<const LAST: u32> Serialize for Format<LAST> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.0)
    }
}

impl<'de, const LAST: u32> Deserialize<'de> for Format<LAST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            known if (1..=LAST).contains(&known) => Ok(Self(known)),
            other => Err(D::Error::custom(format!(
                "this was saved in format {other}, but the newest that this release reads is {LAST}"
            ))),
        }
    }
}

/// A number that text formats hold as "inf", "-inf" or "NaN" if it is not finite, since JSON
/// would turn all three into null.
pub struct Number(pub f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && !self.0.is_finite() {
            serializer.collect_str(&self.0)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a number, \"inf\", \"-inf\" or \"NaN\"")]
        enum Written {
            Finite(f64),
            Other(String),
        }
        if !deserializer.is_human_readable() {
            return f64::deserialize(deserializer).map(Self);
        }
        match Written::deserialize(deserializer)? {
            Written::Finite(value) => Ok(Self(value)),
            Written::Other(text) => text.parse().map(Self).map_err(D::Error::custom),
        }
    }
}

pub fn store<T: Real>(values: &[T]) -> Vec<Number> {
    values.iter().map(|value| Number(value.widen())).collect()
}

pub fn load<T: Real>(numbers: Vec<Number>) -> Vec<T> {
    numbers
        .into_iter()
        .map(|number| T::narrow(number.0))
        .collect()
}
