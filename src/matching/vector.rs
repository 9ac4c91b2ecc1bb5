//! Chooses vector instructions at run time.

/// A set of instructions that this processor has. Only [`Isa::best`] and [`Isa::all`] make one, which
/// is what makes it sound to run code compiled for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    /// Plain Rust, which the compiler turns into SSE2 or NEON.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

pub(crate) type Bytes = [u8; 64];

/// The operations that the compiler does not vectorise well by itself.
pub(crate) trait Lanes: Copy {
    /// Bit i says whether the bytes at i differ.
    fn differing(self, a: &Bytes, b: &Bytes) -> u64;
}

/// Code to compile once for each set of instructions. `run` has to be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;
    fn run(self, lanes: impl Lanes) -> Self::Output;
}

impl Isa {
    pub fn best() -> Isa {
        Isa::all().last().unwrap_or(Isa(Level::Portable))
    }

    pub fn all() -> impl Iterator<Item = Isa> {
        [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx2().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::has_avx512().then_some(Level::Avx512),
            #[cfg(target_arch = "aarch64")]
            Some(Level::Neon),
        ]
        .into_iter()
        .flatten()
        .map(Isa)
    }

    /// How long vector loops take, as a multiple of their time with 64-byte vectors.
    pub fn slowdown(self) -> f64 {
        match self.0 {
            Level::Portable => 3.0,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => 1.5,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => 1.0,
            #[cfg(target_arch = "aarch64")]
            Level::Neon => 3.0,
        }
    }

    /// For loops that the compiler vectorises by itself. `work` has to be `#[inline(always)]`.
    #[inline]
    pub fn inline<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(Closure(work))
    }

    #[inline]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Level::Portable => kernel.run(Portable),
            // SAFETY: `all` found these instructions on this processor.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::run_avx512(kernel) },
            #[cfg(target_arch = "aarch64")]
            Level::Neon => kernel.run(Neon),
        }
    }
}

struct Closure<F>(F);

impl<T, F: FnOnce() -> T> Kernel for Closure<F> {
    type Output = T;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> T {
        self.0()
    }
}

#[derive(Clone, Copy)]
struct Portable;

impl Lanes for Portable {
    #[inline(always)]
    fn differing(self, a: &Bytes, b: &Bytes) -> u64 {
        const LOW_BITS: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        const GATHER_HIGH_BITS: u64 = 0x0002_0408_1020_4081;
        let words = a.as_chunks().0.iter().zip(b.as_chunks().0).rev();
        words.fold(0, |mask, (&a, &b)| {
            let difference = u64::from_le_bytes(a) ^ u64::from_le_bytes(b);
            let nonzero = (((difference & LOW_BITS) + LOW_BITS) | difference) & !LOW_BITS;
            mask << 8 | nonzero.wrapping_mul(GATHER_HIGH_BITS) >> 56
        })
    }
}

#[cfg(target_arch = "aarch64")]
#[derive(Clone, Copy)]
struct Neon;

#[cfg(target_arch = "aarch64")]
impl Lanes for Neon {
    /// NEON cannot gather a bit of each byte. So each byte keeps a bit of its own, and neighbours are added.
    #[inline(always)]
    fn differing(self, a: &Bytes, b: &Bytes) -> u64 {
        use std::arch::aarch64::*;
        // SAFETY: NEON is part of arm64, and 16 bytes follow each offset.
        unsafe {
            let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let part = |at: usize| {
                vbicq_u8(bits, vceqq_u8(vld1q_u8(a[at..].as_ptr()), vld1q_u8(b[at..].as_ptr())))
            };
            let sums = vpaddq_u8(vpaddq_u8(part(0), part(16)), vpaddq_u8(part(32), part(48)));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
        }
    }
}

/// Asks for memory that is about to be read.
#[inline(always)]
pub(crate) fn prefetch<T>(slice: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is harmless.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch(slice.as_ptr().wrapping_add(index).cast(), _MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (slice, index);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Bytes, Kernel, Lanes};

    pub fn has_avx2() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi2")
    }

    pub fn has_avx512() -> bool {
        has_avx2() && is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl")
    }

    #[target_feature(enable = "avx2,popcnt,bmi2")]
    pub fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Avx2)
    }

    #[target_feature(enable = "avx512bw,avx512vl,popcnt,bmi2")]
    pub fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Avx512)
    }

    #[derive(Clone, Copy)]
    struct Avx2;

    impl Lanes for Avx2 {
        #[inline(always)]
        fn differing(self, a: &Bytes, b: &Bytes) -> u64 {
            let mut equal = 0;
            for half in [0, 32] {
                // SAFETY: only `run_avx2` makes this type, and 32 bytes follow `half`.
                let mask = unsafe {
                    let a = _mm256_loadu_si256(a[half..].as_ptr().cast());
                    let b = _mm256_loadu_si256(b[half..].as_ptr().cast());
                    _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b))
                };
                equal |= u64::from(mask as u32) << half;
            }
            !equal
        }
    }

    #[derive(Clone, Copy)]
    struct Avx512;

    impl Lanes for Avx512 {
        #[inline(always)]
        fn differing(self, a: &Bytes, b: &Bytes) -> u64 {
            // SAFETY: only `run_avx512` makes this type, and both arrays hold 64 bytes.
            unsafe {
                let (a, b) =
                    (_mm512_loadu_si512(a.as_ptr().cast()), _mm512_loadu_si512(b.as_ptr().cast()));
                _mm512_cmpneq_epi8_mask(a, b)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Differing(Bytes, Bytes);

    impl Kernel for Differing {
        type Output = u64;
        #[inline(always)]
        fn run(self, lanes: impl Lanes) -> u64 {
            lanes.differing(&self.0, &self.1)
        }
    }

    #[test]
    fn every_instruction_set_finds_the_differing_bytes() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..500 {
            let mut bytes = || std::array::from_fn(|_| [0, 1, 0x7f, 0x80, 0xff][rng.usize(..5)]);
            let (a, b): (Bytes, Bytes) = (bytes(), bytes());
            let expected: u64 = (0..64).map(|i| u64::from(a[i] != b[i]) << i).sum();
            Isa::all().for_each(|isa| assert_eq!(isa.run(Differing(a, b)), expected, "{isa:?}"));
        }
    }
}
