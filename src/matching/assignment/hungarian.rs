//! The Hungarian method, with one Dijkstra search for each left vertex.
//!
//! It takes O(V E log E) at worst, and next to nothing on the star-like graphs that near-copies produce.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Edge, NONE};

/// Keeps its buffers between calls, because the scan solves millions of tiny graphs.
#[derive(Default)]
pub(crate) struct Hungarian {
    rights: Vec<u32>,
    by_left: Vec<usize>,
    rows: Vec<Row>,
    columns: Vec<Column>,
    arcs: Vec<Arc>,
    reached: Vec<usize>,
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

struct Row {
    arcs: std::ops::Range<usize>,
    matched_arc: usize,
    potential: i64,
}

#[derive(Clone)]
struct Column {
    row: usize,
    potential: i64,
    distance: i64,
    reached_by: usize,
}

#[derive(Clone, Copy)]
struct Arc {
    row: usize,
    column: usize,
    cost: i64,
    edge: usize,
}

impl Hungarian {
    /// The indices of the edges in a heaviest matching. Vertices may carry any labels.
    pub fn solve(&mut self, edges: &[Edge]) -> impl Iterator<Item = usize> + '_ {
        self.load(edges);
        for row in 0..self.rows.len() {
            self.augment_from(row);
        }
        let chosen = self.rows.iter().map(|row| self.arcs[row.matched_arc].edge);
        chosen.filter(|&edge| edge != NONE)
    }

    fn load(&mut self, edges: &[Edge]) {
        self.rights.clear();
        self.rights.extend(edges.iter().map(|edge| edge.right));
        self.rights.sort_unstable();
        self.rights.dedup();
        self.by_left.clear();
        self.by_left.extend(0..edges.len());
        self.by_left.sort_unstable_by_key(|&edge| (edges[edge].left, edge));
        self.rows.clear();
        self.arcs.clear();
        for of_row in self.by_left.chunk_by(|&a, &b| edges[a].left == edges[b].left) {
            let (row, first) = (self.rows.len(), self.arcs.len());
            for &edge in of_row {
                let column = self.rights.partition_point(|&right| right < edges[edge].right);
                let cost = -edges[edge].weight;
                self.arcs.push(Arc { row, column, cost, edge });
            }
            // A private column of cost 0 stands for leaving the row unmatched.
            let column = self.rights.len() + row;
            self.arcs.push(Arc { row, column, cost: 0, edge: NONE });
            self.rows.push(Row { arcs: first..self.arcs.len(), matched_arc: NONE, potential: 0 });
        }
        let unreached = Column { row: NONE, potential: 0, distance: i64::MAX, reached_by: NONE };
        self.columns.clear();
        self.columns.resize(self.rights.len() + self.rows.len(), unreached);
    }

    fn augment_from(&mut self, root: usize) {
        self.queue.clear();
        self.relax(root, 0);
        let (length, mut column) = loop {
            let Reverse((distance, column)) =
                self.queue.pop().expect("the root's private column is free");
            let Column { row, distance: best, .. } = self.columns[column];
            if distance > best {
                continue;
            }
            if row == NONE {
                break (distance, column);
            }
            self.relax(row, distance);
        };
        self.rows[root].potential = length;
        for reached in self.reached.drain(..) {
            let reached = &mut self.columns[reached];
            if reached.distance < length {
                reached.potential -= length - reached.distance;
                self.rows[reached.row].potential += length - reached.distance;
            }
            reached.distance = i64::MAX;
        }
        loop {
            let arc = self.columns[column].reached_by;
            let row = self.arcs[arc].row;
            self.columns[column].row = row;
            let released = std::mem::replace(&mut self.rows[row].matched_arc, arc);
            if row == root {
                return;
            }
            column = self.arcs[released].column;
        }
    }

    fn relax(&mut self, row: usize, distance: i64) {
        let potential = self.rows[row].potential;
        for index in self.rows[row].arcs.clone() {
            let arc = self.arcs[index];
            let column = &mut self.columns[arc.column];
            let through = distance + arc.cost - potential - column.potential;
            if through < column.distance {
                if column.distance == i64::MAX {
                    self.reached.push(arc.column);
                }
                column.distance = through;
                column.reached_by = index;
                self.queue.push(Reverse((through, arc.column)));
            }
        }
    }
}
