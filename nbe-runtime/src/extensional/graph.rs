//! What terms evaluate to: a graph of values and of Boolean circuits, in which equal nodes are one.

pub use crate::primitive::Bit;
use crate::primitive::{Gates, IntType, Integer, Primitive, Sort};
use crate::syntax::{Level, Side};
use crate::syntax::{Shape, TypeRef, TypeTable};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(u32);

impl VertexId {
    pub const TRUE: VertexId = VertexId(0);
    pub const UNIT: VertexId = VertexId(1);
    pub const ABSURD: VertexId = VertexId(2);

    pub fn nth(place: usize) -> VertexId {
        VertexId(place as u32)
    }

    pub fn at(self) -> usize {
        self.0 as usize
    }
}

/// The place of a literal in the graph's list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NumberId(u32);

impl Bit {
    pub fn of(node: VertexId) -> Bit {
        Bit(node.0 << 1)
    }

    pub fn node(self) -> VertexId {
        VertexId(self.0 >> 1)
    }

    /// For a bit that says "left", the one that says `side`.
    pub fn on(self, side: Side) -> Bit {
        self.negated_if(side == Side::Right)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Vertex {
    True,
    /// Whether a neutral of this sum type is an `inl`.
    IsLeft(VertexId, TypeRef),
    Choose(Bit, Bit, Bit),
    Inhabited(TypeRef),
    /// May be true only if the two values are different.
    Differ(VertexId, VertexId),
    /// Whether two atoms are equal. For other values it is true only to put them in one class.
    Equal(VertexId, VertexId),
    /// The binary digit of this weight in an unknown integer.
    Digit(u8, VertexId),

    Unit,
    /// What no model reaches.
    Absurd,
    Pair(VertexId, VertexId),
    /// An `inl` of the first if the bit is true, and otherwise an `inr` of the second.
    Sum(Bit, VertexId, VertexId),
    /// The level of its variable, the type of that, and the body.
    Lam(Level, TypeRef, VertexId),
    /// A choice between atoms.
    If(Bit, VertexId, VertexId),
    Number(NumberId),
    /// A unary primitive has its operand twice.
    Operation(Primitive, VertexId, VertexId),
    /// The unknown function that says what a division by 0 gives.
    ByZero(Primitive, IntType),

    /// A variable of the context, or an argument that both terms were given.
    Hypothesis(u32),
    /// The outermost is at level 1.
    Bound(Level, TypeRef),
    App(VertexId, VertexId),
    Project(Side, VertexId),
    /// What a neutral holds, if it takes this side.
    Payload(Side, VertexId),
}

impl Vertex {
    pub fn children(self) -> impl DoubleEndedIterator<Item = VertexId> {
        use Vertex::*;
        let children = match self {
            True | Inhabited(_) | Unit | Absurd | Hypothesis(_) | Bound(..) | Number(_)
            | ByZero(..) => [None; 3],
            IsLeft(a, _) | Digit(_, a) | Lam(_, _, a) | Project(_, a) | Payload(_, a) => {
                [Some(a), None, None]
            }
            Differ(a, b) | Equal(a, b) | Pair(a, b) | App(a, b) | Operation(_, a, b) => {
                [Some(a), Some(b), None]
            }
            Choose(c, a, b) => [c, a, b].map(|bit| Some(bit.node())),
            Sum(c, a, b) | If(c, a, b) => [c.node(), a, b].map(Some),
        };
        children.into_iter().flatten()
    }

    /// The same vertex over the images of its operands: the parts that may be replaced by equal ones.
    pub fn map_operands(self, mut f: impl FnMut(VertexId) -> VertexId) -> Vertex {
        use Vertex::*;
        match self {
            True | Choose(..) | Inhabited(_) | Unit | Absurd | Lam(..) | If(..) | Hypothesis(_)
            | Bound(..) | Number(_) | ByZero(..) => self,
            Operation(primitive, a, b) => Operation(primitive, f(a), f(b)),
            IsLeft(a, sum) => IsLeft(f(a), sum),
            Digit(weight, a) => Digit(weight, f(a)),
            Project(side, a) => Project(side, f(a)),
            Payload(side, a) => Payload(side, f(a)),
            Differ(a, b) => Differ(f(a), f(b)),
            Equal(a, b) => Equal(f(a), f(b)),
            Pair(a, b) => Pair(f(a), f(b)),
            App(a, b) => App(f(a), f(b)),
            Sum(is_left, a, b) => Sum(is_left, f(a), f(b)),
        }
    }

    pub fn operands(self) -> impl Iterator<Item = VertexId> {
        let (mut operands, mut count) = ([self.children().next(); 2], 0);
        self.map_operands(|part| {
            (operands[count], count) = (Some(part), count + 1);
            part
        });
        operands.into_iter().flatten().take(count)
    }
}

const CLOSED: Level = Level(u32::MAX);

pub struct Graph {
    /// Each with the outermost bound variable that is free in it.
    nodes: Vec<(Vertex, Level)>,
    ids: FxHashMap<Vertex, VertexId>,
    pub table: TypeTable,
    /// For each type, whether it has elements. That is classical logic over the atoms.
    inhabited: Vec<Bit>,
    /// Whether the terms compare atoms or use integers. If not, unknowns that are written differently
    /// can always be taken to be different.
    pub has_equations: bool,
    pub boolean: TypeRef,
    numbers: Vec<Integer>,
    literals: FxHashMap<Integer, VertexId>,
    /// The type of each vertex that is an integer.
    integers: FxHashMap<VertexId, IntType>,
}

impl Graph {
    /// An assumption can say that an atom is empty, even where no type is `0`.
    pub fn new(mut table: TypeTable, has_equations: bool, has_assumptions: bool) -> Graph {
        let (unit, unrolled) = (table.intern(Shape::Unit), table.unroll_all());
        let mut graph = Graph {
            boolean: table.intern(Shape::Sum(unit, unit)),
            numbers: Vec::new(),
            literals: FxHashMap::default(),
            integers: FxHashMap::default(),
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            table,
            inhabited: Vec::new(),
            has_equations,
        };
        [Vertex::True, Vertex::Unit, Vertex::Absurd]
            .into_iter()
            .for_each(|node| _ = graph.add(node));
        // Without `0`, an empty atom could only hide a difference.
        let has_void = has_assumptions || graph.table.shapes.contains(&Shape::Void);
        for at in 0..graph.table.shapes.len() {
            let bit = match graph.table.shapes[at] {
                Shape::Atom(_) if has_void && graph.as_integer(TypeRef(at as u32)).is_none() => {
                    Bit::of(graph.add(Vertex::Inhabited(TypeRef(at as u32))))
                }
                Shape::Void => Bit::FALSE,
                Shape::Sum(a, b) => graph.or(graph.inhabited(a), graph.inhabited(b)),
                Shape::Prod(a, b) => graph.and(graph.inhabited(a), graph.inhabited(b)),
                Shape::Fun(a, b) => graph.or(!graph.inhabited(a), graph.inhabited(b)),
                _ => Bit::TRUE,
            };
            graph.inhabited.push(bit);
        }
        // Values here have no `Fold`, so a recursive type is the sum of its constructors.
        for (at, sum) in unrolled.into_iter().enumerate() {
            graph.table.shapes[at] = graph.table[sum].clone();
        }
        graph
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes)
            + 24 * (self.ids.capacity() + self.integers.capacity())
            + 80 * self.numbers.len()
    }

    /// An atom with the name of an integer type is one, if the terms have any constant.
    pub fn as_integer(&self, ty: TypeRef) -> Option<IntType> {
        self.table[ty].as_integer().filter(|_| self.has_equations)
    }

    pub fn integer_type(&self, id: VertexId) -> Option<IntType> {
        self.integers.get(&id).copied()
    }

    /// The type of a vertex that is known to be an integer.
    pub fn integer(&self, id: VertexId) -> IntType {
        self.integers[&id]
    }

    pub fn width(&self, id: VertexId) -> u32 {
        self.integer(id).bits()
    }

    /// Records the type of a neutral. If it is closed, its digits become unknowns of the solver.
    pub fn declare_integer(&mut self, neutral: VertexId, ty: IntType) {
        if self.integers.insert(neutral, ty).is_none() && self.is_closed(neutral) {
            (0..ty.bits() as u8).for_each(|weight| _ = self.add(Vertex::Digit(weight, neutral)));
        }
    }

    /// The lowest first. There are none unless `id` is a closed neutral and an integer.
    pub fn digits_of_unknown(&self, id: VertexId) -> impl Iterator<Item = Bit> {
        let weights = 0..self.integer_type(id).map_or(0, IntType::bits) as u8;
        weights.map_while(move |weight| self.find(Vertex::Digit(weight, id)).map(Bit::of))
    }

    pub fn find(&self, vertex: Vertex) -> Option<VertexId> {
        self.ids.get(&vertex).copied()
    }

    pub fn literal(&mut self, number: Integer) -> VertexId {
        self.literals.get(&number).copied().unwrap_or_else(|| {
            self.numbers.push(number);
            let id = self.add(Vertex::Number(NumberId(self.numbers.len() as u32 - 1)));
            self.literals.insert(number, id);
            id
        })
    }

    /// Its value, if it is a literal.
    pub fn number(&self, id: VertexId) -> Option<Integer> {
        if let Vertex::Number(NumberId(at)) = self[id] {
            Some(self.numbers[at as usize])
        } else {
            None
        }
    }

    pub fn inhabited(&self, goal: TypeRef) -> Bit {
        self.inhabited[goal.0 as usize]
    }

    /// For each side of the type `sum`, whether it has elements.
    pub fn sides(&self, sum: TypeRef) -> [Bit; 2] {
        let Shape::Sum(a, b) = self.table[sum] else { unreachable!("only a sum has sides") };
        [a, b].map(|side| self.inhabited(side))
    }

    pub fn is_closed(&self, node: VertexId) -> bool {
        self.nodes[node.at()].1 == CLOSED
    }

    pub fn add(&mut self, node: Vertex) -> VertexId {
        *self.ids.entry(node).or_insert_with(|| {
            let inner =
                node.children().map(|child| self.nodes[child.at()].1).min().unwrap_or(CLOSED);
            self.nodes.push((
                node,
                match node {
                    Vertex::Bound(level, _) => level,
                    Vertex::Lam(level, ..) if inner >= level => CLOSED,
                    Vertex::Differ(..) => CLOSED,
                    _ => inner,
                },
            ));
            let id = VertexId(self.nodes.len() as u32 - 1);
            let ty = match node {
                Vertex::Number(NumberId(at)) => Some(self.numbers[at as usize].ty()),
                Vertex::Operation(primitive, ..) if let Sort::Fixed(ty) = primitive.result() => {
                    Some(ty)
                }
                Vertex::Operation(primitive, ..) if primitive.result() == Sort::Bool => None,
                Vertex::Operation(_, a, _) | Vertex::If(_, a, _) => self.integers.get(&a).copied(),
                _ => None,
            };
            self.integers.extend(ty.map(|ty| (id, ty)));
            id
        })
    }
}

impl Gates for Graph {
    fn and(&mut self, a: Bit, b: Bit) -> Bit {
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
            (a, b) => Bit::of(self.add(Vertex::Choose(a, b, Bit::FALSE))),
        }
    }

    fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let [first, second] = [a.min(b), a.max(b)].map(|bit| Bit::of(bit.node()));
        let plain = match first {
            _ if first == second => Bit::FALSE,
            Bit::TRUE => !second,
            _ => Bit::of(self.add(Vertex::Choose(first, !second, second))),
        };
        plain.negated_if(a.is_negated() != b.is_negated())
    }

    /// It gives one spelling to as many equal circuits as is cheap.
    fn choose(&mut self, test: Bit, a: Bit, b: Bit) -> Bit {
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
                Bit::of(self.add(Vertex::Choose(test, a.negated_if(flips), b.negated_if(flips))))
                    .negated_if(flips)
            }
        }
    }
}

impl Graph {
    /// An atom, given that `test`, which is not negated, is on `side`.
    pub fn given(&self, atom: VertexId, test: Bit, side: Side) -> VertexId {
        match self[atom] {
            Vertex::If(own, a, b) if own == test => side.pick(a, b),
            _ => atom,
        }
    }

    /// An atom, given that `known` is true, and so are its two halves if it is a conjunction.
    pub fn knowing(&self, known: Bit, atom: VertexId) -> VertexId {
        let facts = match self[known.node()] {
            Vertex::Choose(a, b, Bit::FALSE) if !known.is_negated() => [known, a, b],
            _ => [known; 3],
        };
        match self[atom] {
            Vertex::If(test, a, _) if facts.contains(&test) => a,
            Vertex::If(test, _, b) if facts.contains(&!test) => b,
            _ => atom,
        }
    }

    pub fn choose_atom(&mut self, test: Bit, a: VertexId, b: VertexId) -> VertexId {
        let (test, a, b) = if test.is_negated() { (!test, b, a) } else { (test, a, b) };
        let (a, b) = (self.given(a, test, Side::Left), self.given(b, test, Side::Right));
        if a == b || test == Bit::TRUE { a } else { self.add(Vertex::If(test, a, b)) }
    }

    pub fn differ(&mut self, a: VertexId, b: VertexId) -> Bit {
        match (self[a], self[b]) {
            _ if a == b => Bit::FALSE,
            (
                Vertex::Sum(s, VertexId::UNIT, VertexId::UNIT),
                Vertex::Sum(t, VertexId::UNIT, VertexId::UNIT),
            ) if self.is_closed(a) && self.is_closed(b) => self.xor(s, t),
            (Vertex::If(..), _) | (_, Vertex::If(..)) => {
                Bit::of(self.add(Vertex::Differ(a.min(b), a.max(b))))
            }
            (Vertex::App(f, _), Vertex::App(g, _))
                if f != g && matches!(self[f], Vertex::Hypothesis(_)) =>
            {
                Bit::TRUE
            }
            (Vertex::Hypothesis(_) | Vertex::Absurd, _)
            | (_, Vertex::Hypothesis(_) | Vertex::Absurd) => Bit::TRUE,
            _ => Bit::of(self.add(Vertex::Differ(a.min(b), a.max(b)))),
        }
    }

    /// What must hold for two values to differ, in terms of their parts. Outside a `λ` it is also
    /// enough.
    pub fn unfold_difference(&mut self, a: VertexId, b: VertexId) -> Bit {
        use Vertex::*;
        let either = |graph: &mut Graph, [a, b]: [[VertexId; 2]; 2]| {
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

impl std::ops::Index<VertexId> for Graph {
    type Output = Vertex;

    fn index(&self, id: VertexId) -> &Vertex {
        &self.nodes[id.at()].0
    }
}
