//! The SAT solver, with its work and memory counted against the limits.

use crate::limits::{Limited, Meter, WATCH};
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};

pub use batsat::{EmptyTheory as NoTheory, Lit, Theory, TheoryArg};

/// Counts what the solver does, and stops it when its allowance is used up.
#[derive(Default)]
struct Tally {
    conflicts: usize,
    allowed: usize,
    /// In the clauses that it has learned and still holds.
    learned_literals: usize,
    /// In the latest of those.
    latest_literals: usize,
    /// Steps that have not been paid for yet, and how many there may be.
    work: usize,
    allowed_work: usize,
}

/// What a clause takes beside its literals, in literals.
const OVERHEAD: usize = 8;
const STEPS_PER_PROPAGATION: usize = 8;
const STEPS_PER_CONFLICT: usize = 500;
/// The more the solver has learned, the more clauses it visits on the way to a conflict.
const LEARNED_LITERALS_PER_STEP: usize = 64;
const BYTES_PER_VARIABLE: usize = 128;

impl Callbacks for Tally {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if !matches!(kind, ClauseKind::Axiom) {
            self.conflicts += 1;
            self.latest_literals = clause.len() + OVERHEAD;
            self.learned_literals += self.latest_literals;
            self.work += STEPS_PER_CONFLICT + self.learned_literals / LEARNED_LITERALS_PER_STEP;
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.learned_literals = self.learned_literals.saturating_sub(clause.len() + OVERHEAD);
    }

    fn stop(&self) -> bool {
        self.conflicts >= self.allowed || self.work > self.allowed_work || WATCH.is_interrupted()
    }
}

/// A value for each variable that there was when the solver found it.
#[derive(Clone, Default)]
pub struct Assignment(Vec<lbool>);

pub struct Sat {
    solver: Solver<Tally>,
    clause: Vec<Lit>,
    /// In the clauses that it was given.
    given_literals: usize,
    /// The latest that satisfied the clauses.
    pub assignment: Assignment,
}

impl Sat {
    pub fn new() -> Sat {
        // By default a small problem keeps so few learned clauses that it learns them over and over.
        let options = SolverOpts { min_learnts_lim: 5_000, ..SolverOpts::default() };
        Sat {
            solver: Solver::new(options, Tally::default()),
            clause: Vec::new(),
            given_literals: 0,
            assignment: Assignment::default(),
        }
    }

    /// A new variable. With a `preference`, the solver tries that value first every time.
    pub fn variable(&mut self, preference: Option<bool>) -> Lit {
        self.solver.cb_mut().work += 2 * STEPS_PER_PROPAGATION;
        Lit::new(self.solver.new_var(preference.map_or(lbool::UNDEF, lbool::new), true), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.cb_mut().work += 2 * STEPS_PER_PROPAGATION * self.clause.len();
        self.given_literals += self.clause.len() + OVERHEAD;
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn bytes(&self) -> usize {
        4 * (self.given_literals + self.solver.cb().learned_literals)
            + BYTES_PER_VARIABLE * self.variables()
    }

    /// Whether the clauses and `assumptions` have a model.
    pub fn solve(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Limited<bool> {
        // Each attempt begins with short restarts again, so the attempts grow.
        let mut conflicts = 1_000;
        loop {
            if let Some(verdict) =
                self.attempt(assumptions, &mut NoTheory::new(), conflicts, meter)?
            {
                return Ok(verdict);
            }
            conflicts = Sat::MAX_CONFLICTS.min(4 * conflicts);
        }
    }

    /// The most that one attempt should be given, since its memory is checked only at its end.
    pub const MAX_CONFLICTS: usize = 50_000;

    /// The same for the models that `theory` accepts, unless it takes over so many `conflicts`.
    pub fn attempt(
        &mut self,
        assumptions: &[Lit],
        theory: &mut impl Theory,
        conflicts: usize,
        meter: &mut Meter,
    ) -> Limited<Option<bool>> {
        let before = self.solver.num_propagations();
        let tally = self.solver.cb_mut();
        (tally.conflicts, tally.allowed, tally.allowed_work) = (0, conflicts, meter.steps_left());
        let verdict = self.solver.solve_limited_th(theory, assumptions);
        let propagations = (self.solver.num_propagations() - before) as usize + assumptions.len();
        let has_core = verdict == lbool::FALSE && !self.solver.unsat_core().is_empty();
        let tally = self.solver.cb_mut();
        if has_core {
            // The solver reports the assumptions to blame as a learned clause, but does not keep it.
            tally.learned_literals = tally.learned_literals.saturating_sub(tally.latest_literals);
        }
        let work = STEPS_PER_PROPAGATION * propagations + std::mem::take(&mut tally.work);
        if verdict == lbool::TRUE {
            self.assignment.0 = self.solver.get_model().to_vec();
        }
        meter.pay(work, self.bytes())?;
        Ok((verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE))
    }

    /// In the latest model. A variable that is newer than that has no value.
    pub fn value(&self, literal: Lit) -> Option<bool> {
        truth(*self.assignment.0.get(literal.var().idx() as usize)?, literal)
    }

    /// After `solve` has said no: whether this assumption was one of the reasons.
    pub fn is_to_blame(&self, assumption: Lit) -> bool {
        self.solver.is_ok() && self.solver.unsat_core_contains_var(assumption.var())
    }
}

/// Whether `literal` holds, given the `value` of its variable.
pub fn truth(value: lbool, literal: Lit) -> Option<bool> {
    (value != lbool::UNDEF).then(|| (value == lbool::TRUE) == literal.sign())
}
