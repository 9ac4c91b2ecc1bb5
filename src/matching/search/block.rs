//! Search for a rectangle of symbols in consecutive rows, whatever stands left and right of it.
//!
//! Read column by column, a strip of r rows is a string, and the rectangle occurs in it at
//! multiples of r. So any engine can search the strips, at r times its cost for the text. Short
//! rows of the pattern are padded with holes, under which the text's row may also end.
//!
//! Hazay, Lewenstein and Sokol, *Approximate parameterized matching* (2007), section 6.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b, x, y, z] = [0, 1, 2, 3, 4].map(|id| Symbol::new(Class::Name, id));
//! let searcher = BlockSearcher::new(&[[a, b], [b, a]], Columns::FromStart, Options::default())?;
//! let blocks = searcher.find(&[vec![z], vec![z, x, y, z], vec![z, y, x]]);
//! assert_eq!((blocks.len(), blocks[0].row, &blocks[0].starts[..]), (1, 1, &[1, 1][..]));
//! # Ok::<(), Error>(())
//! ```

use super::pattern::Pattern;
use super::{Error, Options, Searcher};
use crate::matching::{Class, Comparison, Symbol};

/// Stands beyond the end of a text's row, where only padding can face it in a block that fits.
const BEYOND_ROW: Symbol = Symbol::new(Class::Static, Symbol::MAX_ID);

/// Which edge of a block is straight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Columns {
    /// Equally many symbols precede the block in each row.
    #[default]
    FromStart,
    /// Equally many symbols follow the block in each row.
    FromEnd,
}

impl Columns {
    /// Appends `width` columns of the rows, one column after another.
    fn linearise<Row>(self, rows: &[Row], width: usize, padding: Symbol, string: &mut Vec<Symbol>)
    where
        Row: AsRef<[Symbol]>,
    {
        let first = string.len();
        string.resize(first + width * rows.len(), padding);
        for (index, row) in rows.iter().map(Row::as_ref).enumerate() {
            for column in 0..width.min(row.len()) {
                let from = if self == Columns::FromStart { column } else { row.len() - 1 - column };
                string[first + column * rows.len() + index] = row[from];
            }
        }
    }
}

/// One result of [`BlockSearcher::find`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The row of the text under the pattern's first.
    pub row: usize,
    /// For each row of the pattern, where it starts in its row of the text; 0 for an empty one.
    pub starts: Vec<usize>,
    /// The pattern's rows, end to end, against the symbols under them.
    pub comparison: Comparison,
}

/// A pattern of several rows, prepared for search. One bijection and one k hold for all rows.
#[derive(Debug)]
pub struct BlockSearcher {
    rows: Vec<Vec<Symbol>>,
    width: usize,
    columns: Columns,
    searcher: Searcher,
}

impl BlockSearcher {
    /// # Errors
    /// As for [`Searcher::new`].
    pub fn new<Row>(rows: &[Row], columns: Columns, options: Options) -> Result<Self, Error>
    where
        Row: AsRef<[Symbol]>,
    {
        let rows: Vec<Vec<Symbol>> = rows.iter().map(|row| row.as_ref().to_vec()).collect();
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        Pattern::check_length(width.saturating_mul(rows.len()))?;
        let mut pattern = Vec::new();
        columns.linearise(&rows, width, Symbol::HOLE, &mut pattern);
        Ok(BlockSearcher { searcher: Searcher::new(&pattern, options)?, rows, width, columns })
    }

    /// Every match, by row and then by column. Each symbol of the pattern, even a hole, needs a
    /// symbol of the text under it. An empty row of the pattern matches any row.
    pub fn find<Row: AsRef<[Symbol]>>(&self, text: &[Row]) -> Vec<Block> {
        let height = self.rows.len();
        let mut blocks = Vec::new();
        // Strips are short, so many are laid end to end and searched at once.
        let (mut string, mut strips) = (Vec::new(), Vec::new());
        for (row, rows) in text.windows(height).enumerate() {
            if let Some(last_column) = self.last_column(rows) {
                strips.push((string.len(), row, last_column));
                self.columns.linearise(rows, last_column + self.width, BEYOND_ROW, &mut string);
            }
            if string.len() < self.searcher.pattern.chunk_locations() && row + height < text.len() {
                continue;
            }
            // Every strip starts at a multiple of the height too.
            for at in self.searcher.find(&string).into_iter().filter(|at| at % height == 0) {
                let (start, row, last_column) = strips[strips.partition_point(|s| s.0 <= at) - 1];
                let column = (at - start) / height;
                if column <= last_column {
                    blocks.push(self.block_at(text, row, column));
                }
            }
            string.clear();
            strips.clear();
        }
        blocks
    }

    /// The last column at which the pattern fits in these rows.
    fn last_column<Row: AsRef<[Symbol]>>(&self, text: &[Row]) -> Option<usize> {
        let filled = self.rows.iter().zip(text).filter(|(row, _)| !row.is_empty());
        filled.map(|(row, under)| under.as_ref().len().checked_sub(row.len())).min()?
    }

    fn block_at<Row: AsRef<[Symbol]>>(&self, text: &[Row], row: usize, column: usize) -> Block {
        let (mut starts, mut region) = (Vec::new(), Vec::new());
        for (of_pattern, under) in self.rows.iter().zip(text[row..].iter().map(Row::as_ref)) {
            let start = match self.columns {
                _ if of_pattern.is_empty() => 0,
                Columns::FromStart => column,
                Columns::FromEnd => under.len() - column - of_pattern.len(),
            };
            starts.push(start);
            region.extend(&under[start..start + of_pattern.len()]);
        }
        let comparison = self.searcher.pattern.names.compare(&self.rows.concat(), &region);
        Block { row, starts, comparison }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::Names;
    use crate::matching::search::tests::{distance_under, engines_for};
    use crate::matching::testing::{random_string, symbols};

    type Summary = (usize, Vec<usize>, usize);

    fn find(
        pattern: &[Vec<Symbol>],
        text: &[Vec<Symbol>],
        columns: Columns,
        options: Options,
    ) -> Vec<Summary> {
        let blocks = BlockSearcher::new(pattern, columns, options).unwrap().find(text);
        blocks.into_iter().map(|b| (b.row, b.starts, b.comparison.distance())).collect()
    }

    fn brute_force(
        pattern: &[Vec<Symbol>],
        text: &[Vec<Symbol>],
        columns: Columns,
        options: Options,
    ) -> Vec<Summary> {
        let try_at = |row: usize, column: usize| {
            let (mut starts, mut region) = (Vec::new(), Vec::new());
            for (index, length) in pattern.iter().map(Vec::len).enumerate() {
                let under = text.get(row + index)?;
                let rest =
                    if length == 0 { 0 } else { under.len().checked_sub(column + length)? };
                starts.push(if columns == Columns::FromEnd || length == 0 { rest } else { column });
                region.extend(&under[starts[index]..][..length]);
            }
            let distance = distance_under(options.names, &pattern.concat(), &region);
            (distance <= options.k).then_some((row, starts, distance))
        };
        (0..text.len())
            .flat_map(|row| (0..12).filter_map(move |column| try_at(row, column)))
            .collect()
    }

    #[test]
    fn one_bijection_holds_for_all_rows() {
        let rows = |text: &str| text.split(' ').map(symbols).collect::<Vec<_>>();
        let text = rows("(p+q) [q+p]; (p+q) (p+q)");
        let found = find(&rows("a+b b+a"), &text, Columns::FromStart, Options::default());
        assert_eq!(found, [(0, vec![1, 1], 0), (1, vec![1, 1], 0)]);
    }

    #[test]
    fn every_engine_equals_brute_force() {
        let mut rng = fastrand::Rng::with_seed(9);
        for round in 0..400 {
            let alphabet = ["ab", "ab+", "abc+1_"][round % 3];
            let heights =
                [(rng.usize(1..4), 4), (if round < 8 { 5000 } else { rng.usize(0..20) }, 12)];
            let [mut pattern, text] = heights.map(|(height, width)| {
                let lengths: Vec<usize> = (0..height).map(|_| rng.usize(..width)).collect();
                lengths.iter().map(|&n| random_string(&mut rng, alphabet, n)).collect::<Vec<_>>()
            });
            pattern[0].extend(symbols("a"));
            let columns = [Columns::FromStart, Columns::FromEnd][round / 2 % 2];
            let names = [Names::Renamed, Names::Exact][round % 2];
            let options = Options::default().names(names).k(rng.usize(0..3));
            let expected = brute_force(&pattern, &text, columns, options);
            for options in engines_for(options) {
                assert_eq!(find(&pattern, &text, columns, options), expected, "{options:?}");
            }
        }
    }

    #[test]
    fn a_pattern_needs_a_symbol() {
        let error = |rows: &[Vec<Symbol>]| {
            BlockSearcher::new(rows, Columns::FromStart, Options::default()).unwrap_err()
        };
        assert_eq!(error(&[]), Error::EmptyPattern);
        assert_eq!(error(&[vec![], vec![]]), Error::EmptyPattern);
        assert_eq!(error(&[vec![], symbols("_")]), Error::OnlyHoles);
    }
}
