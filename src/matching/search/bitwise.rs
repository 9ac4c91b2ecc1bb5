//! Exact matching with don't-cares in pattern and text, by convolutions of bits.
//!
//! Two letters differ if some bit is set in one and clear in the other. For each bit, one
//! convolution counts the places where only the pattern has it and another those where only the
//! text does; a hole counts for neither. The pattern matches where all counts are zero. With s
//! distinct symbols in the pattern, the cost is O(n log m log s) whatever the text.
//!
//! Nicolae and Rajasekaran quote this bound in their introduction; it is a textbook method.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b, c] = [0, 1, 2].map(|id| Symbol::new(Class::Name, id));
//! let options = Options::default().names(Names::Exact).engine(Engine::Fft);
//! let searcher = Searcher::new(&[a, Symbol::HOLE, b], options)?;
//! assert_eq!(searcher.find(&[a, c, b, a, a, Symbol::HOLE]), [0, 3]);
//! # Ok::<(), Error>(())
//! ```

use super::letters::{FOREIGN, HOLE};
use crate::matching::convolution::{Signal, correlate};

/// Two planes for each bit that it takes to tell apart the letters, holes aside.
pub(super) fn planes(alphabet_size: usize) -> usize {
    2 * (alphabet_size - FOREIGN as usize).next_power_of_two().ilog2() as usize
}

/// For each location, whether the pattern matches there.
pub(super) fn matches(pattern: &[u32], text: &[u32], alphabet_size: usize) -> Vec<bool> {
    let bit_is = |value: u32| {
        move |plane: usize, letter: u32| {
            let bit = letter.wrapping_sub(FOREIGN) >> (plane / 2) & 1;
            i8::from((letter != HOLE) & (bit == value ^ (plane as u32 % 2)))
        }
    };
    let pattern = Signal { letters: pattern, value: bit_is(1) };
    let text = Signal { letters: text, value: bit_is(0) };
    let differing_bits = correlate(&pattern, &text, planes(alphabet_size));
    differing_bits.iter().map(|&count| count == 0).collect()
}
