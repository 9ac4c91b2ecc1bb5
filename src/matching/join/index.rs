//! Buckets the positions whose seeds hash alike.
//!
//! Keys are split into partitions that fit the cache, and those seen once are dropped before
//! sorting. Memory grows with the number of positions, never with the number of candidate pairs.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Encoded;
use super::keys::Hasher;
use crate::matching::vector::prefetch;

const CHUNK: usize = 1 << 17;
const POSITIONS_PER_PARTITION: usize = 1 << 15;
const MOST_PARTITION_BITS: u32 = 10;
/// Beyond this many positions, all are hashed several times over, and a share of the keys is kept each time.
/// That saves memory. Tests are small, and have to meet it too.
const POSITIONS_PER_ROUND: usize = if cfg!(test) { 128 } else { 1 << 24 };
const MOST_ROUNDS: usize = 8;

#[derive(Default)]
pub(crate) struct Index {
    start: usize,
    /// A bit for each position that is in a bucket.
    members: Vec<AtomicU64>,
    /// For each word of those bits, how many are set in the words before it.
    members_before: Vec<u32>,
    /// For each member, where its bucket is in `buckets`.
    bucket_at: Vec<AtomicU32>,
    /// Each bucket is its length, then its positions in ascending order.
    buckets: Vec<u32>,
}

/// A key above a position.
type Entry = u64;

/// A chunk's entries, partition by partition.
struct Partitioned {
    entries: Vec<Entry>,
    starts: Vec<u32>,
}

impl Index {
    /// Indexes the `positions` that are `wanted`. With a `focus`, only buckets that reach into it
    /// are certain to be kept.
    pub fn build(
        text: &Encoded,
        seed: &[usize],
        positions: Range<usize>,
        wanted: impl Fn(usize) -> bool + Sync,
        focus: Option<impl Iterator<Item = Range<usize>>>,
    ) -> Index {
        let hasher = Hasher::new(seed);
        let in_focus = focus.map(|ranges| KeySet::of(text, &hasher, &ranges.collect::<Vec<_>>()));
        let bits =
            (positions.len() / POSITIONS_PER_PARTITION).max(1).ilog2().min(MOST_PARTITION_BITS);
        let rounds = (positions.len() / POSITIONS_PER_ROUND).next_power_of_two().min(MOST_ROUNDS);
        let partition_chunk = |entries: &mut Vec<Entry>, start: usize, round: usize| {
            let mut count = 0;
            hasher.for_each_block(text, start..positions.end.min(start + CHUNK), |start, keys| {
                for (position, &key) in (start..).zip(keys) {
                    entries[count] = u64::from(key) << 32 | position as u64;
                    let is_sought = in_focus.as_ref().is_none_or(|keys| keys.may_hold(key));
                    let is_due = (u64::from(key) * rounds as u64) >> 32 == round as u64;
                    count += usize::from(is_due && is_sought && wanted(position));
                }
            });
            Partitioned::of(&entries[..count], bits)
        };
        let scratch = || vec![0; CHUNK.min(positions.len())];
        let mut by_partition = Vec::new();
        for round in 0..rounds {
            let starts = positions.clone().into_par_iter().step_by(CHUNK);
            let chunks: Vec<Partitioned> = starts
                .map_init(scratch, |entries, start| partition_chunk(entries, start, round))
                .collect();
            let bucket = |bucketer: &mut Bucketer, partition| bucketer.buckets(&chunks, partition);
            by_partition.par_extend(
                (0..1usize << bits).into_par_iter().map_init(Bucketer::default, bucket),
            );
        }
        Index::link(by_partition, positions)
    }

    fn link(by_partition: Vec<Vec<u32>>, positions: Range<usize>) -> Index {
        let mut buckets = Vec::with_capacity(by_partition.iter().map(Vec::len).sum::<usize>());
        let append = |partition: Vec<u32>| {
            buckets.extend(&partition);
            buckets.len() - partition.len()..buckets.len()
        };
        let partitions: Vec<Range<usize>> = by_partition.into_iter().map(append).collect();
        let members = (0..positions.len().div_ceil(64)).map(|_| AtomicU64::new(0)).collect();
        let mut index = Index { start: positions.start, members, buckets, ..Index::default() };
        index.for_each_member(&partitions, |offset, _| {
            _ = index.members[offset / 64].fetch_or(1 << (offset % 64), Relaxed)
        });
        let mut count = 0;
        for word in &index.members {
            index.members_before.push(count);
            count += word.load(Relaxed).count_ones();
        }
        index.bucket_at = (0..count).map(|_| AtomicU32::new(0)).collect();
        index.for_each_member(&partitions, |offset, at| {
            index.bucket_at[index.rank(offset)].store(at as u32, Relaxed)
        });
        index
    }

    /// Gives each one's offset from the start, and where its bucket is.
    fn for_each_member(&self, partitions: &[Range<usize>], visit: impl Fn(usize, usize) + Sync) {
        partitions.par_iter().for_each(|&Range { start: mut at, end }| {
            while at < end {
                self.bucket(at)
                    .iter()
                    .for_each(|&position| visit(position as usize - self.start, at));
                at += self.bucket(at).len() + 1;
            }
        });
    }

    #[inline]
    fn rank(&self, offset: usize) -> usize {
        let word = self.members[offset / 64].load(Relaxed);
        let before = self.members_before[offset / 64];
        (before + (word & !(u64::MAX << (offset % 64))).count_ones()) as usize
    }

    fn bucket(&self, at: usize) -> &[u32] {
        &self.buckets[at + 1..][..self.buckets[at] as usize]
    }

    /// Takes the others out of every bucket, so that they are nobody's candidates. They keep their own.
    pub fn keep_candidates(&mut self, is_kept: impl Fn(usize) -> bool) {
        let mut rest = &mut self.buckets[..];
        while let Some(length) = rest.split_off_first_mut() {
            let bucket = rest.split_off_mut(..*length as usize).unwrap_or_default();
            *length = 0;
            for index in 0..bucket.len() {
                bucket[*length as usize] = bucket[index];
                *length += u32::from(is_kept(bucket[index] as usize));
            }
            // The room that is left becomes a bucket which no position has.
            if let Some((spare_length, spare)) = bucket[*length as usize..].split_first_mut() {
                *spare_length = spare.len() as u32;
            }
        }
    }

    #[inline]
    pub fn shares_key(&self, position: usize) -> bool {
        let offset = position - self.start;
        self.members[offset / 64].load(Relaxed) >> (offset % 64) & 1 != 0
    }

    /// The positions with the same key, itself included; none if it is alone.
    #[inline]
    pub fn candidates(&self, position: usize) -> &[u32] {
        if !self.shares_key(position) {
            return &[];
        }
        let rank = self.rank(position - self.start);
        if let Some(ahead) = self.bucket_at.get(rank + 8) {
            prefetch(&self.buckets, ahead.load(Relaxed) as usize);
        }
        self.bucket(self.bucket_at[rank].load(Relaxed) as usize)
    }
}

impl Partitioned {
    fn of(unsorted: &[Entry], bits: u32) -> Partitioned {
        let partition = |entry: Entry| (entry >> 32 >> (32 - bits)) as usize;
        let mut starts = vec![0u32; (1 << bits) + 1];
        unsorted.iter().for_each(|&entry| starts[partition(entry) + 1] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let (mut next, mut entries) = (starts.clone(), vec![0; unsorted.len()]);
        for &entry in unsorted {
            let next = &mut next[partition(entry)];
            entries[*next as usize] = entry;
            *next += 1;
        }
        Partitioned { entries, starts }
    }

    fn partition(&self, index: usize) -> &[Entry] {
        &self.entries[self.starts[index] as usize..self.starts[index + 1] as usize]
    }
}

#[derive(Default)]
struct Bucketer {
    /// 0, 1 or "more" for each value of a key's low bits.
    times_seen: Vec<u8>,
    repeated: Vec<Entry>,
}

impl Bucketer {
    fn buckets(&mut self, chunks: &[Partitioned], partition: usize) -> Vec<u32> {
        let parts = || chunks.iter().map(|chunk| chunk.partition(partition));
        let count: usize = parts().map(<[_]>::len).sum();
        let mask = (8 * count).next_power_of_two() - 1;
        let cell = |entry: Entry| (entry >> 32) as usize & mask;
        self.times_seen.clear();
        self.times_seen.resize(mask + 1, 0);
        for &entry in parts().flatten() {
            let seen = &mut self.times_seen[cell(entry)];
            *seen = *seen << 1 | 1;
        }
        self.repeated.resize(count, 0);
        let mut kept = 0;
        for &entry in parts().flatten() {
            self.repeated[kept] = entry;
            kept += usize::from(self.times_seen[cell(entry)] > 1);
        }
        self.repeated[..kept].sort_unstable();
        let mut buckets = Vec::new();
        for bucket in self.repeated[..kept].chunk_by(|a, b| a >> 32 == b >> 32) {
            if bucket.len() > 1 {
                buckets.push(bucket.len() as u32);
                buckets.extend(bucket.iter().map(|&entry| entry as u32));
            }
        }
        buckets
    }
}

/// One bit for each value of a key's low bits.
struct KeySet(Vec<u64>);

impl KeySet {
    fn of(text: &Encoded, hasher: &Hasher, ranges: &[Range<usize>]) -> KeySet {
        let count: usize = ranges.iter().map(Range::len).sum();
        let mut set = KeySet(vec![0; count.next_power_of_two().min(1 << 22)]);
        for range in ranges {
            hasher.for_each_block(text, range.clone(), |_, keys| {
                for &key in keys {
                    let word = set.word(key);
                    set.0[word] |= 1 << (key % 64);
                }
            });
        }
        set
    }

    fn word(&self, key: u32) -> usize {
        (key / 64) as usize & (self.0.len() - 1)
    }

    fn may_hold(&self, key: u32) -> bool {
        self.0[self.word(key)] >> (key % 64) & 1 != 0
    }
}
