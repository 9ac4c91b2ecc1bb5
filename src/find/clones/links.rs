//! Drops the groups that say nothing new: those whose regions longer groups already join.
//!
//! Two regions are *linked* if a chain of groups leads from one to the other, and each of those
//! groups covers that code. A search that gives up finds no link, so it can only keep a group.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{CloneGroup, Detector, Member};
use crate::corpus::Span;

/// Regions are looked up by stretches of this many tokens.
const CELL: usize = 64;
/// A search steps to this many members of one group, and to this many places in all.
const MOST_MEMBERS: usize = 16;
const MOST_STEPS: usize = 128;

/// Keeps the groups that link a `needed` member with code that no longer groups link it with.
pub(super) fn drop_redundant(
    detector: &Detector,
    groups: &mut Vec<CloneGroup>,
    needed: impl Fn(&Member) -> bool,
) {
    groups.sort_by_key(|group| (Reverse(group.reference.span.len()), Reverse(group.copies.len())));
    let mut links = Links::default();
    for group in groups.drain(..) {
        // Gathering may have used up some of what may be left out.
        let lost = group.members().map(|member| member.matched.len() - member.span.len()).max();
        let tolerance = detector.negligible().saturating_sub(1 + lost.unwrap_or(0));
        let is_news = |copy: &Member| {
            (needed(copy) || needed(&group.reference))
                && !links.join(
                    [copy.span, group.reference.span],
                    tolerance,
                    !copy.pieces.is_empty(),
                )
        };
        if group.copies.iter().any(is_news) {
            links.add(group);
        }
    }
    *groups = links.groups;
}

#[derive(Default)]
struct Links {
    groups: Vec<CloneGroup>,
    /// Each member's span, group and number, under every cell that it touches.
    by_cell: FxHashMap<usize, Vec<(Span, u32, u32)>>,
}

/// Some code in a member of a group.
#[derive(Clone, Copy)]
struct Covered {
    group: usize,
    member: usize,
    in_reference: Span,
}

impl Links {
    fn add(&mut self, group: CloneGroup) {
        for (member, number) in group.members().zip(0..) {
            for cell in member.span.start() / CELL..=(member.span.end() - 1) / CELL {
                self.by_cell.entry(cell).or_default().push((
                    member.span,
                    self.groups.len() as u32,
                    number,
                ));
            }
        }
        self.groups.push(group);
    }

    /// The members that have all of a span but `tolerance` tokens.
    fn covering(&self, span: Span, tolerance: usize) -> impl Iterator<Item = Covered> {
        let near = self.by_cell.get(&(span.start().midpoint(span.end()) / CELL));
        let covers = move |(own, ..): &&(Span, _, _)| own.overlap(span) + tolerance >= span.len();
        near.into_iter().flatten().filter(covers).map(move |&(_, group, member)| {
            let (group, member) = (group as usize, member as usize);
            let (reference, own) =
                (&self.groups[group].reference, self.groups[group].member(member));
            Covered { group, member, in_reference: carried_over(span, reference, own, 1) }
        })
    }

    /// Copies with gaps are steps only `across_gaps`, so that no close copy hides behind loose ones.
    fn join(&self, [from, to]: [Span; 2], tolerance: usize, across_gaps: bool) -> bool {
        let goals: Vec<Covered> = self.covering(to, tolerance).collect();
        // Half is enough, as code that matches itself shifted is one repeat.
        let is_same_code = |a: Covered, b: Covered| {
            let [x, y] = [a.in_reference, b.in_reference];
            a.group == b.group && 2 * x.overlap(y) > x.len().min(y.len())
        };
        let (mut waiting, mut seen) = (VecDeque::from([from]), Vec::<Covered>::new());
        for _ in 0..if goals.is_empty() { 0 } else { MOST_STEPS } {
            let Some(span) = waiting.pop_front() else { break };
            for here in self.covering(span, tolerance) {
                let group = &self.groups[here.group];
                let is_step = |member: &Member| across_gaps || member.pieces.is_empty();
                let is_goal = |&goal: &Covered| {
                    goal.member != here.member
                        && is_same_code(goal, here)
                        && (span == from
                            || [goal, here].iter().all(|end| is_step(group.member(end.member))))
                };
                if goals.iter().any(is_goal) {
                    return true;
                }
                let may_go_on = waiting.len() < MOST_STEPS && is_step(group.member(here.member));
                if may_go_on && !seen.iter().any(|&old| is_same_code(old, here)) {
                    seen.push(here);
                    let others = group.members().take(MOST_MEMBERS).enumerate();
                    waiting.extend(
                        others.filter(|other| other.0 != here.member && is_step(other.1)).map(
                            |(_, other)| {
                                carried_over(here.in_reference, &group.reference, other, 0)
                            },
                        ),
                    );
                }
            }
        }
        false
    }
}

/// What faces a span of the reference (side 0) or of a member (side 1) in the other.
#[inline]
fn carried_over(span: Span, reference: &Member, member: &Member, side: usize) -> Span {
    let facing = |at: usize| {
        let started = member.pieces.partition_point(|piece| piece.sides()[side].start() <= at);
        let piece = member.pieces.get(started.saturating_sub(1));
        let sides = piece.map_or([reference.span, member.span], |piece| piece.sides());
        (at + sides[1 - side].start()).saturating_sub(sides[side].start())
    };
    let start = facing(span.start());
    Span::new(start, start.max(facing(span.end() - 1)) + 1)
}
