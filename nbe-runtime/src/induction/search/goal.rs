//! What is left to prove on one branch, and all that is known there.
//!
//! Each equation that is known becomes a rewrite from a neutral to a constructor or to a smaller neutral. The
//! rewrites are kept normal under one another, so two terms that they make equal have one normal form.

use super::evaluate::{Definitions, Evaluator, Knowledge, Move};
use super::statement::Claim;
use super::terms::{EQUAL, FALSE, NOTHING, TRUE, TermId, Terms};
use crate::limits::Limited;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::collections::VecDeque;

/// Where a fact comes from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// A premise or a split.
    Given,
    Hypothesis,
    Lemma,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub term: TermId,
    /// How many splits it lies below a variable of the lemma.
    pub generation: usize,
    pub is_smaller: bool,
    pub is_input: bool,
}

#[derive(Clone, Copy)]
pub struct Rewrite {
    pub from: TermId,
    pub to: TermId,
    pub origin: Origin,
}

/// A fact that is of no use until the constructor of `on` is known.
#[derive(Clone)]
pub struct Pending {
    pub claim: Claim,
    pub origin: Origin,
    pub on: TermId,
}

#[derive(Clone)]
pub struct Goal {
    pub variables: Vec<Variable>,
    /// They are normal unless the goal is `blocked`.
    pub sides: [TermId; 2],
    pub blocked: Option<TermId>,
    pub rewrites: Vec<Rewrite>,
    pub pending: Vec<Pending>,
    pub knowledge: Knowledge,
    /// The instances that have been assumed.
    pub instances: FxHashSet<Claim>,
    pub splits: usize,
    /// The variables of pair types that have been split.
    pub split_pairs: Vec<TermId>,
}

/// A total order in which a term is greater than its parts, and `(a + b) + c` than `a + (b + c)`.
fn order(a: TermId, b: TermId, terms: &Terms) -> Ordering {
    let by_parts = || {
        (0..2)
            .map(|n| (terms[a].parts[n], terms[b].parts[n]))
            .find(|(a, b)| a != b)
            .map(|(a, b)| order(a, b, terms))
    };
    terms
        .size(a)
        .cmp(&terms.size(b))
        .then_with(|| by_parts().filter(|_| terms[a].head == terms[b].head).unwrap_or(a.cmp(&b)))
}

/// All that evaluation needs beside the goal.
pub struct Tools<'a> {
    pub terms: &'a mut Terms,
    pub definitions: &'a mut Definitions,
    pub log: &'a mut Vec<Move>,
}

impl Goal {
    pub fn new(variables: Vec<Variable>, sides: [TermId; 2]) -> Goal {
        let (rewrites, pending, knowledge, instances) = Default::default();
        Goal {
            variables,
            sides,
            blocked: None,
            rewrites,
            pending,
            knowledge,
            instances,
            splits: 0,
            split_pairs: Vec::new(),
        }
    }

    pub fn evaluator<'a>(&'a mut self, tools: &'a mut Tools<'_>) -> Evaluator<'a> {
        Evaluator::new(tools.terms, tools.definitions, &mut self.knowledge, Some(tools.log))
    }

    /// The subterms of `roots`, and those of what their calls wait for.
    pub fn reach(&self, roots: &[TermId], terms: &mut Terms) -> Vec<TermId> {
        let (mut seen, mut found, mut todo) =
            (FxHashSet::default(), Vec::new(), Vec::from_iter(roots.iter().rev().copied()));
        while let Some(term) = todo.pop() {
            if term != NOTHING && seen.insert(term) {
                found.push(term);
                todo.extend(self.knowledge.waits.get(&term).map(|wait| wait.on));
                todo.extend(terms[term].parts.iter().rev());
            }
        }
        terms.meter.steps += 10 * found.len() as u64;
        found
    }

    /// Whether a rewrite of `neutral` could change the value of `term`.
    fn depends(&self, term: TermId, neutral: TermId, terms: &mut Terms) -> bool {
        terms.meter.steps += 2;
        term == neutral
            || (term != NOTHING && terms.variables(neutral) & !terms.variables(term) == 0)
                && (terms[term].parts.into_iter().any(|part| self.depends(part, neutral, terms))
                    || self.waits_for(term, neutral, terms))
    }

    fn waits_for(&self, call: TermId, neutral: TermId, terms: &mut Terms) -> bool {
        let on = self
            .knowledge
            .waits
            .get(&call)
            .map(|wait| wait.on)
            .filter(|&on| !terms.spine(call).1.contains(&on));
        on.is_some_and(|on| self.reach(&[on], terms).contains(&neutral))
    }

    /// Adds `facts`, and returns whether the goal is then proved.
    pub fn assume(
        &mut self,
        facts: impl IntoIterator<Item = (Claim, Origin)>,
        tools: &mut Tools<'_>,
    ) -> Limited<bool> {
        let mut queue = VecDeque::from_iter(facts);
        while let Some((claim, origin)) = queue.pop_front() {
            let Some(parts) = self.digest(claim, origin, tools)? else { return Ok(true) };
            let mut parts = parts.into_iter();
            let Some([a, b]) = parts.next() else { continue };
            queue.extend(parts.map(|sides| (Claim::plain(sides), origin)));
            let terms = &mut *tools.terms;
            let is_forward = if terms.is_constructor(a) != terms.is_constructor(b) {
                terms.is_constructor(b)
            } else {
                order(a, b, terms).is_gt()
            };
            let (from, to) = if is_forward { (a, b) } else { (b, a) };
            if to == TRUE && terms.op(from) == Some(EQUAL) {
                queue.push_front((Claim::plain(terms[from].parts), origin));
                continue;
            } else if terms.subterms(&[to]).contains(&from) {
                continue;
            }
            for rewrite in std::mem::take(&mut self.rewrites) {
                if self.depends(rewrite.from, from, terms) || self.depends(rewrite.to, from, terms)
                {
                    self.knowledge.rewrites.remove(&rewrite.from);
                    queue.push_front((Claim::plain([rewrite.from, rewrite.to]), rewrite.origin));
                } else {
                    self.rewrites.push(rewrite);
                }
            }
            for pending in std::mem::take(&mut self.pending) {
                match self.depends(pending.on, from, terms) {
                    true => queue.push_back((pending.claim, pending.origin)),
                    false => self.pending.push(pending),
                }
            }
            self.rewrites.push(Rewrite { from, to, origin });
            self.knowledge.rewrites.insert(from, to);
            self.knowledge.results.clear();
        }
        let sides = self.sides;
        self.blocked = None;
        match sides.map(|side| self.evaluator(tools).normal(side)) {
            [Ok(Ok(left)), Ok(Ok(right))] => self.sides = [left, right],
            [Err(limit), _] | [_, Err(limit)] => return Err(limit),
            [Ok(Err(on)), _] | [_, Ok(Err(on))] => self.blocked = Some(on),
        }
        Ok(self.sides[0] == self.sides[1])
    }

    /// The equations between normal forms that `claim` gives now, or `None` if it is absurd. If it must wait, it
    /// joins the pending facts.
    fn digest(
        &mut self,
        mut claim: Claim,
        origin: Origin,
        tools: &mut Tools<'_>,
    ) -> Limited<Option<Vec<[TermId; 2]>>> {
        let on = loop {
            let Some(&premise) = claim.premises.first() else {
                let mut evaluator = self.evaluator(tools);
                match [evaluator.normal(claim.sides[0])?, evaluator.normal(claim.sides[1])?] {
                    [Ok(left), Ok(right)] => return evaluator.decompose([left, right]),
                    [Err(on), _] | [_, Err(on)] => break on,
                }
            };
            match self.evaluator(tools).compare(premise)? {
                Ok(TRUE) => _ = claim.premises.remove(0),
                Ok(FALSE) => return Ok(Some(Vec::new())),
                Ok(on) | Err(on) => break on,
            }
        };
        self.pending.push(Pending { claim, origin, on });
        Ok(Some(Vec::new()))
    }

    /// The terms in the goal and in its facts from origins up to `last`.
    pub fn roots(&self, last: Origin) -> Vec<TermId> {
        let rewrites = self
            .rewrites
            .iter()
            .filter(|rewrite| rewrite.origin <= last)
            .flat_map(|rewrite| [rewrite.from, rewrite.to]);
        let pending =
            self.pending.iter().filter(|pending| pending.origin <= last).map(|pending| pending.on);
        self.blocked.into_iter().chain(self.sides).chain(rewrites).chain(pending).collect()
    }
}
