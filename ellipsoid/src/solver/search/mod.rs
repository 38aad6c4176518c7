//! The searches, which propose points and prove nothing.

mod bare;
mod descent;
mod ellipsoid;
mod interface;
mod localization;
mod r_algorithm;

pub use bare::EllipsoidMethod;
pub(super) use descent::Descent;
pub(super) use interface::{Context, Search, Signal};
pub(super) use localization::{Localization, SAFE_SIZE};

/// One of the searches. It is an enum, and no box, so that it can be saved.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum AnySearch {
    Descent(Descent),
    Localization(Localization),
}

impl std::ops::Deref for AnySearch {
    type Target = dyn Search;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Descent(search) => search,
            Self::Localization(search) => search,
        }
    }
}

impl std::ops::DerefMut for AnySearch {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Descent(search) => search,
            Self::Localization(search) => search,
        }
    }
}
