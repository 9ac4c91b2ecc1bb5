//! Two bytes for each symbol that a renaming leaves as they are.

use rayon::prelude::*;

use crate::matching::Symbol;
use crate::matching::vector::{Bytes, Isa};

/// Vector loads may start this far before the string, or end this far after it.
pub(crate) const PADDING: usize = 64;
/// No vector holds two symbols that are further apart.
const FARTHEST: usize = 63;

pub(crate) struct Encoded<'a> {
    pub symbols: &'a [Symbol],
    pub parameters: usize,
    pub isa: Isa,
    shapes: Vec<u8>,
    predecessors: Vec<u8>,
}

impl<'a> Encoded<'a> {
    /// Parameter ids are below `parameters`, and differ between classes too. `shape` has to give
    /// one byte to all symbols that can match each other.
    pub fn new(
        symbols: &'a [Symbol],
        parameters: usize,
        shape: impl Fn(Symbol) -> u8 + Sync,
    ) -> Self {
        let mut shapes = vec![0; symbols.len() + 2 * PADDING];
        let mut predecessors = vec![0; shapes.len()];
        let inside = PADDING..PADDING + symbols.len();
        let chunk = symbols.len().div_ceil(rayon::current_num_threads()).max(1);
        let chunks = shapes[inside.clone()]
            .par_chunks_mut(chunk)
            .zip(predecessors[inside].par_chunks_mut(chunk));
        chunks.enumerate().for_each(|(index, (shapes, predecessors))| {
            let start = index * chunk;
            shapes.iter_mut().zip(&symbols[start..]).for_each(|(byte, &s)| *byte = shape(s));
            find_predecessors(symbols, start, predecessors, &mut vec![0; parameters + 1]);
        });
        Encoded { symbols, parameters, isa: Isa::best(), shapes, predecessors }
    }

    pub fn shapes(&self) -> &[u8] {
        &self.shapes[PADDING..]
    }

    pub fn predecessors(&self) -> &[u8] {
        &self.predecessors[PADDING..]
    }

    /// The 64 shapes that start `lead` positions before `position`.
    #[inline(always)]
    pub fn shapes_around(&self, position: usize, lead: usize) -> &Bytes {
        around(&self.shapes, position, lead)
    }

    /// Likewise, how far back each parameter last occurred; 0 if that is beyond a vector's length.
    #[inline(always)]
    pub fn predecessors_around(&self, position: usize, lead: usize) -> &Bytes {
        around(&self.predecessors, position, lead)
    }
}

/// The vector that starts `lead` bytes before `position`, in a string between two paddings.
#[inline(always)]
pub(crate) fn around(padded: &[u8], position: usize, lead: usize) -> &Bytes {
    padded[PADDING + position - lead..].first_chunk().expect("the padding is a vector long")
}

/// Fills in the chunk that begins at `start`.
fn find_predecessors(
    symbols: &[Symbol],
    start: usize,
    distances: &mut [u8],
    last_seen: &mut [u32],
) {
    let warm_up = start.saturating_sub(FARTHEST);
    for (position, symbol) in (warm_up..).zip(&symbols[warm_up..start + distances.len()]) {
        // Entry 0 takes the static symbols, which spares the loop a branch.
        let entry = if symbol.is_parameter() { symbol.id() as usize + 1 } else { 0 };
        let stamp = (position + FARTHEST + 1) as u32;
        let distance = stamp.wrapping_sub(std::mem::replace(&mut last_seen[entry], stamp));
        if let Some(slot) = distances.get_mut(position.wrapping_sub(start)) {
            *slot = if entry != 0 && distance <= FARTHEST as u32 { distance as u8 } else { 0 };
        }
    }
}
