//! What all saved forms share: the format number, numbers that are not finite, and the fields.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Real;

/// The format of a saved object, for a type whose formats run from 1 to `LAST`.
pub struct Format<const LAST: u32 = 1>(pub u32);

impl<const LAST: u32> Format<LAST> {
    /// The format that is written.
    pub const NEWEST: Self = Self(LAST);

    fn first() -> Self {
        Self(1)
    }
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
/// would turn all three into null. A null, which does not say which it was, is read as NaN.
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
            Null(()),
        }
        if !deserializer.is_human_readable() {
            return f64::deserialize(deserializer).map(Self);
        }
        match Written::deserialize(deserializer)? {
            Written::Finite(value) => Ok(Self(value)),
            Written::Null(()) => Ok(Self(f64::NAN)),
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

/// Writes `fields` after their format number. Release 0.1 saved some types without one. A binary
/// format could not tell the two forms apart, so there those types have none in format 1.
pub fn write<S: Serializer>(
    fields: impl Serialize,
    always: bool,
    to: S,
) -> Result<S::Ok, S::Error> {
    let format: Format = Format::NEWEST;
    match (to.is_human_readable(), always) {
        (true, _) => Numbered { format, fields }.serialize(to),
        (false, true) => (format, fields).serialize(to),
        (false, false) => fields.serialize(to),
    }
}

pub fn read<'de, F: Deserialize<'de>, D: Deserializer<'de>>(
    always: bool,
    from: D,
) -> Result<F, D::Error> {
    match (from.is_human_readable(), always) {
        (true, _) => Ok(Numbered::<F>::deserialize(from)?.fields),
        (false, true) => Ok(<(Format, F)>::deserialize(from)?.1),
        (false, false) => F::deserialize(from),
    }
}

#[derive(Serialize, Deserialize)]
struct Numbered<F> {
    #[serde(default = "Format::first")]
    format: Format,
    #[serde(flatten)]
    fields: F,
}

/// A field that is saved in another form.
pub trait Field: Sized {
    type Form;

    fn store(&self) -> Self::Form;
    fn load(form: Self::Form) -> Result<Self, String>;
}

impl Field for f64 {
    type Form = Number;

    fn store(&self) -> Number {
        Number(*self)
    }

    fn load(form: Number) -> Result<Self, String> {
        Ok(form.0)
    }
}

/// Implements [`Field`] for a list of numbers, given how a `Vec<f64>` becomes one.
macro_rules! lists {
    ($($list:ty: $from_vec:expr),+) => {$(
        impl Field for $list {
            type Form = Vec<Number>;

            fn store(&self) -> Vec<Number> {
                store(self.as_slice())
            }

            fn load(form: Vec<Number>) -> Result<Self, String> {
                $from_vec(load::<f64>(form))
            }
        }
    )+};
}

lists! {
    Vec<f64>: Ok,
    nalgebra::DVector<f64>: |list: Vec<f64>| Ok(list.into()),
    [f64; 6]: |list: Vec<f64>| list.try_into().map_err(|_| "expected six numbers".to_owned())
}

/// Defines format 1 of a result: its fields in their order, each as it is or else `as Field`. A
/// change to the fields does not compile until it is made here too, where it needs a new format.
macro_rules! saved_form {
    (@store $value:expr) => { $value };
    (@store $value:expr, $by:ident) => { $crate::saved::$by::store($value) };
    (@load $form:expr) => { $form };
    (@load $form:expr, $by:ident) => { $crate::saved::$by::load($form).map_err(Error::custom)? };
    ($name:ident $(<$entry:ident>)?, always_numbered: $always:literal,
     $($field:ident $(as $by:ident)?),+) => {
        #[allow(non_camel_case_types)]
        const _: () = {
            use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};
            use $crate::saved::{read, saved_form, write};

            // Each field has a type parameter of its own, so that writing can borrow.
            #[derive(Serialize, Deserialize)]
            #[serde(expecting = "a saved result")]
            struct Fields<$($field),+> {
                $($field: $field),+
            }

            impl<$($entry: Serialize)?> Serialize for $name<$($entry)?> {
                fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                    let fields = Fields { $($field: saved_form!(@store &self.$field $(, $by)?)),+ };
                    write(fields, $always, to)
                }
            }

            impl<'de, $($entry: Deserialize<'de>)?> Deserialize<'de> for $name<$($entry)?> {
                fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                    let Fields { $($field),+ } = read($always, from)?;
                    Ok(Self { $($field: saved_form!(@load $field $(, $by)?)),+ })
                }
            }
        };
    };
}

pub(crate) use saved_form;
