//! The SAT solver, with its work and memory counted against the limits.

use crate::limits::{Limited, Meter};
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};

pub use batsat::Lit;

/// Stops the solver now and then, so that the limits can be checked.
#[derive(Default)]
struct Slice {
    conflicts: usize,
    allowed: usize,
    /// In the clauses that it holds.
    literals: usize,
}

impl Callbacks for Slice {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if !matches!(kind, ClauseKind::Axiom) {
            self.conflicts += 1;
            self.literals += clause.len() + OVERHEAD;
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.literals = self.literals.saturating_sub(clause.len() + OVERHEAD);
    }

    fn stop(&self) -> bool {
        self.conflicts >= self.allowed
    }
}

/// What a clause takes beside its literals, in literals.
const OVERHEAD: usize = 8;

pub struct Sat {
    solver: Solver<Slice>,
    clause: Vec<Lit>,
    /// How many of the solver's literals were given to it, and not learned.
    given: usize,
    /// Steps that have not been paid for yet.
    work: usize,
}

impl Sat {
    const STEPS_PER_PROPAGATION: usize = 16;
    const STEPS_PER_CONFLICT: usize = 2_000;
    /// The more the solver has learned, the more clauses it visits on the way to a conflict.
    const LEARNED_LITERALS_PER_STEP: usize = 4;
    const BYTES_PER_VARIABLE: usize = 128;

    pub fn new() -> Sat {
        Sat {
            solver: Solver::new(SolverOpts::default(), Slice::default()),
            clause: Vec::new(),
            given: 0,
            work: 0,
        }
    }

    /// A new variable. With a `preference`, the solver tries that value first every time.
    pub fn variable(&mut self, preference: Option<bool>) -> Lit {
        self.work += Sat::STEPS_PER_PROPAGATION;
        Lit::new(self.solver.new_var(preference.map_or(lbool::UNDEF, lbool::new), true), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.work += Sat::STEPS_PER_PROPAGATION * self.clause.len();
        self.solver.cb_mut().literals += self.clause.len() + OVERHEAD;
        self.given += self.clause.len() + OVERHEAD;
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn bytes(&self) -> usize {
        4 * self.solver.cb().literals + Sat::BYTES_PER_VARIABLE * self.solver.num_vars() as usize
    }

    /// Whether the clauses and `assumptions` have a model.
    pub fn solve(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Limited<bool> {
        const MAX_SLICE: usize = 5_000;
        let mut slice = 100;
        loop {
            let before = self.solver.num_propagations();
            (self.solver.cb_mut().conflicts, self.solver.cb_mut().allowed) = (0, slice);
            let verdict = self.solver.solve_limited(assumptions);
            let propagations =
                (self.solver.num_propagations() - before) as usize + assumptions.len();
            let learned = self.solver.cb().literals.saturating_sub(self.given);
            let per_conflict = Sat::STEPS_PER_CONFLICT + learned / Sat::LEARNED_LITERALS_PER_STEP;
            let work = Sat::STEPS_PER_PROPAGATION * propagations
                + per_conflict * self.solver.cb().conflicts;
            meter.pay(work + std::mem::take(&mut self.work), self.bytes())?;
            if verdict != lbool::UNDEF {
                return Ok(verdict == lbool::TRUE);
            }
            slice = (4 * slice).min(MAX_SLICE);
        }
    }

    /// In the latest model. A variable that is newer than that has no value.
    pub fn value(&self, literal: Lit) -> Option<bool> {
        let value = *self.solver.get_model().get(literal.var().idx() as usize)?;
        (value != lbool::UNDEF).then(|| (value == lbool::TRUE) == literal.sign())
    }

    /// After `solve` has said no: whether this assumption was one of the reasons.
    pub fn is_to_blame(&self, assumption: Lit) -> bool {
        self.solver.is_ok() && self.solver.unsat_core_contains_var(assumption.var())
    }
}
