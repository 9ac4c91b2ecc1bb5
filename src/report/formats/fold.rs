//! Chooses the rows of a comparison that fit on a screen.

/// So many rows lead a comparison, to say what it is about.
const OPENING: usize = 2;

pub(super) struct Row {
    /// In lines of the terminal.
    pub height: usize,
    /// In more than names.
    pub differs: bool,
    /// Whether it is in the finding, and not just in the same function.
    pub is_matched: bool,
}

/// For each row. The opening comes first, then where the match begins and ends and what differs inside
/// it, and then what is nearest to those.
pub(super) fn shown(rows: &[Row], room: usize) -> Vec<bool> {
    let is_matched =
        |at: Option<usize>| at.and_then(|at| rows.get(at)).is_some_and(|row| row.is_matched);
    let is_key = |at: usize| {
        let is_edge = is_matched(at.checked_sub(1)) != is_matched(Some(at + 1));
        at < OPENING || is_edge || (rows[at].differs && rows[at].is_matched)
    };
    let key_rows = Vec::from_iter((0..rows.len()).filter(|&at| is_key(at)));
    let distance = |at: usize| {
        let next = key_rows.partition_point(|&other| other < at);
        let near = key_rows[next.saturating_sub(1)..].iter().take(2);
        near.map(|other| other.abs_diff(at)).min()
    };
    let mut order = Vec::from_iter(0..rows.len());
    order.sort_by_key(|&at| {
        (distance(at), at >= OPENING && rows[at].is_matched && rows[at].differs)
    });
    let (mut is_shown, mut used) = (vec![false; rows.len()], 0);
    for at in order {
        // A row by itself also takes a line that says what is folded.
        let is_alone = !is_shown[at.saturating_sub(1)..rows.len().min(at + 2)].contains(&true);
        let needed = rows[at].height + usize::from(is_alone);
        if needed <= room - used {
            (is_shown[at], used) = (true, used + needed);
        }
    }
    is_shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_fits_and_has_both_ends_of_the_match() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (count, room) = (rng.usize(10..200), rng.usize(30..80));
            let matched = rng.usize(1..count / 2)..rng.usize(count / 2 + 2..count);
            let row = |at| Row {
                height: rng.usize(1..3),
                differs: rng.bool(),
                is_matched: matched.contains(&at),
            };
            let rows = Vec::from_iter((0..count).map(row));
            let is_shown = shown(&rows, room);
            let height: usize =
                rows.iter().zip(&is_shown).filter(|row| *row.1).map(|row| row.0.height).sum();
            let folds = is_shown.chunk_by(|a, b| a == b).filter(|run| !run[0]).count();
            assert!(height + folds <= room + 1);
            assert!(is_shown[0] && is_shown[matched.start - 1] && is_shown[matched.end]);
            assert!(!shown(&rows, usize::MAX).contains(&false));
        }
    }
}
