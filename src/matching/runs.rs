//! How far two strings of bytes agree. Both have one length.

const WORD: usize = size_of::<u64>();

#[inline]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks().0.iter().zip(b.as_chunks().0);
    common(words, u64::from_le_bytes, |at| a.get(at).is_some_and(|&byte| byte == b[at]))
}

#[inline]
pub(crate) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_rchunks().1.iter().zip(b.as_rchunks().1).rev();
    let is_same = |back: usize| a.len().checked_sub(back + 1).is_some_and(|at| a[at] == b[at]);
    common(words, u64::from_be_bytes, is_same)
}

/// `read` puts a word's first byte lowest. `is_same` is for the bytes after the last whole word.
#[inline]
fn common<'a>(
    words: impl Iterator<Item = (&'a [u8; WORD], &'a [u8; WORD])>,
    read: impl Fn([u8; WORD]) -> u64,
    is_same: impl Fn(usize) -> bool,
) -> usize {
    let mut length = 0;
    for (a, b) in words {
        match read(*a) ^ read(*b) {
            0 => length += WORD,
            differing => return length + differing.trailing_zeros() as usize / 8,
        }
    }
    length + (length..).take_while(|&at| is_same(at)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_runs_equal_those_counted_one_by_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in (0..40).cycle().take(1000) {
            let [a, b] = [(); 2].map(|()| Vec::from_iter((0..length).map(|_| rng.u8(..20) / 19)));
            let same = || a.iter().zip(&b).map(|(x, y)| x == y);
            assert_eq!(common_prefix(&a, &b), same().take_while(|&same| same).count());
            assert_eq!(common_suffix(&a, &b), same().rev().take_while(|&same| same).count());
        }
    }
}
