//! A statement that may be used, and the calls in a goal that suggest an instance of it.

use super::evaluate::{Definitions, Evaluator, Knowledge};
use super::statement::{Binding, Statement};
use super::terms::{Head, TermId, Terms};
use crate::induction::proof::Source;
use crate::limits::Limited;
use crate::syntax::Op;

#[derive(Clone)]
pub struct Rule {
    pub source: Source,
    pub statement: Statement,
    /// The calls to look for. Those that may begin a match come first, and there are `leading` of them.
    triggers: Vec<TermId>,
    leading: usize,
}

/// The calls in `roots`, with or without those inside other calls.
fn calls(roots: &[TermId], with_inner: bool, terms: &Terms) -> Vec<TermId> {
    let (mut found, mut todo) = (Vec::new(), Vec::from_iter(roots.iter().rev().copied()));
    while let Some(term) = todo.pop() {
        let is_call = terms.is_call(term)
            && terms.is_closed(term)
            && matches!(terms[terms.spine(term).0].head, Head::Variable(_) | Head::Op(Op::Fix(_)));
        found.extend((is_call && !found.contains(&term)).then_some(term));
        todo.extend(
            terms[term]
                .parts
                .into_iter()
                .rev()
                .filter(|&part| terms.variables(part) != 0 && (with_inner || !is_call)),
        );
    }
    found
}

impl Rule {
    pub fn new(
        source: Source,
        statement: Statement,
        terms: &mut Terms,
        definitions: &mut Definitions,
    ) -> Limited<Rule> {
        let (mut knowledge, mut log, mut normal) = (Knowledge::default(), Vec::new(), Vec::new());
        for term in statement.claim.terms() {
            terms.pay(20 * terms.size(term))?;
            normal.push(
                match Evaluator::new(terms, definitions, &mut knowledge, Some(&mut log))
                    .normal(term)?
                {
                    Ok(value) => vec![value],
                    Err(on) => vec![on, term],
                },
            );
        }
        let all = calls(&normal.concat(), source == Source::Hypothesis, terms);
        // A side that is only a part of the other would match its own instances for ever.
        let most = calls(&normal[..2].concat(), false, terms);
        let is_inside = |call: TermId, other: TermId, terms: &mut Terms| {
            other != call && terms.subterms(&[other]).contains(&call)
        };
        let (mut triggers, mut others): (Vec<_>, Vec<_>) = all.into_iter().partition(|&call| {
            let covers = most.iter().all(|&other| {
                terms.variables(other) & !terms.variables(call) == 0
                    || terms.variables(call) & !terms.variables(other) != 0
            });
            source == Source::Hypothesis
                || (covers && !most.iter().any(|&other| is_inside(call, other, terms)))
        });
        let leading = triggers.len();
        triggers.append(&mut others);
        Ok(Rule { source, statement, triggers, leading })
    }

    pub fn is_general(&self) -> bool {
        matches!(self.source, Source::Known(_)) && self.statement.givens == 0
    }

    /// The same as [`Rule::matches`], where only the calls that have the variable `measure` may begin a match.
    pub fn matches_at(
        &self,
        start: &Binding,
        measure: usize,
        ground: &[TermId],
        terms: &mut Terms,
    ) -> Vec<Binding> {
        let mut triggers = self.triggers.clone();
        let is_leading = |trigger: &TermId| terms.variables(*trigger) >> measure.min(63) & 1 == 1;
        triggers.sort_by_key(|trigger| !is_leading(trigger));
        Rule {
            leading: triggers.iter().filter(|trigger| is_leading(trigger)).count(),
            triggers,
            ..self.clone()
        }
        .matches(start, ground, terms)
    }

    /// The ways to extend `start` so that one leading call is among `ground`, and more are if that binds more.
    pub fn matches(&self, start: &Binding, ground: &[TermId], terms: &mut Terms) -> Vec<Binding> {
        const MAX_MATCHES: usize = 24;
        let mut extend = |binding: &Binding, triggers: &[TermId]| {
            let (mut found, unbound) = (
                Vec::new(),
                binding
                    .values
                    .iter()
                    .zip(0..63)
                    .filter(|(value, _)| value.is_none())
                    .fold(0, |bits, (_, n)| bits | 1 << n),
            );
            terms.meter.steps += (3 * triggers.len() * ground.len()) as u64;
            for &trigger in triggers
                .iter()
                .filter(|&&trigger| binding == start || terms.variables(trigger) & unbound != 0)
            {
                let head = terms[terms.head_of(trigger)].head;
                for &call in ground.iter().filter(|&&call| {
                    matches!(head, Head::Variable(_)) || terms[terms.head_of(call)].head == head
                }) {
                    let mut more = binding.clone();
                    if more.fit(trigger, call, terms)
                        && !found.contains(&more)
                        && found.len() < MAX_MATCHES
                    {
                        found.push(more);
                    }
                }
            }
            found
        };
        let (mut todo, mut done) = (extend(start, &self.triggers[..self.leading]), Vec::new());
        todo.reverse();
        while let Some(binding) = todo.pop().filter(|_| done.len() < MAX_MATCHES) {
            let longer =
                if binding == *start { Vec::new() } else { extend(&binding, &self.triggers) };
            done.extend((longer.is_empty() && !done.contains(&binding)).then_some(binding));
            todo.extend(longer);
        }
        done
    }
}
