//! What can be proved of a term, and the rules of composition.
//!
//! Data is given the benefit of the doubt: a weight may have either sign, and data that is added
//! counts as nonnegative. The library applies the same rules to the actual data before it solves.

use std::collections::BTreeSet;

use crate::table::{Atom, Curvature, Domain, Sign, Slope};

/// Something that a called function must have been proved to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    Convex,
    Concave,
    Nonnegative,
    Nonpositive,
    Outward,
    Total,
}

/// Nothing if a claim fails. Otherwise what it needs of the called functions, by their numbers.
#[derive(Clone)]
pub struct Proof(pub Option<BTreeSet<(usize, Property)>>);

impl Proof {
    pub fn from(holds: bool) -> Self {
        Self(holds.then(BTreeSet::new))
    }

    pub fn holds(&self) -> bool {
        self.0.is_some()
    }

    pub fn holds_alone(&self) -> bool {
        self.0.as_ref().is_some_and(BTreeSet::is_empty)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a | b))
    }

    /// Needs only what both alternatives need, and leaves the rest to the check of the data.
    pub fn or(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Self(Some(a & b)),
            (a, b) => Self(a.clone().or(b.clone())),
        }
    }
}

#[derive(Clone)]
pub struct Facts {
    /// Whether the term depends on the variable being examined.
    pub varies: bool,
    /// With a weight of unknown sign, a term can be convex and can be concave, yet not affine.
    pub convex: Proof,
    pub concave: Proof,
    pub affine: Proof,
    pub nonnegative: Proof,
    pub nonpositive: Proof,
    /// It is affine or bends away from zero, so its absolute value is convex.
    pub outward: Proof,
    /// The plain function is never NaN.
    pub total: Proof,
    /// No atom in it is infinite outside its domain.
    pub is_finite: bool,
}

impl Facts {
    /// Zero, and also a term that was refused already, of which everything is believed.
    pub fn zero() -> Self {
        Self::signed(false, true, true)
    }

    pub fn signed(varies: bool, nonnegative: bool, nonpositive: bool) -> Self {
        let yes = || Proof::from(true);
        let (nonnegative, nonpositive) = (Proof::from(nonnegative), Proof::from(nonpositive));
        Self {
            varies,
            convex: yes(),
            concave: yes(),
            affine: yes(),
            nonnegative,
            nonpositive,
            outward: yes(),
            total: yes(),
            is_finite: true,
        }
    }

    /// A call with an affine argument, of which anything may be asked.
    pub fn call(id: usize, argument: &Self) -> Self {
        let need = |property| Proof(Some(BTreeSet::from([(id, property)])));
        let bend = |property| {
            if argument.varies {
                need(property).and(&argument.affine)
            } else {
                Proof::from(true)
            }
        };
        Self {
            varies: argument.varies,
            convex: bend(Property::Convex),
            concave: bend(Property::Concave),
            affine: bend(Property::Convex).and(&bend(Property::Concave)),
            nonnegative: need(Property::Nonnegative),
            nonpositive: need(Property::Nonpositive),
            outward: bend(Property::Outward),
            total: need(Property::Total).and(&argument.total),
            is_finite: true,
        }
    }

    pub fn proof(&self, curvature: Curvature) -> &Proof {
        match curvature {
            Curvature::Convex => &self.convex,
            Curvature::Concave => &self.concave,
            Curvature::Affine => &self.affine,
        }
    }

    pub fn can_be_minus_infinity(&self) -> bool {
        !self.is_finite && !self.nonnegative.holds()
    }

    fn with_outward(self) -> Self {
        let (up, down) = (
            self.convex.and(&self.nonnegative),
            self.concave.and(&self.nonpositive),
        );
        Self {
            outward: self.affine.or(&up).or(&down),
            ..self
        }
    }

    /// Keeps the curvature only if `condition` holds, or the term does not vary.
    pub fn provided(self, condition: &Proof) -> Self {
        if !self.varies {
            return self;
        }
        let [convex, concave, affine, outward] =
            [&self.convex, &self.concave, &self.affine, &self.outward]
                .map(|proof| proof.and(condition));
        Self {
            convex,
            concave,
            affine,
            outward,
            ..self
        }
    }

    pub fn negated(self) -> Self {
        Self {
            convex: self.concave,
            concave: self.convex,
            nonnegative: self.nonpositive,
            nonpositive: self.nonnegative,
            ..self
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let sum = Self {
            varies: self.varies || other.varies,
            convex: self.convex.and(&other.convex),
            concave: self.concave.and(&other.concave),
            affine: self.affine.and(&other.affine),
            nonnegative: self.nonnegative.and(&other.nonnegative),
            nonpositive: self.nonpositive.and(&other.nonpositive),
            outward: Proof(None),
            total: self.total.and(&other.total),
            is_finite: self.is_finite && other.is_finite,
        };
        sum.with_outward()
    }

    /// The term times data whose sign is not known.
    pub fn weighted(self) -> Self {
        let either = self.convex.or(&self.concave);
        Self {
            convex: either.clone(),
            concave: either,
            ..self
        }
    }

    /// The term times a factor that does not vary, and whose sign is as proved.
    pub fn times(&self, factor: &Self) -> Self {
        let by_sign = |kept: &Proof, turned: &Proof| {
            kept.and(&factor.nonnegative)
                .or(&turned.and(&factor.nonpositive))
        };
        let product = Self {
            varies: self.varies || factor.varies,
            convex: by_sign(&self.convex, &self.concave).or(&self.affine),
            concave: by_sign(&self.concave, &self.convex).or(&self.affine),
            affine: self.affine.clone(),
            nonnegative: by_sign(&self.nonnegative, &self.nonpositive),
            nonpositive: by_sign(&self.nonpositive, &self.nonnegative),
            outward: Proof(None),
            total: self.total.and(&factor.total),
            is_finite: self.is_finite && factor.is_finite,
        };
        product
            .with_outward()
            .provided(&Proof::from(!factor.varies))
    }

    /// What an argument must be for an atom with this slope to have the curvature `demand`.
    pub fn as_argument(&self, slope: Slope, demand: Curvature) -> Proof {
        match slope {
            Slope::Increasing => self.proof(demand).clone(),
            Slope::Decreasing => self.proof(demand.opposite()).clone(),
            Slope::Outward => self.outward.clone(),
            Slope::FromZero => self.proof(demand).and(&self.nonnegative),
            Slope::Mixed => self.affine.clone(),
        }
    }

    /// An atom of these arguments. The last slope serves for all further arguments.
    pub fn apply(atom: &Atom, arguments: &[Self]) -> Self {
        let all = |proof: &dyn Fn(&Self) -> &Proof| {
            arguments
                .iter()
                .fold(Proof::from(true), |all, one| all.and(proof(one)))
        };
        let any = |proof: &dyn Fn(&Self) -> &Proof| {
            arguments
                .iter()
                .fold(Proof(None), |any, one| any.or(proof(one)))
        };
        let varies = arguments.iter().any(|argument| argument.varies);
        let bend = |demand| {
            let suits = Proof::from(
                !varies || atom.curvature == demand || atom.curvature == Curvature::Affine,
            );
            let varying = arguments
                .iter()
                .enumerate()
                .filter(|(_, argument)| argument.varies);
            varying.fold(suits, |proof, (index, argument)| {
                proof.and(&argument.as_argument(atom.slope(index), demand))
            })
        };
        let (nonnegative, nonpositive) = match atom.sign {
            Sign::Nonnegative => (Proof::from(true), Proof(None)),
            Sign::Unknown => (Proof(None), Proof(None)),
            Sign::Shared => (all(&|one| &one.nonnegative), all(&|one| &one.nonpositive)),
            Sign::Largest => (any(&|one| &one.nonnegative), all(&|one| &one.nonpositive)),
            Sign::Smallest => (all(&|one| &one.nonnegative), any(&|one| &one.nonpositive)),
            Sign::AboveLargest => (any(&|one| &one.nonnegative), Proof(None)),
        };
        let inside = |domain| {
            if atom.domain == domain {
                all(&|one| &one.nonnegative)
            } else {
                Proof::from(true)
            }
        };
        let result = Self {
            varies,
            convex: bend(Curvature::Convex),
            concave: bend(Curvature::Concave),
            affine: bend(Curvature::Affine),
            nonnegative: nonnegative.and(&inside(Domain::Positive)),
            nonpositive,
            outward: Proof(None),
            total: all(&|one| &one.total).and(&inside(Domain::Nan)),
            is_finite: atom.domain != Domain::Infinite && arguments.iter().all(|one| one.is_finite),
        };
        let hides_domain =
            atom.is_power() && atom.domain == Domain::Nan && arguments[0].can_be_minus_infinity();
        result
            .with_outward()
            .provided(&inside(Domain::Positive).and(&Proof::from(!hides_domain)))
    }

    /// The facts that hold for one of two readings, of which the data will choose.
    pub fn either(&self, other: &Self) -> Self {
        let (convex, concave) = (
            self.convex.or(&other.convex),
            self.concave.or(&other.concave),
        );
        Self {
            convex,
            concave,
            ..self.clone()
        }
        .with_outward()
    }
}
