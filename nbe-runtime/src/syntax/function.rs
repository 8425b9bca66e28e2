//! Recursive functions.
//!
//! Each is a closed constant: a local one takes the variables that it captures as its first arguments. A
//! call unfolds when one argument, the *guard*, is a constructor or a literal. Until then it is a neutral.

use super::registry::{Function, Registry};
use super::{DynType, Expr, Name, Op};
use rustc_hash::FxHashSet;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;

/// What a function was written as, and its type.
#[derive(Clone)]
pub struct Recursion {
    pub name: Name,
    /// It begins with a `λ` for each parameter. Its one free variable is the function itself.
    pub body: Expr,
    /// The place of the guard among the parameters.
    pub guard: usize,
    /// Its most general type, with a parameter for each variable.
    pub ty: DynType,
    /// The same with the names of data types, for printing. It may be less general.
    pub named: DynType,
    /// The variables of its type at which it uses `==`.
    pub compared: Vec<u32>,
}

/// The normalizers need the type of a call that is stuck, so they work with *instances*.
#[derive(Clone)]
pub enum Kind {
    Written(Recursion),
    /// A written function at one type.
    Instance(Function, DynType),
    /// `==` as a function of this type, on a recursive type.
    Equality(DynType),
}

struct Entry {
    kind: Kind,
    fingerprint: u64,
    /// For an instance, the closed term that it unfolds to, once that has been needed.
    code: OnceLock<Expr>,
}

/// By a fingerprint and all that it is a hash of, so that two functions are never taken for one.
type Key = (u64, Name, Vec<u32>, String);

static FUNCTIONS: Registry<Key, Entry> = Registry::new();

impl Function {
    pub(crate) fn new(kind: Kind) -> Function {
        let (name, body, ty) = match &kind {
            Kind::Written(written) => (written.name.clone(), written.body.clone(), &written.ty),
            Kind::Instance(function, ty) => ("".into(), Expr::leaf(Op::Fix(*function)), ty),
            Kind::Equality(ty) => ("".into(), Expr::leaf(Op::Unit), ty),
        };
        let (flat, mut hasher, spelled) = (body.flatten(), DefaultHasher::new(), ty.key());
        let words = flat
            .positions()
            .map(|pos| (flat.op(pos), flat.index(pos)))
            .inspect(|word| word.hash(&mut hasher));
        let words = words.map(|(op, index)| op.to_bits() | index.0 << Op::BITS).collect();
        (&name, &spelled).hash(&mut hasher);
        let fingerprint = hasher.finish();
        Function(FUNCTIONS.intern(
            (fingerprint, name, words, spelled),
            Entry { kind, fingerprint, code: OnceLock::new() },
        ))
    }

    pub(crate) fn kind(self) -> &'static Kind {
        &FUNCTIONS.get(self.0).kind
    }

    /// The written function that it is, or is an instance of. `==` has none.
    pub(crate) fn origin(self) -> Option<Function> {
        match self.kind() {
            Kind::Written(_) => Some(self),
            Kind::Instance(function, _) => Some(*function),
            Kind::Equality(_) => None,
        }
    }

    /// Only the normalizers meet functions that were not written.
    pub(crate) fn written(self) -> &'static Recursion {
        let Some(Kind::Written(written)) = self.origin().map(Function::kind) else {
            unreachable!("it was written")
        };
        written
    }

    /// The name that it was defined with.
    pub fn name(self) -> &'static str {
        self.origin().map_or("==", |function| &function.written().name)
    }

    pub(crate) fn ty(self) -> &'static DynType {
        match self.kind() {
            Kind::Written(Recursion { ty, .. }) | Kind::Instance(_, ty) | Kind::Equality(ty) => ty,
        }
    }

    /// The number of `λ`s that it begins with.
    pub(crate) fn arity(self) -> usize {
        self.origin().map_or(2, |function| function.written().body.parameters())
    }

    pub(crate) fn guard(self) -> usize {
        self.origin().map_or(0, |function| function.written().guard)
    }

    /// The closed term that a written function unfolds to.
    pub(crate) fn unfolded(self) -> Expr {
        self.written().body.substitute(&Expr::leaf(Op::Fix(self)))
    }

    /// The closed term that an instance unfolds to. The first call has `make` work it out.
    pub(crate) fn code_from(self, make: impl FnOnce() -> Expr) -> &'static Expr {
        FUNCTIONS.get(self.0).code.get_or_init(make)
    }
}

impl Expr {
    /// The number of `λ`s that it begins with.
    pub fn parameters(&self) -> usize {
        let bodies = std::iter::successors(Some(self.cursor()), |at| {
            (at.op() == Op::Abs).then(|| at.child(0).child(0))
        });
        bodies.count() - 1
    }
}

/// The written functions that `exprs` need, each after those that it calls.
pub fn functions_of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<Function> {
    let called = |expr: &Expr| {
        let mut found = Vec::new();
        expr.fold((), |op, _, _, _| found.extend(op.function().map(|function| (function, false))));
        found
    };
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    let mut todo: Vec<_> = exprs.into_iter().flat_map(called).collect();
    while let Some((function, is_ready)) = todo.pop() {
        if is_ready {
            found.push(function);
        } else if seen.insert(function) {
            todo.push((function, true));
            todo.extend(called(&function.written().body));
        }
    }
    found
}

/// A type of each family that `expr` or one of its functions folds or unfolds.
pub fn families_of(expr: &Expr) -> Vec<DynType> {
    let (mut seen, mut types) = (FxHashSet::default(), Vec::new());
    for expr in
        functions_of([expr]).into_iter().map(|function| &function.written().body).chain([expr])
    {
        expr.fold((), |op, _, _, _| {
            if let Op::Fold(family) | Op::Unfold(family) = op
                && seen.insert(op.to_bits())
            {
                types.push(family.apply(&[], DynType::new));
            }
        });
    }
    types
}

/// Its number depends on what else the process has done, and its fingerprint does not.
impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(FUNCTIONS.get(self.0).fingerprint);
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
