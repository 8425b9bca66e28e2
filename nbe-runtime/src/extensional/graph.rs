//! What terms evaluate to: a graph of values and of Boolean circuits, in which equal nodes are one.

use crate::machine::{AtomId, Goal, GoalId, Goals};
use crate::syntax::{Level, Side};
use rustc_hash::FxHashMap;
use std::ops::Not;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub const UNIT: NodeId = NodeId(1);
    pub const ABSURD: NodeId = NodeId(2);

    pub fn at(self) -> usize {
        self.0 as usize
    }
}

/// A Boolean node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn of(node: NodeId) -> Bit {
        Bit(node.0 << 1)
    }

    pub fn node(self) -> NodeId {
        NodeId(self.0 >> 1)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, flips: bool) -> Bit {
        Bit(self.0 ^ u32::from(flips))
    }

    /// For a bit that says "left", the one that says `side`.
    pub fn on(self, side: Side) -> Bit {
        self.negated_if(side == Side::Right)
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    /// Whether a neutral of this sum type is an `inl`.
    IsLeft(NodeId, GoalId),
    Choose(Bit, Bit, Bit),
    Inhabited(AtomId),
    /// May be true only if the two values are different.
    Differ(NodeId, NodeId),

    Unit,
    /// What no model reaches.
    Absurd,
    Pair(NodeId, NodeId),
    /// An `inl` of the first if the bit is true, and otherwise an `inr` of the second.
    Sum(Bit, NodeId, NodeId),
    /// The level of its variable, the type of that, and the body.
    Lam(Level, GoalId, NodeId),
    /// A choice between atoms.
    If(Bit, NodeId, NodeId),

    /// A variable of the context, or an argument that both terms were given.
    Hypothesis(u32),
    /// The outermost is at level 1.
    Bound(Level, GoalId),
    App(NodeId, NodeId),
    Project(Side, NodeId),
    /// What a neutral holds, if it takes this side.
    Payload(Side, NodeId),
}

impl Node {
    pub fn children(self) -> impl DoubleEndedIterator<Item = NodeId> {
        use Node::*;
        let children = match self {
            True | Inhabited(_) | Unit | Absurd | Hypothesis(_) | Bound(..) => [None; 3],
            IsLeft(a, _) | Lam(_, _, a) | Project(_, a) | Payload(_, a) => [Some(a), None, None],
            Differ(a, b) | Pair(a, b) | App(a, b) => [Some(a), Some(b), None],
            Choose(c, a, b) => [c, a, b].map(|bit| Some(bit.node())),
            Sum(c, a, b) | If(c, a, b) => [c.node(), a, b].map(Some),
        };
        children.into_iter().flatten()
    }
}

const CLOSED: Level = Level(u32::MAX);

pub struct Graph {
    /// Each with the outermost bound variable that is free in it.
    nodes: Vec<(Node, Level)>,
    ids: FxHashMap<Node, NodeId>,
    pub goals: Goals,
    /// For each type, whether it has elements. That is classical logic over the atoms.
    inhabited: Vec<Bit>,
}

impl Graph {
    pub fn new(goals: Goals) -> Graph {
        let mut graph =
            Graph { nodes: Vec::new(), ids: FxHashMap::default(), goals, inhabited: Vec::new() };
        [Node::True, Node::Unit, Node::Absurd].into_iter().for_each(|node| _ = graph.add(node));
        // Without `0`, an empty atom could only hide a difference.
        let has_void = graph.goals.table.contains(&Goal::Void);
        for at in 0..graph.goals.table.len() {
            let bit = match graph.goals.table[at] {
                Goal::Atom(atom) if has_void => Bit::of(graph.add(Node::Inhabited(atom))),
                Goal::Void => Bit::FALSE,
                Goal::Sum(a, b) => graph.or(graph.inhabited(a), graph.inhabited(b)),
                Goal::Prod(a, b) => graph.and(graph.inhabited(a), graph.inhabited(b)),
                Goal::Fun(a, b) => graph.or(!graph.inhabited(a), graph.inhabited(b)),
                _ => Bit::TRUE,
            };
            graph.inhabited.push(bit);
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + 24 * self.ids.capacity()
    }

    pub fn inhabited(&self, goal: GoalId) -> Bit {
        self.inhabited[goal.0 as usize]
    }

    /// For each side of the type `sum`, whether it has elements.
    pub fn sides(&self, sum: GoalId) -> [Bit; 2] {
        let Goal::Sum(a, b) = self.goals[sum] else { unreachable!("only a sum has sides") };
        [a, b].map(|side| self.inhabited(side))
    }

    pub fn is_closed(&self, node: NodeId) -> bool {
        self.nodes[node.at()].1 == CLOSED
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with(|| {
            let inner =
                node.children().map(|child| self.nodes[child.at()].1).min().unwrap_or(CLOSED);
            self.nodes.push((
                node,
                match node {
                    Node::Bound(level, _) => level,
                    Node::Lam(level, ..) if inner >= level => CLOSED,
                    Node::Differ(..) => CLOSED,
                    _ => inner,
                },
            ));
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::TRUE, other) => other,
            (Bit::FALSE, _) => Bit::FALSE,
            (a, b) if a.node() == b.node() => {
                if a == b {
                    a
                } else {
                    Bit::FALSE
                }
            }
            (a, b) => Bit::of(self.add(Node::Choose(a, b, Bit::FALSE))),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let [first, second] = [a.min(b), a.max(b)].map(|bit| Bit::of(bit.node()));
        let plain = match first {
            _ if first == second => Bit::FALSE,
            Bit::TRUE => !second,
            _ => Bit::of(self.add(Node::Choose(first, !second, second))),
        };
        plain.negated_if(a.is_negated() != b.is_negated())
    }

    /// `if test then a else b`, in one spelling for as many equal circuits as is cheap.
    pub fn choose(&mut self, test: Bit, a: Bit, b: Bit) -> Bit {
        let (test, a, b) = if test.is_negated() { (!test, b, a) } else { (test, a, b) };
        let given = |bit: Bit, value: Bit| {
            if bit.node() == test.node() { value.negated_if(bit.is_negated()) } else { bit }
        };
        match (given(a, Bit::TRUE), given(b, Bit::FALSE)) {
            _ if test == Bit::TRUE => a,
            (a, b) if a == b => a,
            (Bit::TRUE, b) => self.or(test, b),
            (Bit::FALSE, b) => self.and(!test, b),
            (a, Bit::TRUE) => self.or(!test, a),
            (a, Bit::FALSE) => self.and(test, a),
            (a, b) if a == !b => self.xor(test, b),
            (a, b) => {
                let flips = a.is_negated();
                Bit::of(self.add(Node::Choose(test, a.negated_if(flips), b.negated_if(flips))))
                    .negated_if(flips)
            }
        }
    }

    /// An atom, given that `test`, which is not negated, is on `side`.
    pub fn given(&self, atom: NodeId, test: Bit, side: Side) -> NodeId {
        match self[atom] {
            Node::If(own, a, b) if own == test => side.pick(a, b),
            _ => atom,
        }
    }

    pub fn choose_atom(&mut self, test: Bit, a: NodeId, b: NodeId) -> NodeId {
        let (test, a, b) = if test.is_negated() { (!test, b, a) } else { (test, a, b) };
        let (a, b) = (self.given(a, test, Side::Left), self.given(b, test, Side::Right));
        if a == b || test == Bit::TRUE { a } else { self.add(Node::If(test, a, b)) }
    }

    pub fn differ(&mut self, a: NodeId, b: NodeId) -> Bit {
        match (self[a], self[b]) {
            _ if a == b => Bit::FALSE,
            (
                Node::Sum(s, NodeId::UNIT, NodeId::UNIT),
                Node::Sum(t, NodeId::UNIT, NodeId::UNIT),
            ) if self.is_closed(a) && self.is_closed(b) => self.xor(s, t),
            (Node::If(..), _) | (_, Node::If(..)) => {
                Bit::of(self.add(Node::Differ(a.min(b), a.max(b))))
            }
            (Node::App(f, _), Node::App(g, _))
                if f != g && matches!(self[f], Node::Hypothesis(_)) =>
            {
                Bit::TRUE
            }
            (Node::Hypothesis(_) | Node::Absurd, _) | (_, Node::Hypothesis(_) | Node::Absurd) => {
                Bit::TRUE
            }
            _ => Bit::of(self.add(Node::Differ(a.min(b), a.max(b)))),
        }
    }

    /// What must hold for two values to differ, in terms of their parts. Outside a `λ` it is also
    /// enough.
    pub fn unfold_difference(&mut self, a: NodeId, b: NodeId) -> Bit {
        use Node::*;
        let either = |graph: &mut Graph, [a, b]: [[NodeId; 2]; 2]| {
            let [a, b] = [a, b].map(|[a, b]| graph.differ(a, b));
            graph.or(a, b)
        };
        match (self[a.max(b)], self[a.min(b)]) {
            (If(test, ..), _) | (_, If(test, ..)) => {
                let parts = [Side::Left, Side::Right]
                    .map(|side| [a, b].map(|atom| self.given(atom, test, side)));
                if !self.is_closed(test.node()) {
                    return either(self, parts);
                }
                let [left, right] = parts.map(|[a, b]| self.differ(a, b));
                self.choose(test, left, right)
            }
            (Sum(s, a, b), Sum(t, c, d))
                if self.is_closed(s.node()) && self.is_closed(t.node()) =>
            {
                let (sides, left, right) = (self.xor(s, t), self.differ(a, c), self.differ(b, d));
                let payloads = self.choose(s, left, right);
                self.or(sides, payloads)
            }
            (Sum(s, a, b), Sum(t, c, d)) if s == t => either(self, [[a, c], [b, d]]),
            (Pair(a, b), Pair(c, d)) | (App(a, b), App(c, d)) => either(self, [[a, c], [b, d]]),
            (Project(s, a), Project(t, b)) | (Payload(s, a), Payload(t, b)) if s == t => {
                self.differ(a, b)
            }
            (Lam(k, _, a), Lam(l, _, b)) if k == l => self.differ(a, b),
            _ => Bit::TRUE,
        }
    }
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.at()].0
    }
}
