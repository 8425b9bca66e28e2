//! Object types as run-time data.

use super::label::{self, Constructor, Declaration, OpenId};
use super::{Expr, Family, Name, Op, Polarity};
use crate::primitive::IntType;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The outermost former of a type, over parts of type `T`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape<T> {
    /// An atom, by name.
    Atom(Arc<str>),
    /// `1`
    Unit,
    /// `0`
    Void,
    /// `Top`
    Top,
    /// `Thunk N`
    Thunk(T),
    /// `Comp P`
    Comp(T),
    /// `A -> B`
    Fun(T, T),
    /// `A * B`
    Prod(T, T),
    /// `A + B`
    Sum(T, T),
    /// `N & M`
    With(T, T),
    /// A recursive data type. Its part holds its arguments, as `A * (B * …)` up to the first type that is no pair.
    Rec(Family, T),
}

impl<T> Shape<T> {
    /// The types directly inside, left to right. `nbe-macros` calls it.
    #[doc(hidden)]
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &T> {
        use Shape::*;
        let parts = match self {
            Atom(_) | Unit | Void | Top => [None, None],
            Thunk(a) | Comp(a) | Rec(_, a) => [Some(a), None],
            Fun(a, b) | Prod(a, b) | Sum(a, b) | With(a, b) => [Some(a), Some(b)],
        };
        parts.into_iter().flatten()
    }

    pub(crate) fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Shape<U> {
        self.map_polarized(|part, _| f(part))
    }

    /// Also tells `f` the polarity that each part has in CBPV.
    pub(crate) fn map_polarized<U>(&self, mut f: impl FnMut(&T, Polarity) -> U) -> Shape<U> {
        use {Polarity::*, Shape::*};
        match self {
            Atom(name) => Atom(name.clone()),
            Unit => Unit,
            Void => Void,
            Top => Top,
            Rec(family, arguments) => Rec(*family, f(arguments, Positive)),
            Thunk(n) => Thunk(f(n, Negative)),
            Comp(p) => Comp(f(p, Positive)),
            Fun(p, n) => Fun(f(p, Positive), f(n, Negative)),
            Prod(p, q) => Prod(f(p, Positive), f(q, Positive)),
            Sum(p, q) => Sum(f(p, Positive), f(q, Positive)),
            With(n, m) => With(f(n, Negative), f(m, Negative)),
        }
    }

    /// In CBPV. An atom takes the polarity of its place.
    pub(crate) fn polarity(&self) -> Option<Polarity> {
        use Shape::*;
        match self {
            Atom(_) => None,
            Unit | Void | Thunk(_) | Prod(..) | Sum(..) | Rec(..) => Some(Polarity::Positive),
            Top | Comp(_) | Fun(..) | With(..) => Some(Polarity::Negative),
        }
    }

    pub(crate) fn same_former<U>(&self, other: &Shape<U>) -> bool {
        self.map(|_| ()) == other.map(|_| ())
    }

    /// An integer type is the atom of its name.
    pub(crate) fn integer(ty: IntType) -> Shape<T> {
        Shape::Atom(ty.name().into())
    }

    /// The integer type that it is, wherever integers are used.
    pub(crate) fn as_integer(&self) -> Option<IntType> {
        if let Shape::Atom(name) = self { IntType::named(name) } else { None }
    }

    /// The atom that an undetermined type falls back to.
    pub(crate) fn fallback() -> Shape<T> {
        Shape::Atom(Name::from("o"))
    }
}

/// An object type that is known only at run time. It prints in the syntax of `ty!`.
#[derive(Clone)]
pub struct DynType(Arc<Stored>);

pub type Data = Declaration<DynType>;
pub type Label<T = DynType> = label::Label<T, DynType>;

struct Stored {
    shape: Shape<DynType>,
    size: usize,
    label: Option<Box<Label>>,
    /// Whether a label inside names a data type.
    has_data: bool,
}

impl Data {
    pub fn new(
        name: Name,
        parameters: Vec<Name>,
        constructors: Vec<Constructor>,
        body: DynType,
    ) -> Data {
        let spelled = body.fold_labelled(|shape: Shape<u64>, label| hash_of((shape, label)));
        let fingerprint = hash_of((&name, parameters.len(), &constructors, spelled));
        let is_recursive = body.mentions(parameters.len());
        Data { name, parameters, constructors, body, is_recursive, fingerprint }
    }

    /// The types of the fields of constructor `number`, in terms of the parameters.
    pub fn fields(&self, number: usize) -> Vec<DynType> {
        self.fields_in(&self.body, number)
    }

    /// The same within `sum`, which is the body with arguments for the parameters.
    pub fn fields_in(&self, sum: &DynType, number: usize) -> Vec<DynType> {
        self.fields_by(sum.clone(), number, DynType::part)
    }

    /// The same for any kind of types, of which `part` gives the first or the second part.
    pub fn fields_by<T>(&self, sum: T, number: usize, part: impl Fn(&T, usize) -> T) -> Vec<T> {
        let mut rest = self.path(number).fold(sum, |sum, side| part(&sum, side as usize));
        let mut fields = Vec::new();
        for _ in 1..self.width(number) {
            fields.push(part(&rest, 0));
            rest = part(&rest, 1);
        }
        fields.push(rest);
        fields.truncate(self.constructors[number].fields);
        fields
    }

    /// The injections and pairs of constructor `number`, around `fields`.
    pub fn construct(&self, number: usize, fields: Vec<Expr>) -> Expr {
        let unit =
            (fields.is_empty() || fields.len() < self.width(number)).then(|| Expr::leaf(Op::Unit));
        let tuple = fields
            .into_iter()
            .chain(unit)
            .rev()
            .reduce(|rest, field| Expr::binary(Op::Pair, field, rest));
        self.path(number).rfold(tuple.expect("there is a field or a unit"), |payload, side| {
            Expr::unary(side.injection(), payload)
        })
    }
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl DynType {
    pub(crate) fn new(shape: Shape<DynType>) -> DynType {
        DynType::labelled(shape, None)
    }

    pub(crate) fn labelled(shape: Shape<DynType>, label: Option<Label>) -> DynType {
        let size = shape.parts().fold(1usize, |size, part| size.saturating_add(part.size()));
        let has_data = matches!(label, Some(Label::Data(..)))
            || matches!(shape, Shape::Rec(..))
            || shape.parts().any(DynType::has_data);
        DynType(Arc::new(Stored { shape, size, label: label.map(Box::new), has_data }))
    }

    /// An `o` that is different from every other undetermined type.
    pub(crate) fn open() -> DynType {
        DynType::labelled(Shape::fallback(), Some(Label::Open(OpenId::fresh())))
    }

    pub(crate) fn boolean() -> DynType {
        DynType::new(Shape::Sum(DynType::new(Shape::Unit), DynType::new(Shape::Unit)))
    }

    /// The type of the curried function from `arguments` to `result`.
    pub(crate) fn function<'a>(
        arguments: impl DoubleEndedIterator<Item = &'a DynType>,
        result: DynType,
    ) -> DynType {
        arguments.rfold(result, |rest, argument| DynType::new(Shape::Fun(argument.clone(), rest)))
    }

    pub(crate) fn parameter(number: usize) -> DynType {
        DynType::labelled(Shape::fallback(), Some(Label::Parameter(number as u32)))
    }

    pub(crate) fn label(&self) -> Option<&Label> {
        self.0.label.as_deref()
    }

    pub(crate) fn data(&self) -> Option<&Arc<Data>> {
        if let Some(Label::Data(data, _)) = self.label() { Some(data) } else { None }
    }

    /// Two types at one address are equal.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn has_data(&self) -> bool {
        self.0.has_data
    }

    /// Whether it is `1 + 1` under no other name.
    pub(crate) fn is_bool(&self) -> bool {
        let is_unit = |part: &DynType| *part.view() == Shape::Unit && part.data().is_none();
        self.data().is_none() && matches!(self.view(), Shape::Sum(a, b) if is_unit(a) && is_unit(b))
    }

    /// Whether a former that `is_wanted` stands anywhere in it.
    pub(crate) fn holds(&self, is_wanted: impl Fn(&Shape<bool>) -> bool) -> bool {
        self.fold(|shape| is_wanted(&shape) || shape.parts().any(|&inside| inside))
    }

    pub(crate) fn holds_function(&self) -> bool {
        self.holds(|shape| matches!(shape, Shape::Fun(..)))
    }

    /// Whether it has an atom that is neither an integer type nor a parameter.
    pub(crate) fn has_atoms(&self) -> bool {
        self.fold_labelled(|shape, label| {
            matches!(shape, Shape::Atom(_)) && shape.as_integer().is_none() && label.is_none()
                || shape.parts().any(|&inside: &bool| inside)
        })
    }

    /// Whether it has the parameter of this `number`.
    pub(crate) fn mentions(&self, number: usize) -> bool {
        self.fold_labelled(|shape, label| {
            label == Some(Label::Parameter(number as u32))
                || shape.parts().any(|&inside: &bool| inside)
        })
    }

    /// A text that two types share exactly if they are equal and have their parameters in the same places.
    pub(crate) fn key(&self) -> String {
        let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
        let mut key = String::new();
        let stripped = self.fold_labelled(|shape, label| {
            DynType::labelled(shape, label.filter(|label| matches!(label, Label::Parameter(_))))
        });
        stripped.fold_labelled(|shape: Shape<usize>, label| {
            let line = match (&shape, label) {
                (_, Some(Label::Parameter(number))) => format!("{number};"),
                (Shape::Rec(family, tuple), _) => format!("{} {tuple};", family.fingerprint()),
                _ => format!("{shape:?};"),
            };
            let next = numbers.len();
            *numbers.entry(line).or_insert_with_key(|line| {
                key += line;
                next
            })
        });
        key
    }

    /// The same type without the names of data types.
    pub(crate) fn spelled_out(&self) -> DynType {
        if self.has_data() { self.fold(DynType::new) } else { self.clone() }
    }

    /// Its open types in the order in which they are printed, perhaps with repeats.
    pub(crate) fn open_types(&self) -> Vec<OpenId> {
        let (mut found, mut seen, mut todo) = (Vec::new(), FxHashSet::default(), vec![self]);
        while let Some(ty) = todo.pop() {
            match ty.label() {
                _ if !seen.insert(Arc::as_ptr(&ty.0)) => {}
                Some(Label::Open(id)) => found.push(*id),
                Some(Label::Data(_, arguments)) => todo.extend(arguments.iter().rev()),
                _ => todo.extend(ty.view().parts().rev()),
            }
        }
        found
    }

    /// Replaces the parts for whose label `image` has a type.
    pub(crate) fn replace(&self, mut image: impl FnMut(&Label) -> Option<DynType>) -> DynType {
        self.fold_labelled(|shape, label| {
            label.as_ref().and_then(&mut image).unwrap_or_else(|| DynType::labelled(shape, label))
        })
    }

    /// The outermost former, to match on.
    pub fn view(&self) -> &Shape<DynType> {
        &self.0.shape
    }

    /// The number of formers, with sharing written out.
    pub(crate) fn size(&self) -> usize {
        self.0.size
    }

    /// The `n`th type directly inside, which the caller knows to exist.
    pub(crate) fn part(&self, n: usize) -> DynType {
        self.view().parts().nth(n).expect("the former has this part").clone()
    }

    /// Computes bottom-up, visiting a shared part once.
    pub(crate) fn fold<T: Clone>(&self, mut combine: impl FnMut(Shape<T>) -> T) -> T {
        self.fold_with(false, |shape, _| combine(shape))
    }

    /// The same, with labels.
    pub(crate) fn fold_labelled<T: Clone>(
        &self,
        combine: impl FnMut(Shape<T>, Option<Label<T>>) -> T,
    ) -> T {
        self.fold_with(true, combine)
    }

    fn fold_with<T: Clone>(
        &self,
        labels: bool,
        mut combine: impl FnMut(Shape<T>, Option<Label<T>>) -> T,
    ) -> T {
        let mut known: FxHashMap<*const Stored, T> = FxHashMap::default();
        let mut results: Vec<T> = Vec::new();
        let mut todo = vec![(self, false)];
        while let Some((ty, parts_done)) = todo.pop() {
            let label = ty.label().filter(|_| labels);
            // The arguments of a data type are also among its parts.
            let shared =
                (ty.size() > 16 || (labels && ty.has_data())) && Arc::strong_count(&ty.0) > 1;
            let address = shared.then_some(Arc::as_ptr(&ty.0));
            if let Some(result) = address.and_then(|address| known.get(&address)) {
                results.push(result.clone());
            } else if parts_done {
                let mut next = |_: &DynType| results.pop().expect("parts come first");
                let shape = ty.view().map(&mut next);
                let result = combine(shape, label.map(|label| label.map(next)));
                known.extend(address.map(|address| (address, result.clone())));
                results.push(result);
            } else {
                todo.push((ty, true));
                let arguments = label.into_iter().flat_map(Label::arguments);
                todo.extend(ty.view().parts().chain(arguments).map(|part| (part, false)));
            }
        }
        results.swap_remove(0)
    }
}

impl PartialEq for DynType {
    fn eq(&self, other: &DynType) -> bool {
        let mut seen = FxHashSet::default();
        let mut todo = vec![(self, other)];
        while let Some((a, b)) = todo.pop() {
            let addresses = (Arc::as_ptr(&a.0), Arc::as_ptr(&b.0));
            let shared = a.size() > 16 && Arc::strong_count(&a.0) > 1;
            if addresses.0 == addresses.1 || (shared && !seen.insert(addresses)) {
                continue;
            }
            if a.size() != b.size() || !a.view().same_former(b.view()) {
                return false;
            }
            todo.extend(a.view().parts().zip(b.view().parts()));
        }
        true
    }
}

impl Eq for DynType {}

impl Hash for DynType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fold(hash_of));
    }
}

impl Drop for Stored {
    fn drop(&mut self) {
        fn unlink(node: &mut Stored, orphans: &mut Vec<Stored>) {
            use Shape::*;
            let mut release = |part: DynType| orphans.extend(Arc::into_inner(part.0));
            if let Some(Label::Data(data, arguments)) = node.label.take().map(|label| *label) {
                let body = Arc::into_inner(data).map(|data| data.body);
                arguments.into_iter().chain(body).for_each(&mut release);
            }
            match std::mem::replace(&mut node.shape, Unit) {
                Atom(_) | Unit | Void | Top => {}
                Thunk(a) | Comp(a) | Rec(_, a) => release(a),
                Fun(a, b) | Prod(a, b) | Sum(a, b) | With(a, b) => {
                    [a, b].into_iter().for_each(release)
                }
            }
        }
        let mut orphans = Vec::new();
        unlink(self, &mut orphans);
        while let Some(mut node) = orphans.pop() {
            unlink(&mut node, &mut orphans);
        }
    }
}
