//! Checking a proof, with no trust in the search that found it.
//!
//! Each step but a split adds a fact that is true whatever its terms are, once they are well typed. At each
//! leaf, `ext_eq`'s procedure must confirm that the facts on the way imply the lemma. It sees a problem with no
//! recursion: each recursive type is an atom there, and each function, `Fold` and `Unfold` is a variable.

use super::proof::{Induction, Proof, Source, Step};
use crate::extensional::{Equation, is_valid};
use crate::limits::Limits;
use crate::primitive::{Binary, IntType, Integer, Primitive};
use crate::syntax::{
    Builder, Calculus, DynType, Entry, Expr, Family, Function, Index, Judgement, Op, Shape,
};
use crate::translate::arguments;
use crate::typing::{Annotated, check};
use rustc_hash::FxHashMap;

/// A variable of a proof.
#[derive(Clone)]
struct Variable {
    ty: DynType,
    /// Whether it is a proper part of the measure.
    is_smaller: bool,
    /// Whether it is a variable of the lemma, or a part of one.
    is_input: bool,
}

/// A place in the tree of a proof.
#[derive(Clone, Default)]
struct Branch {
    variables: Vec<Variable>,
    facts: Vec<Expr>,
}

/// In the problems that it makes, variable `n` of a proof has the index `2n`, and symbol `n` the index `2n + 1`.
#[derive(Default)]
pub struct Checker {
    symbols: Vec<(Op, DynType)>,
    closed: FxHashMap<(Expr, DynType), Expr>,
    /// The steps that the solver has taken.
    pub steps: u64,
}

fn opaque(ty: &DynType) -> DynType {
    ty.fold(|shape: Shape<DynType>| match shape {
        Shape::Rec(family, arguments) => DynType::new(Shape::Atom(
            format!("{} {}", family.fingerprint(), arguments.key()).into(),
        )),
        shape => DynType::new(shape),
    })
}

fn compare(binary: Binary, a: Expr, b: Expr) -> Expr {
    Expr::binary(Op::Primitive(Primitive::Binary(binary)), a, b)
}

fn equal(ty: &DynType, a: Expr, b: Expr) -> Option<Expr> {
    (!opaque(ty).holds_function()).then(|| compare(Binary::Eq, a, b))
}

fn implies(premise: Expr, conclusion: Expr) -> Expr {
    Expr::choose(premise, conclusion, Expr::boolean(true))
}

/// Every constructor of `ty`: the types of its fields, and its value if those are the variables from `first` on.
fn constructors(ty: &DynType, first: usize) -> Option<Vec<(Vec<DynType>, Expr)>> {
    let field = |number: usize| Expr::var(first + number);
    Some(match ty.view() {
        Shape::Sum(a, b) => vec![
            (vec![a.clone()], Expr::unary(Op::Inl, field(0))),
            (vec![b.clone()], Expr::unary(Op::Inr, field(0))),
        ],
        Shape::Prod(a, b) => {
            vec![(vec![a.clone(), b.clone()], Expr::binary(Op::Pair, field(0), field(1)))]
        }
        Shape::Rec(family, _) => {
            let (unrolled, data) = (ty.unrolled()?, family.data());
            let constructor = |number: usize| {
                let fields = data.fields_in(&unrolled, number);
                let value = data.construct(number, (0..fields.len()).map(field).collect());
                (fields, Expr::unary(Op::Fold(*family), value))
            };
            (0..data.constructors.len()).map(constructor).collect()
        }
        _ => return None,
    })
}

impl Checker {
    fn symbol(&mut self, op: Op, ty: DynType) -> u32 {
        let symbol = (op, ty);
        let number =
            self.symbols.iter().position(|known| *known == symbol).unwrap_or(self.symbols.len());
        self.symbols.extend((number == self.symbols.len()).then_some(symbol));
        2 * number as u32 + 1
    }

    /// `expr` with no recursion, if it has the type `ty`.
    fn lower(&mut self, expr: &Expr, variables: &[Variable], ty: &DynType) -> Option<Expr> {
        if expr.op() == Op::Var {
            let number = expr.index().0 as usize;
            return (variables.get(number)?.ty == *ty).then(|| Expr::var(2 * number));
        }
        let context = variables
            .iter()
            .rev()
            .map(|variable| Entry { name: None, ty: variable.ty.clone() })
            .collect();
        let annotated =
            Annotated::checked(&Judgement::new(Calculus::Stlc, context, expr.clone(), ty.clone()))?;
        let (term, mut out) = (&annotated.term, Builder::default());
        for pos in term.positions() {
            let (op, depth, ty) = (term.op(pos), out.depth().0, annotated.ty(pos).clone());
            match op {
                Op::Var if let Err(Index(number)) = term.binder(pos) => {
                    out.push(op, Index(depth + 2 * number), None)
                }
                Op::Fix(_) => out.push(Op::Var, Index(depth + self.symbol(op, ty)), None),
                Op::Fold(_) | Op::Unfold(_) => {
                    let symbol = self.symbol(
                        op,
                        DynType::new(Shape::Fun(annotated.ty(pos.first()).clone(), ty)),
                    );
                    out.push(Op::App, Index(0), None);
                    out.push(Op::Var, Index(depth + symbol), None);
                }
                _ => out.push(op, term.index(pos), None),
            }
        }
        Some(out.finish().into())
    }

    /// The same for a closed term, which also has its operators checked.
    fn lower_closed(&mut self, expr: Expr, ty: DynType) -> Option<Expr> {
        let key = (expr, ty);
        if !self.closed.contains_key(&key) {
            check(&Judgement::new(Calculus::Stlc, [].into(), key.0.clone(), key.1.clone())).ok()?;
            let lowered = self.lower(&key.0, &[], &key.1)?;
            self.closed.insert(key.clone(), lowered);
        }
        self.closed.get(&key).cloned()
    }

    fn lower_all(
        &mut self,
        terms: &[Expr],
        types: &[DynType],
        branch: &Branch,
    ) -> Option<Vec<Expr>> {
        let lowered =
            terms.iter().zip(types).map(|(term, ty)| self.lower(term, &branch.variables, ty));
        lowered.collect::<Option<_>>().filter(|_| terms.len() == types.len())
    }

    /// That `equation`, with `atoms` replaced, holds of `values`.
    fn instance(
        &mut self,
        equation: &Equation,
        atoms: &[(DynType, DynType)],
        values: &[Expr],
        branch: &Branch,
    ) -> Option<Expr> {
        let image = |ty: &DynType| {
            ty.fold(|shape| {
                atoms
                    .iter()
                    .find(|(atom, _)| *atom.view() == shape)
                    .map_or_else(|| DynType::new(shape), |(_, image)| image.clone())
            })
        };
        let types: Vec<_> = equation.premise.context_types().map(image).collect();
        let values = self.lower_all(values, &types, branch)?;
        let [left, right, premise] = equation.terms().map(|term| {
            let function = self.lower_closed(
                Expr::lambdas(types.len(), term.expr.clone()),
                DynType::function(types.iter(), image(&term.ty)),
            )?;
            Some(Expr::call(function, values.clone()))
        });
        let is_well_formed = equation.sides[0].is_parallel_to(&equation.sides[1])
            && equation.premise.ty == DynType::boolean()
            && equation.premise.context_types().eq(equation.sides[0].context_types());
        Some(implies(premise?, equal(&image(&equation.sides[0].ty), left?, right?)?))
            .filter(|_| is_well_formed)
    }

    /// Whether the `facts` imply `goal`. They have no recursion, and the `variables` of a proof.
    fn confirms(
        &mut self,
        Branch { variables, facts }: &Branch,
        goal: Expr,
        limits: &Limits,
    ) -> bool {
        let ty = |index: usize| match index % 2 {
            0 => variables.get(index / 2).map(|variable| opaque(&variable.ty)),
            _ => self.symbols.get(index / 2).map(|(_, ty)| opaque(ty)),
        };
        let count = 2 * variables.len().max(self.symbols.len());
        let context = (0..count)
            .rev()
            .map(|index| Entry { name: None, ty: ty(index).unwrap_or(DynType::new(Shape::Unit)) })
            .collect();
        let claim = facts.iter().rfold(goal, |goal, fact| implies(fact.clone(), goal));
        is_valid(
            &Judgement::new(Calculus::Stlc, context, claim, DynType::boolean()),
            limits,
            &mut self.steps,
        ) == Ok(true)
    }

    /// For the search: whether `claim`, whose variables have these `types`, is true with no unfolding.
    pub fn is_obvious(&mut self, claim: &Expr, types: Vec<DynType>, limits: &Limits) -> bool {
        let variables = types
            .into_iter()
            .map(|ty| Variable { ty, is_smaller: false, is_input: false })
            .collect();
        let branch = Branch { variables, facts: Vec::new() };
        self.symbols.clear();
        self.lower(claim, &branch.variables, &DynType::boolean())
            .is_some_and(|goal| self.confirms(&branch, goal, limits))
    }
}

/// What a proof may rest on.
pub struct Ground<'a> {
    /// The law. Its first `givens` variables are those that the assumptions speak of.
    pub law: &'a Equation,
    /// The caller must see to it that each of these that the proof uses is true.
    pub known: &'a [Equation],
    /// `List::len`, if the law is claimed only for lists that are shorter than 2⁶³.
    pub length: Option<Function>,
    pub limits: &'a Limits,
}

impl Ground<'_> {
    pub fn accepts(&self, proof: &Proof) -> bool {
        let mut lemmas = proof
            .lemmas
            .iter()
            .enumerate()
            .filter_map(|(number, lemma)| Some((number, lemma.as_ref()?)));
        lemmas.all(|(number, (lemma, induction))| {
            self.follow(lemma, induction, &proof.lemmas[..number], None).is_some()
        }) && self.follow(self.law, &proof.law, &proof.lemmas, self.length).is_some()
    }

    /// It gives `None` at the first step that is wrong.
    fn follow(
        &self,
        lemma: &Equation,
        Induction { measure, steps }: &Induction,
        earlier: &[Option<(Equation, Induction)>],
        length: Option<Function>,
    ) -> Option<()> {
        let (mut checker, givens) = (Checker::default(), self.law.givens);
        let types: Vec<_> = lemma.premise.context_types().cloned().collect();
        let has_givens = lemma.givens == givens
            && types.iter().take(givens).eq(self.law.premise.context_types().take(givens));
        let length = length.filter(|_| steps.iter().any(|step| matches!(step, Step::Short(_))));
        let root = Branch {
            variables: types
                .iter()
                .map(|ty| Variable { ty: ty.clone(), is_smaller: false, is_input: true })
                .collect(),
            facts: Vec::new(),
        };
        let goal = checker
            .instance(lemma, &[], &Vec::from_iter((0..types.len()).map(Expr::var)), &root)
            .filter(|_| has_givens)?;
        let mut open = vec![root];
        for step in steps {
            let mut branch = open.pop()?;
            let variable = |term: &Expr| {
                branch.variables.get(term.index().0 as usize).filter(|_| term.op() == Op::Var)
            };
            let fact = match step {
                Step::Close if checker.confirms(&branch, goal.clone(), self.limits) => continue,
                Step::Close => return None,
                Step::Split(term, ty) => {
                    let is_measure =
                        term.op() == Op::Var && Some(term.index().0 as usize) == *measure;
                    let (is_smaller, is_input) = variable(term).map_or((false, false), |whole| {
                        (whole.is_smaller || is_measure, whole.is_input)
                    });
                    let whole = checker.lower(term, &branch.variables, ty)?;
                    for (fields, value) in
                        constructors(ty, branch.variables.len())?.into_iter().rev()
                    {
                        let mut case = branch.clone();
                        case.variables.extend(fields.into_iter().map(|ty| Variable {
                            ty,
                            is_smaller,
                            is_input,
                        }));
                        case.facts.push(equal(
                            ty,
                            whole.clone(),
                            checker.lower(&value, &case.variables, ty)?,
                        )?);
                        open.push(case);
                    }
                    continue;
                }
                Step::Unfold(function, ty, values) => {
                    let (types, result) = arguments(ty);
                    let values = checker.lower_all(values, &types, &branch)?;
                    let [call, body] = [Expr::leaf(Op::Fix(*function)), function.unfolded()]
                        .map(|head| checker.lower_closed(head, ty.clone()));
                    equal(&result, Expr::call(call?, values.clone()), Expr::call(body?, values))?
                }
                Step::Unroll(ty, value) => {
                    let (family, unrolled) = (ty.family()?, ty.unrolled()?);
                    let again = Expr::unary(
                        Op::Unfold(family),
                        Expr::unary(Op::Fold(family), value.clone()),
                    );
                    let sides = checker.lower_all(
                        &[again, value.clone()],
                        &[unrolled.clone(), unrolled.clone()],
                        &branch,
                    )?;
                    equal(&unrolled, sides[0].clone(), sides[1].clone())?
                }
                Step::Short(list) => {
                    variable(list)
                        .filter(|list| list.is_input && list.ty.family() == Some(Family::list()))?;
                    let (length, bound) = (
                        Expr::call(Expr::leaf(Op::Fix(length?)), [list.clone()]),
                        Integer::wrapping(IntType::Usize, 1 << 63),
                    );
                    checker.lower(
                        &compare(Binary::Lt, length, Expr::literal(bound)),
                        &branch.variables,
                        &DynType::boolean(),
                    )?
                }
                Step::Use(source, atoms, values) => {
                    let equation = match *source {
                        Source::Known(number) => self.known.get(number)?,
                        Source::Lemma(number) => &earlier.get(number)?.as_ref()?.0,
                        Source::Hypothesis => lemma,
                    };
                    // Only a law that assumes nothing holds at every type, and an integer type is no variable.
                    let is_free = |(atom, _): &(DynType, DynType)| matches!(atom.view(), shape @ Shape::Atom(_) if shape.as_integer().is_none());
                    let is_general = equation.givens == 0 && matches!(source, Source::Known(_));
                    let values: Vec<_> =
                        (0..equation.givens).map(Expr::var).chain(values.iter().cloned()).collect();
                    let instance =
                        checker.instance(equation, atoms, &values, &branch).filter(|_| {
                            equation.givens <= givens
                                && atoms.iter().all(|atom| is_general && is_free(atom))
                        })?;
                    if *source == Source::Hypothesis {
                        let stays_short = |(value, ty): (&Expr, &DynType)| {
                            !ty.is_recursive()
                                || variable(value).is_some_and(|value| value.is_input)
                        };
                        let measure = measure.filter(|_| {
                            length.is_none() || values.iter().zip(&types).all(stays_short)
                        })?;
                        let (value, ty) = (values.get(measure)?, &types[measure]);
                        match ty.view().as_integer() {
                            Some(_) => implies(
                                compare(
                                    Binary::Lt,
                                    checker.lower(value, &branch.variables, ty)?,
                                    Expr::var(2 * measure),
                                ),
                                instance,
                            ),
                            None => variable(value)?.is_smaller.then_some(instance)?,
                        }
                    } else {
                        instance
                    }
                }
            };
            branch.facts.push(fact);
            open.push(branch);
        }
        open.is_empty().then_some(())
    }
}
