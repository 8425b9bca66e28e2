//! From a list of nodes to a Rust value. The fields of a value wait on a stack, so nothing recurses.

use super::samples::Samples;
use crate::conform::Node;
use crate::primitive::Integer;
use crate::syntax::Side;
use std::any::{Any, TypeId};

pub type Job = fn(&mut Reader<'_>);

/// A value that is being read.
pub struct Reader<'a> {
    nodes: std::slice::Iter<'a, Node>,
    /// The next one last.
    jobs: Vec<Job>,
    values: Vec<Box<dyn Any>>,
    samples: &'a Samples,
}

impl Reader<'_> {
    pub(super) fn run<T: 'static>(whole: Job, datum: &[Node], samples: &Samples) -> T {
        let mut reader =
            Reader { nodes: datum.iter(), jobs: vec![whole], values: Vec::new(), samples };
        while let Some(job) = reader.jobs.pop() {
            job(&mut reader);
        }
        reader.take()
    }

    /// The type already says where the pairs and the `()`s are.
    fn choice(&mut self) -> Node {
        *self
            .nodes
            .find(|node| !matches!(node, Node::Unit | Node::Pair))
            .expect("the value has this type")
    }

    pub(super) fn number(&mut self) -> Integer {
        if let Node::Number(number) = self.choice() {
            number
        } else {
            unreachable!("the value has this type")
        }
    }

    /// Which of `count` constructors comes next.
    pub fn constructor(&mut self, count: usize) -> usize {
        (0..count - 1).find(|_| self.choice() == Node::Inject(Side::Left)).unwrap_or(count - 1)
    }

    /// Reads `fields`, and then lets `finish` take them, the last one first.
    pub fn build(&mut self, fields: &[Job], finish: Job) {
        self.jobs.push(finish);
        self.jobs.extend(fields.iter().rev());
    }

    /// The job for a field of `#[nbe(opaque)]`.
    pub fn opaque<T: 'static>(reader: &mut Reader<'_>) {
        let place = reader.number().bits() as usize;
        reader.values.push(reader.samples.copy(TypeId::of::<T>(), place));
    }

    /// The latest value that has been read.
    pub fn take<T: 'static>(&mut self) -> T {
        *self
            .values
            .pop()
            .and_then(|value| value.downcast().ok())
            .expect("a job has read this field")
    }

    /// Puts a finished value on the stack.
    pub fn give<T: 'static>(&mut self, value: T) {
        self.values.push(Box::new(value));
    }
}
