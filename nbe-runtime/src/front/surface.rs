//! The syntax tree as it was written. Its nodes live in tables and refer to each other by number, so that
//! dropping a deep tree does not recurse.

use super::diagnostics::{Diagnostic, Span};
use super::lex::respace;
use super::scope::{Meaning, Template, Value};
use crate::primitive::{IntType, Primitive};
use crate::print::shorten;
use crate::syntax::{Calculus, Data, Family, Hint, Name, Op, Shape, Side};
use rustc_hash::FxHashMap;
use std::ops::Bound;
use std::sync::Arc;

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

        impl Syntax for $item {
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
LiteralId: literals of Literal;
    /// A splice, counted in the order of the text.
    SpliceId: splices of Splice;
}

pub trait Syntax {
    type Id;
    fn add_to(self, surface: &mut Surface<'_>, span: Span) -> Self::Id;
}

pub trait Spanned: Copy {
    fn span_in(self, surface: &Surface<'_>) -> Span;
}

/// A constructor is already its injections here, under a [`TypeExpr::Constructed`].
pub enum Term {
    /// With what it means unless a binder has it.
    Name(Name, Option<Meaning<Value>>),
    Hole,
    Splice(SpliceId),
    /// `()` or `<>`
    Constant(Op),
    /// `(t, u)` or `<t, u>`
    Pair(Op, TermId, TermId),
    /// `inl`, `inr`, `fst`, `snd`, `thunk`, `force` or `ret`; or the `Fold` or `Unfold` of a recursive type
    Prefix(Op, TermId),
    /// `p.x`
    Field(TermId, Name),
    App(TermId, Vec<TermId>),
    Lambda(ArmsId),
    /// A function in whose body this name stands for the function itself.
    Recursive(PatternId, TermId),
    Match(MatchKind, TermId, ArmsId),
    Typed(TermId, TypeExprId),
    Literal(LiteralId),
    /// An operator, a cast or a built-in method, with its operands. `!`, `&`, `|`, `^` and `as` may
    /// turn out to be on Booleans.
    Operation(Primitive, Vec<TermId>),
    /// Stands for a mistake that has been reported.
    Invalid,
}

/// A number, whose type may still be open.
#[derive(Clone, Copy)]
pub struct Literal {
    pub is_negative: bool,
    pub magnitude: u128,
    pub suffix: Option<IntType>,
}

/// How a match was written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MatchKind {
    Case,
    If,
    /// `&&` or `||`
    Logic(&'static str),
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
    pub guard: Option<TermId>,
    pub body: Option<TermId>,
}

impl Arm {
    pub fn unguarded(pattern: PatternId, body: Option<TermId>) -> Arm {
        Arm { pattern, guard: None, body }
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        self.guard.into_iter().chain(self.body)
    }
}

pub enum Pattern {
    Name(Name),
    Wildcard,
    Absurd,
    Unit,
    Pair(PatternId, PatternId),
    Inject(Side, PatternId),
    /// So many `inr`s around a pattern. They lead past the earlier constructors of a data type.
    Skip(usize, PatternId),
    Thunk(PatternId),
    /// A value of a recursive type, whose unrolled value matches the pattern.
    Folded(Family, PatternId),
    Typed(PatternId, TypeExprId),
    /// The integers between two bounds. A literal is the range from itself to itself.
    Range(Option<LiteralId>, Bound<LiteralId>),
    /// `p | q`
    Either(PatternId, PatternId),
}

pub enum TypeExpr {
    Former(Shape<TypeExprId>),
    Bool,
    Infer,
    Splice(SpliceId),
    /// An alias or a data type, with its arguments.
    Declared(Arc<Template>, Vec<TypeExprId>),
    /// An alias whose `_`s and splices all its uses share.
    Shared(TypeExprId),
    /// The type of this constructor's data type, with unknown arguments.
    Constructed(Arc<Data>, usize),
    /// `List` with this argument.
    List(TypeExprId),
    /// A parameter of a declaration, or a variable of a signature.
    Variable(Name),
    /// Stands for a mistake that has been reported.
    Invalid,
}

/// A place where a macro's input holds Rust.
#[derive(Clone, Copy, Debug)]
pub struct Splice {
    /// From the `#` to the end of the Rust.
    pub span: Span,
    /// Whether it stands for a type rather than a term.
    pub is_type: bool,
}

#[derive(Clone, Copy)]
pub struct Hypothesis {
    /// Whether it is bound with `!`.
    pub has_effect: bool,
    /// A name, or `thunk` and a name.
    pub pattern: PatternId,
    pub ty: TypeExprId,
}

/// What a law says of its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `~>`
    Normalizes,
    /// `~`
    Equivalent,
    /// `==`
    Equal,
    /// `!=`
    Different,
}

impl Relation {
    /// The relation that a law writes as `symbol`.
    pub fn written(symbol: &str) -> Option<Relation> {
        use Relation::*;
        [Normalizes, Equivalent, Equal, Different]
            .into_iter()
            .find(|relation| relation.symbol() == symbol)
    }

    /// How a law writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Normalizes => "~>",
            Relation::Equivalent => "~",
            Relation::Equal => "==",
            Relation::Different => "!=",
        }
    }
}

/// What an input is for.
#[derive(Clone, PartialEq)]
pub enum Role {
    /// A bare term.
    Term,
    /// A type alone, which has no terms.
    Type(TypeExprId),
    /// A definition of this name.
    Definition(Name),
    /// A law of this name, which has two terms.
    Law(Name, Relation),
}

/// Where an input stands in the text.
#[derive(Clone)]
pub struct Head {
    /// What it is for.
    pub role: Role,
    /// All of the item.
    pub span: Span,
    /// Its name, or its first token.
    pub name: Span,
    /// Each of its terms.
    pub texts: Vec<Span>,
    /// What it has from the `given`s around it, or from being a law.
    pub setting: Setting,
}

/// What a law has beside its terms. A definition has only the first two.
#[derive(Clone, Default)]
pub struct Setting {
    /// The `given`s around it, outermost first, each as the number of its first token.
    pub blocks: Vec<usize>,
    /// How many variables those have. They begin its context.
    pub givens: usize,
    /// For each variable of its context, whether it is bound with `!`.
    pub effects: Vec<bool>,
    /// Whether it is an `assume`.
    pub is_assumed: bool,
    /// The `n` of `#[up_to(n)]`.
    pub bound: Option<u32>,
}

impl Setting {
    /// Whether an `earlier` item is still in scope here.
    pub fn sees(&self, earlier: &Setting) -> bool {
        self.blocks.starts_with(&earlier.blocks)
    }

    pub(crate) fn has_effects(&self) -> bool {
        self.effects.contains(&true)
    }
}

/// Terms of one type in one context.
pub struct Input {
    pub head: Head,
    pub context: Vec<Hypothesis>,
    /// The variables of the `given`s around it. They begin a law's context, and a definition's term is a
    /// function of them.
    pub givens: Vec<Hypothesis>,
    pub terms: Vec<TermId>,
    /// The premises of a law, joined by `&&`. Its text comes after those of the terms.
    pub premise: Option<TermId>,
}

impl Input {
    /// Whether it is a law that is one term. Its right side is then a `true` that has no text.
    pub fn is_assertion(&self) -> bool {
        self.head.texts.get(1).is_some_and(|text| text.start == text.end)
    }
}

/// What reads the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    /// A macro.
    Macro,
    /// A macro, in text that other crates may read again: a `mod` or a file.
    Exported,
    /// A program as it runs.
    RunTime,
}

pub struct Surface<'a> {
    pub text: &'a str,
    pub calculus: Calculus,
    pub host: Host,
    /// Whether the command reads it, which has its own ways to pick a calculus.
    pub is_command: bool,
    pub terms: Vec<(Term, Span)>,
    pub patterns: Vec<(Pattern, Span)>,
    pub types: Vec<(TypeExpr, Span)>,
    pub arm_lists: Vec<(Arms, Span)>,
    pub splices: Vec<(Splice, Span)>,
    pub literals: Vec<(Literal, Span)>,
    /// Whether `as` before an integer type is a cast even where both could be free variables.
    pub prefers_casts: bool,
    pub has_alternatives: bool,
    /// The terms that `--name` follows, with that comment.
    pub before_dashes: Vec<(TermId, Span)>,
    /// The bodies of the aliases that are [shared](TypeExpr::Shared).
    pub shared: Vec<TypeExprId>,
    /// For the tuple of a constructor's fields, their names as one hint.
    pub field_names: FxHashMap<PatternId, Hint>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// It depends on an item whose mistake has been reported.
    pub uses_broken_item: bool,
}

impl<'a> Surface<'a> {
    pub fn new(text: &'a str, calculus: Calculus, host: Host) -> Surface<'a> {
        let (terms, patterns, types, arm_lists, splices, shared, field_names, errors, warnings) =
            Default::default();
        Surface {
            text,
            calculus,
            host,
            is_command: false,
            terms,
            patterns,
            types,
            arm_lists,
            splices,
            literals: Vec::new(),
            prefers_casts: true,
            has_alternatives: false,
            before_dashes: Vec::new(),
            shared,
            field_names,
            errors,
            warnings,
            uses_broken_item: false,
        }
    }

    pub fn add<N: Syntax>(&mut self, node: N, span: Span) -> N::Id {
        node.add_to(self, span)
    }

    pub fn span(&self, id: impl Spanned) -> Span {
        id.span_in(self)
    }

    /// `pattern` without the annotations around it.
    pub fn bare(&self, mut pattern: PatternId) -> PatternId {
        while let Pattern::Typed(inner, _) = self[pattern] {
            pattern = inner;
        }
        pattern
    }

    /// The name pattern and the body of a `let` that is polymorphic.
    pub fn plain_let(&self, form: MatchKind, arms: ArmsId) -> Option<(PatternId, TermId)> {
        let arm = self[arms].arms.first().filter(|_| form == MatchKind::Let)?;
        let name = self.bare(arm.pattern);
        matches!(self[name], Pattern::Name(_)).then_some((name, arm.body?))
    }

    /// Its first cast, if it has no literal, and no operator but casts and `!`. Text like that may also
    /// be an application to the free variables `as` and `u8`.
    pub fn doubtful_cast(&self) -> Option<Span> {
        let mut operators = self.terms.iter().filter_map(|(term, span)| {
            if let Term::Operation(primitive, _) = term {
                Some((primitive.text(), *span))
            } else {
                None
            }
        });
        let (_, span) = operators.clone().find(|(text, _)| *text == "as")?;
        (self.literals.is_empty() && operators.all(|(text, _)| matches!(text, "as" | "!")))
            .then_some(span)
    }

    /// Whether a match may look at one part of its scrutinee twice, as guards and ranges do.
    pub fn tests_twice(&self, arms: ArmsId) -> bool {
        let mut todo: Vec<_> = self[arms].arms.iter().map(|arm| arm.pattern).collect();
        while let Some(pattern) = todo.pop() {
            match self[pattern] {
                Pattern::Range(..) => return true,
                Pattern::Pair(first, second) | Pattern::Either(first, second) => {
                    todo.extend([first, second])
                }
                Pattern::Typed(inner, _) => todo.push(inner),
                // A payload is a variable already.
                Pattern::Inject(..)
                | Pattern::Skip(..)
                | Pattern::Folded(..)
                | Pattern::Thunk(_)
                | Pattern::Name(_)
                | Pattern::Wildcard
                | Pattern::Absurd
                | Pattern::Unit => {}
            }
        }
        self[arms].arms.iter().any(|arm| arm.guard.is_some())
    }

    /// How much work its matches may take together.
    pub fn allowed_match_work(&self) -> usize {
        super::limits::MAX_MATCH_WORK + 8 * self.patterns.len()
    }

    /// The error for a `form` that only the calculi in `owners` have.
    pub fn foreign(&self, span: Span, form: &str, owners: &[Calculus]) -> Diagnostic {
        Diagnostic::new(span, format!("{form} is not part of this calculus"))
            .help(self.where_to_find(owners))
    }

    /// How the reader gets to one of the calculi in `owners`.
    pub fn where_to_find(&self, owners: &[Calculus]) -> String {
        let name = |calculus: &Calculus| match (self.is_command, calculus) {
            (true, _) => format!("`{}`", calculus.name()),
            (false, Calculus::Stlc) => "`term!`".to_owned(),
            (false, _) => format!("`{}!`", calculus.name()),
        };
        let (names, first) =
            (Vec::from_iter(owners.iter().map(name)).join(" and "), owners[0].name());
        if !self.is_command {
            return format!("it belongs to {names}");
        }
        format!(
            "it belongs to {names}: pass `--calculus {first}`, enter `:calculus {first}` in the REPL, or begin a file with `{first};`"
        )
    }

    /// Records text that is accepted, but probably does not say what its writer thinks.
    pub fn warn(&mut self, slip: Diagnostic) {
        if self.warnings.len() < super::limits::MAX_ERRORS {
            self.warnings.push(slip);
        }
    }

    /// The tokens in `span`, for use in a message.
    pub fn quote(&self, span: Span) -> String {
        shorten(&respace(self.text, span, 40, &|_| None), 40)
    }
}

/// The calculi that have values and computations.
pub const WITH_POLARITIES: &[Calculus] = &[Calculus::Cbpv, Calculus::Polarized];

/// Whether STLC has this type former.
pub fn is_simple<T>(shape: &Shape<T>) -> bool {
    !matches!(shape, Shape::Top | Shape::Thunk(_) | Shape::Comp(_) | Shape::With(..))
}
