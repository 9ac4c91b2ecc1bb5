//! Where each token stands, in about two bytes a token, so that sources need not be kept.

use super::Text;

/// A place between two characters of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Point {
    /// From 1.
    pub line: u32,
    /// From 1, in code points.
    pub column: u32,
    /// From 0, in bytes of the file as stored.
    pub offset: u32,
}

impl Point {
    const ORIGIN: Point = Point { line: 1, column: 1, offset: 0 };

    /// The point that lies `bytes` one-byte characters further along the line.
    fn after(self, bytes: u32) -> Point {
        Point {
            line: self.line,
            column: self.column.wrapping_add(bytes),
            offset: self.offset.wrapping_add(bytes),
        }
    }
}

/// Tokens between two points where decoding can start.
const STRIDE: usize = 16;
/// A record's first byte is a form in the top two bits and a length in the rest. Forms 0 and 1 are
/// that many blanks after the previous token.
const LENGTHS: u32 = 64;
const START_FOLLOWS: u8 = 2;
const START_AND_END_FOLLOW: u8 = 3;

#[derive(Clone, Debug, Default, PartialEq, bitcode::Encode, bitcode::Decode)]
pub(crate) struct Places {
    records: Vec<u8>,
    /// Where every `STRIDE`th record begins. Those records count from the top of the file.
    checkpoints: Vec<u32>,
}

impl Places {
    /// The start and the exclusive end of a token.
    pub fn of(&self, token: usize) -> (Point, Point) {
        self.starting_at(token).next().unwrap_or((Point::ORIGIN, Point::ORIGIN))
    }

    pub fn has_room_for(&self, tokens: usize) -> bool {
        self.checkpoints.len() == tokens.div_ceil(STRIDE)
            && self.checkpoints.iter().all(|&start| (start as usize) < self.records.len())
    }

    /// The same for a token and all after it.
    pub fn starting_at(&self, token: usize) -> impl Iterator<Item = (Point, Point)> {
        let mut records = &self.records[self.checkpoints[token / STRIDE] as usize..];
        let mut end = Point::ORIGIN;
        let decode = move |index: usize| {
            let head = *records.split_off_first()?;
            let (form, length) = (head / LENGTHS as u8, u32::from(head) % LENGTHS);
            let previous = if index.is_multiple_of(STRIDE) { Point::ORIGIN } else { end };
            let start = match form {
                0 | 1 => previous.after(form.into()),
                _ => take_point(&mut records, previous),
            };
            end = match form {
                START_AND_END_FOLLOW => take_point(&mut records, start),
                _ => start.after(length),
            };
            Some((start, end))
        };
        (0..).map_while(decode).skip(token % STRIDE)
    }

    fn put_point(&mut self, point: Point, after: Point) {
        for mut number in [point.line - after.line, point.column, point.offset - after.offset] {
            while number >= 0x80 {
                self.records.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.records.push(number as u8);
        }
    }
}

fn take_point(records: &mut &[u8], after: Point) -> Point {
    let mut number = || {
        let mut number = 0;
        for shift in (0..32).step_by(7) {
            let byte = records.split_off_first().copied().unwrap_or(0);
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        number
    };
    Point {
        line: after.line.wrapping_add(number()),
        column: number(),
        offset: after.offset.wrapping_add(number()),
    }
}

/// Follows a text from top to bottom and records the tokens that it is told of.
pub(super) struct PlaceWriter<'a> {
    text: &'a Text,
    places: Places,
    tokens: usize,
    /// The byte of the decoded text that `point` stands before.
    position: usize,
    point: Point,
    previous_end: Point,
    line_end: usize,
    /// Whether each byte of the text, or else of the line, is one column.
    is_ascii: bool,
    is_line_ascii: bool,
}

impl<'a> PlaceWriter<'a> {
    pub fn new(text: &'a Text) -> Self {
        let point = Point { offset: text.offset(0), ..Point::ORIGIN };
        let records = Vec::with_capacity(text.as_str().len() / 2);
        let places = Places { records, checkpoints: Vec::with_capacity(text.as_str().len() / 64) };
        let is_ascii = text.as_str().is_ascii();
        PlaceWriter {
            text,
            places,
            tokens: 0,
            position: 0,
            point,
            previous_end: point,
            line_end: line_end(text, 0),
            is_ascii,
            is_line_ascii: is_ascii,
        }
    }

    pub fn push(&mut self, bytes: std::ops::Range<usize>) {
        if self.tokens.is_multiple_of(STRIDE) {
            self.places.checkpoints.push(self.places.records.len() as u32);
            self.previous_end = Point::ORIGIN;
        }
        self.tokens += 1;
        let (start, end) = (self.advance(bytes.start), self.advance(bytes.end));
        let previous = std::mem::replace(&mut self.previous_end, end);
        let (gap, length) = (start.offset - previous.offset, end.offset - start.offset);
        let head = |form: u8| form * LENGTHS as u8 + (length % LENGTHS) as u8;
        if length >= LENGTHS || end != start.after(length) {
            self.places.records.push(head(START_AND_END_FOLLOW));
            self.places.put_point(start, previous);
            self.places.put_point(end, start);
        } else if gap < 2 && start == previous.after(gap) {
            self.places.records.push(head(gap as u8));
        } else {
            self.places.records.push(head(START_FOLLOWS));
            self.places.put_point(start, previous);
        }
    }

    /// Moves to a byte of the decoded text. It never moves back.
    #[inline(always)]
    fn advance(&mut self, to: usize) -> Point {
        if to <= self.position {
            return self.point;
        }
        match to <= self.line_end && self.is_line_ascii {
            true => self.point.column += (to - self.position) as u32,
            false => self.count_lines_and_columns(to),
        }
        self.point.offset = self.text.offset(to);
        self.position = to;
        self.point
    }

    fn count_lines_and_columns(&mut self, to: usize) {
        let (bytes, mut from) = (self.text.as_str().as_bytes(), self.position);
        while self.line_end < to {
            from = self.line_end + 1;
            (self.point.line, self.point.column) = (self.point.line + 1, 1);
            self.line_end = line_end(self.text, from);
            self.is_line_ascii = self.is_ascii || bytes[from..self.line_end].is_ascii();
        }
        self.point.column += match self.is_line_ascii {
            true => to - from,
            false => bytes[from..to].iter().filter(|&&byte| byte & 0xc0 != 0x80).count(),
        } as u32;
    }

    /// The places, and the number of lines in the text.
    pub fn finish(mut self) -> (Places, u32) {
        let end = self.advance(self.text.as_str().len());
        self.places.records.shrink_to_fit();
        self.places.checkpoints.shrink_to_fit();
        (self.places, end.line - u32::from(end.column == 1))
    }
}

fn line_end(text: &Text, from: usize) -> usize {
    let bytes = text.as_str().as_bytes();
    memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_equal_counting_from_the_top() {
        let mut rng = fastrand::Rng::with_seed(3);
        let long = "w".repeat(200);
        let pieces = ["a", "bc", " ", "\n", "\t", "\r\n", &long, "é", "😀"];
        for round in 0..100 {
            let pieces = &pieces[..pieces.len() - 2 * (round % 2)];
            let (mut source, mut ranges) = (String::new(), Vec::new());
            for _ in 0..100 {
                let start = source.len();
                (0..rng.usize(1..3)).for_each(|_| source += pieces[rng.usize(..pieces.len())]);
                if rng.u8(..4) > 0 {
                    ranges.push(start..source.len());
                }
            }
            let point = |offset: usize| Point {
                line: source[..offset].split('\n').count() as u32,
                column: source[..offset].rsplit('\n').next().unwrap().chars().count() as u32 + 1,
                offset: offset as u32,
            };
            let text = Text::decode(source.clone().into_bytes()).unwrap();
            let mut writer = PlaceWriter::new(&text);
            ranges.iter().for_each(|range| writer.push(range.clone()));
            let (places, lines) = writer.finish();
            assert_eq!(lines as usize, source.lines().count());
            for (token, range) in ranges.iter().enumerate() {
                assert_eq!(places.of(token), (point(range.start), point(range.end)));
            }
        }
    }
}
