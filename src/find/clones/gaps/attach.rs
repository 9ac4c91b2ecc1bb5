//! Puts clones with gaps among the findings.

use rustc_hash::FxHashMap;

use super::Chain;
use crate::corpus::Span;
use crate::find::clones::{CloneGroup, Member};

/// Adds each chain to the group that has its left side as reference, or as a group of its own.
pub(in crate::find::clones) fn add_to(
    findings: &mut Vec<CloneGroup>,
    chains: Vec<Chain>,
    as_pairs: bool,
) {
    if chains.is_empty() {
        return;
    }
    let mut by_reference: FxHashMap<Span, usize> = FxHashMap::default();
    if as_pairs {
        drop_pieces_of(findings, &chains);
    } else {
        by_reference.extend(findings.iter().map(|finding| finding.reference.span).zip(0..));
    }
    for chain in chains {
        let [reference, copy] = chain.sides();
        let copy = Member { pieces: chain.0, ..Member::at(copy) };
        if let Some(&index) = by_reference.get(&reference) {
            let copies = &mut findings[index].copies;
            let place = copies.partition_point(|other| other.span.end() <= copy.span.start());
            if copies.get(place).is_none_or(|next| next.span.overlap(copy.span) == 0) {
                copies.insert(place, copy);
                continue;
            }
        } else if !as_pairs {
            by_reference.insert(reference, findings.len());
        }
        findings.push(CloneGroup { reference: Member::at(reference), copies: vec![copy] });
    }
}

/// Drops the pairs that lie inside a chain on both sides. The chains are sorted.
fn drop_pieces_of(pairs: &mut Vec<CloneGroup>, chains: &[Chain]) {
    let sides: Vec<[Span; 2]> = chains.iter().map(Chain::sides).collect();
    let longest = sides.iter().map(|[left, _]| left.len()).max().unwrap_or(0);
    pairs.retain(|pair| {
        let (left, right) = (pair.reference.span, pair.copies[0].span);
        let earlier =
            sides[..sides.partition_point(|[chain, _]| chain.start() <= left.start())].iter().rev();
        let mut near = earlier.take_while(|[chain, _]| chain.start() + longest >= left.end());
        !near.any(|chain| chain[0].contains(left) && chain[1].contains(right))
    });
}
