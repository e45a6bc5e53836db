//! 256 sums at once, stored bit plane by bit plane.

use super::lane::Lane;
use crate::flood::Lanes;

const PLANES: usize = 32;

#[derive(Clone)]
pub(super) struct Totals {
    planes: [Lane; PLANES],
    /// The planes from here up are empty.
    height: usize,
}

impl Totals {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { planes: [Lane::default(); PLANES], height: 0 }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.planes[..self.height].fill(Lane::default());
        self.height = 0;
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        let height = self.height.max(other.height);
        self.planes[..height].copy_from_slice(&other.planes[..height]);
        self.height = other.height;
    }

    /// For each of `items`, adds 2^`plane` to the sums that its `lane` names.
    #[inline(always)]
    pub(super) fn add(&mut self, plane: usize, items: &[u32], lane: impl Fn(u32) -> Lane) {
        // Carry-save adders reduce eight lanes to one carry without a branch (Harley and Seal).
        let (eights, rest) = items.as_chunks::<8>();
        if !eights.is_empty() {
            let [mut ones, mut twos, mut fours] =
                [self.planes[plane], self.planes[plane + 1], self.planes[plane + 2]];
            for &[a, b, c, d, e, f, g, h] in eights {
                let (ab, cd) =
                    (carry(&mut ones, lane(a), lane(b)), carry(&mut ones, lane(c), lane(d)));
                let low = carry(&mut twos, ab, cd);
                let (ef, gh) =
                    (carry(&mut ones, lane(e), lane(f)), carry(&mut ones, lane(g), lane(h)));
                let high = carry(&mut twos, ef, gh);
                self.ripple(plane + 3, carry(&mut fours, low, high));
            }
            self.planes[plane..plane + 3].copy_from_slice(&[ones, twos, fours]);
        }
        for &item in rest {
            self.ripple(plane, lane(item));
        }
    }

    #[inline(always)]
    fn ripple(&mut self, mut plane: usize, mut carry: Lane) {
        loop {
            // Four planes at a time: a test after each would be mispredicted.
            for bits in &mut self.planes[plane..plane + 4] {
                (*bits, carry) = (bits.xor(carry), bits.and(carry));
            }
            plane += 4;
            if carry.is_empty() || plane + 4 > PLANES {
                break;
            }
        }
        self.height = self.height.max(plane);
    }

    /// The largest sum `among` some, and those that have it.
    #[inline(always)]
    pub(super) fn largest(&self, mut among: Lane) -> (i64, Lane) {
        let mut sum = 0;
        for plane in (0..self.height).rev() {
            let higher = among.and(self.planes[plane]);
            among = std::hint::select_unpredictable(higher.is_empty(), among, higher);
            sum |= i64::from(!higher.is_empty()) << plane;
        }
        (sum, among)
    }
}

/// Adds `a` and `b` into `sum`, and returns what overflows.
#[inline(always)]
fn carry(sum: &mut Lane, a: Lane, b: Lane) -> Lane {
    let (either, before) = (a.xor(b), *sum);
    *sum = before.xor(either);
    a.and(b).or(before.and(either))
}

#[cfg(test)]
mod tests {
    use super::super::lane::vectorised;
    use super::*;

    #[test]
    fn vector_and_portable_sums_are_the_plain_sums() {
        for seed in 0..20 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut lanes = vec![Lane::default(); rng.usize(1..300)];
            let items: Vec<u32> = (0..lanes.len() as u32).collect();
            lanes
                .iter_mut()
                .for_each(|lane| (0..200).for_each(|_| lane.insert(rng.usize(0..Lane::BITS))));
            let sum = |bit| 9 * lanes.iter().filter(|lane| lane.contains(bit)).count() as i64;
            let largest = || {
                let mut totals = Totals::new();
                [0, 3]
                    .into_iter()
                    .for_each(|plane| totals.add(plane, &items, |item| lanes[item as usize]));
                totals.largest(lanes[0])
            };
            let (most, holders) = largest();
            assert_eq!(vectorised(largest), (most, holders));
            lanes[0].for_each_bit(|bit| {
                assert!(sum(bit) <= most && holders.contains(bit) == (sum(bit) == most))
            });
            assert!(!holders.is_empty());
        }
    }
}
