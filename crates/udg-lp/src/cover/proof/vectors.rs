//! Dense arithmetic, in the widest vector instructions that the processor turns out to have.
//!
//! Every version adds in the same order, so results do not depend on the processor.

// Calling code for instructions that are only known at run time to exist.
#![allow(unsafe_code)]

/// Adds `factor` times `terms` to `sums`.
#[inline]
pub(super) fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide(sums: &mut [f64], factor: f64, terms: &[f64]) {
            portable_add_multiple(sums, factor, terms);
        }
        // SAFETY: the processor has just been found to have AVX2.
        return unsafe { wide(sums, factor, terms) };
    }
    portable_add_multiple(sums, factor, terms);
}

/// The dot product of two slices of one length.
#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide(a: &[f64], b: &[f64]) -> f64 {
            portable_dot(a, b)
        }
        // SAFETY: the processor has just been found to have AVX2.
        return unsafe { wide(a, b) };
    }
    portable_dot(a, b)
}

#[inline(always)]
fn portable_add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

#[inline(always)]
fn portable_dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[test]
fn the_chosen_instructions_agree_with_the_portable_ones() {
    let mut rng = fastrand::Rng::with_seed(1);
    for length in 0..70 {
        let [a, b]: [Vec<f64>; 2] =
            [(); 2].map(|()| (0..length).map(|_| rng.f64() - 0.5).collect());
        assert_eq!(dot(&a, &b), portable_dot(&a, &b));
        let (mut chosen, mut portable) = (a.clone(), a);
        add_multiple(&mut chosen, 0.3, &b);
        portable_add_multiple(&mut portable, 0.3, &b);
        assert_eq!(chosen, portable);
    }
}
