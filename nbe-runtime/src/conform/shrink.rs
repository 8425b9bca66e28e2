//! Making a failing input as small and as plain as it can be while it still fails.

use super::datum::{Datum, Node, ends};
use super::sorts::Sorts;
use crate::primitive::Integer;
use crate::syntax::Side;

/// It stops after it has tried so many nodes.
const MAX_WORK: usize = 300_000;

/// Less is plainer.
fn order(datum: &[Node]) -> (usize, Vec<(u128, bool)>) {
    let rank = |node: &Node| match *node {
        Node::Number(number) => (number.magnitude(), number.is_negative()),
        Node::Inject(side) => (0, side == Side::Right),
        Node::Unit | Node::Pair => (0, false),
    };
    (datum.len(), datum.iter().map(rank).collect())
}

/// Numbers between 0 and `number`, the nearest to 0 first.
fn towards_zero(number: Integer) -> impl Iterator<Item = Integer> {
    let steps = std::iter::successors(Some(number.magnitude()), |step| {
        Some(step / 2).filter(|&step| step > 0)
    });
    let nearer = steps.filter_map(move |step| {
        Integer::exactly(number.ty(), number.is_negative(), number.magnitude() - step)
    });
    nearer.chain(Integer::exactly(number.ty(), false, number.magnitude()))
}

/// Inputs that differ from `input` in the part at `at`.
fn candidates(sorts: &Sorts, input: &[Node], at: usize) -> Vec<Datum> {
    const MOST_PARTS: usize = 6;
    let (types, ends) = (sorts.of_nodes(input), ends(input));
    let with = |part: &[Node]| [&input[..at], part, &input[ends[at]..]].concat();
    if let Node::Number(number) = input[at] {
        // Two numbers may have to stay equal.
        let everywhere = |new| {
            Vec::from_iter(input.iter().zip(&types).map(|(&node, &sort)| {
                if (node, sort) == (input[at], types[at]) { new } else { node }
            }))
        };
        let mut found = Vec::from_iter(
            towards_zero(number).map(Node::Number).flat_map(|new| [everywhere(new), with(&[new])]),
        );
        found.dedup();
        return found;
    }
    let inner = (at + 1..ends[at])
        .filter(|&inner| types[inner] == types[at])
        .take(MOST_PARTS)
        .map(|inner| input[inner..ends[inner]].to_vec());
    [Some(sorts.smallest(types[at])), sorts.smallest_on(Side::Left, types[at])]
        .into_iter()
        .flatten()
        .chain(inner)
        .map(|part| with(&part))
        .collect()
}

/// Calls `fails` on plainer and plainer inputs. The last for which that is true is the result.
pub fn shrink(sorts: &Sorts, mut input: Datum, mut fails: impl FnMut(&[Node]) -> bool) {
    let (mut at, mut work, mut has_changed) = (0, 0, false);
    while work < MAX_WORK && (at < input.len() || std::mem::take(&mut has_changed)) {
        at %= input.len().max(at);
        let mut plainer = candidates(sorts, &input, at)
            .into_iter()
            .inspect(|candidate| work += 10 + candidate.len())
            .filter(|candidate| order(candidate) < order(&input));
        match plainer.find(|candidate| fails(candidate)) {
            Some(smaller) => (input, has_changed) = (smaller, true),
            None => at += 1,
        }
    }
}
