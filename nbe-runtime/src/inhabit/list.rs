//! One term of a type, or all the different ones.

use super::countermodel::Countermodel;
use super::decide::{Verdict, decide};
use super::enumerate::{Enumerator, MAX_SIZE, TermId};
use super::problem::Problem;
use super::thrifty::thriftiest;
use super::waste::{Waste, Worth};
use super::{count, proof};
use crate::extensional::ext_eq;
use crate::limits::{Limited, Limits, Meter};
use crate::syntax::Shape;
use crate::syntax::{Expr, Judgement};
use std::fmt;

/// What is spent on finding a better term than the solver's, and on bounding the count.
const POLISH_STEPS: u64 = 2_000_000;
const COUNT_STEPS: u64 = 50_000_000;
/// A list that is not known to end does so after this much work without a new term.
const PATIENCE: u64 = 100_000_000;
const STEPS_PER_COMPARISON: usize = 5_000;

fn at_most(steps: u64, limits: &Limits) -> Meter {
    Meter::new(&limits.clone().with_steps(limits.steps.min(steps)))
}

/// The solver's term.
fn prove(problem: &Problem, meter: &mut Meter) -> Limited<Result<Expr, Countermodel>> {
    let (mut hypotheses, mut goal) = (problem.hypotheses.clone(), problem.goal);
    while let Shape::Fun(a, b) = problem.table[goal] {
        hypotheses.push(a);
        goal = b;
    }
    Ok(match decide(&problem.table, &hypotheses, goal, meter)? {
        Verdict::Empty(worlds) => Err(Countermodel::new(&problem.table, &worlds)),
        Verdict::Inhabited(clauses) => {
            let body = proof::term(&problem.table, &clauses, &hypotheses, goal, meter)?;
            Ok((problem.hypotheses.len()..hypotheses.len())
                .fold(body, |body, _| Expr::lam(None, body)))
        }
    })
}

/// The small term that wastes the least, or failing that any term.
pub fn find(problem: Problem, limits: &Limits) -> Limited<Result<Judgement, Countermodel>> {
    let proved = match prove(&problem, &mut Meter::new(limits))? {
        Ok(expr) => expr,
        Err(countermodel) => return Ok(Err(countermodel)),
    };
    let worth = Worth::new(&problem.table);
    let mut enumerator = Enumerator::new(problem, at_most(POLISH_STEPS, limits));
    let (mut best, mut least, mut size, mut last_size) =
        (None, Waste { always: u64::MAX, sometimes: 0 }, 1, MAX_SIZE);
    while size <= last_size
        && least.always > 0
        && let Ok(terms) = enumerator.of_size(size)
    {
        for &term in terms.iter() {
            let waste = worth.wasted_by(term, &enumerator);
            if waste.always < least.always {
                // Wasting less is not worth a much larger term.
                (best, least, last_size) = (Some(term), waste, MAX_SIZE.min(2 * size + 12));
            }
        }
        size += 1;
    }
    enumerator.meter = at_most(POLISH_STEPS, limits);
    if least > Waste::default()
        && let Some(term) = thriftiest(&mut enumerator, &worth)
        && worth.wasted_by(term, &enumerator) < least
    {
        best = Some(term);
    }
    Ok(Ok(enumerator.problem.answer(best.map_or(proved, |best| enumerator.expr(best)))))
}

/// How many different terms a type has. It displays as `exactly 2` or `at least 20`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    /// It is proved that there are no more.
    Exactly(usize),
    /// There may be more.
    AtLeast(usize),
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Exactly(count) => write!(f, "exactly {count}"),
            Count::AtLeast(count) => write!(f, "at least {count}"),
        }
    }
}

pub struct List {
    enumerator: Enumerator,
    limits: Limits,
    is_started: bool,
    is_over: bool,
    bound: Option<u64>,
    size: usize,
    /// The next one last.
    waiting: Vec<TermId>,
    listed: Vec<Judgement>,
}

impl List {
    pub fn new(problem: Problem, limits: &Limits) -> List {
        let (enumerator, limits) = (Enumerator::new(problem, Meter::new(limits)), limits.clone());
        List {
            enumerator,
            limits,
            is_started: false,
            is_over: false,
            bound: None,
            size: 0,
            waiting: Vec::new(),
            listed: Vec::new(),
        }
    }

    pub fn count_so_far(&self) -> Count {
        let count = self.listed.len();
        if self.bound == Some(count as u64) { Count::Exactly(count) } else { Count::AtLeast(count) }
    }

    fn next_different(&mut self) -> Limited<Option<Judgement>> {
        loop {
            while self.waiting.is_empty() && self.size < MAX_SIZE {
                self.size += 1;
                self.waiting.extend(self.enumerator.of_size(self.size)?.iter().rev());
            }
            let Some(next) = self.waiting.pop() else { return Ok(None) };
            let (term, mut is_new) =
                (self.enumerator.problem.judgement(self.enumerator.expr(next)), true);
            for at in 0..self.listed.len() {
                self.enumerator.meter.pay(STEPS_PER_COMPARISON, 0)?;
                if ext_eq(&self.listed[at], &term, &self.limits)? {
                    // What one term repeats, the next often does.
                    self.listed[..=at].rotate_right(1);
                    is_new = false;
                    break;
                }
            }
            if is_new {
                return Ok(Some(self.enumerator.problem.answer(term.expr)));
            }
        }
    }

    fn advance(&mut self) -> Limited<Option<Judgement>> {
        let (Enumerator { problem, meter, .. }, mut proved) = (&mut self.enumerator, None);
        if !std::mem::replace(&mut self.is_started, true) {
            proved = prove(problem, meter)?.ok();
            self.bound = match proved {
                Some(_) => count::at_most(
                    &problem.table,
                    &problem.hypotheses,
                    problem.goal,
                    &mut at_most(COUNT_STEPS, &self.limits),
                ),
                None => Some(0),
            };
        }
        let is_patient = self.bound.is_some() && proved.is_none();
        meter.limits.steps = if is_patient {
            self.limits.steps
        } else {
            self.limits.steps.min(meter.steps + PATIENCE)
        };
        if matches!(self.count_so_far(), Count::Exactly(_)) {
            return Ok(None);
        }
        match self.next_different() {
            Ok(Some(term)) => Ok(Some(term)),
            _ if let Some(proved) = proved => {
                self.is_over = true;
                Ok(Some(self.enumerator.problem.answer(proved)))
            }
            Err(_)
                if self.enumerator.meter.is_spent()
                    && self.enumerator.meter.limits.steps < self.limits.steps =>
            {
                Ok(None)
            }
            ended => ended,
        }
    }
}

impl Iterator for List {
    type Item = Limited<Judgement>;

    fn next(&mut self) -> Option<Limited<Judgement>> {
        let next = (!self.is_over).then(|| self.advance().transpose()).flatten();
        match &next {
            Some(Ok(term)) => self.listed.push(term.clone()),
            _ => self.is_over = true,
        }
        next
    }
}
