//! Deciding a sequent with a SAT solver, after Fiorentini's intuitR (CADE 2021).
//!
//! A model of the flat clauses is a world. Where a function `a -> b` is false in it, a later world
//! must have `a` without `b`. If there can be none, that is learned as a flat clause.

use super::clauses::{Clause, Clauses, Rule};
use crate::limits::{Limited, Meter};
use crate::sat::{Lit, Sat};
use crate::syntax::{Shape, TypeRef, TypeTable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WorldId(pub usize);

pub struct World {
    /// A bit for each type.
    holds: Vec<u64>,
    pub later: Vec<WorldId>,
    /// The nested implications before this one are satisfied.
    settled: usize,
}

impl World {
    pub fn has(&self, ty: TypeRef) -> bool {
        self.holds[ty.at() / 64] >> (ty.at() % 64) & 1 == 1
    }

    fn is_below(&self, other: &World) -> bool {
        self.holds.iter().zip(&other.holds).all(|(own, other)| own & !other == 0)
    }
}

pub enum Verdict {
    /// The goal follows from these.
    Inhabited(Clauses),
    /// The last world is the root of a countermodel.
    Empty(Vec<World>),
}

struct Prover {
    sat: Sat,
    literals: Vec<Lit>,
    clauses: Clauses,
}

impl Prover {
    fn assert(&mut self, clause: &Clause) {
        let premises = clause.premises.iter().map(|ty| !self.literals[ty.at()]);
        self.sat.add(premises.chain([self.literals[clause.conclusion.at()]]));
    }

    /// A world that has all of `given`, and not `goal`.
    fn world(
        &mut self,
        given: &[TypeRef],
        goal: TypeRef,
        meter: &mut Meter,
    ) -> Limited<Option<World>> {
        let given = given.iter().map(|ty| self.literals[ty.at()]);
        let assumptions: Vec<_> = [!self.literals[goal.at()]].into_iter().chain(given).collect();
        let bits = |literals: &[Lit], sat: &Sat| {
            literals
                .iter()
                .rfold(0, |bits, &literal| bits << 1 | u64::from(sat.value(literal) == Some(true)))
        };
        Ok(self.sat.solve(&assumptions, meter)?.then(|| World {
            holds: self.literals.chunks(64).map(|chunk| bits(chunk, &self.sat)).collect(),
            later: Vec::new(),
            settled: 0,
        }))
    }
}

pub fn decide(
    table: &TypeTable,
    hypotheses: &[TypeRef],
    goal: TypeRef,
    meter: &mut Meter,
) -> Limited<Verdict> {
    let mut sat = Sat::new();
    // The more that holds in a world, the fewer later ones it needs.
    let literals: Vec<_> = table.shapes.iter().map(|_| sat.variable(Some(true))).collect();
    let mut clauses = Clauses::new(table, hypotheses, goal);
    for (at, ty) in table.shapes.iter().enumerate() {
        match ty {
            Shape::Void => sat.add([!literals[at]]),
            Shape::Sum(a, b) if clauses.is_assumed[at] => {
                sat.add([!literals[at], literals[a.at()], literals[b.at()]])
            }
            _ => {}
        }
    }
    let flat = std::mem::take(&mut clauses.flat);
    let mut prover = Prover { sat, literals, clauses };
    flat.iter().for_each(|clause| prover.assert(clause));
    prover.clauses.flat = flat;
    // A world whose later worlds are all there is part of a Kripke model, so no lemma can spoil it.
    let (mut open, mut done): (Vec<World>, Vec<World>) = Default::default();
    let mut learned = 0;
    loop {
        let Some(world) = open.last_mut() else {
            match prover.world(hypotheses, goal, meter)? {
                Some(root) => open.push(root),
                None => return Ok(Verdict::Inhabited(prover.clauses)),
            }
            continue;
        };
        let Some(&[function, a, b]) = prover.clauses.nested.get(world.settled) else {
            done.extend(open.pop());
            if open.is_empty() {
                return Ok(Verdict::Empty(done));
            }
            continue;
        };
        if world.has(function) || world.has(a) {
            world.settled += 1;
            continue;
        }
        let bytes = done.len() * (8 * world.holds.len() + 64) + learned;
        meter.pay(done.len() + table.shapes.len(), bytes)?;
        if let Some(witness) =
            done.iter().rposition(|later| later.has(a) && !later.has(b) && world.is_below(later))
        {
            world.later.push(WorldId(witness));
            world.settled += 1;
            continue;
        }
        let holding = (0..table.shapes.len() as u32).map(TypeRef).filter(|&ty| world.has(ty));
        let mut given: Vec<_> = [a].into_iter().chain(holding).collect();
        if let Some(later) = prover.world(&given, b, meter)? {
            open.push(later);
            continue;
        }
        given.retain(|&ty| ty != a && prover.sat.is_to_blame(prover.literals[ty.at()]));
        open.retain(|world| world.has(function) || !given.iter().all(|&ty| world.has(ty)));
        learned += 4 * given.len() + 64;
        let lemma = Clause { premises: given, conclusion: function, rule: Rule::Lemma };
        prover.assert(&lemma);
        prover.clauses.flat.push(lemma);
    }
}
