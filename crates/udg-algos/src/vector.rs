//! The choice of vector instructions.

/// Runs `work` with the widest instructions that this processor has. That reaches as far as `work`
/// is inlined, so it and all that it calls in a hot loop are marked `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt")
    {
        #[target_feature(enable = "avx2,bmi1,popcnt")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[allow(unsafe_code)]
        // SAFETY: the processor was just seen to have the instructions that `with_avx2` may use.
        return unsafe { with_avx2(work) };
    }
    work()
}
