//! Trying a claim on many inputs at once, one in each bit of a machine word.
//!
//! Most wrong programs are wrong on a random input. With few inputs it can also try them all, which is
//! a proof. As in the diagrams, every test counts as a free variable, so an input that it finds is only
//! a guess for the SAT solver to check.

use super::graph::{Bit, Graph, Vertex, VertexId};

/// A claim as a straight-line program.
pub struct Simulation {
    inputs: Vec<VertexId>,
    /// For each gate, the places of its three operands in `lanes`, with a mask that negates each.
    gates: Vec<[(usize, u64); 3]>,
    claim: (usize, u64),
    /// The constant, the inputs and then the gates.
    lanes: Vec<u64>,
    /// A fixed seed, so that every run does the same.
    random: u64,
}

impl Simulation {
    /// `cone` has what `claim` depends on, in the order of the graph.
    pub fn new(graph: &Graph, cone: &[VertexId], claim: Bit) -> Simulation {
        let (gates, inputs): (Vec<VertexId>, Vec<_>) = cone
            .iter()
            .filter(|&&id| id != VertexId::TRUE)
            .partition(|&&id| matches!(graph[id], Vertex::Choose(..)));
        let operand = |bit: Bit| {
            let place = inputs
                .binary_search(&bit.node())
                .or_else(|_| gates.binary_search(&bit.node()).map(|at| inputs.len() + at));
            (place.map_or(0, |at| at + 1), if bit.is_negated() { u64::MAX } else { 0 })
        };
        let gate = |&id: &VertexId| {
            if let Vertex::Choose(test, a, b) = graph[id] {
                Some([test, a, b].map(operand))
            } else {
                None
            }
        };
        let (gates, claim) = (gates.iter().filter_map(gate).collect(), operand(claim));
        Simulation {
            inputs,
            gates,
            claim,
            lanes: vec![u64::MAX; cone.len() + 1],
            random: 0x9e37_79b9_7f4a_7c15,
        }
    }

    /// The work of one round of 64 inputs.
    pub fn cost(&self) -> usize {
        self.lanes.len()
    }

    /// Runs the gates, and gives an input that makes the claim hold if there is one.
    fn run(&mut self) -> Option<Vec<Bit>> {
        let first = 1 + self.inputs.len();
        for (at, gate) in self.gates.iter().enumerate() {
            let [test, a, b] = gate.map(|(place, mask)| self.lanes[place] ^ mask);
            self.lanes[first + at] = (test & a) | (!test & b);
        }
        let lane = Some(self.lanes[self.claim.0] ^ self.claim.1)
            .filter(|&hits| hits != 0)?
            .trailing_zeros();
        Some(
            self.inputs
                .iter()
                .zip(&self.lanes[1..])
                .map(|(&id, word)| Bit::of(id).negated_if(word >> lane & 1 == 0))
                .collect(),
        )
    }

    fn next_random(&mut self) -> u64 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        self.random
    }

    /// Tries random inputs. Some have mostly ones or mostly zeros, which long carries and guards need.
    pub fn sample(&mut self, rounds: usize) -> Option<Vec<Bit>> {
        (0..rounds).find_map(|round| {
            let leaning = self.next_random();
            for at in 1..=self.inputs.len() {
                let rare = (0..=round % 5).fold(u64::MAX, |word, _| word & self.next_random());
                self.lanes[at] = rare ^ leaning;
            }
            self.run()
        })
    }

    /// How many rounds it takes to try every input, if that number is of any use.
    pub fn all_rounds(&self) -> Option<usize> {
        (self.inputs.len() < 32).then(|| 1 << self.inputs.len().saturating_sub(6))
    }

    /// Tries every input.
    pub fn exhaust(&mut self) -> Option<Vec<Bit>> {
        // In lane `n`, input `i` is bit `i` of `n`.
        let columns: [u64; 6] = std::array::from_fn(|input| {
            (0..64).fold(0, |word, lane| word | (lane >> input & 1) << lane)
        });
        (0..self.all_rounds().expect("there are few inputs")).find_map(|round| {
            for at in 0..self.inputs.len() {
                self.lanes[1 + at] = columns
                    .get(at)
                    .copied()
                    .unwrap_or_else(|| ((round >> (at - 6) & 1) as u64).wrapping_neg());
            }
            self.run()
        })
    }
}
