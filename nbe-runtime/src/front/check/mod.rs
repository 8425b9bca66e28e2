//! Type inference as in ML. Each term is checked against the type that its place expects, so that a mistake
//! is reported on the term at fault and not on something around it.

mod arms;
mod context;
mod coverage;
mod field;
mod givens;
mod holes;
mod messages;
mod names;
mod operators;
mod slips;
mod term;
mod ty;

use super::diagnostics::{Diagnostic, Outcome, Span};
use super::limits::MAX_ERRORS;
use super::scope::{Local, Scope};
use super::surface::{ArmsId, Input, PatternId, Role, Surface, TermId, TypeExprId};
use crate::primitive::Integer;
use crate::syntax::{DynType, Judgement, Name, Polarity, Shape};
use crate::typing::{TypeId, Types};
use holes::Hole;
use rustc_hash::{FxHashMap, FxHashSet};
use term::{Expected, Reason};

pub use slips::narrowing;

/// What a name in a term refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Pattern(PatternId),
    /// An earlier entry of `define!`.
    Definition(usize),
    /// A variable of the context that the text does not bind: the number of its entry.
    Assumed(usize),
    /// A definition that is checked already, which the term itself holds.
    Imported,
}

/// What is given beside the text.
#[derive(Clone, Copy, Default)]
pub struct Given<'a> {
    /// The polarity of a bare term, if its form does not decide.
    pub polarity: Option<Polarity>,
    /// Whether an unknown name in lower case is a free variable of a bare term.
    pub has_free_variables: bool,
    /// A term whose context a bare term has, and whether it also has its type.
    pub model: Option<(&'a Judgement, bool)>,
}

#[derive(Clone, Copy)]
struct Binding {
    target: Target,
    ty: TypeId,
    polarity: Polarity,
}

/// What the checker has found out about one input.
pub struct Checked {
    pub context: Vec<Assumed>,
    pub ty: TypeId,
    pub polarity: Polarity,
    pub local: Local,
}

/// A variable of the context. The type of a negative one is under a `Thunk`.
#[derive(Clone)]
pub struct Assumed {
    pub name: Name,
    pub target: Target,
    pub span: Span,
    pub ty: TypeId,
    pub polarity: Polarity,
}

pub struct Checker<'a> {
    pub surface: &'a Surface<'a>,
    /// Only for advice: the parser has looked the names up.
    pub module: &'a Scope,
    /// The names of the recursive functions so far, each with whether its body has used it.
    recursive: FxHashMap<PatternId, bool>,
    /// The input being checked.
    input: Option<&'a Input>,
    /// Its context so far.
    assumed: Vec<Assumed>,
    has_free_variables: bool,
    /// It uses an item whose mistake has been reported.
    pub uses_broken_item: bool,
    pub types: Types,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Whether the sides of a law get their types apart, to see what making them agree does to those.
    /// Otherwise the right side is checked at the type of the left, which gives better errors.
    pub keeps_sides_apart: bool,
    /// The formers that the text spells out.
    annotations: Vec<TypeId>,
    /// Whether it checks the body of a `type` or a `data` item.
    is_declaration: bool,
    /// In a declaration, the unknowns that stand for large types which are already built.
    placeholders: FxHashMap<TypeId, DynType>,
    pub checked: Vec<Checked>,
    pub term_types: Vec<Option<TypeId>>,
    pub splice_types: Vec<Option<TypeId>>,
    /// Whether each splice stands where a value or a computation belongs.
    pub splice_polarities: Vec<Polarity>,
    /// For each name in a term, its target and what it puts for the target's generic unknowns.
    pub uses: Vec<Option<(Target, Vec<TypeId>)>>,
    /// The value of each literal, once its item has ended.
    pub numbers: Vec<Option<Integer>>,
    /// For a name in the second of two alternatives, the same name in the first.
    pub same_names: FxHashMap<PatternId, PatternId>,
    /// For each `p.x`, the steps from `p` to its field, each with the type that it gives.
    pub projections: FxHashMap<TermId, Vec<(crate::syntax::Op, TypeId)>>,
    unsettled: operators::Unsettled,
    /// For each use of a definition in a `given`: how many variables it is passed, and its type before that.
    pub passed_givens: FxHashMap<TermId, (usize, TypeId)>,
    /// For each such definition in scope, its block and how many names were bound before it.
    local_definitions: Vec<(usize, usize)>,
    /// Whether a variable with `!` is in scope, and the names in this input that lead to one.
    is_beside_effects: bool,
    effect_uses: Vec<TermId>,
    /// The generic unknowns of each polymorphic target.
    pub generics: FxHashMap<Target, Vec<TypeId>>,
    /// For each name, the bindings of it in scope, innermost last.
    scope: FxHashMap<Name, Vec<Binding>>,
    /// The names in scope, in the order of binding.
    bound: Vec<Name>,
    /// The variables of the signature or declaration, with the polarity that their place gives.
    variables: Vec<(Name, TypeId, Option<Polarity>)>,
    large_aliases: FxHashMap<usize, TypeId>,
    written_types: FxHashMap<(TypeExprId, Polarity), TypeId>,
    type_splices: FxHashMap<(&'a str, Polarity), TypeId>,
    holes: Vec<Hole>,
    unbound: FxHashSet<Name>,
    /// Matches whose arms an inner one has been reported to swallow.
    robbed: FxHashSet<ArmsId>,

    copied: usize,
    match_work: usize,
}

impl<'a> Checker<'a> {
    pub fn run(
        surface: &'a Surface<'a>,
        module: &'a Scope,
        mut check: impl FnMut(&mut Checker<'a>) -> Outcome,
    ) -> Checker<'a> {
        let mut attempt = |types| {
            let mut checker = Checker::new(surface, module, types);
            if let Err(fatal) = check(&mut checker) {
                checker.errors.push(fatal);
            }
            checker
        };
        let mut checker = attempt(Types::default());
        if !checker.types.is_acyclic() {
            checker = attempt(Types::careful());
            if checker.errors.is_empty() {
                let whole =
                    checker.input.map_or(Span { start: 0, end: 0 }, |input| input.head.span);
                checker.report(Diagnostic::new(whole, "a type in this term would be infinite"));
            }
        }
        checker.report_holes();
        checker
    }

    fn new(surface: &'a Surface<'a>, module: &'a Scope, types: Types) -> Checker<'a> {
        Checker {
            surface,
            module,
            recursive: FxHashMap::default(),
            input: None,
            assumed: Vec::new(),
            has_free_variables: false,
            uses_broken_item: surface.uses_broken_item,
            types,
            errors: Vec::new(),
            warnings: Vec::new(),
            keeps_sides_apart: false,
            annotations: Vec::new(),
            is_declaration: false,
            placeholders: FxHashMap::default(),
            checked: Vec::new(),
            term_types: vec![None; surface.terms.len()],
            splice_types: vec![None; surface.splices.len()],
            splice_polarities: vec![Polarity::Negative; surface.splices.len()],
            uses: vec![None; surface.terms.len()],
            numbers: vec![None; surface.literals.len()],
            same_names: FxHashMap::default(),
            projections: FxHashMap::default(),
            unsettled: operators::Unsettled::default(),
            passed_givens: FxHashMap::default(),
            local_definitions: Vec::new(),
            is_beside_effects: false,
            effect_uses: Vec::new(),
            generics: FxHashMap::default(),
            scope: FxHashMap::default(),
            bound: Vec::new(),
            variables: Vec::new(),
            large_aliases: FxHashMap::default(),
            written_types: FxHashMap::default(),
            type_splices: FxHashMap::default(),
            holes: Vec::new(),
            unbound: FxHashSet::default(),
            robbed: FxHashSet::default(),
            copied: 0,
            match_work: 0,
        }
    }

    pub fn inputs(&mut self, inputs: &'a [Input], given: Given<'_>) -> Outcome {
        for &alias in &self.surface.shared {
            self.written_type(alias, self.polarity_of_type(alias).unwrap_or(Polarity::Positive))?;
        }
        inputs.iter().try_for_each(|input| self.input(input, given))?;
        self.suspect_variables(inputs);
        self.suspect_dashes();
        Ok(())
    }

    pub fn calls_itself(&self, function: PatternId) -> bool {
        self.recursive.get(&function) == Some(&true)
    }

    /// Whether the text spells out a type that has at most one value.
    pub fn has_trivial_annotation(&mut self) -> bool {
        const MOST: usize = 200;
        self.annotations
            .clone()
            .into_iter()
            .take(MOST)
            .any(|ty| self.types.label(ty).is_none() && self.types.is_trivial(ty))
    }

    fn input(&mut self, input: &'a Input, given: Given<'_>) -> Outcome {
        self.leave_blocks(input);
        self.is_beside_effects =
            input.givens.iter().chain(&input.context).any(|variable| variable.has_effect);
        self.effect_uses.clear();
        let (role, outside) = (&input.head.role, self.bound.len());
        let is_bare = *role == Role::Term;
        let is_definition = matches!(role, Role::Definition(_));
        let model = given.model.filter(|_| is_bare);
        (self.input, self.has_free_variables) = (Some(input), is_bare && given.has_free_variables);
        self.types.depth.0 += u32::from(is_definition);
        self.annotations.clear();
        self.context(input, model.map(|(model, _)| model))?;
        let (ty, polarity) = match role {
            Role::Type(ty) => {
                let polarity = self.polarity_of_type(*ty).unwrap_or(Polarity::Negative);
                (self.written_type(*ty, polarity)?, polarity)
            }
            _ => {
                let written = self.polarity_of(input.terms[0]).filter(|_| is_bare || is_definition);
                let polarity =
                    given.polarity.filter(|_| is_bare).or(written).unwrap_or(Polarity::Negative);
                let ty = match model {
                    Some((model, true)) => self.types.import_named(&model.ty, |_, _| None),
                    _ if input.is_assertion() => self.types.boolean(),
                    _ => self.types.unknown(),
                };
                if let Some(premise) = input.premise {
                    let ty = self.types.boolean();
                    self.term(premise, polarity, Expected { ty, reason: Reason::Premise })?;
                    self.reject_effects_in_premise();
                }
                let mut reason = Reason::None;
                for (&term, &text) in input.terms.iter().zip(&input.head.texts) {
                    if input.is_assertion() {
                        self.term(term, polarity, Expected { ty, reason: Reason::Assertion })?;
                    } else if self.keeps_sides_apart && matches!(reason, Reason::OtherSide(_)) {
                        let right = self.infer(term, polarity)?;
                        self.join_sides(input.head.name, [ty, right]);
                    } else {
                        self.term(term, polarity, Expected { ty, reason })?;
                    }
                    reason = Reason::OtherSide(text);
                }
                (ty, polarity)
            }
        };
        self.settle()?;
        self.types.depth.0 -= u32::from(is_definition);
        self.unbind_to(outside);
        self.variables.drain(..).for_each(|(_, rigid, _)| self.types.release(rigid));
        let local = Local { givens: input.givens.len(), has_effects: !self.effect_uses.is_empty() };
        match role {
            Role::Definition(name) => {
                self.local_definitions
                    .extend(input.head.setting.blocks.last().map(|&block| (block, outside)));
                let target = Target::Definition(self.checked.len());
                self.generalize(target, ty);
                self.bind(name.clone(), Binding { target, ty, polarity });
            }
            Role::Law(_, relation) => {
                self.suspect_inequality(&input.head, *relation, ty);
                self.check_effects(input);
                if input.head.setting.is_assumed {
                    self.reject_open_types(input, ty);
                }
                self.make_atoms(ty)
            }
            _ => {}
        }
        self.checked.push(Checked {
            context: std::mem::take(&mut self.assumed),
            ty,
            polarity,
            local,
        });
        Ok(())
    }

    /// The type of input `number`, with a parameter for each of its variables.
    pub fn scheme(&mut self, number: usize) -> DynType {
        let generics = self.generics.get(&Target::Definition(number)).cloned().unwrap_or_default();
        self.template(self.checked[number].ty, &generics).0
    }

    /// `ty` with a parameter for each of `variables` and then for each other unknown, and how many
    /// others there are.
    fn template(&mut self, ty: TypeId, variables: &[TypeId]) -> (DynType, usize) {
        let mut numbers: FxHashMap<_, _> =
            variables.iter().map(|&ty| self.types.find(ty)).zip(0..).collect();
        for unknown in self.types.unknowns(&[ty]) {
            if !self.placeholders.contains_key(&unknown) {
                let next = numbers.len();
                numbers.entry(unknown).or_insert(next);
            }
        }
        let parameter = |unknown| {
            let own = || DynType::parameter(numbers.get(&unknown).copied().unwrap_or(0));
            self.placeholders.get(&unknown).cloned().unwrap_or_else(own)
        };
        let exported = self.types.export(&[ty], parameter).expect("a cycle is an error");
        (exported[0].clone(), numbers.len() - variables.len())
    }

    fn infer(&mut self, term: TermId, polarity: Polarity) -> Outcome<TypeId> {
        let ty = self.types.unknown();
        self.term(term, polarity, Expected { ty, reason: Reason::None }).map(|()| ty)
    }

    fn generalize(&mut self, target: Target, ty: TypeId) {
        let generic = self.types.generalize(ty);
        if !generic.is_empty() {
            self.generics.insert(target, generic);
        }
    }

    fn bind(&mut self, name: Name, binding: Binding) {
        self.scope.entry(name.clone()).or_default().push(binding);
        self.bound.push(name);
    }

    fn unbind_to(&mut self, length: usize) {
        for name in self.bound.drain(length..) {
            self.scope.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn lookup(&self, name: &str) -> Option<Binding> {
        self.scope.get(name)?.last().copied()
    }

    fn wants_errors(&self) -> bool {
        self.errors.len() < MAX_ERRORS
    }

    fn report(&mut self, error: Diagnostic) {
        if self.wants_errors() {
            self.errors.push(error);
        }
    }

    /// The parts of `ty` under the given former, which an unknown `ty` takes on.
    fn refine(&mut self, ty: TypeId, former: Shape<()>) -> Option<[TypeId; 2]> {
        if self.types.is_error(ty) {
            return Some([ty, ty]);
        }
        if self.types.is_integral(ty) {
            return None;
        }
        let shape = self.types.shape(ty).unwrap_or_else(|| {
            let shape = former.map(|()| self.types.unknown());
            let refined = self.types.known(shape.clone());
            _ = self.types.unify(ty, refined);
            shape
        });
        let mut parts = shape.parts().copied();
        shape.same_former(&former).then(|| [(); 2].map(|()| parts.next().unwrap_or(ty)))
    }
}
