//! From a Rust value to a list of nodes. A value only lists its fields, so nothing recurses.

use super::samples::Samples;
use crate::conform::{Datum, Node};
use crate::syntax::Side;
use std::any::Any;

/// A field, and how to write it.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub(super) value: &'a dyn Any,
    pub(super) write: fn(&'a dyn Any, &mut Writer<'a>),
}

impl<'a> Field<'a> {
    /// One of `#[nbe(opaque)]`.
    pub fn opaque(value: &'a dyn Any) -> Field<'a> {
        let write = |value, writer: &mut Writer<'a>| {
            let place = writer.samples.place_of(value);
            writer.node(Node::Number(place.into()));
        };
        Field { value, write }
    }
}

/// A value that is being written.
pub struct Writer<'a> {
    datum: Datum,
    /// The next one last.
    waiting: Vec<Result<Node, Field<'a>>>,
    samples: &'a mut Samples,
}

impl<'a> Writer<'a> {
    pub(super) fn run(whole: Field<'a>, samples: &'a mut Samples) -> Datum {
        let mut writer = Writer { datum: Datum::new(), waiting: vec![Err(whole)], samples };
        while let Some(next) = writer.waiting.pop() {
            match next {
                Ok(node) => writer.node(node),
                Err(field) => (field.write)(field.value, &mut writer),
            }
        }
        writer.datum
    }

    pub(super) fn node(&mut self, node: Node) {
        self.datum.push(node);
    }

    /// Writes `fields` as pairs that nest to the right.
    pub(super) fn tuple(&mut self, fields: &[Field<'a>]) {
        let Some((&last, others)) = fields.split_last() else { return self.node(Node::Unit) };
        self.waiting.push(Err(last));
        others.iter().rev().for_each(|&field| self.waiting.extend([Err(field), Ok(Node::Pair)]));
    }

    /// Writes constructor `number` of `count`.
    pub fn constructor(&mut self, number: usize, count: usize, fields: &[Field<'a>]) {
        self.datum.extend(std::iter::repeat_n(Node::Inject(Side::Right), number));
        if number + 1 < count {
            self.node(Node::Inject(Side::Left));
        } else if let (1, [_]) = (count, fields) {
            self.node(Node::Pair);
            self.waiting.push(Ok(Node::Unit));
        }
        self.tuple(fields);
    }

    pub(super) fn list(&mut self, elements: impl DoubleEndedIterator<Item = Field<'a>>) {
        self.waiting.extend([Ok(Node::Unit), Ok(Node::Inject(Side::Left))]);
        elements.rev().for_each(|element| {
            self.waiting.extend([Err(element), Ok(Node::Pair), Ok(Node::Inject(Side::Right))])
        });
    }
}
