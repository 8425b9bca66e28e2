//! Conjecturing lemmas from a goal that is stuck, by forgetting as much of it as the tests allow.
//!
//! In the step of `reverse (reverse xs) == xs`, the goal is `reverse (append (reverse r) [x]) == [x, ..r]`. The
//! hypothesis turns that `r` into `reverse (reverse r)`, and then `reverse r` can become a variable.

use super::goal::{Goal, Origin};
use super::statement::Claim;
use super::terms::{FALSE, Head, TRUE, TermId, Terms};
use crate::limits::Limited;
use crate::syntax::{Op, Shape};

/// A claim, and the term of the goal that each of its new variables stands for.
pub struct Conjecture {
    pub claim: Claim,
    pub forgotten: Vec<(TermId, TermId)>,
}

/// Whether a claim passes the tests.
pub type Plausible<'a> = &'a mut dyn FnMut(&Claim, &mut Terms) -> Limited<bool>;

/// The sides of `goal`, also with its hypotheses used the other way, and without what they have in common.
fn variants(goal: &Goal, terms: &mut Terms) -> Limited<Vec<[TermId; 2]>> {
    const MAX_EQUATIONS: usize = 6;
    let mut equations: Vec<_> = goal
        .rewrites
        .iter()
        .filter(|rewrite| rewrite.origin != Origin::Given && terms.variables(rewrite.to) != 0)
        .collect();
    equations.sort_by_key(|rewrite| rewrite.origin);
    let hypotheses =
        equations.iter().take_while(|rewrite| rewrite.origin == Origin::Hypothesis).count();
    let mut found = vec![goal.sides];
    for group in equations.chunks(1).take(MAX_EQUATIONS).chain([&equations[..hypotheses]]) {
        let [left, right] = goal.sides.map(|side| {
            terms.replace(side, false, &|part| {
                Some(group.iter().find(|rewrite| rewrite.to == part)?.from)
            })
        });
        found.extend([[left?, goal.sides[1]], [goal.sides[0], right?], [left?, right?]]);
    }
    let mut next = 0;
    while let Some(&[a, b]) = found.get(next) {
        let differing: Vec<_> =
            terms[a].parts.into_iter().zip(terms[b].parts).filter(|(a, b)| a != b).collect();
        let is_alike = terms[a].head == terms[b].head && terms.op(a) != Some(Op::Abs);
        found.extend(
            differing
                .into_iter()
                .filter(|&(a, b)| is_alike && terms[a].ty == terms[b].ty)
                .map(<[TermId; 2]>::from),
        );
        next += 1;
    }
    let mut seen = rustc_hash::FxHashSet::default();
    found.retain(|&[a, b]| a != b && !terms.is_function(a) && seen.insert([a, b]));
    Ok(found)
}

/// The fewest of `facts` under which `sides` pass the tests, if any are enough.
fn with_premises(
    sides: [TermId; 2],
    facts: &[[TermId; 2]],
    terms: &mut Terms,
    is_plausible: Plausible<'_>,
) -> Limited<Option<Claim>> {
    const MAX_PAIRED: usize = 7;
    let (plain, all) = (Claim::plain(sides), Claim { premises: facts.to_vec(), sides });
    if is_plausible(&plain, terms)? {
        return Ok(Some(plain));
    } else if facts.is_empty() || !is_plausible(&all, terms)? {
        return Ok(None);
    }
    let latest = &facts[facts.len().saturating_sub(MAX_PAIRED)..];
    let pairs = (0..latest.len())
        .rev()
        .flat_map(|second| (0..second).rev().map(move |first| vec![latest[first], latest[second]]));
    for premises in facts.iter().rev().map(|&fact| vec![fact]).chain(pairs) {
        let claim = Claim { premises, sides };
        if is_plausible(&claim, terms)? {
            return Ok(Some(claim));
        }
    }
    Ok(Some(all))
}

/// Makes a variable of each part of `claim` that can be one, the largest first, or only of those that `repeat`.
fn forget(
    claim: &Claim,
    goal: &Goal,
    facts: &[[TermId; 2]],
    repeat: bool,
    terms: &mut Terms,
    is_plausible: Plausible<'_>,
) -> Limited<Conjecture> {
    const MAX_TRIES: usize = 14;
    let mut conjecture = Conjecture { claim: claim.clone(), forgotten: Vec::new() };
    let mut parts = terms.subterms(&claim.terms());
    let is_data = |part: TermId| {
        matches!(terms.types[terms[part].ty], Shape::Atom(_) | Shape::Rec(..))
            || terms.is_call(part)
            || terms.op(part) == Some(Op::Abs)
    };
    parts.retain(|&part| terms.variable(part).is_none() && terms.is_closed(part) && is_data(part));
    parts.sort_by_key(|&part| std::cmp::Reverse(terms.size(part)));
    let mut facts = facts.to_vec();
    for part in parts.into_iter().take(MAX_TRIES) {
        let places = conjecture
            .claim
            .terms()
            .into_iter()
            .filter(|&root| terms.subterms(&[root]).contains(&part))
            .count();
        if places < 1 + usize::from(repeat) {
            continue;
        }
        let variable = terms.leaf(
            Head::Variable(goal.variables.len() + conjecture.forgotten.len()),
            terms[part].ty,
        )?;
        let whole = Claim { premises: facts.clone(), sides: [TRUE; 2] };
        let [general, about] = [&conjecture.claim, &whole].map(|claim| {
            claim.map(|term| terms.replace(term, false, &|each| (each == part).then_some(variable)))
        });
        let (mut general, about) = (general?, about?.premises);
        // What is known of the part may be needed, once it is a variable.
        let news: Vec<_> = about
            .iter()
            .filter(|fact| {
                !facts.contains(fact) && !general.premises.contains(fact) && fact[0] != variable
            })
            .collect();
        if !is_plausible(&general, terms)? {
            general.premises.extend(news.iter().copied());
            if news.is_empty() || !is_plausible(&general, terms)? {
                continue;
            }
        }
        (conjecture.claim, facts) = (general, about);
        conjecture.forgotten.push((variable, part));
    }
    Ok(conjecture)
}

/// Claims that pass the tests and would each finish `goal`, the most promising first.
pub fn conjectures(
    goal: &Goal,
    terms: &mut Terms,
    is_plausible: Plausible<'_>,
) -> Limited<Vec<Conjecture>> {
    let is_fact = |from: TermId, to: TermId, origin| {
        terms.variable(from).is_none()
            && (origin == Origin::Given
                || matches!(to, TRUE | FALSE) && origin == Origin::Hypothesis)
    };
    let facts: Vec<_> = goal
        .rewrites
        .iter()
        .filter(|rewrite| is_fact(rewrite.from, rewrite.to, rewrite.origin))
        .map(|rewrite| [rewrite.from, rewrite.to])
        .collect();
    let mut found: Vec<Conjecture> = Vec::new();
    for sides in variants(goal, terms)? {
        let Some(claim) = with_premises(sides, &facts, terms, is_plausible)? else { continue };
        for repeat in [false, true] {
            found.push(forget(&claim, goal, &facts, repeat, terms, is_plausible)?);
        }
        found.push(Conjecture { claim, forgotten: Vec::new() });
    }
    found.sort_by_key(|conjecture| conjecture.claim.size(terms));
    Ok(found)
}
