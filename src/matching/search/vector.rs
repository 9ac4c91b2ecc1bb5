//! The inner loops of the direct scan, written once and compiled for each instruction set.

use super::Names;
use crate::matching::Symbol;
use crate::matching::vector::Isa;

/// The number of locations that [`Isa::filter`] takes at once.
pub(super) const LANES: usize = 128;

/// The signature of a hole, and of nothing else.
const HOLE: u8 = 0;

/// Probes between two looks at whether any lane is still in the running.
const BATCH: usize = 4;
/// Probes that a byte can count.
const ROUND: usize = u8::MAX as usize / BATCH * BATCH;

/// One byte that is equal for symbols that can match, and seldom for others.
#[inline(always)]
pub(super) fn signature(symbol: Symbol, names: Names) -> u8 {
    let kept = if names == Names::Renamed { symbol.shape() } else { symbol };
    let mixed = (kept.bits() ^ kept.bits() >> 17).wrapping_mul(0x9E37_79B1);
    if symbol == Symbol::HOLE { HOLE } else { (mixed >> 24).max(1) as u8 }
}

/// The signature that the pattern has at an offset.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    pub offset: u32,
    pub signature: u8,
}

impl Isa {
    /// The text's signatures, padded so that the last location can start a block of lanes.
    pub(super) fn signatures(self, text: &[Symbol], names: Names) -> Vec<u8> {
        let mut bytes = vec![HOLE + 1; text.len() + LANES];
        self.inline(
            #[inline(always)]
            || {
                for (byte, &symbol) in bytes.iter_mut().zip(text) {
                    *byte = signature(symbol, names);
                }
            },
        );
        bytes
    }

    /// A bit for each of the first [`LANES`] locations where at most `k` probes fail, and the
    /// number of probes that it took to tell.
    pub(super) fn filter(self, probes: &[Expected], signatures: &[u8], k: usize) -> (u128, usize) {
        self.inline(
            #[inline(always)]
            || filter(probes, signatures, k as u32),
        )
    }

    /// Whether at most `k` symbols differ, and the number of symbols that it took to tell.
    pub(super) fn is_within(
        self,
        pattern: &[Symbol],
        region: &[Symbol],
        k: usize,
    ) -> (bool, usize) {
        self.inline(
            #[inline(always)]
            || {
                let (mut mismatches, mut read) = (0, 0);
                for (left, right) in pattern.chunks(256).zip(region.chunks(256)) {
                    for (a, &b) in left.iter().zip(right) {
                        mismatches += u32::from(a.differs_from(b));
                    }
                    read += left.len();
                    if mismatches as usize > k {
                        return (false, read);
                    }
                }
                (true, read)
            },
        )
    }
}

#[inline(always)]
fn filter(probes: &[Expected], signatures: &[u8], k: u32) -> (u128, usize) {
    let mut totals = [0u32; LANES];
    let (mut least_total, mut used) = (0, 0);
    for round in probes.chunks(ROUND) {
        let mut counts = [0u8; LANES];
        let allowed = (k - least_total).min(u8::MAX.into()) as u8;
        for batch in round.chunks(BATCH) {
            for probe in batch {
                let lanes = &signatures[probe.offset as usize..][..LANES];
                for lane in 0..LANES {
                    let byte = lanes[lane];
                    counts[lane] += u8::from((byte != probe.signature) & (byte != HOLE));
                }
            }
            used += batch.len();
            if !counts.iter().fold(false, |any, &count| any | (count <= allowed)) {
                return (0, used);
            }
        }
        least_total = u32::MAX;
        for (total, &count) in totals.iter_mut().zip(&counts) {
            *total += u32::from(count);
            least_total = least_total.min(*total);
        }
        if least_total > k {
            return (0, used);
        }
    }
    let mut halves = [0u64; 2];
    for (half, totals) in halves.iter_mut().zip(totals.chunks(64)) {
        for (lane, &total) in totals.iter().enumerate() {
            *half |= u64::from(total <= k) << lane;
        }
    }
    (u128::from(halves[1]) << 64 | u128::from(halves[0]), used)
}
