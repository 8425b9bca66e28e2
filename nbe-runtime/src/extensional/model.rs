//! Reading the solver's latest model: the value that it gives to each vertex of the graph, and which of
//! its choices that value depends on.

use super::circuit::Circuit;
use super::form::{Canon, CanonId, Canons, EVERY_LEVEL};
use super::graph::{Bit, Graph, Vertex, VertexId};
use crate::limits::{Limited, Meter};
use crate::primitive::{Binary, Integer, Primitive};
use crate::sat::Lit;
use crate::syntax::TypeRef;
use crate::syntax::{Level, Side};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a neutral is in a model.
#[derive(Clone, Copy, PartialEq)]
pub enum Fact {
    Side(Side),
    Number(Integer),
}

/// A fact about a closed neutral, and the literal that says so if the solver has one.
#[derive(Clone, Copy)]
pub struct Assumption {
    pub neutral: CanonId,
    pub fact: Fact,
    pub literal: Option<Lit>,
    pub node: Option<VertexId>,
}

#[derive(Default)]
pub struct Model {
    pub forms: Canons,
    pub known: FxHashMap<VertexId, CanonId>,
    /// The first `IsLeft` node that was found for each closed neutral.
    pub owners: FxHashMap<CanonId, VertexId>,
    /// The sides of the pinned neutrals that have been asked about.
    pub sides: FxHashMap<CanonId, Side>,
    /// Those that each open `IsLeft` node asked about.
    asked: FxHashMap<VertexId, Vec<CanonId>>,
}

pub fn side_of(is_left: bool) -> Side {
    if is_left { Side::Left } else { Side::Right }
}

/// The value of `id`, if it is a closed neutral and an integer.
fn number_of(graph: &Graph, circuit: &Circuit, id: VertexId) -> Option<Integer> {
    let digits = graph.digits_of_unknown(id).enumerate();
    let bits = digits
        .map(|(weight, digit)| u128::from(circuit.value(digit)) << weight)
        .reduce(|a, b| a | b)?;
    Some(Integer::wrapping(graph.integer(id), bits))
}

impl Model {
    /// Makes room for another model of the solver's, and returns what was known of this one.
    pub fn forget(&mut self) -> Model {
        let fresh = Model { forms: std::mem::take(&mut self.forms), ..Model::default() };
        std::mem::replace(self, fresh)
    }

    /// Goes back to what [`Model::forget`] returned.
    pub fn restore(&mut self, earlier: Model) {
        *self = Model { forms: std::mem::take(&mut self.forms), ..earlier };
    }

    /// The parts of `id` that matter to it in this model. A closed bit has none.
    fn parts(graph: &Graph, circuit: &Circuit, id: VertexId) -> [Option<VertexId>; 3] {
        match graph[id] {
            Vertex::True
            | Vertex::IsLeft(..)
            | Vertex::Choose(..)
            | Vertex::Equal(..)
            | Vertex::Digit(..)
                if graph.is_closed(id) =>
            {
                [None; 3]
            }
            Vertex::Choose(test, a, b) if graph.is_closed(test.node()) => {
                [Some(test.node()), Some(if circuit.value(test) { a } else { b }.node()), None]
            }
            Vertex::Sum(test, a, b) | Vertex::If(test, a, b) if graph.is_closed(test.node()) => {
                [Some(test.node()), Some(if circuit.value(test) { a } else { b }), None]
            }
            Vertex::Lam(_, domain, _) if !circuit.value(graph.inhabited(domain)) => [None; 3],
            node => {
                let mut children = node.children();
                [(); 3].map(|()| children.next())
            }
        }
    }

    pub fn form(
        &mut self,
        graph: &Graph,
        circuit: &mut Circuit,
        root: VertexId,
        meter: &mut Meter,
    ) -> Limited<CanonId> {
        let mut todo = vec![root];
        while let Some(&id) = todo.last() {
            let waiting = todo.len();
            if !self.known.contains_key(&id) {
                todo.extend(
                    Model::parts(graph, circuit, id)
                        .into_iter()
                        .flatten()
                        .filter(|part| !self.known.contains_key(part)),
                );
                if todo.len() > waiting {
                    continue;
                }
                self.forms.pay(meter)?;
                let form = match number_of(graph, circuit, id) {
                    Some(number) => self.forms.intern(Canon::literal(number)),
                    None => self.combine(graph, circuit, id, meter)?,
                };
                self.known.insert(id, form);
            }
            todo.pop();
        }
        Ok(self.known[&root])
    }

    /// The form of `id`, from those of its parts.
    fn combine(
        &mut self,
        graph: &Graph,
        circuit: &mut Circuit,
        id: VertexId,
        meter: &mut Meter,
    ) -> Limited<CanonId> {
        let Model { forms, known, .. } = self;
        let mut choose =
            |test: Bit, branch: &dyn Fn(&mut Canons, Side, &mut Meter) -> Limited<CanonId>| {
                forms.bind(known[&test.node()], EVERY_LEVEL, meter, |forms, leaf, meter| {
                    branch(
                        forms,
                        side_of((forms[leaf] == Canon::Bool(Side::Left)) != test.is_negated()),
                        meter,
                    )
                })
            };
        match graph[id] {
            Vertex::True
            | Vertex::IsLeft(..)
            | Vertex::Choose(..)
            | Vertex::Equal(..)
            | Vertex::Digit(..)
                if graph.is_closed(id) =>
            {
                Ok(forms.intern(Canon::Bool(side_of(circuit.value(Bit::of(id))))))
            }
            Vertex::IsLeft(neutral, sum) => self.ask(graph, circuit, [id, neutral], sum, meter),
            Vertex::Choose(test, a, b) => choose(test, &|forms, side, meter| {
                let (bit, truth) = (side.pick(a, b), forms.intern(Canon::Bool(Side::Left)));
                forms.map(known[&bit.node()], meter, |leaf| {
                    Canon::Bool(side_of((leaf == truth) != bit.is_negated()))
                })
            }),
            Vertex::If(test, a, b) => choose(test, &|_, side, _| Ok(known[&side.pick(a, b)])),
            Vertex::Sum(test, a, b) => choose(test, &|forms, side, meter| {
                forms.map(known[&side.pick(a, b)], meter, |payload| Canon::Inject(side, payload))
            }),
            Vertex::Lam(_, domain, _) if !circuit.value(graph.inhabited(domain)) => {
                Ok(forms.intern(Canon::Vacuous))
            }
            Vertex::Lam(level, _, body) => {
                forms.bind(known[&body], level, meter, |forms, body, meter| {
                    forms.lambda(level, body, meter)
                })
            }
            Vertex::Pair(a, b) => forms.zip(known[&a], known[&b], meter, Canon::Pair),
            Vertex::Number(_) => {
                Ok(forms.intern(Canon::literal(graph.number(id).expect("it is a literal"))))
            }
            Vertex::Operation(primitive, a, b) => {
                forms.operate(primitive, graph.integer_type(a), [known[&a], known[&b]], meter)
            }
            Vertex::App(function, a) if let Vertex::ByZero(primitive, ty) = graph[function] => {
                let zero = forms.intern(Canon::literal(Integer::wrapping(ty, 0)));
                forms.operate(primitive, Some(ty), [known[&a], zero], meter)
            }
            Vertex::App(a, b) => forms.zip(known[&a], known[&b], meter, Canon::App),
            Vertex::Project(side, a) => forms.map(known[&a], meter, |a| Canon::Project(side, a)),
            Vertex::Payload(side, a) => forms.map(known[&a], meter, |a| Canon::Payload(side, a)),
            Vertex::Hypothesis(number) => Ok(forms.intern(Canon::Hypothesis(number))),
            Vertex::Bound(Level(level), _) => Ok(forms.intern(Canon::Open(level))),
            Vertex::Unit => Ok(forms.intern(Canon::Unit)),
            _ => Ok(forms.intern(Canon::Absurd)),
        }
    }

    /// The side of a neutral inside a `λ`. Where its form mentions no bound variable after all, the
    /// model has the answer.
    fn ask(
        &mut self,
        graph: &Graph,
        circuit: &mut Circuit,
        [id, neutral]: [VertexId; 2],
        sum: TypeRef,
        meter: &mut Meter,
    ) -> Limited<CanonId> {
        let answers = [Side::Left, Side::Right].map(|side| self.forms.intern(Canon::Bool(side)));
        let [left, right] = graph.sides(sum).map(|bit| circuit.value(bit));
        if !left || !right {
            return Ok(answers[usize::from(!left)]);
        }
        self.forms.bind(self.known[&neutral], EVERY_LEVEL, meter, |forms, leaf, meter| {
            if let Canon::Bool(_) = forms[leaf] {
                return Ok(leaf);
            }
            // Under a `λ` nothing has checked the side of a neutral against the equations.
            if forms.level(leaf) > Level(0) || graph.has_equations {
                return forms.test([leaf, answers[0], answers[1]], meter);
            }
            let side = *self.sides.entry(leaf).or_insert_with(|| {
                let pinned =
                    circuit.pinned.get(&leaf).copied().unwrap_or_else(|| circuit.side(graph, sum));
                circuit.pinned.insert(leaf, pinned);
                let owned = self.owners.get(&leaf).map(|&owner| circuit.value(Bit::of(owner)));
                side_of(circuit.sat.value(pinned).or(owned).unwrap_or(true))
            });
            self.asked.entry(id).or_default().push(leaf);
            Ok(answers[side as usize])
        })
    }

    fn pinned(&self, circuit: &Circuit, id: VertexId) -> impl Iterator<Item = Assumption> {
        self.asked.get(&id).into_iter().flatten().map(|&neutral| {
            let (side, pinned) = (self.sides[&neutral], circuit.pinned[&neutral]);
            Assumption {
                neutral,
                fact: Fact::Side(side),
                literal: Some(side.pick(pinned, !pinned)),
                node: None,
            }
        })
    }

    /// Literals that are true, and that give `roots` the forms that they have been found to have.
    pub fn reasons(&self, graph: &Graph, circuit: &Circuit, roots: &[VertexId]) -> Vec<Lit> {
        let (mut reasons, mut seen, mut todo) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        let true_of = |bit: Bit| circuit.literal(bit.negated_if(!circuit.value(bit)));
        while let Some(id) = todo.pop() {
            match graph[id] {
                _ if !seen.insert(id) => continue,
                Vertex::IsLeft(..) | Vertex::Choose(..) if graph.is_closed(id) => {
                    reasons.push(true_of(Bit::of(id)))
                }
                Vertex::IsLeft(_, sum) => {
                    reasons.extend(graph.sides(sum).map(true_of));
                    reasons.extend(
                        self.pinned(circuit, id).filter_map(|assumption| assumption.literal),
                    );
                }
                Vertex::Lam(_, domain, _) => reasons.push(true_of(graph.inhabited(domain))),
                _ => {}
            }
            todo.extend(Model::parts(graph, circuit, id).into_iter().flatten());
        }
        reasons
    }

    /// What an evaluation of `roots` asks about, in its order, perhaps with repeats.
    pub fn assumptions(
        &mut self,
        graph: &Graph,
        circuit: &mut Circuit,
        roots: &[VertexId],
        meter: &mut Meter,
    ) -> Limited<Vec<Assumption>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut todo: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
        // Under a `λ`, a payload may stand in a branch that is never taken.
        let mut lambdas = 0;
        while let Some((id, parts_done)) = todo.pop() {
            let is_closed = graph.is_closed(id);
            match (graph[id], parts_done) {
                (Vertex::IsLeft(neutral, _), true) if is_closed => {
                    let side = side_of(circuit.value(Bit::of(id)));
                    let literal = Some(circuit.literal(Bit::of(id).on(side)));
                    found.push(Assumption {
                        neutral: self.form(graph, circuit, neutral, meter)?,
                        fact: Fact::Side(side),
                        literal,
                        node: Some(neutral),
                    });
                }
                (Vertex::Equal(a, b), true) => {
                    let side = side_of(circuit.value(Bit::of(id)));
                    let operands = [
                        self.form(graph, circuit, a, meter)?,
                        self.form(graph, circuit, b, meter)?,
                    ];
                    let neutral =
                        self.forms.operate(Primitive::Binary(Binary::Eq), None, operands, meter)?;
                    found.push(Assumption {
                        neutral,
                        fact: Fact::Side(side),
                        literal: None,
                        node: None,
                    });
                }
                (_, true) if let Some(number) = number_of(graph, circuit, id) => {
                    if let (Vertex::Payload(side, sum), 0) = (graph[id], lambdas) {
                        let neutral = self.form(graph, circuit, sum, meter)?;
                        found.push(Assumption {
                            neutral,
                            fact: Fact::Side(side),
                            literal: None,
                            node: Some(sum),
                        });
                    }
                    self.form(graph, circuit, id, meter)?;
                    let neutral = self.combine(graph, circuit, id, meter)?;
                    found.push(Assumption {
                        neutral,
                        fact: Fact::Number(number),
                        literal: None,
                        node: Some(id),
                    });
                }
                (Vertex::Payload(side, neutral), true) if is_closed && lambdas == 0 => {
                    found.push(Assumption {
                        neutral: self.form(graph, circuit, neutral, meter)?,
                        fact: Fact::Side(side),
                        literal: None,
                        node: Some(neutral),
                    });
                }
                (Vertex::IsLeft(..), true) => {
                    self.form(graph, circuit, id, meter)?;
                    found.extend(self.pinned(circuit, id));
                }
                (Vertex::Lam(..), true) => lambdas -= 1,
                (node, false) if seen.insert(id) => {
                    lambdas += usize::from(matches!(node, Vertex::Lam(..)));
                    let parts = match node {
                        Vertex::IsLeft(neutral, _) | Vertex::Digit(_, neutral) => {
                            [Some(neutral), None, None]
                        }
                        Vertex::Equal(a, b) => [Some(a), Some(b), None],
                        Vertex::Choose(test, a, b) if is_closed => [
                            Some(test.node()),
                            Some(if circuit.value(test) { a } else { b }.node()),
                            None,
                        ],
                        _ => Model::parts(graph, circuit, id),
                    };
                    todo.push((id, true));
                    todo.extend(parts.into_iter().rev().flatten().map(|part| (part, false)));
                }
                _ => {}
            }
        }
        Ok(found)
    }
}
