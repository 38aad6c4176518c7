//! The attributes of the `ellipsoid` library, which re-exports them.
