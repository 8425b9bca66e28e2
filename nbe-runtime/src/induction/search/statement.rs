//! An equation that holds for all values of its variables, and finding instances of it.

use super::terms::{FALSE, Head, NOTHING, Node, TRUE, TermId, Terms};
use crate::extensional::Equation;
use crate::limits::{LimitExceeded, Limited};
use crate::syntax::{Calculus, DynType, Entry, Judgement, Shape, TypeRef};
use crate::typing::Annotated;

/// That the `sides` are equal wherever each pair of the `premises` is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Claim {
    pub premises: Vec<[TermId; 2]>,
    pub sides: [TermId; 2],
}

impl Claim {
    pub fn plain(sides: [TermId; 2]) -> Claim {
        Claim { premises: Vec::new(), sides }
    }

    pub fn terms(&self) -> Vec<TermId> {
        [self.sides.as_slice(), self.premises.as_flattened()].concat()
    }

    pub fn size(&self, terms: &Terms) -> usize {
        self.terms().into_iter().map(|term| terms.size(term)).sum()
    }

    pub fn map(&self, mut image: impl FnMut(TermId) -> Limited<TermId>) -> Limited<Claim> {
        let mut pair = |[a, b]: [TermId; 2]| Ok([image(a)?, image(b)?]);
        Ok(Claim {
            sides: pair(self.sides)?,
            premises: self.premises.iter().map(|&premise| pair(premise)).collect::<Limited<_>>()?,
        })
    }

    /// Its premises as one Boolean.
    pub fn premise(&self, terms: &mut Terms) -> Limited<TermId> {
        self.premises.iter().rev().try_fold(TRUE, |rest, &premise| {
            let test = if premise[1] == FALSE {
                terms.choose(premise[0], [FALSE, TRUE])?
            } else {
                terms.equation(premise)?
            };
            if rest == TRUE { Ok(test) } else { terms.choose(test, [rest, FALSE]) }
        })
    }

    /// All of it as one Boolean.
    pub fn truth(&self, terms: &mut Terms) -> Limited<TermId> {
        let (premise, conclusion) = (self.premise(terms)?, terms.equation(self.sides)?);
        if premise == TRUE { Ok(conclusion) } else { terms.choose(premise, [conclusion, TRUE]) }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Statement {
    /// The types of its variables. The first `givens` of those are the same in every instance.
    pub types: Vec<TypeRef>,
    pub givens: usize,
    pub claim: Claim,
}

impl Statement {
    pub fn import(equation: &Equation, terms: &mut Terms) -> Limited<Statement> {
        let types: Vec<_> =
            equation.premise.context_types().map(|ty| terms.types.add(ty)).collect();
        let [left, right, premise] = equation.terms().map(|term| {
            terms.import(&Annotated::checked(term).ok_or(LimitExceeded::Unknown)?, types.len())
        });
        let premises =
            Vec::from_iter(Some([premise?, TRUE]).filter(|[premise, _]| *premise != TRUE));
        Ok(Statement {
            types,
            givens: equation.givens,
            claim: Claim { premises, sides: [left?, right?] },
        })
    }

    /// `claim` for all values of its variables, which are numbered afresh after the `givens`. Also returns what
    /// each new variable was.
    pub fn of(
        claim: &Claim,
        givens: &[TypeRef],
        terms: &mut Terms,
    ) -> Limited<(Statement, Vec<TermId>)> {
        let mut old = terms.subterms(&claim.terms());
        old.retain(|&term| terms.variable(term).is_some_and(|number| number >= givens.len()));
        let types: Vec<_> =
            givens.iter().copied().chain(old.iter().map(|&variable| terms[variable].ty)).collect();
        let new = (givens.len()..types.len())
            .map(|number| terms.leaf(Head::Variable(number), types[number]))
            .collect::<Limited<Vec<_>>>()?;
        let claim = claim.map(|term| {
            terms.replace(term, true, &|part| {
                Some(new[old.iter().position(|&variable| variable == part)?])
            })
        })?;
        Ok((Statement { types, givens: givens.len(), claim }, old))
    }

    pub fn variables(&self, terms: &mut Terms) -> Limited<Vec<TermId>> {
        self.types
            .iter()
            .enumerate()
            .map(|(number, &ty)| terms.leaf(Head::Variable(number), ty))
            .collect()
    }

    pub fn export(&self, terms: &mut Terms) -> Limited<Equation> {
        let premise = self.claim.premise(terms)?;
        let context: std::sync::Arc<[Entry]> =
            self.types.iter().map(|&ty| Entry { name: None, ty: terms.export_type(ty) }).collect();
        let judgement = |term: TermId| {
            let ty: DynType = terms.export_type(terms[term].ty);
            Judgement::new(
                Calculus::Stlc,
                context.clone(),
                terms.export(term, &|number| context.len() - 1 - number),
                ty,
            )
        };
        Ok(Equation {
            sides: self.claim.sides.map(judgement),
            premise: judgement(premise),
            givens: self.givens,
        })
    }
}

/// What the variables of a statement stand for in one instance, as far as that is known.
#[derive(Clone, PartialEq)]
pub struct Binding {
    pub values: Vec<Option<TermId>>,
    /// The same for its atoms, if it holds at every type.
    pub atoms: Option<Vec<(TypeRef, TypeRef)>>,
}

impl Binding {
    pub fn new(statement: &Statement, is_general: bool, terms: &mut Terms) -> Limited<Binding> {
        let variables = statement.variables(terms)?.into_iter().enumerate();
        let values = variables.map(|(number, variable)| {
            (number < statement.givens || terms.variable(variable).is_none()).then_some(variable)
        });
        Ok(Binding { values: values.collect(), atoms: is_general.then(Vec::new) })
    }

    fn fit_type(&mut self, pattern: TypeRef, ty: TypeRef, terms: &Terms) -> bool {
        let (Some(atoms), shape) = (&mut self.atoms, &terms.types[pattern]) else {
            return pattern == ty;
        };
        if !matches!(shape, Shape::Atom(_)) || shape.as_integer().is_some() {
            return shape.same_former(&terms.types[ty])
                && shape
                    .parts()
                    .zip(terms.types[ty].parts())
                    .all(|(&a, &b)| self.fit_type(a, b, terms));
        } else if atoms.iter().all(|(atom, _)| *atom != pattern) {
            atoms.push((pattern, ty));
        }
        atoms.contains(&(pattern, ty))
    }

    /// Extends it so that `pattern` becomes `term`, if that can be done.
    pub fn fit(&mut self, pattern: TermId, term: TermId, terms: &Terms) -> bool {
        let (own, other) = (terms[pattern], terms[term]);
        match own.head {
            Head::Variable(number) => {
                terms.is_closed(term)
                    && *self.values[number].get_or_insert(term) == term
                    && self.fit_type(own.ty, other.ty, terms)
            }
            _ if own.head != other.head => false,
            _ if own.parts[0] == NOTHING => self.fit_type(own.ty, other.ty, terms),
            _ => own
                .parts
                .into_iter()
                .zip(other.parts)
                .all(|(pattern, term)| self.fit(pattern, term, terms)),
        }
    }

    fn image_of_type(&self, ty: TypeRef, terms: &mut Terms) -> TypeRef {
        let Some(atoms) =
            self.atoms.as_ref().filter(|atoms| atoms.iter().any(|(atom, image)| atom != image))
        else {
            return ty;
        };
        atoms.iter().find(|(atom, _)| *atom == ty).map(|(_, image)| *image).unwrap_or_else(|| {
            let shape = terms.types[ty].clone().map(|&part| self.image_of_type(part, terms));
            terms.types.intern(shape)
        })
    }

    /// The instance of `term`, once every variable has a value.
    pub fn image(&self, term: TermId, terms: &mut Terms) -> Limited<TermId> {
        let Node { head, parts: [a, b], ty } = terms[term];
        let ty = self.image_of_type(ty, terms);
        match head {
            Head::Variable(number) => self.values[number].ok_or(LimitExceeded::Unknown),
            _ if term == NOTHING => Ok(term),
            Head::Op(op) if a != NOTHING => {
                let parts = [self.image(a, terms)?, self.image(b, terms)?];
                terms.node(op, parts, ty)
            }
            _ => terms.leaf(head, ty),
        }
    }
}
