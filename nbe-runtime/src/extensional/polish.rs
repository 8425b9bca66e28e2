//! Moving from the first model that shows a difference to one that is easy to read.
//!
//! Each step wishes for something plainer, such as `x = 0`, and asks the solver whether the terms can
//! still differ then. The verdict is known already, so running out of steps only ends the wishing.

use super::compare::{Observation, Place};
use super::form::Canon;
use super::graph::{Bit, Vertex, VertexId};
use super::model::{Assumption, Fact, side_of};
use super::search::Search;
use super::symbolic::Symbolic;
use crate::limits::Limited;
use crate::sat::Lit;
use crate::syntax::{Hint, Judgement, Name, Shape, Side, TypeRef};
use rustc_hash::FxHashSet;

/// The steps that explaining may take, and those that finding the difference took.
#[derive(Clone, Copy)]
pub struct Effort {
    allowed: u64,
    spent: u64,
}

impl Symbolic {
    /// The name that a `case` has given to the payload that `fact` is about.
    pub fn payload_name(&self, neutral: Option<VertexId>, fact: Fact) -> Option<Hint> {
        let Fact::Side(side) = fact else { return None };
        self.machine.name(self.names.get(&neutral?)?[side as usize]).cloned()
    }
}

impl Search {
    /// Shortening the counterexample may take so many steps beyond what finding it took.
    const POLISH_STEPS: u64 = 5_000_000;

    pub(super) fn begin_explaining(&mut self) -> Effort {
        let effort = Effort {
            allowed: self.full_steps.max(Search::POLISH_STEPS),
            spent: self.symbolic.machine.meter.steps,
        };
        self.grant(effort.allowed);
        effort
    }

    /// What a reader needs to know before the values that differ: the variables that are integers,
    /// whether or not they matter, the premise, and the sides that `path` takes. The first `shown` steps
    /// of that are put into words.
    pub(super) fn first_roots(
        &self,
        term: &Judgement,
        path: &[(Place, Observation)],
        shown: usize,
    ) -> Vec<VertexId> {
        let (graph, mut variables, mut tags) =
            (&self.symbolic.graph, Vec::from_iter(0..term.depth().0), vec![self.premise.node()]);
        for (at, (_, step)) in path.iter().enumerate() {
            match *step {
                Observation::Argument(_, number) => {
                    variables.extend((at < shown).then_some(number))
                }
                Observation::Payload(_, bits) => tags.extend(bits.map(Bit::node)),
                Observation::Component(_) => {}
            }
        }
        let variables =
            variables.into_iter().filter_map(|number| graph.find(Vertex::Hypothesis(number)));
        variables.filter(|&id| graph.integer_type(id).is_some()).chain(tags).collect()
    }

    /// Moves to a plain model of `claim` that makes sense of `roots`. Returns what those ask of it,
    /// and its empty atoms.
    pub(super) fn settle(
        &mut self,
        claim: Bit,
        roots: &[VertexId],
        effort: Effort,
    ) -> Limited<(Vec<Assumption>, Vec<Name>)> {
        self.solver.as_mut().expect("a model was found").shown = roots.to_vec();
        roots.iter().for_each(|&root| self.send(root));
        self.prepare_replay();
        let comparisons = self.symbolic.arithmetic.comparisons.len();
        self.extend_model(claim)?;
        self.grant(Search::POLISH_STEPS + effort.spent);
        // At a limit, the counterexample is only longer than it might be.
        _ = self.simplify(claim, roots);
        self.grant(effort.allowed);
        self.replay(comparisons)?;
        let atoms = self.atoms();
        let empty_atoms =
            atoms.into_iter().filter(|(.., is_inhabited)| !is_inhabited).map(|(name, ..)| name);
        Ok((self.assumptions(roots)?, empty_atoms.collect()))
    }

    pub(super) fn assumptions(&mut self, roots: &[VertexId]) -> Limited<Vec<Assumption>> {
        let (symbolic, solver) =
            (&mut self.symbolic, self.solver.as_mut().expect("a model was found"));
        solver.model.assumptions(
            &symbolic.graph,
            &mut solver.circuit,
            roots,
            &mut symbolic.machine.meter,
        )
    }

    /// Moves to a model that also has `wish`, if there is one. `fixed` has what is settled.
    fn prefer(&mut self, claim: Bit, fixed: &mut Vec<Lit>, wish: Lit) -> Limited {
        fixed.push(wish);
        let holds =
            self.solver.as_ref().is_some_and(|solver| solver.circuit.sat.value(wish) == Some(true));
        if !holds && !self.solve(claim, fixed)? {
            fixed.pop();
            fixed.push(!wish);
        }
        Ok(())
    }

    /// Moves to a model that makes sense of what is shown too, if it can without changing the tests.
    pub(super) fn extend_model(&mut self, claim: Bit) -> Limited {
        let circuit = &self.solver.as_ref().expect("a model was found").circuit;
        if !self.solve(claim, &circuit.inputs())? {
            self.solve(claim, &[])?;
        }
        Ok(())
    }

    /// Each atom, with the literal that says that it has elements, and whether it does in the model.
    pub(super) fn atoms(&self) -> Vec<(Name, Lit, bool)> {
        let (graph, circuit) =
            (&self.symbolic.graph, &self.solver.as_ref().expect("a model was found").circuit);
        let atom = |(at, shape): (u32, &Shape<TypeRef>)| {
            let (Shape::Atom(name), bit) = (shape, graph.inhabited(TypeRef(at))) else {
                return None;
            };
            Some((name.clone(), circuit.literal(bit), circuit.value(bit)))
        };
        (0..).zip(&graph.table.shapes).filter_map(atom).collect()
    }

    /// Moves to the first model in a reader's order: atoms have elements, and then each neutral that
    /// `roots` ask about is on the left, and each number is small, wherever that still shows a difference.
    pub(super) fn simplify(&mut self, claim: Bit, roots: &[VertexId]) -> Limited {
        /// Beyond so many, nobody reads the assumptions closely.
        const WISHES: usize = 24;
        let (mut fixed, last_step) = (Vec::new(), self.full_steps);
        for (_, wish, _) in self.atoms() {
            self.prefer(claim, &mut fixed, wish)?;
        }
        let mut assumptions = self.assumptions(roots)?;
        for _ in 0..WISHES {
            let known: FxHashSet<_> = fixed.iter().copied().collect();
            let mut open = assumptions
                .iter()
                .filter_map(|each| Some((each.fact == Fact::Side(Side::Left), each.literal?)))
                .filter(|(_, literal)| !known.contains(literal));
            let first_right = open.find(|&(is_left, literal)| {
                fixed.extend(is_left.then_some(literal));
                !is_left
            });
            let Some((_, literal)) = first_right else { break };
            self.prefer(claim, &mut fixed, !literal)?;
            assumptions = self.assumptions(roots)?;
        }
        let mut settled = FxHashSet::default();
        while settled.len() < WISHES && self.symbolic.machine.meter.steps < last_step {
            let mut numbers = assumptions
                .iter()
                .filter(|each| matches!(each.fact, Fact::Number(_)))
                .filter_map(|each| each.node);
            let Some(number) = numbers.find(|&number| settled.insert(number)) else { break };
            self.shrink(claim, &mut fixed, number, last_step);
            self.grant(last_step.saturating_sub(self.symbolic.machine.meter.steps));
            assumptions = self.assumptions(roots)?;
        }
        Ok(())
    }

    /// Gives it `steps` more, whatever it has used so far.
    pub(super) fn grant(&mut self, steps: u64) {
        let meter = &mut self.symbolic.machine.meter;
        meter.limits.steps = meter.steps.saturating_add(steps);
        self.full_steps = meter.limits.steps;
    }

    /// Moves to a model that also has the `wishes`, if one is quick to find. Then they join `fixed`.
    fn attempt(
        &mut self,
        claim: Bit,
        fixed: &mut Vec<Lit>,
        wishes: &[Lit],
        last_step: u64,
    ) -> bool {
        const STEPS: u64 = 500_000;
        let sat = &self.solver.as_ref().expect("a model was found").circuit.sat;
        let left = last_step.saturating_sub(self.symbolic.machine.meter.steps);
        let holds = wishes.iter().all(|&wish| sat.value(wish) == Some(true))
            || left > 0 && {
                self.grant(STEPS.max(left / 8).min(left));
                self.solve(claim, &[fixed, wishes].concat()) == Ok(true)
            };
        fixed.extend(wishes.iter().filter(|_| holds));
        holds
    }

    /// Brings the unknown integer `number` close to 0.
    fn shrink(&mut self, claim: Bit, fixed: &mut Vec<Lit>, number: VertexId, last_step: u64) {
        let (graph, circuit) =
            (&self.symbolic.graph, &self.solver.as_ref().expect("a model was found").circuit);
        let ones: Vec<_> =
            graph.digits_of_unknown(number).map(|digit| circuit.literal(digit)).collect();
        let zeros: Vec<_> = ones.iter().map(|&one| !one).collect();
        // A number is close to 0 if its high digits are all 0, or all 1 if it is negative.
        let plain = &[&zeros, &ones][..1 + usize::from(graph.integer(number).is_signed())];
        let windows =
            [0, 1, 4, 7].into_iter().flat_map(|low| plain.iter().map(move |&digits| (digits, low)));
        let mut windows: Vec<_> = windows.collect();
        // 1 is plainer than -1.
        windows.swap(1, plain.len());
        let found = windows
            .into_iter()
            .find(|&(digits, low)| self.attempt(claim, fixed, &digits[low..], last_step));
        let (digits, open) = found.unwrap_or((&zeros, zeros.len()));
        for &wish in digits[..open].iter().rev() {
            if !self.attempt(claim, fixed, &[wish], last_step) {
                fixed.push(!wish);
            }
        }
    }

    /// Sends the operands of the comparisons that the solver has, so that [`Search::replay`] can read them.
    pub(super) fn prepare_replay(&mut self) {
        let circuit = &mut self.solver.as_mut().expect("a model was found").circuit;
        self.symbolic.arithmetic.comparisons.retain(|comparison| circuit.has(comparison.bit));
        for operand in
            self.symbolic.arithmetic.comparisons.iter().flat_map(|comparison| comparison.operands)
        {
            circuit.send_all(&self.symbolic.graph, operand);
        }
    }

    /// Computes each comparison on the model's numbers, as the evaluator does and with no circuit.
    ///
    /// # Panics
    /// If its circuit gave another answer, so that the counterexample would be none.
    pub(super) fn replay(&mut self, count: usize) -> Limited {
        let (symbolic, solver) =
            (&mut self.symbolic, self.solver.as_mut().expect("a model was found"));
        let meter = &mut symbolic.machine.meter;
        for comparison in &symbolic.arithmetic.comparisons[..count] {
            let [a, b] = comparison.operands.map(|operand| {
                solver.model.form(&symbolic.graph, &mut solver.circuit, operand, meter)
            });
            let answer = solver.model.forms.operate(comparison.primitive, None, [a?, b?], meter)?;
            let claimed = Canon::Bool(side_of(solver.circuit.value(comparison.bit)));
            assert_eq!(
                solver.model.forms[answer], claimed,
                "a bug in nbe: a counterexample does not replay"
            );
        }
        Ok(())
    }
}
