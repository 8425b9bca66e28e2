//! Which types are empty. Once that is fixed for the atoms, it is classical logic.

use crate::machine::{AtomId, Goal, GoalId, Goals};

/// For each atom, whether it is assumed to have elements.
pub type Assignment = Vec<Option<bool>>;

/// For each type, whether it has elements, as far as `atom` says.
pub fn inhabitation(goals: &Goals, atom: impl Fn(AtomId) -> Option<bool>) -> Vec<Option<bool>> {
    let or = |a: Option<bool>, b: Option<bool>| match (a, b) {
        (Some(true), _) | (_, Some(true)) => Some(true),
        _ => a.and(b),
    };
    let not = |a: Option<bool>| a.map(|a| !a);
    let mut table: Vec<Option<bool>> = Vec::with_capacity(goals.table.len());
    for goal in &goals.table {
        let of = |goal: GoalId| table[goal.0 as usize];
        table.push(match *goal {
            Goal::Atom(id) => atom(id),
            Goal::Void => Some(false),
            Goal::Sum(a, b) => or(of(a), of(b)),
            Goal::Prod(a, b) => not(or(not(of(a)), not(of(b)))),
            Goal::Fun(a, b) => or(not(of(a)), of(b)),
            _ => Some(true),
        });
    }
    table
}

/// An unassigned atom that keeps `goal` undetermined in `table`.
pub fn undecided_atom(goals: &Goals, table: &[Option<bool>], mut goal: GoalId) -> AtomId {
    loop {
        goal = match goals[goal] {
            Goal::Atom(atom) => return atom,
            Goal::Sum(a, b) | Goal::Prod(a, b) | Goal::Fun(a, b) => {
                if table[a.0 as usize].is_none() { a } else { b }
            }
            _ => unreachable!("a type without atoms is determined"),
        };
    }
}

/// Extends `start` so that all of `required` have elements, if the atoms left unassigned have too.
/// Only a requirement that this default violates is searched, the smallest first.
pub fn satisfy<E>(
    goals: &Goals,
    start: &Assignment,
    required: &[GoalId],
    mut pay: impl FnMut(usize) -> Result<(), E>,
) -> Result<Option<Assignment>, E> {
    let mut assignment = start.clone();
    let mut tried: Vec<AtomId> = Vec::new();
    loop {
        pay(goals.table.len() + required.len())?;
        let partial = inhabitation(goals, |atom| assignment[atom.0 as usize]);
        if required.iter().any(|goal| partial[goal.0 as usize] == Some(false)) {
            while let Some(atom) = tried.pop_if(|atom| assignment[atom.0 as usize] == Some(false)) {
                assignment[atom.0 as usize] = None;
            }
            let Some(atom) = tried.last() else { return Ok(None) };
            assignment[atom.0 as usize] = Some(false);
            continue;
        }
        let total = inhabitation(goals, |atom| assignment[atom.0 as usize].or(Some(true)));
        let open_atoms = open_atoms(goals, &partial);
        let violated = required.iter().filter(|goal| total[goal.0 as usize] == Some(false));
        let Some(&goal) = violated.min_by_key(|goal| open_atoms[goal.0 as usize]) else {
            return Ok(Some(assignment));
        };
        let atom = undecided_atom(goals, &partial, goal);
        assignment[atom.0 as usize] = Some(true);
        tried.push(atom);
    }
}

/// For each type, how many occurrences of atoms could still decide it.
fn open_atoms(goals: &Goals, partial: &[Option<bool>]) -> Vec<u32> {
    let mut counts: Vec<u32> = Vec::with_capacity(partial.len());
    for (goal, known) in goals.table.iter().zip(partial) {
        counts.push(match *goal {
            _ if known.is_some() => 0,
            Goal::Sum(a, b) | Goal::Prod(a, b) | Goal::Fun(a, b) => {
                counts[a.0 as usize].saturating_add(counts[b.0 as usize])
            }
            _ => 1,
        });
    }
    counts
}
