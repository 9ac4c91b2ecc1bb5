//! The exact *score vector*: how many of the pattern's symbols agree at each location.
//!
//! Letters that are frequent in the pattern are counted by a convolution each, and the others by
//! marking, for O(n √(m log m)). Under renaming that counts the static symbols, and each location
//! adds a heaviest matching of the parameters that face each other there, in O(m^1.5).
//!
//! Baba, Shinohara, Takeda, Inenaga and Arikawa (2002), section 3, define the vector. Their exact
//! method takes a convolution for every subset of the alphabet.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b] = [0, 1].map(|id| Symbol::new(Class::Name, id));
//! let searcher = Searcher::new(&[a, b, b], Options::default().names(Names::Exact))?;
//! assert_eq!(searcher.scores(&[b, a, b, b]), [1, 3]);
//! # Ok::<(), Error>(())
//! ```

use super::letters::{FIRST, FOREIGN, HOLE};
use super::nicolae::mark;
use super::pattern::Pattern;
use super::{Names, Searcher};
use crate::matching::Symbol;
use crate::matching::assignment::{Assignment, Edge};
use crate::matching::convolution::{Signal, correlate};

impl Searcher {
    /// For each location, the pattern's length less its distance from the region there. It ignores k
    /// and the engine, and runs on the calling thread.
    pub fn scores(&self, text: &[Symbol]) -> Vec<u32> {
        let (pattern, mut scores) = (&self.pattern, Vec::new());
        for (first, chunk) in pattern.chunks(text) {
            scores.extend(unrenamed_scores(pattern, chunk));
            if pattern.names == Names::Renamed {
                add_renamed(pattern, chunk, &mut scores[first..]);
            }
        }
        scores
    }
}

/// Counts holes, and equal symbols that are not to be renamed.
fn unrenamed_scores(pattern: &Pattern, text: &[Symbol]) -> Vec<u32> {
    let letter = |&symbol: &Symbol| match pattern.names {
        Names::Renamed if symbol.is_parameter() => FOREIGN,
        _ => pattern.alphabet.letter(symbol),
    };
    let text: Vec<u32> = text.iter().map(letter).collect();
    // A hole of the text faces any position but the pattern's own holes, which are counted apart.
    let faces = |letter: u32, own: u32| own >= FIRST && (own == letter || letter == HOLE);
    let mut positions = pattern.positions_by_letter();
    let solid = (0..pattern.len() as u32).filter(|&at| pattern.letters[at as usize] != HOLE);
    positions[HOLE as usize] = solid.collect();
    let most_marks = (pattern.len() * (pattern.len().ilog2() as usize + 1)).isqrt();
    let is_frequent =
        |&letter: &u32| positions[letter as usize].len() > most_marks && text.contains(&letter);
    let frequent: Vec<u32> = (0..positions.len() as u32).filter(is_frequent).collect();
    frequent.iter().for_each(|&letter| positions[letter as usize].clear());

    let in_pattern = |plane: usize, own| faces(frequent[plane], own).into();
    let in_text = |plane: usize, letter| (letter == frequent[plane]).into();
    let convolved = correlate(
        &Signal { letters: &pattern.letters, value: in_pattern },
        &Signal { letters: &text, value: in_text },
        frequent.len(),
    );
    let mut scores: Vec<u32> =
        convolved.iter().map(|&sum| sum as u32 + pattern.holes.len() as u32).collect();
    mark(&positions, &text, &mut scores);
    scores
}

fn add_renamed(pattern: &Pattern, text: &[Symbol], scores: &mut [u32]) {
    let own = &pattern.symbols;
    let parameters: Vec<usize> = (0..own.len()).filter(|&at| own[at].is_parameter()).collect();
    let (mut assignment, mut facing, mut edges) = (Assignment::default(), Vec::new(), Vec::new());
    for (score, region) in scores.iter_mut().zip(text.windows(own.len())) {
        let renamable = parameters.iter().filter(|&&at| own[at].can_rename_to(region[at]));
        facing.clear();
        facing.extend(renamable.map(|&at| (own[at].bits(), region[at].bits())));
        facing.sort_unstable();
        edges.clear();
        edges.extend(facing.chunk_by(|a, b| a == b).map(|same| Edge {
            left: same[0].0,
            right: same[0].1,
            weight: same.len() as i64,
        }));
        *score += assignment.heaviest_weight(&edges) as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::Options;
    use crate::matching::search::tests::{distance_under, random_case};
    use crate::matching::testing::symbols;

    #[test]
    fn the_papers_example() {
        let searcher =
            Searcher::new(&symbols("abbac"), Options::default().names(Names::Exact)).unwrap();
        assert_eq!(searcher.scores(&symbols("acbabbaccb")), [3, 1, 1, 5, 2, 0]);
    }

    #[test]
    fn equals_brute_force_also_across_chunks() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..400 {
            let (pattern, text, _) = random_case(&mut rng);
            let text: Vec<Symbol> =
                if round == 0 { text.into_iter().cycle().take(33_000).collect() } else { text };
            for names in [Names::Exact, Names::Renamed] {
                let score =
                    |region| (pattern.len() - distance_under(names, &pattern, region)) as u32;
                let searcher = Searcher::new(&pattern, Options::default().names(names)).unwrap();
                assert_eq!(
                    searcher.scores(&text),
                    Vec::from_iter(text.windows(pattern.len()).map(score)),
                    "{pattern:?}"
                );
            }
        }
    }
}
