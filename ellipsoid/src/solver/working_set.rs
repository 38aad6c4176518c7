//! The few pieces of a large `max`, or the few of many constraints, that a solve looks at.
//!
//! A subset lies below the whole, so its cuts and bounds hold for the whole.

use crate::Real;
use crate::oracle::{Leader, Pieces};

/// A growing subset of a family of pieces.
///
/// A scan splits the family into runs and offers each run's leader. Neighbors in real data are
/// alike, so this spreads the new members better than taking the worst overall would.
#[derive(Clone, Debug)]
pub struct WorkingSet<T> {
    /// The members, in increasing order.
    pub members: Vec<usize>,
    block: usize,
    leaders: Vec<Leader<T>>,
}

impl<T: Real> WorkingSet<T> {
    /// An empty set, or `None` if `count` pieces are too few in this dimension to gain from one.
    pub fn new(count: usize, dimension: usize) -> Option<Self> {
        // The dearer a scan, the more members it should bring, so that fewer scans are needed.
        let least = 3 * dimension + 5;
        let runs = (count / 256).clamp(least, 10 * least);
        let block = count.div_ceil(runs);
        let blank = Leader {
            index: 0,
            value: T::zero(),
        };
        (block > 4).then(|| Self {
            members: Vec::new(),
            block,
            leaders: vec![blank; count.div_ceil(block)],
        })
    }

    /// Scans every piece at `x`, and adds the leaders above `threshold`. Returns the leader of
    /// all, and whether the set grew.
    pub fn extend(
        &mut self,
        pieces: &mut dyn Pieces<T>,
        x: &[T],
        threshold: T,
    ) -> (Leader<T>, bool) {
        pieces.scan(x, self.block, &mut self.leaders);
        let known = self.members.len();
        let mut worst = self.leaders[0];
        for &leader in &self.leaders {
            if leader.value > worst.value || leader.value.is_nan() {
                worst = leader;
            }
            let wanted = leader.value > threshold || threshold == T::neg_infinity();
            if wanted && self.members[..known].binary_search(&leader.index).is_err() {
                self.members.push(leader.index);
            }
        }
        self.members.sort_unstable();
        (worst, self.members.len() > known)
    }
}
