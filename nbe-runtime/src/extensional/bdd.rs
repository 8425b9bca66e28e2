//! Binary decision diagrams of the graph's Booleans, up to a size.
//!
//! A diagram is canonical, so a claim that can never hold has the diagram `FALSE` however it is
//! written. That settles at once the counting and the small arithmetic on which a SAT solver is slow.
//! Every test counts as a free variable here, so only a `FALSE` is final: any other answer is a guess
//! for the SAT solver to check.

use super::graph::{Bit, Graph, Vertex, VertexId};
use rustc_hash::FxHashMap;

/// Twice the place of a fork, plus 1 if it is negated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Diagram(u32);

impl Diagram {
    const TRUE: Diagram = Diagram(0);
    const FALSE: Diagram = Diagram(1);

    fn negated_if(self, flips: bool) -> Diagram {
        Diagram(self.0 ^ u32::from(flips))
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A variable's place in the order, and then the variable. The greatest is tested first.
type Rank = (u32, VertexId);

/// A variable, and what follows if it holds and if it does not. The first is never negated.
type Fork = (Rank, Diagram, Diagram);

enum Task {
    Choose([Diagram; 3]),
    /// Join the last two results under this variable, as the answer to this choice.
    Join(Rank, [Diagram; 3], bool),
}

#[derive(Default)]
pub struct Diagrams {
    forks: Vec<Fork>,
    places: FxHashMap<Fork, Diagram>,
    choices: FxHashMap<[Diagram; 3], Diagram>,
    of_vertex: FxHashMap<VertexId, Diagram>,
    todo: Vec<Task>,
    results: Vec<Diagram>,
    /// How many choices it has worked out.
    pub work: usize,
}

impl Diagrams {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.forks) + 24 * (self.places.capacity() + self.choices.capacity())
    }

    fn fork(&mut self, rank: Rank, yes: Diagram, no: Diagram) -> Diagram {
        if yes == no {
            return yes;
        }
        let (flips, forks) = (yes.is_negated(), &mut self.forks);
        let place = self
            .places
            .entry((rank, yes.negated_if(flips), no.negated_if(flips)))
            .or_insert_with_key(|&fork| {
                forks.push(fork);
                Diagram(2 * forks.len() as u32)
            });
        place.negated_if(flips)
    }

    /// `None` for the two constants.
    fn top(&self, diagram: Diagram) -> Option<Fork> {
        let (rank, yes, no) = *self.forks.get((diagram.0 as usize / 2).checked_sub(1)?)?;
        Some((rank, yes.negated_if(diagram.is_negated()), no.negated_if(diagram.is_negated())))
    }

    /// `if test then yes else no`, unless that takes the work past `allowed`.
    fn choose(&mut self, choice: [Diagram; 3], allowed: usize) -> Option<Diagram> {
        self.todo.clear();
        self.todo.push(Task::Choose(choice));
        while let Some(task) = self.todo.pop() {
            let result = match task {
                Task::Join(rank, choice, flips) => {
                    let (no, yes) = (self.results.pop()?, self.results.pop()?);
                    let joined = self.fork(rank, yes, no);
                    self.choices.insert(choice, joined);
                    joined.negated_if(flips)
                }
                Task::Choose([test, yes, no]) => {
                    let (test, yes, no) = if test.is_negated() {
                        (test.negated_if(true), no, yes)
                    } else {
                        (test, yes, no)
                    };
                    let given = |branch: Diagram, value: Diagram| {
                        if branch.0 / 2 == test.0 / 2 {
                            value.negated_if(branch.is_negated())
                        } else {
                            branch
                        }
                    };
                    let (yes, no) = (given(yes, Diagram::TRUE), given(no, Diagram::FALSE));
                    let flips = yes.is_negated();
                    let choice = [test, yes.negated_if(flips), no.negated_if(flips)];
                    match choice {
                        _ if test == Diagram::TRUE || yes == no => yes,
                        [_, Diagram::TRUE, Diagram::FALSE] => test.negated_if(flips),
                        _ if let Some(known) = self.choices.get(&choice) => known.negated_if(flips),
                        _ if self.work > allowed => return None,
                        _ => {
                            self.work += 1;
                            let tops = choice.map(|part| self.top(part));
                            let rank = tops.iter().flatten().map(|fork| fork.0).max()?;
                            let parts = [0, 1, 2].map(|n| {
                                tops[n]
                                    .filter(|fork| fork.0 == rank)
                                    .map_or((choice[n], choice[n]), |fork| (fork.1, fork.2))
                            });
                            self.todo.extend([
                                Task::Join(rank, choice, flips),
                                Task::Choose(parts.map(|part| part.1)),
                                Task::Choose(parts.map(|part| part.0)),
                            ]);
                            continue;
                        }
                    }
                }
            };
            self.results.push(result);
        }
        self.results.pop()
    }

    /// `Some(None)` if `claim` never holds, or else some tests that make it hold. It gives up when its
    /// work passes `allowed`. `cone` has what `claim` depends on, each after its parts.
    pub fn satisfy(
        &mut self,
        graph: &Graph,
        cone: &[VertexId],
        claim: Bit,
        allowed: usize,
    ) -> Option<Option<Vec<Bit>>> {
        let of_bit =
            |this: &Diagrams, bit: Bit| this.of_vertex[&bit.node()].negated_if(bit.is_negated());
        for &id in cone {
            let diagram = match graph[id] {
                _ if self.of_vertex.contains_key(&id) => continue,
                Vertex::True => Diagram::TRUE,
                Vertex::Choose(test, a, b) => {
                    self.choose([test, a, b].map(|bit| of_bit(self, bit)), allowed)?
                }
                // Digits of equal weight stand together, the lowest first, which keeps sums small.
                Vertex::Digit(weight, _) => {
                    self.fork((u32::from(u8::MAX - weight), id), Diagram::TRUE, Diagram::FALSE)
                }
                _ => self.fork((u32::MAX, id), Diagram::TRUE, Diagram::FALSE),
            };
            self.of_vertex.insert(id, diagram);
        }
        let (mut diagram, mut path) = (of_bit(self, claim), Vec::new());
        while let Some(((_, variable), yes, no)) = self.top(diagram) {
            path.push(Bit::of(variable).negated_if(no != Diagram::FALSE));
            diagram = if no == Diagram::FALSE { yes } else { no };
        }
        Some((diagram == Diagram::TRUE).then_some(path))
    }
}
