//! The syntax tree as it was written, in tables so that no depth can trouble `Drop`.

use super::diagnostic::{Diagnostic, Span};
use super::lex::respace;
use crate::print::shorten;
use crate::syntax::{Calculus, Name, Op, Shape, Side};

macro_rules! tables {
    ($($(#[$doc:meta])* $id:ident: $field:ident of $item:ty;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $id(u32);

        impl $id {
            /// The place in its table.
            pub fn at(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$id> for Surface<'_> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.at()].0
            }
        }

        impl Node for $item {
            type Id = $id;

            fn add_to(self, surface: &mut Surface<'_>, span: Span) -> $id {
                surface.$field.push((self, span));
                $id(surface.$field.len() as u32 - 1)
            }
        }

        impl Spanned for $id {
            fn span_in(self, surface: &Surface<'_>) -> Span {
                surface.$field[self.at()].1
            }
        }
    )*};
}

tables! {
    TermId: terms of Term;
    PatternId: patterns of Pattern;
    TypeExprId: types of TypeExpr;
    ArmsId: arm_lists of Arms;
    /// A splice, counted in the order of the text.
    SpliceId: splices of Splice;
}

pub trait Node {
    type Id;
    fn add_to(self, surface: &mut Surface<'_>, span: Span) -> Self::Id;
}

pub trait Spanned: Copy {
    fn span_in(self, surface: &Surface<'_>) -> Span;
}

pub enum Term {
    Name(Name),
    Hole,
    Splice(SpliceId),
    /// `()` or `<>`
    Constant(Op),
    /// `(t, u)` or `<t, u>`
    Pair(Op, TermId, TermId),
    /// `inl`, `inr`, `fst`, `snd`, `thunk`, `force` or `ret`
    Prefix(Op, TermId),
    App(TermId, Vec<TermId>),
    Lambda(ArmsId),
    Match(Form, TermId, ArmsId),
    Typed(TermId, TypeExprId),
    /// Stands for a mistake that has been reported.
    Invalid,
}

/// How a match was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Case,
    If,
    Abort,
    Let,
    /// `bind … of`, or `let … <-`
    Bind,
}

pub struct Arms {
    pub arms: Vec<Arm>,
    /// The arms whose later ones these would swallow, having no braces.
    pub could_swallow: Option<ArmsId>,
    pub written: Written,
}

/// What stands in the text for some [`Arms`].
#[derive(Clone, Copy, PartialEq)]
pub enum Written {
    Arms,
    /// The lone pattern of a `λ` or a `let`.
    Binder,
    /// `{}`, which is short for `{ ! }`.
    Empty,
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub pattern: PatternId,
    pub body: Option<TermId>,
}

pub enum Pattern {
    Name(Name),
    Wildcard,
    Absurd,
    Unit,
    Pair(PatternId, PatternId),
    Inject(Side, PatternId),
    Thunk(PatternId),
    Typed(PatternId, TypeExprId),
}

pub enum TypeExpr {
    /// An atom here may also name an alias.
    Former(Shape<TypeExprId>),
    Bool,
    Infer,
    Splice(SpliceId),
}

/// A place where a macro's input holds Rust.
#[derive(Clone, Copy, Debug)]
pub struct Splice {
    /// From the `#` to the end of the Rust.
    pub span: Span,
    /// Whether it stands for a type rather than a term.
    pub is_type: bool,
}

pub struct Alias {
    pub name: Name,
    pub span: Span,
    pub ty: TypeExprId,
}

pub struct Hypothesis {
    /// A name, or `thunk` and a name.
    pub pattern: PatternId,
    pub ty: TypeExprId,
}

pub struct Input {
    /// Given by `define!`.
    pub name: Option<Name>,
    pub aliases: Vec<Alias>,
    pub context: Vec<Hypothesis>,
    pub term: TermId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Macro,
    RunTime,
}

pub struct Surface<'a> {
    pub text: &'a str,
    pub calculus: Calculus,
    pub host: Host,
    pub terms: Vec<(Term, Span)>,
    pub patterns: Vec<(Pattern, Span)>,
    types: Vec<(TypeExpr, Span)>,
    pub arm_lists: Vec<(Arms, Span)>,
    pub splices: Vec<(Splice, Span)>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Surface<'a> {
    pub fn new(text: &'a str, calculus: Calculus, host: Host) -> Surface<'a> {
        let (terms, patterns, types, arm_lists, splices, errors) = Default::default();
        Surface { text, calculus, host, terms, patterns, types, arm_lists, splices, errors }
    }

    pub fn add<N: Node>(&mut self, node: N, span: Span) -> N::Id {
        node.add_to(self, span)
    }

    pub fn span(&self, id: impl Spanned) -> Span {
        id.span_in(self)
    }

    pub fn invalid_input(&mut self, span: Span) -> Input {
        let term = self.add(Term::Invalid, span);
        Input { name: None, aliases: Vec::new(), context: Vec::new(), term }
    }

    pub fn has_polarized_types(&self) -> bool {
        self.types.iter().any(|(ty, _)| matches!(ty, TypeExpr::Former(s) if !is_simple(s)))
    }

    /// `pattern` without the annotations around it.
    pub fn bare(&self, mut pattern: PatternId) -> PatternId {
        while let Pattern::Typed(inner, _) = self[pattern] {
            pattern = inner;
        }
        pattern
    }

    /// The name pattern and the body of a `let` that is polymorphic.
    pub fn plain_let(&self, form: Form, arms: ArmsId) -> Option<(PatternId, TermId)> {
        let arm = self[arms].arms.first().filter(|_| form == Form::Let)?;
        let name = self.bare(arm.pattern);
        matches!(self[name], Pattern::Name(_)).then_some((name, arm.body?))
    }

    /// The tokens in `span`, for use in a message.
    pub fn quote(&self, span: Span) -> String {
        shorten(&respace(self.text, span, 40), 40)
    }
}

/// Whether STLC has this type former.
pub fn is_simple<T>(shape: &Shape<T>) -> bool {
    !matches!(shape, Shape::Top | Shape::Thunk(_) | Shape::Comp(_) | Shape::With(..))
}
