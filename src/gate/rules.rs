//! The one rule by which a finding fails a run or only warns.

use crate::corpus::Corpus;
use crate::find::clones::{CloneGroup, Member};
use crate::find::suspects::Suspicion;
use crate::options::{FailRules, Kind};

impl FailRules {
    /// Where there is a past to compare with, only what is new can fail.
    pub fn fails_group(&self, corpus: &Corpus, group: &CloneGroup, has_past: bool) -> bool {
        let fails_in =
            |is_test| self.kinds.contains(if is_test { &Kind::TestClones } else { &Kind::Clones });
        match has_past {
            true => group.members().any(|member| {
                member.is_new
                    && self.is_long(group, member)
                    && fails_in(corpus.is_test(member.span))
            }),
            false => fails_in(group.is_among_tests(corpus)),
        }
    }

    /// Gaps let short look-alikes add up, so a copy in pieces needs one of full length, or twice that in all.
    fn is_long(&self, group: &CloneGroup, member: &Member) -> bool {
        let least = self.min_len as usize;
        let is_long = |copy: &Member| match &copy.pieces[..] {
            [] => member.span.hull(member.matched).len() >= least,
            pieces => {
                let lengths = || pieces.iter().map(|piece| piece.len());
                lengths().any(|length| length >= least) || lengths().sum::<usize>() >= 2 * least
            }
        };
        if member.span == group.reference.span {
            group.copies.iter().any(is_long)
        } else {
            is_long(member)
        }
    }

    pub fn fails_suspect(&self, suspicion: &Suspicion, has_past: bool) -> bool {
        let is_named = self.kinds.contains(&Kind::PossibleSuspects)
            || (self.kinds.contains(&Kind::Suspects) && suspicion.is_likely());
        is_named && (suspicion.is_new || !has_past)
    }

    pub fn fails_twin(&self, is_in_mirror: bool) -> bool {
        is_in_mirror || self.kinds.contains(&Kind::Twins)
    }
}
