//! A largest matching among some of a graph's edges, in O(√V) passes over those.
//!
//! Hopcroft and Karp's method: each pass takes as many disjoint shortest augmenting paths as it finds.

use super::NONE;

/// The two sides share one numbering, from 0.
pub(crate) type Ends = [usize; 2];

pub(super) struct Matcher<'a> {
    ends: &'a [Ends],
    /// Each vertex's edge in the matching.
    pub mate: Vec<usize>,
    /// A list of the allowed edges for each left vertex.
    first: Vec<usize>,
    next: Vec<usize>,
    untried: Vec<usize>,
    /// For a left vertex, the matched edges on the way from a free one.
    layer: Vec<usize>,
}

impl<'a> Matcher<'a> {
    pub fn new(ends: &'a [Ends], vertices: usize) -> Self {
        let [mate, first, untried, layer] = [(); 4].map(|()| vec![NONE; vertices]);
        Matcher { ends, mate, first, next: vec![NONE; ends.len()], untried, layer }
    }

    /// Grows the matching, which has to lie within `allowed`. No vertex loses its cover.
    pub fn maximise(&mut self, allowed: &[usize]) {
        let mut lefts = Vec::new();
        for &edge in allowed.iter().rev() {
            let left = self.ends[edge][0];
            lefts.extend((self.first[left] == NONE).then_some(left));
            self.next[edge] = std::mem::replace(&mut self.first[left], edge);
        }
        let mut path = Vec::new();
        while let Some(depth) = self.lay_out(&lefts) {
            for &left in lefts.iter().rev() {
                if self.mate[left] == NONE {
                    self.augment_from(left, depth, &mut path);
                }
            }
        }
        lefts.iter().for_each(|&left| self.first[left] = NONE);
    }

    /// After [`Matcher::maximise`]: whether an alternating path leads from a free left vertex to this
    /// one, which is left too and has an allowed edge.
    pub fn is_reached(&self, left: usize) -> bool {
        self.layer[left] != NONE
    }

    /// The left vertex that an edge's right one is matched with.
    fn beyond(&self, edge: usize) -> Option<usize> {
        self.ends.get(self.mate[self.ends[edge][1]]).map(|ends| ends[0])
    }

    /// The layer in which the shortest augmenting paths end, if there are any.
    fn lay_out(&mut self, lefts: &[usize]) -> Option<usize> {
        let mut queue: Vec<usize> =
            lefts.iter().copied().filter(|&left| self.mate[left] == NONE).collect();
        for &left in lefts {
            self.layer[left] = if self.mate[left] == NONE { 0 } else { NONE };
            self.untried[left] = self.first[left];
        }
        for index in 0.. {
            let left = *queue.get(index)?;
            let mut edge = self.first[left];
            while edge != NONE {
                match self.beyond(edge) {
                    None => return Some(self.layer[left]),
                    Some(other) if self.layer[other] == NONE => {
                        self.layer[other] = self.layer[left] + 1;
                        queue.push(other);
                    }
                    Some(_) => {}
                }
                edge = self.next[edge];
            }
        }
        None
    }

    fn augment_from(&mut self, root: usize, depth: usize, path: &mut Vec<usize>) {
        let mut left = root;
        loop {
            let edge = self.untried[left];
            if edge == NONE {
                let Some(back) = path.pop() else { return };
                left = self.ends[back][0];
                continue;
            }
            self.untried[left] = self.next[edge];
            match self.beyond(edge) {
                None => break path.push(edge),
                Some(other)
                    if self.layer[other] == self.layer[left] + 1 && self.layer[other] <= depth =>
                {
                    path.push(edge);
                    left = other;
                }
                Some(_) => {}
            }
        }
        for edge in path.drain(..) {
            self.ends[edge].iter().for_each(|&end| self.mate[end] = edge);
        }
    }
}
