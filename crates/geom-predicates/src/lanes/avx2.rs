//! Lanes in AVX2 registers, with fused multiplication.
//!
//! Invariant: an [`Avx2`] exists only once [`Avx2::detect`] has found these instructions.
#![expect(unsafe_code, reason = "the instructions are chosen at run time")]

use std::arch::x86_64::*;

use super::arithmetic::Arithmetic;
use super::{Corner, Job};

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let vectors = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let bits = is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        (vectors && bits && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    pub(super) fn run<J: Job>(self, job: J) -> J::Output {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,popcnt")]
        fn enabled<J: Job>(lanes: Avx2, job: J) -> J::Output {
            job.run(lanes)
        }
        // SAFETY: `self` proves that the processor has the features.
        unsafe { enabled(self, job) }
    }
}

#[inline(always)]
pub(super) fn prefetch(address: *const i8) {
    // SAFETY: every x86-64 processor has this instruction, and it neither faults nor reads
    // anything.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

/// Makes each function an inlined method, whose body may use the instructions.
macro_rules! operations {
    ($(
        fn $name:ident $(<const $order:ident>)? ($($argument:ident: $type:ty),*) -> $output:ty
        $body:block
    )*) => {$(
        #[inline(always)]
        fn $name $(<const $order: i32>)? (self, $($argument: $type),*) -> $output {
            // SAFETY: `self` proves that the processor has the features, and a `Corner` is 32
            // aligned bytes.
            unsafe { $body }
        }
    )*};
}

impl Arithmetic for Avx2 {
    type Vector = __m256d;

    operations! {
        fn splat(x: f64) -> __m256d { _mm256_set1_pd(x) }
        fn load(values: [f64; 4]) -> __m256d {
            _mm256_setr_pd(values[0], values[1], values[2], values[3])
        }
        fn store(a: __m256d) -> [f64; 4] { std::mem::transmute::<__m256d, [f64; 4]>(a) }
        fn add(a: __m256d, b: __m256d) -> __m256d { _mm256_add_pd(a, b) }
        fn sub(a: __m256d, b: __m256d) -> __m256d { _mm256_sub_pd(a, b) }
        fn mul(a: __m256d, b: __m256d) -> __m256d { _mm256_mul_pd(a, b) }
        fn div(a: __m256d, b: __m256d) -> __m256d { _mm256_div_pd(a, b) }
        fn sqrt(a: __m256d) -> __m256d { _mm256_sqrt_pd(a) }
        fn max(a: __m256d, b: __m256d) -> __m256d { _mm256_max_pd(a, b) }
        fn add_product(c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        fn sub_product(c: __m256d, a: __m256d, b: __m256d) -> __m256d { _mm256_fnmadd_pd(a, b, c) }
        fn permute<const ORDER>(a: __m256d) -> __m256d { _mm256_permute4x64_pd::<ORDER>(a) }
        fn greater(a: __m256d, b: __m256d) -> u32 {
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_GT_OQ>(a, b)) as u32
        }
        fn choose(a: __m256d, b: __m256d, yes: __m256d, no: __m256d) -> __m256d {
            _mm256_blendv_pd(no, yes, _mm256_cmp_pd::<_CMP_GT_OQ>(a, b))
        }
        fn sign_bits(a: __m256d) -> u32 { _mm256_movemask_pd(a) as u32 }
        fn transpose(corners: [&Corner; 4]) -> [__m256d; 4] {
            let [a, b, c, d] = [&corners[0].0, &corners[1].0, &corners[2].0, &corners[3].0];
            // The halves are paired as they are loaded: `ac_xy` is a.x, a.y, c.x, c.y.
            let ac_xy = _mm256_loadu2_m128d(c.as_ptr(), a.as_ptr());
            let bd_xy = _mm256_loadu2_m128d(d.as_ptr(), b.as_ptr());
            let ac_zw = _mm256_loadu2_m128d(c[2..].as_ptr(), a[2..].as_ptr());
            let bd_zw = _mm256_loadu2_m128d(d[2..].as_ptr(), b[2..].as_ptr());
            [
                _mm256_unpacklo_pd(ac_xy, bd_xy),
                _mm256_unpackhi_pd(ac_xy, bd_xy),
                _mm256_unpacklo_pd(ac_zw, bd_zw),
                _mm256_unpackhi_pd(ac_zw, bd_zw),
            ]
        }
    }
}
