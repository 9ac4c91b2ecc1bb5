//! Exact sliding dot products of small integers, by fast Fourier transform.
//!
//! A *plane* gives each position of the pattern and of the text a value of -1, 0 or 1. For every
//! location this module sums, over all planes, the dot product of the pattern with the text under
//! it. The text is cut into overlapping windows of a few pattern lengths, so that a plane costs
//! O(n log m), as in Nicolae and Rajasekaran, section 2.1.1. Two planes share one complex
//! transform, and all share the inverse.
//!
//! # Rounding
//! A transform of size N in `f64` errs by at most 8 ε log N of its norm, with ε = 2⁻⁵³. Through
//! two transforms, a sum of T products and one inverse, an entry therefore errs by at most
//! T (24 log N + T + 3) ε ‖text‖ ‖pattern‖ √N, where the last factor is the price of not knowing
//! how the error is spread. Longer patterns and more planes than the limits below are split and the
//! rounded parts added, so this stays under 2⁻¹² for any input, and rounding is exact.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b] = [0, 1].map(|id| Symbol::new(Class::Name, id));
//! let options = Options::default().names(Names::Exact).engine(Engine::Fft);
//! assert_eq!(Searcher::new(&[a, b], options)?.find(&[a, b, b, a, b]), [0, 3]);
//! # Ok::<(), Error>(())
//! ```

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// The most pattern positions and planes whose products are summed before rounding.
const MAX_PIECE: usize = 1 << 16;
const MAX_PLANES: usize = 32;

/// Below this size the fixed cost of a window outweighs its transform.
const MIN_WINDOW: usize = 1 << 9;
const MAX_WINDOW: usize = 4 * MAX_PIECE;

/// A string of letters, and the value in -1..=1 that a plane gives to a letter.
pub(crate) struct Signal<'a, Letter, Value> {
    pub letters: &'a [Letter],
    pub value: Value,
}

impl<Letter: Copy, Value: Fn(usize, Letter) -> i8> Signal<'_, Letter, Value> {
    /// Writes one or two planes of `positions` as real and imaginary parts, and zeros after them.
    fn load(&self, positions: Range<usize>, planes: &Range<usize>, buffer: &mut [Complex64]) {
        let (first, last) = (planes.start, planes.end - 1);
        let has_second = i8::from(first != last);
        let (used, padding) = buffer.split_at_mut(positions.len());
        for (slot, &letter) in used.iter_mut().zip(&self.letters[positions]) {
            let (re, im) = ((self.value)(first, letter), (self.value)(last, letter) * has_second);
            *slot = Complex64::new(re.into(), im.into());
        }
        padding.fill(Complex64::ZERO);
    }
}

/// For each location of the pattern in the text, the sum of the planes' dot products.
pub(crate) fn correlate<Letter: Copy>(
    pattern: &Signal<Letter, impl Fn(usize, Letter) -> i8>,
    text: &Signal<Letter, impl Fn(usize, Letter) -> i8>,
    planes: usize,
) -> Vec<i64> {
    let mut sums = vec![0; (text.letters.len() + 1).saturating_sub(pattern.letters.len())];
    if sums.is_empty() {
        return sums;
    }
    for piece in pieces(0..pattern.letters.len(), MAX_PIECE) {
        for planes in pieces(0..planes, MAX_PLANES) {
            for (sum, part) in sums.iter_mut().zip(unrounded(pattern, text, &piece, planes)) {
                *sum += (part + 0.5f64.copysign(part)) as i64;
            }
        }
    }
    sums
}

/// How many butterflies [`correlate`] spends on a location of a long text, for cost models.
pub(crate) fn butterflies_per_location(pattern_length: usize, planes: usize) -> f64 {
    let piece = pattern_length.min(MAX_PIECE);
    let size = window_size(piece, usize::MAX);
    let transforms = planes.div_ceil(2) + planes.div_ceil(MAX_PLANES);
    let per_window = (transforms * pattern_length.div_ceil(MAX_PIECE)) as f64 * size as f64;
    per_window * f64::from(size.ilog2()) / (size + 1 - piece) as f64
}

fn pieces(whole: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    whole.clone().step_by(size).map(move |start| start..whole.end.min(start + size))
}

fn window_size(piece_length: usize, text_length: usize) -> usize {
    (3 * piece_length).max(MIN_WINDOW).min(text_length).next_power_of_two()
}

fn forward_transform(size: usize) -> &'static dyn Fft<f64> {
    const SIZES: usize = MAX_WINDOW.ilog2() as usize + 1;
    static PLANS: [OnceLock<Arc<dyn Fft<f64>>>; SIZES] = [const { OnceLock::new() }; SIZES];
    &**PLANS[size.ilog2() as usize].get_or_init(|| FftPlanner::new().plan_fft_forward(size))
}

fn unrounded<Letter: Copy>(
    pattern: &Signal<Letter, impl Fn(usize, Letter) -> i8>,
    text: &Signal<Letter, impl Fn(usize, Letter) -> i8>,
    piece: &Range<usize>,
    planes: Range<usize>,
) -> Vec<f64> {
    let locations = text.letters.len() + 1 - pattern.letters.len();
    let size = window_size(piece.len(), locations + piece.len() - 1);
    let step = size + 1 - piece.len();
    let transform = forward_transform(size);
    let zeros = |length| vec![Complex64::ZERO; length];
    let mut scratch = zeros(transform.get_inplace_scratch_len());
    let (mut of_pattern, mut of_window) = (zeros(size), zeros(size));
    let mut spectra = zeros(size * locations.div_ceil(step));

    for pair in pieces(planes, 2) {
        pattern.load(piece.clone(), &pair, &mut of_pattern);
        transform.process_with_scratch(&mut of_pattern, &mut scratch);
        for (starts, spectrum) in pieces(0..locations, step).zip(spectra.chunks_mut(size)) {
            let window = starts.start + piece.start..starts.end + piece.end - 1;
            text.load(window, &pair, &mut of_window);
            transform.process_with_scratch(&mut of_window, &mut scratch);
            // Conjugating the text, not the pattern, lets the forward transform act as the inverse.
            for ((sum, text), pattern) in spectrum.iter_mut().zip(&of_window).zip(&of_pattern) {
                *sum += text.conj() * pattern;
            }
        }
    }

    let scale = 1.0 / size as f64;
    let mut sums = Vec::with_capacity(locations);
    for (starts, spectrum) in pieces(0..locations, step).zip(spectra.chunks_mut(size)) {
        transform.process_with_scratch(spectrum, &mut scratch);
        sums.extend(spectrum[..starts.len()].iter().map(|sum| sum.re * scale));
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    fn signs(letters: &[u32]) -> Signal<'_, u32, impl Fn(usize, u32) -> i8> {
        Signal { letters, value: |plane, letter: u32| 1 - 2 * (letter >> (plane % 32) & 1) as i8 }
    }

    fn dot_product(pattern: &[u32], text: &[u32], planes: usize) -> i64 {
        let value = &signs(&[]).value;
        let at = |(&a, &b)| (0..planes).map(move |p| i64::from(value(p, a) * value(p, b)));
        pattern.iter().zip(text).flat_map(at).sum()
    }

    #[test]
    fn equals_the_definition_also_when_split() {
        let mut rng = fastrand::Rng::with_seed(1);
        let sizes =
            [(1, 1, 1), (3, 2, 2), (5, 1500, 3), (200, 900, 35), (MAX_PIECE + 7, 65_550, 2)];
        for (m, n, planes) in sizes {
            let [pattern, text] = [m, n].map(|n| (0..n).map(|_| rng.u32(..)).collect::<Vec<_>>());
            let expected: Vec<i64> =
                text.windows(m).map(|window| dot_product(&pattern, window, planes)).collect();
            assert_eq!(correlate(&signs(&pattern), &signs(&text), planes), expected, "{m} {n}");
        }
    }

    #[test]
    fn rounding_error_is_within_the_bound_at_the_largest_size() {
        let (size, transforms) = (MAX_WINDOW as f64, (MAX_PLANES / 2) as f64);
        let norms = 2.0 * (size * MAX_PIECE as f64).sqrt();
        let roundings = transforms * (24.0 * size.log2() + transforms + 3.0);
        let bound = roundings * f64::EPSILON / 2.0 * norms * size.sqrt();
        assert!(bound < 2f64.powi(-12), "{bound}");
        assert_eq!(window_size(MAX_PIECE, usize::MAX), MAX_WINDOW);

        // Every entry has full magnitude. Short periods put the whole norm in a few frequencies.
        let mut rng = fastrand::Rng::with_seed(2);
        for period in [1, 3, 1009] {
            let unit: Vec<u32> = (0..period).map(|_| rng.u32(..)).collect();
            let text: Vec<u32> = unit.iter().copied().cycle().take(MAX_WINDOW).collect();
            let pattern = &text[..MAX_PIECE];
            let exact_at = |start: usize| {
                let differing =
                    pattern.iter().zip(&text[start..]).map(|(a, b)| (a ^ b).count_ones());
                (MAX_PLANES * MAX_PIECE) as f64 - 2.0 * f64::from(differing.sum::<u32>())
            };
            let exact: Vec<f64> = (0..period).map(exact_at).collect();
            let sums = unrounded(&signs(pattern), &signs(&text), &(0..MAX_PIECE), 0..MAX_PLANES);
            assert_eq!(sums.len(), MAX_WINDOW - MAX_PIECE + 1);
            for (sum, exact) in sums.iter().zip(exact.iter().cycle()) {
                assert!((sum - exact).abs() < bound, "{sum} for {exact}");
            }
        }
    }
}
