//! A type as a formula of logic, in the form that the decision procedure takes.
//!
//! Each part of the type gets a variable of its own. Plain clauses then say how the parts relate, except
//! for functions, which also need implications of the form `(a -> b) -> c`.

use crate::syntax::Side;
use crate::syntax::{Shape, TypeRef, TypeTable};

/// The term that makes a clause true.
#[derive(Clone, Copy)]
pub enum Rule {
    Unit,
    Pair,
    Project(Side),
    Inject(Side),
    Apply,
    /// `λ_. b`
    Constant,
    /// Learned: `λa.` and a proof of `b` from the premises and the clauses before this one.
    Lemma,
}

/// The premises together give the conclusion. What a `+` or a `0` gives is not among these.
pub struct Clause {
    pub premises: Vec<TypeRef>,
    pub conclusion: TypeRef,
    pub rule: Rule,
}

#[derive(Default)]
pub struct Clauses {
    pub flat: Vec<Clause>,
    /// Functions that may have to be made, each with its two sides.
    pub nested: Vec<[TypeRef; 3]>,
    /// For each type, whether a term of it may have to be taken apart.
    pub is_assumed: Vec<bool>,
}

impl Clauses {
    pub fn new(table: &TypeTable, hypotheses: &[TypeRef], goal: TypeRef) -> Clauses {
        let mut clauses = Clauses::default();
        let mut seen = [vec![false; table.shapes.len()], vec![false; table.shapes.len()]];
        let mut todo: Vec<_> =
            hypotheses.iter().map(|&ty| (ty, true)).chain([(goal, false)]).collect();
        while let Some((ty, is_assumed)) = todo.pop() {
            if std::mem::replace(&mut seen[usize::from(is_assumed)][ty.at()], true) {
                continue;
            }
            let mut add = |premises: &[TypeRef], conclusion, rule| {
                clauses.flat.push(Clause { premises: premises.to_vec(), conclusion, rule })
            };
            match (table[ty].clone(), is_assumed) {
                (Shape::Unit, _) => add(&[], ty, Rule::Unit),
                (Shape::Prod(a, b), true) => {
                    add(&[ty], a, Rule::Project(Side::Left));
                    add(&[ty], b, Rule::Project(Side::Right));
                }
                (Shape::Prod(a, b), false) => add(&[a, b], ty, Rule::Pair),
                (Shape::Sum(a, b), false) => {
                    add(&[a], ty, Rule::Inject(Side::Left));
                    add(&[b], ty, Rule::Inject(Side::Right));
                }
                (Shape::Fun(a, b), true) => add(&[ty, a], b, Rule::Apply),
                (Shape::Fun(a, b), false) => {
                    add(&[b], ty, Rule::Constant);
                    clauses.nested.push([ty, a, b]);
                }
                _ => {}
            }
            match table[ty] {
                Shape::Fun(a, b) => todo.extend([(a, !is_assumed), (b, is_assumed)]),
                Shape::Prod(a, b) | Shape::Sum(a, b) => {
                    todo.extend([(a, is_assumed), (b, is_assumed)])
                }
                _ => {}
            }
        }
        [_, clauses.is_assumed] = seen;
        clauses
    }
}
