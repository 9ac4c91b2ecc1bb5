//! Brute-force oracles and string builders for tests.

use super::join::Encoded;
use super::{Class, Comparison, Symbol};

/// Letters are names, digits are numbers, `_` is a hole and anything else is static.
pub fn symbols(text: &str) -> Vec<Symbol> {
    let symbol = |byte: u8| match byte {
        b'_' => Symbol::HOLE,
        b'0'..=b'9' => Symbol::new(Class::Number, byte.into()),
        _ if byte.is_ascii_alphabetic() => Symbol::new(Class::Name, byte.into()),
        _ => Symbol::new(Class::Static, byte.into()),
    };
    text.bytes().map(symbol).collect()
}

pub fn random_string(rng: &mut fastrand::Rng, alphabet: &str, length: usize) -> Vec<Symbol> {
    let alphabet = symbols(alphabet);
    (0..length).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// Pairs of strings, each pair of one length below `limit` and over one of the alphabets.
pub fn random_pairs(alphabets: &[&str], limit: usize) -> Vec<[Vec<Symbol>; 2]> {
    let mut rng = fastrand::Rng::with_seed(2);
    let pair = |alphabet: &&str| {
        let length = rng.usize(..limit);
        [(); 2].map(|()| random_string(&mut rng, alphabet, length))
    };
    alphabets.iter().cycle().take(4000).map(pair).collect()
}

/// Encodes a string made by [`symbols`].
pub fn encode(symbols: &[Symbol]) -> Encoded<'_> {
    Encoded::new(symbols, 256, |s| if s.is_parameter() { s.class() as u8 } else { s.id() as u8 })
}

fn matches_unrenamed(a: Symbol, b: Symbol) -> bool {
    a == Symbol::HOLE || b == Symbol::HOLE || (a == b && !a.is_parameter())
}

/// The distance by its definition: tries every bijection.
pub fn distance(left: &[Symbol], right: &[Symbol]) -> usize {
    fn most_matched(pairs: &[(Symbol, Symbol)]) -> usize {
        let Some(&(a, b)) = pairs.first() else { return 0 };
        let without = |drop: &dyn Fn(&(Symbol, Symbol)) -> bool| -> Vec<_> {
            pairs.iter().filter(|pair| !drop(pair)).copied().collect()
        };
        let (others, compatible) = (without(&|&p| p == (a, b)), without(&|p| p.0 == a || p.1 == b));
        let taken = pairs.len() - others.len() + most_matched(&compatible);
        if others.len() == compatible.len() { taken } else { taken.max(most_matched(&others)) }
    }
    let pairs = || left.iter().copied().zip(right.iter().copied());
    let renamable: Vec<_> =
        pairs().filter(|(a, b)| a.is_parameter() && a.class() == b.class()).collect();
    let fixed = pairs().filter(|&(a, b)| matches_unrenamed(a, b)).count();
    left.len() - fixed - most_matched(&renamable)
}

pub fn assert_true_and_minimal(left: &[Symbol], right: &[Symbol], comparison: &Comparison) {
    let bijection = &comparison.bijection;
    for (index, &(a, b)) in bijection.iter().enumerate() {
        assert!(a.is_parameter() && a.class() == b.class());
        assert!(bijection[..index].iter().all(|&(c, d)| c != a && d != b), "not one to one");
    }
    let differing: Vec<usize> = (0..left.len())
        .filter(|&i| !matches_unrenamed(left[i], right[i]))
        .filter(|&i| !bijection.contains(&(left[i], right[i])))
        .collect();
    assert_eq!(comparison.mismatches, differing, "{left:?} {right:?}");
    assert_eq!(comparison.distance(), distance(left, right), "{left:?} {right:?}");
}
