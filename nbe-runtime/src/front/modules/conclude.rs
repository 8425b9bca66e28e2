//! Taking parsed items through the checker and the elaborator, and collecting their terms and errors.

use crate::front::check::{Checker, Given};
use crate::front::diagnostics::{Diagnostic, Span};
use crate::front::elaborate::{AsWritten, Elaborated, Elaborator, Note};
use crate::front::limits::MAX_ERRORS;
use crate::front::scope::{Definition, Scope};
use crate::front::surface::{Head, Host, Input, Role, Splice, Surface};
use crate::show::written::Defined;
use crate::syntax::{
    Calculus, Data, DynType, Entry, Judgement, Name, Op, Polarity, Shape, TypeRef, TypeTable,
    Written, encode_expr, encode_types,
};
use std::sync::Arc;

/// A longer term is not shown as it was written.
pub const MAX_WRITTEN: usize = 1_000;

/// What the front end makes of inputs that it checks together.
pub struct Analysis {
    /// The calculus that they are in.
    pub calculus: Calculus,
    /// Each input with its terms. There are none if one has a mistake.
    pub items: Vec<(Head, Vec<Elaborated>)>,
    /// The types that the terms refer to.
    pub types: TypeTable,
    /// Every splice that was read, with its type and polarity if there are no errors.
    pub splices: Vec<(Splice, Option<(TypeRef, Polarity)>)>,
    /// In the order of the text.
    pub errors: Vec<Diagnostic>,
    /// The same.
    pub warnings: Vec<Diagnostic>,
    /// The variables that the last input uses without binding them.
    pub free: Vec<Name>,
    /// The laws of the modules that they use, which their own laws may rest on.
    pub(in crate::front) lemmas: Vec<Arc<super::statement::Statement>>,
    /// For the command: whether the last input spells out a type that has at most one value.
    pub(in crate::front) has_trivial_annotation: bool,
    /// See [`Surface::doubtful_cast`]. Only a bare term has one.
    pub(in crate::front) doubtful_cast: Option<Span>,
    /// At run time, the last input, if it is a definition.
    pub(in crate::front) definition: Option<Definition>,
    /// For the command, the last input, if it is a bare term that is small enough to show.
    pub(in crate::front) as_written: Option<AsWritten>,
    data: Arc<Vec<Arc<Data>>>,
}

pub fn conclude<'a>(
    surface: &'a Surface<'a>,
    scope: &'a Scope,
    inputs: &'a [Input],
    given: Given<'_>,
) -> Analysis {
    let mut checker = Checker::run(surface, scope, |checker| checker.inputs(inputs, given));
    let mut errors = surface.errors.clone();
    errors.append(&mut checker.errors);
    let mut warnings = surface.warnings.clone();
    if errors.is_empty() && inputs.iter().any(|input| matches!(input.head.role, Role::Law(..))) {
        let apart = |checker: &mut Checker<'a>| {
            checker.keeps_sides_apart = true;
            checker.inputs(inputs, given)
        };
        checker.warnings = Checker::run(surface, scope, apart).warnings;
    }
    warnings.append(&mut checker.warnings);
    warnings.sort_by_key(|slip| slip.span.start);
    warnings.dedup();
    let has_trivial_annotation =
        surface.is_command && errors.is_empty() && checker.has_trivial_annotation();
    let written = inputs.last().map_or(0, |input| input.context.len());
    let assumed =
        checker.checked.last().into_iter().flat_map(|checked| &checked.context).skip(written);
    let free = assumed.filter(|_| given.model.is_none()).map(|entry| entry.name.clone()).collect();
    let is_sound = errors.is_empty() && !checker.uses_broken_item;
    let (mut elaborator, mut items) = (Elaborator::new(checker), Vec::new());
    if is_sound {
        let elaborated =
            inputs.iter().map(|input| Ok((input.head.clone(), elaborator.input(input)?)));
        items = elaborated
            .collect::<Result<_, _>>()
            .map_err(|error| errors.push(error))
            .unwrap_or_default();
    }
    let is_frozen = |(head, _): &&(Head, _)| {
        surface.host == Host::RunTime && matches!(head.role, Role::Definition(_))
    };
    let mut as_written =
        inputs.last().filter(|_| !items.is_empty()).and_then(|input| elaborator.as_written(input));
    let definition = items.last().filter(is_frozen).map(|(head, terms)| {
        let name = if let Role::Definition(name) = &head.role { name.clone() } else { "".into() };
        Definition {
            written: as_written
                .take()
                .map(|AsWritten { term: body, .. }| Arc::new(Defined { name, body })),
            ..elaborator.freeze(&terms[0])
        }
    });
    errors.sort_by_key(|error| error.span.start);
    errors.dedup();
    errors.truncate(MAX_ERRORS);
    for slip in &warnings {
        let (word, note) =
            (&surface.text[slip.span.start..slip.span.end], ("note", slip.as_note()));
        for error in errors.iter_mut().filter(|error| error.mentions(word)) {
            error.footers.extend((!error.footers.contains(&note)).then(|| note.clone()));
        }
    }
    let splices = elaborator.splices(is_sound && errors.is_empty());
    let (calculus, data) = (surface.calculus, scope.data.clone());
    Analysis {
        calculus,
        items,
        types: elaborator.grounds,
        splices,
        errors,
        warnings,
        free,
        lemmas: Vec::new(),
        has_trivial_annotation,
        doubtful_cast: inputs
            .last()
            .filter(|input| input.head.role == Role::Term)
            .and_then(|_| surface.doubtful_cast()),
        definition,
        as_written,
        data,
    }
}

impl Analysis {
    /// The terms of the last input, which was read from `text`.
    pub(in crate::front) fn judgements(&self, text: &str) -> Vec<Judgement> {
        let Some((head, terms)) = self.items.last() else { return Vec::new() };
        let wanted: Vec<_> = terms[0]
            .context
            .iter()
            .map(|(_, ty)| *ty)
            .chain(terms.iter().map(|term| term.ty))
            .collect();
        let types = self.types.export(&wanted, |_| DynType::open());
        let entry = |((name, _), ty): (&(Name, _), &DynType)| Entry {
            name: Some(name.clone()),
            ty: ty.clone(),
        };
        let context: Arc<[Entry]> = terms[0].context.iter().zip(&types).map(entry).collect();
        let judgement = |(number, term): (usize, &Elaborated)| {
            let span = head
                .texts
                .get(number)
                .filter(|span| (1..=MAX_WRITTEN).contains(&(span.end - span.start)));
            let text = span.map(|span| text[span.start..span.end].to_owned());
            let written = Written { text, notes: self.notes(), data: self.data.clone() };
            let (ty, written) = (types[context.len() + number].clone(), Some(Arc::new(written)));
            Judgement {
                calculus: self.calculus,
                context: context.clone(),
                expr: term.expr.clone(),
                by_value: term.by_value.as_ref().map(|strict| strict.expr.clone()),
                ty,
                written,
            }
        };
        terms.iter().enumerate().map(judgement).collect()
    }

    /// The laws of the used modules as strings: for each, its signature, its sides and any premise.
    pub fn encoded_lemmas(&self) -> Vec<Vec<String>> {
        let encode = |lemma: &super::statement::Statement| {
            let terms =
                lemma.sides.iter().chain(&lemma.premise).map(|term| encode_expr(&term.expr));
            [encode_types(&Vec::from_iter(lemma.sides[0].types().cloned()))]
                .into_iter()
                .chain(terms)
                .collect()
        };
        self.lemmas
            .iter()
            .filter(|lemma| !lemma.setting.has_effects())
            .map(|lemma| encode(lemma))
            .collect()
    }

    /// Whether a macro's term has a recursive type or function, perhaps through a definition or a splice.
    pub fn has_recursion(&self) -> bool {
        let is_recursive =
            |note: &Note| matches!(note, Note::Closed(expr, ..) if expr.has(Op::is_recursive));
        self.types.shapes.iter().any(|shape| matches!(shape, Shape::Rec(..)))
            || self
                .items
                .iter()
                .flat_map(|(_, terms)| terms)
                .flat_map(|term| &term.notes)
                .any(is_recursive)
    }

    /// The different warnings, as a failed assertion repeats them.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<_> = self.warnings.iter().map(Diagnostic::as_note).collect();
        notes.sort();
        notes.dedup();
        notes
    }
}
