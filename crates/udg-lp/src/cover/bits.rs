//! Sets of up to 128 small numbers.

pub(super) type Bits = u128;

/// The set of `0..count`.
#[inline]
pub(super) fn first(count: usize) -> Bits {
    Bits::MAX.checked_shr(Bits::BITS - count as u32).unwrap_or(0)
}

/// The members in rising order.
#[inline]
pub(super) fn members(mut bits: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
