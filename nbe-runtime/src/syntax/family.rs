//! Recursive data types.
//!
//! `List u8` is a base type, as an atom is. It has two constants: `Fold` makes a list from a value of the
//! *unrolled* type `1 + u8 * List u8`, and `Unfold` goes the other way. The unrolled type is an ordinary
//! data type with one more parameter, which stands for the type itself.

use super::registry::{Family, Registry};
use super::{Constructor, Data, DynType, Label, Name, Shape};
use rustc_hash::FxHashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

struct Entry {
    name: Name,
    fingerprint: u64,
    /// A Rust type has only the name and the fingerprint, so this may come later.
    data: OnceLock<Arc<Data>>,
}

static FAMILIES: Registry<u64, Entry> = Registry::new();

impl Family {
    /// The constructors of `List`, whose names no text can spell.
    pub(crate) const NIL: &str = "[]";
    pub(crate) const CONS: &str = "[..]";

    pub(crate) fn named(name: Name, fingerprint: u64) -> Family {
        Family(FAMILIES.intern(fingerprint, Entry { name, fingerprint, data: OnceLock::new() }))
    }

    /// The family that `data` declares, if it is recursive.
    pub(crate) fn of(data: &Arc<Data>) -> Option<Family> {
        let family =
            data.is_recursive.then(|| Family::named(data.name.clone(), data.fingerprint))?;
        FAMILIES.get(family.0).data.get_or_init(|| data.clone());
        Some(family)
    }

    pub(crate) fn list() -> Family {
        static LIST: LazyLock<Family> = LazyLock::new(|| {
            let constructors = [(Family::NIL, 0), (Family::CONS, 2)]
                .map(|(name, fields)| Constructor::positional(name.into(), fields));
            let cons = DynType::new(Shape::Prod(DynType::parameter(0), DynType::parameter(1)));
            let body = DynType::new(Shape::Sum(DynType::new(Shape::Unit), cons));
            Family::of(&Arc::new(Data::new(
                "List".into(),
                vec!["a".into()],
                constructors.into(),
                body,
            )))
            .expect("it mentions itself")
        });
        *LIST
    }

    /// The name that it was declared with.
    pub fn name(self) -> &'static str {
        &FAMILIES.get(self.0).name
    }

    /// A hash of its declaration. `nbe-macros` calls it.
    #[doc(hidden)]
    pub fn fingerprint(self) -> u64 {
        FAMILIES.get(self.0).fingerprint
    }

    /// It is `None` only if nothing but a Rust type has mentioned the family yet.
    pub(crate) fn declaration(self) -> Option<&'static Arc<Data>> {
        Family::list();
        FAMILIES.get(self.0).data.get()
    }

    /// The declaration of a family that a term folds or unfolds.
    pub(crate) fn data(self) -> &'static Arc<Data> {
        self.declaration().expect("a term brings its declarations")
    }

    /// The type that has these `arguments`, built by `former`.
    ///
    /// Its one part is the tuple of the arguments. That tuple ends in a marker, which holds a function or
    /// a `0` if the declaration does. So code that searches a type for those need not look into declarations.
    pub(crate) fn apply<T: Clone>(
        self,
        arguments: &[T],
        mut former: impl FnMut(Shape<T>) -> T,
    ) -> T {
        let body = &self.data().body;
        let mut marker = former(if body.holds(|shape| *shape == Shape::Void) {
            Shape::Void
        } else {
            Shape::Unit
        });
        if body.holds_function() {
            marker = former(Shape::Fun(marker.clone(), marker));
        }
        let tuple = arguments
            .iter()
            .rfold(marker, |rest, argument| former(Shape::Prod(argument.clone(), rest)));
        former(Shape::Rec(self, tuple))
    }

    /// The unrolled type, where `arguments` ends with the recursive type itself.
    pub(crate) fn unroll<T: Clone>(
        self,
        arguments: &[T],
        mut former: impl FnMut(Shape<T>, Option<Label<T>>) -> T,
    ) -> T {
        let data = self.data();
        let mut build = |part: &DynType| {
            part.fold_labelled(|shape, label| match label {
                Some(Label::Parameter(number)) => arguments[number as usize].clone(),
                label => former(shape, label),
            })
        };
        let shape = data.body.view().map(&mut build);
        former(shape, Some(Label::Data(data.clone(), arguments.to_vec())))
    }
}

/// The arguments in the `tuple` of a recursive type.
pub fn arguments_in<T: Clone>(
    mut tuple: T,
    mut view: impl FnMut(&T) -> Option<Shape<T>>,
) -> Vec<T> {
    let mut arguments = Vec::new();
    while let Some(Shape::Prod(argument, rest)) = view(&tuple) {
        arguments.push(argument);
        tuple = rest;
    }
    arguments
}

impl DynType {
    pub(crate) fn family(&self) -> Option<Family> {
        if let Shape::Rec(family, _) = self.view() { Some(*family) } else { None }
    }

    pub(crate) fn is_recursive(&self) -> bool {
        self.holds(|shape| matches!(shape, Shape::Rec(..)))
    }

    /// For a recursive type, its arguments.
    pub(crate) fn arguments(&self) -> Vec<DynType> {
        arguments_in(self.part(0), |ty| Some(ty.view().clone()))
    }

    /// For a recursive type whose declaration is known, the sum of its constructors.
    pub(crate) fn unrolled(&self) -> Option<DynType> {
        let family = self.family().filter(|family| family.declaration().is_some())?;
        Some(family.unroll(&[self.arguments(), vec![self.clone()]].concat(), DynType::labelled))
    }
}

/// The data types that `types` mention, each after those that it mentions.
pub fn declarations_of<'a>(types: impl IntoIterator<Item = &'a DynType>) -> Vec<Arc<Data>> {
    let mentioned = |ty: &DynType| {
        let mut found = Vec::new();
        if ty.has_data() {
            // A data type's parts hold every data type that its declaration does, unless it is recursive.
            ty.fold_labelled(|shape, label| match (shape, label) {
                (Shape::Rec(family, ()), _) => found.extend(family.declaration().cloned()),
                (_, Some(Label::Data(data, _))) => found.push(data),
                _ => {}
            });
        }
        found.into_iter().rev().map(|data| (data, false))
    };
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    for ty in types {
        let mut todo: Vec<_> = mentioned(ty).collect();
        while let Some((data, is_ready)) = todo.pop() {
            if is_ready {
                found.push(data);
            } else if seen.insert(data.clone()) {
                todo.push((data.clone(), true));
                todo.extend(data.is_recursive.then(|| mentioned(&data.body)).into_iter().flatten());
            }
        }
    }
    found
}

/// Its number depends on what else the process has done, and its fingerprint does not.
impl Hash for Family {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
