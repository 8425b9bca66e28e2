//! Finding the calls in a problem that look like a call in an assumption.
//!
//! "Look like" is up to the classes of equal values in the solver's latest model: if `e` and `inv x * x`
//! are in one class, then `e * y` matches the pattern `(a * b) * c`. A match only suggests an instance,
//! and every instance of an assumption is true, so a wrong match costs time and nothing else.

use super::circuit::Circuit;
use super::graph::{Vertex, VertexId};
use super::symbolic::Symbolic;
use crate::syntax::TypeRef;
use rustc_hash::{FxHashMap, FxHashSet};

/// For each variable of an assumption, what it stands for, if that is known yet.
pub type Binding = Vec<Option<VertexId>>;

/// The values that the solver has been told of, by their classes.
pub struct Classes<'a> {
    symbolic: &'a Symbolic,
    circuit: &'a Circuit,
    /// The calls and their parts in each class, without those that differ only within classes.
    members: FxHashMap<VertexId, Vec<VertexId>>,
    pub calls: Vec<VertexId>,
    /// The size of the smallest term in each class. What the law itself mentions has size 1.
    sizes: FxHashMap<VertexId, usize>,
    /// One value of each class of each type, the smallest first.
    pub by_type: FxHashMap<TypeRef, Vec<VertexId>>,
    /// How many more vertices matching may look at.
    pub fuel: usize,
}

/// Whether a pattern that has this on top must be matched by the same.
fn is_rigid(vertex: Vertex) -> bool {
    matches!(vertex, Vertex::App(..) | Vertex::Project(..) | Vertex::Payload(..) | Vertex::Pair(..))
}

impl<'a> Classes<'a> {
    /// Below this depth, a pattern matches everything.
    const MAX_DEPTH: usize = 24;

    /// The first `original` vertices of the graph are the law's own.
    pub fn new(
        symbolic: &'a Symbolic,
        circuit: &'a Circuit,
        original: usize,
        fuel: usize,
    ) -> Classes<'a> {
        let (members, calls, sizes, by_type) = Default::default();
        let mut classes = Classes { symbolic, circuit, members, calls, sizes, by_type, fuel };
        let (graph, mut signatures, mut listed) =
            (&symbolic.graph, FxHashSet::default(), FxHashSet::default());
        for id in (0..graph.len()).map(VertexId::nth).filter(|&id| {
            circuit.knows(id) && graph.is_closed(id) && !matches!(graph[id], Vertex::Choose(..))
        }) {
            let (class, vertex) = (classes.class(id), graph[id]);
            let size = if id.at() < original {
                1
            } else {
                vertex
                    .operands()
                    .map(|part| classes.size(part))
                    .sum::<usize>()
                    .clamp(1 + usize::from(!is_rigid(vertex)), 1000)
            };
            classes
                .sizes
                .entry(class)
                .and_modify(|known| *known = size.min(*known))
                .or_insert(size);
            if is_rigid(vertex)
                && signatures.insert(vertex.map_operands(|part| classes.class(part)))
            {
                classes.members.entry(class).or_default().push(id);
                classes.calls.extend(matches!(vertex, Vertex::App(..)).then_some(id));
            }
            if let Some(&(_, ty)) =
                symbolic.sources.get(&id).filter(|(_, ty)| listed.insert((class, *ty)))
            {
                classes.by_type.entry(ty).or_default().push(id);
            }
        }
        let mut by_type = std::mem::take(&mut classes.by_type);
        by_type.values_mut().for_each(|values| values.sort_by_key(|&value| classes.size(value)));
        Classes { by_type, ..classes }
    }

    pub fn class(&self, id: VertexId) -> VertexId {
        self.circuit.closure.class(id)
    }

    pub fn size(&self, id: VertexId) -> usize {
        self.sizes.get(&self.class(id)).copied().unwrap_or(1)
    }

    /// The ways to extend `binding` so that `pattern` is the vertex `ground`, and its parts are in the
    /// classes of the parts of that.
    pub fn match_top(
        &mut self,
        variables: &Variables,
        [pattern, ground]: [VertexId; 2],
        binding: Binding,
        depth: usize,
    ) -> Vec<Binding> {
        let [pattern, ground] = [pattern, ground].map(|id| self.symbolic.graph[id]);
        if self.fuel == 0
            || pattern.map_operands(|_| VertexId::UNIT) != ground.map_operands(|_| VertexId::UNIT)
        {
            return Vec::new();
        }
        self.fuel -= 1;
        pattern.operands().zip(ground.operands()).fold(vec![binding], |bindings, parts| {
            bindings
                .into_iter()
                .flat_map(|binding| self.match_class(variables, parts.into(), binding, depth + 1))
                .collect()
        })
    }

    fn match_class(
        &mut self,
        variables: &Variables,
        [pattern, ground]: [VertexId; 2],
        mut binding: Binding,
        depth: usize,
    ) -> Vec<Binding> {
        let (vertex, class) = (self.symbolic.graph[pattern], self.class(ground));
        let fits = match variables.get(&pattern) {
            Some(&(number, ty)) => {
                let has_type =
                    self.symbolic.sources.get(&ground).is_some_and(|source| source.1 == ty);
                has_type && self.class(*binding[number].get_or_insert(ground)) == class
            }
            None if matches!(vertex, Vertex::Hypothesis(_)) => self.class(pattern) == class,
            None if is_rigid(vertex) && depth < Classes::MAX_DEPTH => {
                let members = self.members.get(&class).cloned().unwrap_or_default();
                return members
                    .into_iter()
                    .flat_map(|member| {
                        self.match_top(variables, [pattern, member], binding.clone(), depth)
                    })
                    .collect();
            }
            None => true,
        };
        Vec::from_iter(fits.then_some(binding))
    }
}

/// The vertices that stand for the variables of an assumption, each with its number and its type.
pub type Variables = FxHashMap<VertexId, (usize, TypeRef)>;

/// The calls in `roots` to look for: those that mention all of the `count` variables, or else all that
/// mention any.
pub fn triggers(
    symbolic: &Symbolic,
    roots: &[VertexId],
    variables: &Variables,
    count: usize,
) -> Vec<VertexId> {
    let graph = &symbolic.graph;
    let (mut inside, mut todo) = (FxHashSet::default(), roots.to_vec());
    while let Some(id) = todo.pop() {
        todo.extend(
            graph[id]
                .children()
                .filter(|_| !variables.contains_key(&id))
                .filter(|&child| inside.insert(child)),
        );
    }
    let mut inside = Vec::from_iter(inside.into_iter().chain(roots.iter().copied()));
    inside.sort_unstable();
    inside.dedup();
    let (mut mentions, mut calls) = (FxHashMap::<VertexId, u64>::default(), Vec::new());
    for id in inside {
        let in_parts = || {
            graph[id]
                .operands()
                .filter(|_| is_rigid(graph[id]))
                .fold(0, |all, part| all | mentions.get(&part).unwrap_or(&0))
        };
        let own = variables.get(&id).map_or_else(in_parts, |(number, _)| 1 << (number % 64));
        mentions.insert(id, own);
        if let (Vertex::App(function, _), true) = (graph[id], own != 0 && graph.is_closed(id)) {
            calls.retain(|&call| call != function);
            calls.push(id);
        }
    }
    let most = calls
        .iter()
        .map(|call| mentions[call].count_ones() as usize)
        .max()
        .filter(|&most| most == count);
    calls.retain(|call| most.is_none_or(|most| mentions[call].count_ones() as usize == most));
    calls
}
