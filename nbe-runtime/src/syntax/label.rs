//! What a type is called, beside what it is. Equality and the normalizers ignore all of this.

use super::{Name, Side};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A label on a type whose parts are `T`s, where declarations hold types as `D`s.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Label<T, D> {
    Bool,
    /// A data type, with its arguments.
    Data(Arc<Declaration<D>>, Vec<T>),
    /// On the atom `o`: a parameter of a declaration, or a variable of a definition's type.
    Parameter(u32),
    /// On the atom `o`: a type that nothing determined.
    Open(OpenId),
}

impl<T, D> Label<T, D> {
    pub fn arguments(&self) -> &[T] {
        if let Label::Data(_, arguments) = self { arguments } else { &[] }
    }

    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Label<U, D> {
        match self {
            Label::Bool => Label::Bool,
            Label::Data(data, arguments) => {
                Label::Data(data.clone(), arguments.iter().map(f).collect())
            }
            Label::Parameter(number) => Label::Parameter(*number),
            Label::Open(id) => Label::Open(*id),
        }
    }
}

/// Tells one undetermined type from every other in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OpenId(u64);

impl OpenId {
    pub fn fresh() -> OpenId {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        OpenId(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone, Hash)]
pub struct Constructor {
    pub name: Name,
    pub fields: usize,
    /// The name of each field, if they have names.
    pub labels: Vec<Name>,
}

impl Constructor {
    pub fn positional(name: Name, fields: usize) -> Constructor {
        Constructor { name, fields, labels: Vec::new() }
    }

    /// The number of the field that has this name.
    pub fn field(&self, label: &str) -> Option<usize> {
        self.labels.iter().position(|own| **own == *label)
    }
}

/// `data Shape a = Dot | Line a a | Ring a` has the body `1 + a * a + a`.
pub struct Declaration<D> {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
    pub body: D,
    /// Whether the body mentions the type itself, as one more parameter after the others.
    pub is_recursive: bool,
    /// A hash of all the above. Two texts that declare the same mean the same type.
    pub fingerprint: u64,
}

impl<D> PartialEq for Declaration<D> {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.name == other.name
    }
}

impl<D> Eq for Declaration<D> {}

impl<D> std::hash::Hash for Declaration<D> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint);
    }
}

/// Values, patterns or anything else that is made of injections, pairs and `()`.
pub trait Structure {
    type Node: Clone;
    fn injection(&mut self, node: &Self::Node) -> Option<(Side, Self::Node)>;
    fn pair(&mut self, node: &Self::Node) -> Option<[Self::Node; 2]>;
    fn is_unit(&mut self, node: &Self::Node) -> bool;
}

impl<D> Declaration<D> {
    /// The injections that lead to constructor `number`, outermost first.
    pub fn path(&self, number: usize) -> impl DoubleEndedIterator<Item = Side> + use<D> {
        let last = (number + 1 < self.constructors.len()).then_some(Side::Left);
        std::iter::repeat_n(Side::Right, number).chain(last)
    }

    /// The components of a constructor's payload. A lone field of a lone constructor is followed by
    /// a `()`, so that the data type has a former of its own to carry its name.
    pub fn width(&self, number: usize) -> usize {
        match (self.constructors.len(), self.constructors[number].fields) {
            (1, 1) => 2,
            (_, fields) => fields,
        }
    }

    /// The constructor and the fields of `node`, if it is spelled out that far.
    pub fn read<S: Structure>(
        &self,
        parts: &mut S,
        mut node: S::Node,
    ) -> Option<(&Constructor, Vec<S::Node>)> {
        let mut number = 0;
        while number + 1 < self.constructors.len() {
            let side;
            (side, node) = parts.injection(&node)?;
            if side == Side::Left {
                break;
            }
            number += 1;
        }
        let mut fields = Vec::new();
        for _ in 1..self.width(number) {
            let [first, rest] = parts.pair(&node)?;
            fields.push(first);
            node = rest;
        }
        let constructor = &self.constructors[number];
        if fields.len() < constructor.fields {
            fields.push(node);
        } else if !parts.is_unit(&node) {
            return None;
        }
        Some((constructor, fields))
    }
}
