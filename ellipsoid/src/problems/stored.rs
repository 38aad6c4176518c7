//! The forms in which solutions are saved. `docs/control.md` describes them.
//!
//! They are kept apart from the live types, so that those can change while old files still open.

use nalgebra::DMatrix;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::settings::Waypoint;
use super::solution::FlatVariables;
use super::{Binding, SaddleSolution, Solution};
use crate::saved::{Format, Number, load, store};
use crate::{Ellipsoid, Method, Real, Region, Status};

#[derive(Serialize, Deserialize)]
struct StoredBinding {
    label: String,
    is_equality: bool,
    index: usize,
    multiplier: Number,
}

fn store_bindings(bindings: &[Binding]) -> Vec<StoredBinding> {
    let store = |binding: &Binding| StoredBinding {
        label: binding.label.clone(),
        is_equality: binding.is_equality,
        index: binding.index,
        multiplier: Number(binding.multiplier),
    };
    bindings.iter().map(store).collect()
}

fn load_bindings(bindings: Vec<StoredBinding>) -> Vec<Binding> {
    let load = |stored: StoredBinding| Binding {
        label: stored.label,
        is_equality: stored.is_equality,
        index: stored.index,
        multiplier: stored.multiplier.0,
    };
    bindings.into_iter().map(load).collect()
}

#[derive(Serialize, Deserialize)]
struct StoredRegion {
    center: Vec<Number>,
    radius: Number,
}

impl From<&Region> for StoredRegion {
    fn from(region: &Region) -> Self {
        Self {
            center: store(&region.center),
            radius: Number(region.radius),
        }
    }
}

impl StoredRegion {
    fn load(self) -> Region {
        Region {
            center: load(self.center),
            radius: self.radius.0,
        }
    }
}

/// The shape is stored by columns.
#[derive(Serialize, Deserialize)]
struct StoredEllipsoid {
    center: Vec<Number>,
    shape: Vec<Number>,
}

impl StoredEllipsoid {
    fn load(self) -> Result<Ellipsoid, String> {
        let (rows, entries) = (self.center.len(), self.shape.len());
        if rows == 0 || !entries.is_multiple_of(rows) {
            return Err(format!(
                "an ellipsoid's shape has {entries} entries for {rows} rows"
            ));
        }
        Ok(Ellipsoid {
            center: load(self.center),
            shape: DMatrix::from_vec(rows, entries / rows, load(self.shape)),
        })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredWaypoint {
    free: Vec<usize>,
    shape: Vec<Number>,
}

#[derive(Serialize, Deserialize)]
struct StoredSolution {
    format: Format,
    status: Status,
    x: Vec<Number>,
    value: Number,
    bound: Number,
    tolerance: Number,
    iterations: usize,
    evaluations: usize,
    method: Method,
    region: StoredRegion,
    violation: Number,
    active: Vec<StoredBinding>,
    conflict: Vec<StoredBinding>,
    ellipsoid: Option<StoredEllipsoid>,
    warm_start: Option<StoredWaypoint>,
}

impl<T: Real> Serialize for Solution<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredSolution {
            format: Format::NEWEST,
            status: self.status,
            x: store(&self.x),
            value: Number(self.value.widen()),
            bound: Number(self.bound.widen()),
            tolerance: Number(self.tolerance),
            iterations: self.iterations,
            evaluations: self.evaluations,
            method: self.method,
            region: (&self.region).into(),
            violation: Number(self.violation.widen()),
            active: store_bindings(&self.active),
            conflict: store_bindings(&self.conflict),
            ellipsoid: self.ellipsoid.as_ref().map(|ellipsoid| StoredEllipsoid {
                center: store(&ellipsoid.center),
                shape: store(ellipsoid.shape.as_slice()),
            }),
            warm_start: self.waypoint.as_ref().map(|waypoint| StoredWaypoint {
                free: waypoint.free.clone(),
                shape: store(&waypoint.shape),
            }),
        };
        stored.serialize(serializer)
    }
}

impl<'de, T: Real> Deserialize<'de> for Solution<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredSolution::deserialize(deserializer)?;
        let ellipsoid = stored.ellipsoid.map(StoredEllipsoid::load).transpose();
        Ok(Self {
            status: stored.status,
            x: load(stored.x),
            value: T::narrow(stored.value.0),
            bound: T::narrow(stored.bound.0),
            tolerance: stored.tolerance.0,
            iterations: stored.iterations,
            evaluations: stored.evaluations,
            method: stored.method,
            region: stored.region.load(),
            violation: T::narrow(stored.violation.0),
            active: load_bindings(stored.active),
            conflict: load_bindings(stored.conflict),
            ellipsoid: ellipsoid.map_err(D::Error::custom)?,
            flat: FlatVariables::default(),
            waypoint: stored.warm_start.map(|waypoint| Waypoint {
                free: waypoint.free,
                shape: load(waypoint.shape),
            }),
        })
    }
}

#[derive(Serialize, Deserialize)]
struct StoredSaddle {
    format: Format,
    status: Status,
    x: Vec<Number>,
    y: Vec<Number>,
    value: Number,
    gap: Number,
    tolerance: Number,
    iterations: usize,
    evaluations: usize,
    method: Method,
    region: StoredRegion,
    violation: Number,
    conflict: Vec<StoredBinding>,
}

impl<T: Real> Serialize for SaddleSolution<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = StoredSaddle {
            format: Format::NEWEST,
            status: self.status,
            x: store(&self.x),
            y: store(&self.y),
            value: Number(self.value.widen()),
            gap: Number(self.gap.widen()),
            tolerance: Number(self.tolerance),
            iterations: self.iterations,
            evaluations: self.evaluations,
            method: self.method,
            region: (&self.region).into(),
            violation: Number(self.violation.widen()),
            conflict: store_bindings(&self.conflict),
        };
        stored.serialize(serializer)
    }
}

impl<'de, T: Real> Deserialize<'de> for SaddleSolution<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredSaddle::deserialize(deserializer)?;
        Ok(Self {
            status: stored.status,
            x: load(stored.x),
            y: load(stored.y),
            value: T::narrow(stored.value.0),
            gap: T::narrow(stored.gap.0),
            tolerance: stored.tolerance.0,
            iterations: stored.iterations,
            evaluations: stored.evaluations,
            method: stored.method,
            region: stored.region.load(),
            violation: T::narrow(stored.violation.0),
            conflict: load_bindings(stored.conflict),
        })
    }
}
