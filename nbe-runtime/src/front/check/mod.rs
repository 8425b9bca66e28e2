//! Type inference as in ML, with types pushed inwards so that a mistake is blamed where it is.

mod arms;
mod coverage;
mod messages;
mod term;
mod ty;

use super::diagnostic::{Diagnostic, Outcome, Span};
use super::limits::MAX_ERRORS;
use super::surface::{ArmsId, Input, Pattern, PatternId, Surface, TermId, TypeExprId};
use crate::syntax::{Calculus, Name, Polarity, Shape};
use crate::typing::{TypeId, Types};
use rustc_hash::{FxHashMap, FxHashSet};
use term::{Expected, Reason};

/// What a name in a term refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Pattern(PatternId),
    /// An earlier entry of `define!`.
    Definition(usize),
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
}

/// A variable of the context. The type of a negative one is under a `Thunk`.
#[derive(Clone)]
pub struct Assumed {
    pub name: Name,
    pub pattern: PatternId,
    pub ty: TypeId,
    pub polarity: Polarity,
}

pub struct Checker<'a> {
    pub surface: &'a Surface<'a>,
    pub types: Types,
    pub errors: Vec<Diagnostic>,
    pub checked: Vec<Checked>,
    pub term_types: Vec<Option<TypeId>>,
    pub splice_types: Vec<Option<TypeId>>,
    /// Whether each splice stands where a value or a computation belongs.
    pub splice_polarities: Vec<Polarity>,
    /// For each name in a term, its target and what it puts for the target's generic unknowns.
    pub uses: Vec<Option<(Target, Vec<TypeId>)>>,
    /// The generic unknowns of each polymorphic target.
    pub generics: FxHashMap<Target, Vec<TypeId>>,
    /// For each name, the bindings of it in scope, innermost last.
    scope: FxHashMap<Name, Vec<Binding>>,
    /// The names in scope, in the order of binding.
    bound: Vec<Name>,
    aliases: FxHashMap<Name, ty::Definition>,
    written_types: FxHashMap<(TypeExprId, Polarity), TypeId>,
    type_splices: FxHashMap<(&'a str, Polarity), TypeId>,
    holes: Vec<Hole>,
    unbound: FxHashSet<Name>,
    /// Matches whose arms an inner one has been reported to swallow.
    robbed: FxHashSet<ArmsId>,
    copied: usize,
    match_work: usize,
}

/// A `_`, reported once inference has had its say about the types.
struct Hole {
    span: Span,
    ty: TypeId,
    visible: Vec<(Name, TypeId)>,
}

impl<'a> Checker<'a> {
    pub fn run(
        surface: &'a Surface<'a>,
        check: impl Fn(&mut Checker<'a>) -> Outcome,
    ) -> Checker<'a> {
        let attempt = |types| {
            let mut checker = Checker::new(surface, types);
            if let Err(fatal) = check(&mut checker) {
                checker.errors.push(fatal);
            }
            checker.report_holes();
            checker
        };
        let mut checker = attempt(Types::default());
        if !checker.types.is_acyclic() {
            checker = attempt(Types::careful());
            if checker.errors.is_empty() {
                let whole = Span { start: 0, end: surface.text.len() };
                checker.report(Diagnostic::new(whole, "a type in this term would be infinite"));
            }
        }
        checker
    }

    fn new(surface: &'a Surface<'a>, types: Types) -> Checker<'a> {
        Checker {
            surface,
            types,
            errors: Vec::new(),
            checked: Vec::new(),
            term_types: vec![None; surface.terms.len()],
            splice_types: vec![None; surface.splices.len()],
            splice_polarities: vec![Polarity::Negative; surface.splices.len()],
            uses: vec![None; surface.terms.len()],
            generics: FxHashMap::default(),
            scope: FxHashMap::default(),
            bound: Vec::new(),
            aliases: FxHashMap::default(),
            written_types: FxHashMap::default(),
            type_splices: FxHashMap::default(),
            holes: Vec::new(),
            unbound: FxHashSet::default(),
            robbed: FxHashSet::default(),
            copied: 0,
            match_work: 0,
        }
    }

    /// Checks each input. It is a value or a computation as written, unless one is `required`.
    pub fn inputs(&mut self, inputs: &[Input], required: Option<Polarity>) -> Outcome {
        for (number, input) in inputs.iter().enumerate() {
            self.declare_aliases(&input.aliases)?;
            let outside = self.bound.len();
            let is_definition = input.name.is_some();
            self.types.depth.0 += u32::from(is_definition);
            let context = self.context(input)?;
            let polarity =
                required.or_else(|| self.polarity_of(input.term)).unwrap_or(Polarity::Negative);
            let ty = self.infer(input.term, polarity)?;
            self.types.depth.0 -= u32::from(is_definition);
            self.unbind_to(outside);
            self.checked.push(Checked { context, ty, polarity });
            if let Some(name) = &input.name {
                let target = Target::Definition(number);
                self.generalize(target, ty);
                self.bind(name.clone(), Binding { target, ty, polarity });
            }
        }
        Ok(())
    }

    pub fn lone_type(&mut self, ty: TypeExprId) -> Outcome {
        let polarity = self.polarity_of_type(ty).unwrap_or(Polarity::Negative);
        let ty = self.written_type(ty, polarity)?;
        self.checked.push(Checked { context: Vec::new(), ty, polarity });
        Ok(())
    }

    fn context(&mut self, input: &Input) -> Outcome<Vec<Assumed>> {
        let surface = self.surface;
        let is_polarized = surface.calculus == Calculus::Polarized;
        let mut bindings = Vec::new();
        let mut context = Vec::new();
        for hypothesis in &input.context {
            let is_plain = matches!(surface[hypothesis.pattern], Pattern::Name(_));
            let written = self.polarity_of_type(hypothesis.ty).filter(|_| is_polarized && is_plain);
            let polarity = written.unwrap_or(Polarity::Positive);
            let mut ty = self.written_type(hypothesis.ty, polarity)?;
            if written == Some(Polarity::Positive) {
                self.composite_hypothesis(hypothesis, ty);
                ty = self.types.error();
            }
            if input.name.is_some() {
                let error = Diagnostic::new(
                    surface.span(hypothesis.pattern),
                    "a definition must be closed",
                );
                self.report(error.help("bind the variable with `λ`"));
            }
            let known = bindings.len();
            self.pattern(hypothesis.pattern, ty, None, &mut bindings)?;
            let Some((name, pattern, binding)) = bindings.get_mut(known) else { continue };
            if polarity == Polarity::Negative {
                binding.polarity = polarity;
                ty = self.types.known(Shape::Thunk(ty));
            }
            let (name, polarity) = (name.clone(), binding.polarity);
            context.push(Assumed { name, pattern: *pattern, ty, polarity });
        }
        self.bind_all(bindings, "this context");
        Ok(context)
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
