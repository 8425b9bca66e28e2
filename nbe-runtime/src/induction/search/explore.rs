//! Conjecturing small laws about the functions of a problem, as HipSpec does.
//!
//! It lists terms by size, and runs each on the same few tests. Two terms that agree on all of those make a
//! conjecture, and only the first of them is used to build larger terms.

use super::evaluate::{Definitions, Evaluator, Knowledge};
use super::statement::Claim;
use super::terms::{Head, TermId, Terms};
use super::testing::Tester;
use crate::limits::Limited;
use crate::syntax::{Op, Shape, TypeRef};
use rustc_hash::FxHashMap;

const TESTS: usize = 12;

#[derive(Clone, Copy)]
enum Maker {
    Function(TermId),
    /// By its type and its number.
    Constructor(TypeRef, usize),
}

#[derive(Clone, Copy)]
struct Listed {
    term: TermId,
    values: [TermId; TESTS],
}

#[derive(Default)]
pub struct Explorer {
    /// Each with the types of its arguments.
    makers: Vec<(Maker, Vec<TypeRef>)>,
    /// By type and size.
    listed: FxHashMap<(TypeRef, usize), Vec<Listed>>,
    classes: FxHashMap<[TermId; TESTS], TermId>,
    pub conjectures: Vec<Claim>,
    /// The size of the largest terms so far.
    pub size: usize,
}

impl Explorer {
    const MAX_FUNCTIONS: usize = 10;
    const MAX_CONSTRUCTORS: usize = 4;
    const MAX_TERMS_PER_MAKER: usize = 1_200;

    /// For the functions in `roots` and those that they call. Its variables come after the first `givens`.
    pub fn new(
        roots: &[TermId],
        givens: usize,
        terms: &mut Terms,
        definitions: &mut Definitions,
        tester: &mut Tester,
    ) -> Limited<Explorer> {
        let (mut explorer, mut functions, mut next) =
            (Explorer { size: 1, ..Explorer::default() }, Vec::new(), 0);
        let mut roots = roots.to_vec();
        loop {
            for term in terms.subterms(&roots) {
                functions.extend(
                    (matches!(terms.op(term), Some(Op::Fix(_))) && !functions.contains(&term))
                        .then_some(term),
                );
            }
            let Some(&function) = functions.get(next).filter(|_| next < Explorer::MAX_FUNCTIONS)
            else {
                break;
            };
            (roots, next) = (vec![definitions.body(function, terms)?], next + 1);
        }
        let mut types = Vec::new();
        for function in functions.into_iter().take(Explorer::MAX_FUNCTIONS) {
            let (mut arguments, mut result) = (Vec::new(), terms[function].ty);
            while let Shape::Fun(argument, rest) = terms.types[result] {
                arguments.push(argument);
                result = rest;
            }
            types.extend(arguments.iter().chain([&result]));
            explorer.makers.push((Maker::Function(function), arguments));
        }
        types.sort_unstable();
        types.dedup();
        let mut number = givens;
        for ty in types {
            let (constructors, is_recursive) =
                (terms.constructors(ty), matches!(terms.types[ty], Shape::Rec(..)));
            for _ in 0..if is_recursive {
                3
            } else {
                1 + usize::from(
                    constructors.is_empty() && !matches!(terms.types[ty], Shape::Fun(..)),
                )
            } {
                let variable = terms.leaf(Head::Variable(number), ty)?;
                let values: Option<Vec<_>> =
                    (0..TESTS).map(|test| tester.value(variable, test, terms)).collect();
                values
                    .and_then(|values| values.try_into().ok())
                    .into_iter()
                    .for_each(|values| explorer.list(Listed { term: variable, values }, 1, terms));
                number += 1;
            }
            if (is_recursive || ty == terms.boolean)
                && constructors.len() <= Explorer::MAX_CONSTRUCTORS
            {
                for (number, fields) in constructors.into_iter().enumerate() {
                    if fields.iter().all(|&field| terms.types[field] == Shape::Unit) {
                        let term =
                            terms.construct(ty, number, &vec![super::terms::UNIT; fields.len()])?;
                        explorer.list(Listed { term, values: [term; TESTS] }, 1, terms);
                    } else {
                        explorer.makers.push((Maker::Constructor(ty, number), fields));
                    }
                }
            }
        }
        Ok(explorer)
    }

    fn list(&mut self, listed: Listed, size: usize, terms: &Terms) {
        match *self.classes.entry(listed.values).or_insert(listed.term) {
            first if first == listed.term => {
                self.listed.entry((terms[first].ty, size)).or_default().push(listed)
            }
            first => self.conjectures.push(Claim::plain([listed.term, first])),
        }
    }

    /// The ways to take a term of each of `types`, whose sizes add up to `size`.
    fn tuples(&self, types: &[TypeRef], size: usize) -> Vec<Vec<Listed>> {
        let Some((&last, earlier)) = types.split_last() else {
            return Vec::from_iter((size == 0).then(Vec::new));
        };
        let mut found = Vec::new();
        for own in 1..=size {
            let Some(choices) = self.listed.get(&(last, own)) else { continue };
            let tuples = self.tuples(earlier, size - own);
            let longer = tuples.iter().flat_map(|tuple| {
                choices.iter().map(move |&choice| [&tuple[..], &[choice]].concat())
            });
            found.extend(longer.take(Explorer::MAX_TERMS_PER_MAKER));
        }
        found
    }

    /// Lists the terms of the next size.
    pub fn grow(
        &mut self,
        terms: &mut Terms,
        definitions: &mut Definitions,
        tester: &mut Tester,
    ) -> Limited {
        self.size += 1;
        let mut knowledge = Knowledge::default();
        for (maker, types) in self.makers.clone() {
            let make = |parts: Vec<TermId>, terms: &mut Terms| match maker {
                Maker::Function(function) => terms.call(function, &parts),
                Maker::Constructor(ty, number) => terms.construct(ty, number, &parts),
            };
            'terms: for tuple in self.tuples(&types, self.size - 1) {
                let term = make(tuple.iter().map(|part| part.term).collect(), terms)?;
                // A term that computes says nothing new.
                if Evaluator::new(terms, definitions, &mut knowledge, Some(&mut Vec::new()))
                    .normal(term)?
                    != Ok(term)
                {
                    continue;
                }
                let mut values = [term; TESTS];
                for (test, value) in values.iter_mut().enumerate() {
                    let closed = make(tuple.iter().map(|part| part.values[test]).collect(), terms)?;
                    let Some(result) = tester.run_call(closed, terms, definitions)? else {
                        continue 'terms;
                    };
                    *value = result;
                }
                self.list(Listed { term, values }, self.size, terms);
            }
        }
        Ok(())
    }
}
