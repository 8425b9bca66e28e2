//! A value with no function in it, as a list of nodes in prefix order.

pub use super::sorts::Node;
use super::sorts::{Sort, Sorts};
use crate::primitive::Integer;
use crate::syntax::{Builder, Calculus, DynType, Entry, Index, Judgement, Op, Scoped, Shape};

pub type Datum = Vec<Node>;

/// For each node, the place after its last part.
pub fn ends(datum: &[Node]) -> Vec<usize> {
    let mut ends = vec![0; datum.len()];
    for at in (0..datum.len()).rev() {
        ends[at] = match datum[at] {
            Node::Unit | Node::Number(_) => at + 1,
            Node::Inject(_) => ends[at + 1],
            Node::Pair => ends[ends[at + 1]],
        };
    }
    ends
}

impl Sorts {
    /// `datum` as a term of the type `ty`, which is that of the root. Each different value of an atom is a variable.
    pub fn to_term(&self, datum: &[Node], ty: DynType) -> Judgement {
        let (mut out, mut variables) = (Builder::default(), rustc_hash::FxHashMap::default());
        for (&node, sort) in datum.iter().zip(self.of_nodes(datum)) {
            self.family(sort)
                .into_iter()
                .for_each(|family| out.push(Op::Fold(family), Index(0), None));
            match (node, &self[sort]) {
                (Node::Number(number), Sort::Atom(name, _)) => {
                    let next = Index(variables.len() as u32);
                    out.push(Op::Var, *variables.entry((name, number)).or_insert(next), None);
                }
                (Node::Number(number), _) => {
                    Op::spell(number).for_each(|op| out.push(op, Index(0), None))
                }
                (Node::Unit, _) => out.push(Op::Unit, Index(0), None),
                (Node::Pair, _) => out.push(Op::Pair, Index(0), None),
                (Node::Inject(side), _) => out.push(side.injection(), Index(0), None),
            }
        }
        let mut variables = Vec::from_iter(variables);
        variables.sort_by_key(|(_, index)| std::cmp::Reverse(index.0));
        let context = variables.into_iter().map(|((name, _), _)| Entry {
            name: None,
            ty: DynType::new(Shape::Atom(name.clone())),
        });
        Judgement::new(Calculus::Stlc, context.collect(), out.finish().into(), ty)
    }

    /// The inverse, if `normal` is a value. A variable becomes the first sample of its atom.
    pub fn read(&self, normal: &Judgement) -> Option<Datum> {
        let (term, mut datum, mut waiting) =
            (Scoped::new(&normal.expr), Datum::new(), vec![self.root]);
        for pos in
            term.positions().filter(|&pos| !matches!(term.op(pos), Op::Fold(_) | Op::Limb(_)))
        {
            let (op, sort) = (term.op(pos), waiting.pop()?);
            let node = match (op, &self[sort]) {
                (Op::Unit, _) => Node::Unit,
                (Op::Pair, _) => Node::Pair,
                (Op::Inl | Op::Inr, _) => Node::Inject(op.side()),
                (Op::Literal(_), _) => Node::Number(term.number(pos)?),
                (Op::Var, Sort::Atom(..)) => Node::Number(Integer::from(0usize)),
                _ => return None,
            };
            self.push_parts(sort, node, &mut waiting);
            datum.push(node);
        }
        Some(datum)
    }
}
