//! Proving a law from assumptions, which hold for all values of their variables.
//!
//! The solver knows nothing of "for all". It is asked for a model in which the law fails. As long as it
//! finds one, it is given more *instances* of the assumptions, at values that the model speaks of. If it
//! then finds none, the law is proved. A model shows nothing here, since other instances may rule it out.

use super::compare::Place;
use super::graph::{Bit, Vertex, VertexId};
use super::matching::{Binding, Classes, Variables, triggers};
use super::search::Search;
use super::symbolic::{Symbolic, Value, ValueId};
use crate::limits::{Limited, Limits};
use crate::primitive::Gates;
use crate::syntax::{Judgement, Shape, TypeRef};
use crate::typing::specialize;
use rustc_hash::FxHashSet;

/// That two terms are equal wherever a third is true. All three have one context.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Equation {
    pub sides: [Judgement; 2],
    pub premise: Judgement,
    /// For an assumption, so many of its variables are the law's first ones. It holds for all values of
    /// the others.
    pub givens: usize,
}

impl Equation {
    /// That two terms of one type are always equal.
    pub fn plain(sides: [Judgement; 2]) -> Equation {
        let premise = Judgement {
            ty: crate::syntax::DynType::boolean(),
            ..sides[0].with_expr(crate::syntax::Expr::boolean(true))
        };
        Equation { sides, premise, givens: 0 }
    }

    pub fn map(&self, mut image: impl FnMut(&Judgement) -> Judgement) -> Equation {
        Equation {
            sides: self.sides.each_ref().map(&mut image),
            premise: image(&self.premise),
            givens: self.givens,
        }
    }

    pub fn terms(&self) -> [&Judgement; 3] {
        [&self.sides[0], &self.sides[1], &self.premise]
    }
}

/// An assumption, ready to be instantiated.
struct Axiom {
    /// Its sides and its premise, as functions of its variables.
    functions: [ValueId; 3],
    /// The types of those. If the sides are functions too, their arguments count as more variables.
    types: Vec<TypeRef>,
    written: usize,
    goal: TypeRef,
    variables: Variables,
    triggers: Vec<VertexId>,
    instances: Vec<Vec<VertexId>>,
}

impl Axiom {
    fn new(search: &mut Search, equation: &Equation) -> Limited<Axiom> {
        let symbolic = &mut search.symbolic;
        let functions = equation.terms().map(|term| {
            let function = symbolic.load(&specialize(term));
            search.context[..equation.givens]
                .iter()
                .fold(function, |function, &given| symbolic.apply(function, given))
        });
        let table = &mut symbolic.graph.table;
        let mut types: Vec<_> = equation
            .premise
            .context_types()
            .skip(equation.givens)
            .map(|ty| table.add(ty))
            .collect();
        let (written, mut goal) = (types.len(), table.add(&equation.sides[0].ty));
        while let Shape::Fun(domain, codomain) = table[goal] {
            types.push(domain);
            goal = codomain;
        }
        let (mut variables, mut unknowns) = (Variables::default(), Vec::new());
        for (number, &ty) in types.iter().enumerate() {
            let (unknown, name) = symbolic.hypothesis(ty);
            let vertices =
                [Some(symbolic.reify(unknown, ty)?), symbolic.graph.find(Vertex::Hypothesis(name))];
            variables.extend(vertices.into_iter().flatten().map(|vertex| (vertex, (number, ty))));
            unknowns.push(unknown);
        }
        let mut axiom = Axiom {
            functions,
            types,
            written,
            goal,
            variables,
            triggers: Vec::new(),
            instances: Vec::new(),
        };
        let [left, right, premise] = axiom.at(symbolic, &unknowns);
        let roots = [
            symbolic.reify(left, goal)?,
            symbolic.reify(right, goal)?,
            symbolic.reify(premise, symbolic.graph.boolean)?,
        ];
        axiom.triggers = triggers(symbolic, &roots, &axiom.variables, unknowns.len());
        Ok(axiom)
    }

    fn at(&self, symbolic: &mut Symbolic, values: &[ValueId]) -> [ValueId; 3] {
        let counts = [values.len(), values.len(), self.written];
        [0, 1, 2].map(|n| {
            values[..counts[n]]
                .iter()
                .fold(self.functions[n], |function, &value| symbolic.apply(function, value))
        })
    }

    /// When the instance at `vertices` is false.
    fn violation(&self, symbolic: &mut Symbolic, vertices: &[VertexId]) -> Limited<Bit> {
        let values: Vec<_> = vertices.iter().map(|vertex| symbolic.sources[vertex].0).collect();
        let [left, right, premise] = self.at(symbolic, &values);
        let Value::Sum(holds, ..) = symbolic.force(premise)? else { return Ok(Bit::FALSE) };
        // A vertex may stand for the payload of a side that is not taken, whose type may be empty.
        let guard = self
            .types
            .iter()
            .fold(holds, |guard, &ty| symbolic.graph.and(guard, symbolic.graph.inhabited(ty)));
        symbolic.anywhere(Place { values: [left, right], goal: self.goal, guard })
    }

    /// The new instances that the model suggests, each with its cost. About `breadth` of them are
    /// made up with no match.
    fn suggestions(
        &self,
        classes: &mut Classes<'_>,
        breadth: usize,
    ) -> Vec<(usize, Vec<VertexId>)> {
        /// A value that no match has asked for is less likely to help.
        const COST_OF_A_GUESS: usize = 3;
        let unbound: Binding = vec![None; self.types.len()];
        let mut bindings = Vec::new();
        for (&trigger, at) in self
            .triggers
            .iter()
            .flat_map(|trigger| (0..classes.calls.len()).map(move |at| (trigger, at)))
            .collect::<Vec<_>>()
        {
            bindings.extend(classes.match_top(
                &self.variables,
                [trigger, classes.calls[at]],
                unbound.clone(),
                0,
            ));
        }
        let share = (4 * breadth / bindings.len().max(1)).clamp(4, breadth.max(4));
        let key = |vertices: &[VertexId]| {
            Vec::from_iter(vertices.iter().map(|&vertex| classes.class(vertex)))
        };
        let (mut seen, mut found) =
            (FxHashSet::from_iter(self.instances.iter().map(|vertices| key(vertices))), Vec::new());
        for (binding, breadth) in
            bindings.into_iter().map(|binding| (binding, share)).chain([(unbound, breadth)])
        {
            let guesses = binding.iter().filter(|value| value.is_none()).count();
            let each = (1..)
                .take_while(|each: &usize| {
                    guesses > 0 && each.saturating_pow(guesses as u32) <= breadth
                })
                .last()
                .unwrap_or(1);
            let mut tuples = vec![Vec::new()];
            for (value, ty) in binding.iter().zip(&self.types) {
                let all =
                    classes.by_type.get(ty).map_or(&[][..], |all| &all[..each.min(all.len())]);
                let choices = if value.is_some() { value.as_slice() } else { all };
                tuples = tuples
                    .iter()
                    .flat_map(|tuple| {
                        choices.iter().map(move |&choice| [&tuple[..], &[choice]].concat())
                    })
                    .collect();
            }
            let cost = |tuple: &[VertexId]| {
                COST_OF_A_GUESS * guesses
                    + tuple.iter().map(|&vertex| classes.size(vertex) - 1).sum::<usize>()
            };
            found.extend(
                tuples
                    .into_iter()
                    .filter(|tuple| seen.insert(key(tuple)))
                    .map(|tuple| (cost(&tuple), tuple)),
            );
        }
        found
    }
}

/// Gives the solver a value of each type that a variable of `axioms` has, in case the law has none.
fn seed(search: &mut Search, axioms: &[Axiom]) -> Limited<Vec<VertexId>> {
    let (symbolic, mut seeds) = (&mut search.symbolic, Vec::new());
    let mut types: Vec<_> = axioms.iter().flat_map(|axiom| axiom.types.iter().copied()).collect();
    types.sort_unstable();
    types.dedup();
    for ty in types {
        let own = search
            .context
            .iter()
            .zip(&search.context_types)
            .filter(|(_, own)| **own == ty)
            .map(|(&value, _)| value);
        let mut values: Vec<_> = own.collect();
        if ty == symbolic.graph.boolean {
            values.extend([Bit::TRUE, Bit::FALSE].map(|bit| symbolic.boolean(bit)));
        } else if values.is_empty() {
            values.push(symbolic.hypothesis(ty).0);
        }
        for value in values {
            let vertex = symbolic.reify(value, ty)?;
            symbolic.sources.entry(vertex).or_insert((value, ty));
            seeds.push(vertex);
        }
    }
    Ok(seeds)
}

/// Whether instances of the `assumptions` prove `law`. It says no only when it can think of no more.
pub fn follows(law: &Equation, assumptions: &[Equation], limits: &Limits) -> Limited<bool> {
    const STEPS_PER_MATCH: usize = 12;
    const MAX_BREADTH: usize = 100_000;
    let terms = law.terms().map(specialize);
    let others: Vec<_> =
        assumptions.iter().flat_map(|assumption| assumption.sides[0].types()).collect();
    let mut search = Search::among(terms.each_ref(), Some(&others), limits, limits)?;
    let claim = search.symbolic.anywhere(search.start)?;
    let original = search.symbolic.graph.len();
    let mut axioms = assumptions
        .iter()
        .map(|assumption| Axiom::new(&mut search, assumption))
        .collect::<Limited<Vec<_>>>()?;
    for vertex in seed(&mut search, &axioms)? {
        search.send(vertex);
    }
    search.affirm(claim);
    let (mut batch, mut breadth) = (24, 16);
    while search.solve(claim, &[])? {
        let Search { symbolic, solver: Some(solver), .. } = &mut search else {
            unreachable!("a model was found")
        };
        let fuel = symbolic.machine.meter.steps_left() / STEPS_PER_MATCH;
        let mut classes =
            Classes::new(symbolic, &solver.circuit, original, fuel.min(2_000 * batch));
        let (before, mut found) = (classes.fuel, Vec::new());
        for (number, axiom) in axioms.iter().enumerate() {
            found.extend(
                axiom
                    .suggestions(&mut classes, breadth)
                    .into_iter()
                    .map(|(cost, vertices)| (cost, number, vertices)),
            );
        }
        let work = STEPS_PER_MATCH * (before - classes.fuel)
            + 60 * found.len()
            + 20 * symbolic.graph.len()
            + breadth;
        symbolic.machine.meter.pay(work, 0)?;
        if found.is_empty() && breadth > MAX_BREADTH {
            return Ok(false);
        }
        breadth = if found.len() < batch { 2 * breadth } else { breadth }.min(2 * MAX_BREADTH);
        found.sort_by_key(|(cost, ..)| *cost);
        // The cheapest come first, and only those, since what they lead to may be cheaper than the rest.
        let dearest = found.first().map_or(0, |(cost, ..)| cost + 3);
        for (_, number, vertices) in
            found.into_iter().take(batch).take_while(|(cost, ..)| *cost <= dearest)
        {
            let violation = axioms[number].violation(&mut search.symbolic, &vertices)?;
            search.affirm(!violation);
            axioms[number].instances.push(vertices);
        }
        batch += batch / 6;
    }
    Ok(true)
}
