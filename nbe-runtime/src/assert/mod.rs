//! What assertions and laws claim, and what they say when they fail.

mod report;

pub use report::Report;

use crate::induction;
use crate::limits::{LimitExceeded, Limits};
use crate::normalize::{equiv, normalize};
use crate::syntax::{Calculus, Entry, Judgement};
use crate::typing::{Common, with_distinct_atoms};

#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    NormalForm,
    Equiv,
    NotEquiv,
    ExtEq,
    NotExtEq,
}

/// Who makes a claim, which decides the words of any advice.
#[derive(Clone, Copy, PartialEq)]
pub enum Speaker {
    Law,
    /// About terms that were read at run time.
    Assertion,
    /// About terms whose types Rust inferred together.
    TypedAssertion,
}

impl Speaker {
    fn says(self, assertion: &'static str, relation: &'static str) -> &'static str {
        if self == Speaker::Law { relation } else { assertion }
    }
}

type Verdict = Result<Option<Report>, LimitExceeded>;

/// Why the claim is false, if it is.
pub fn refute(
    claim: Claim,
    speaker: Speaker,
    [left, right]: [&Judgement; 2],
    limits: &Limits,
) -> Verdict {
    let report = match claim {
        // Terms that cannot be compared fail every claim, whichever way it points.
        _ if !left.is_parallel_to(right) => {
            let report = Report::new("the terms differ in context or type");
            Some(
                report
                    .signature("left type", left)
                    .signature("right type", right)
                    .sides(left, right),
            )
        }
        Claim::NormalForm => not_normal_form(speaker, left, right, limits)?,
        Claim::ExtEq | Claim::NotExtEq if left.calculus == Calculus::Stlc => {
            extensionally(claim == Claim::ExtEq, speaker, [left, right], limits)?
        }
        Claim::Equiv => not_equiv("the normal forms differ", speaker, [left, right], limits)?,
        Claim::ExtEq => not_equiv("the terms run differently", speaker, [left, right], limits)?,
        Claim::NotEquiv | Claim::NotExtEq => equiv_after_all(left, right, limits)?,
    };
    let mut notes: Vec<_> = [left, right]
        .into_iter()
        .flat_map(|term| &term.written)
        .flat_map(|written| &written.notes)
        .collect();
    notes.sort();
    notes.dedup();
    Ok(report
        .map(|report| notes.into_iter().take(4).fold(report, |report, note| report.note(note))))
}

/// What only improves a message must not make a failing test slow.
fn small_budget() -> Limits {
    Limits::default().with_steps(1_000_000)
}

fn not_normal_form(
    speaker: Speaker,
    term: &Judgement,
    expected: &Judgement,
    limits: &Limits,
) -> Verdict {
    let actual = normalize(term, limits)?;
    if actual.expr == expected.expr {
        return Ok(None);
    }
    let report = Report::new("the normal form is not the expected term")
        .signature("type", term)
        .term("term", term);
    let report = report.difference([("normal form", &actual), ("expected", expected)]);
    let budget = small_budget()
        .with_steps(small_budget().steps + 16 * actual.expr.size().min(10_000_000) as u64);
    Ok(Some(match normalize(expected, &budget) {
        Ok(normal) if normal.expr == actual.expr => report.note(&format!(
            "the expected term is equivalent, but it is not normal: it is not η-long, or it has a redex; \
             paste the normal form, or use `{}`",
            speaker.says("assert_equiv!", "~")
        )),
        Ok(normal) if normal.expr != expected.expr => {
            report.note("the expected term is not normal either").term("its normal form", &normal)
        }
        _ => report,
    }))
}

fn not_equiv(
    headline: &'static str,
    speaker: Speaker,
    [left, right]: [&Judgement; 2],
    limits: &Limits,
) -> Verdict {
    if equiv(left, right, limits)? {
        return Ok(None);
    }
    let report = Report::new(headline).signature("type", left).sides(left, right);
    let report = match normal_forms_to_show([left, right]) {
        Some([left, right]) => {
            report.difference([("left normal form", &left), ("right normal form", &right)])
        }
        None => report.note("the normal forms are too large to show"),
    };
    let is_ext_eq = || {
        let [left, right] = most_general(speaker, [left, right]);
        induction::ext_eq(&left, &right, &small_budget()) == Ok(true)
    };
    Ok(Some(match left.calculus == Calculus::Stlc && is_ext_eq() {
        true => report.note(&format!(
            "the terms are extensionally equal, but normal forms keep the order and number of case splits; use `{}`",
            speaker.says("assert_ext_eq!", "==")
        )),
        false => report,
    }))
}

/// `equiv` can answer for normal forms that could never be built.
fn normal_forms_to_show<const N: usize>(terms: [&Judgement; N]) -> Option<[Judgement; N]> {
    let limits = Limits::default().with_steps(30_000_000);
    let forms: Option<Vec<_>> =
        terms.into_iter().map(|term| normalize(term, &limits).ok()).collect();
    forms?.try_into().ok()
}

fn equiv_after_all(left: &Judgement, right: &Judgement, limits: &Limits) -> Verdict {
    Ok(equiv(left, right, limits)?.then(|| {
        let report =
            Report::new("the normal forms are the same").signature("type", left).sides(left, right);
        match normal_forms_to_show([left]) {
            Some([normal]) => report.term("normal form", &normal),
            None => report.note("the normal form is too large to show"),
        }
    }))
}

fn extensionally(
    should_be_equal: bool,
    speaker: Speaker,
    terms: [&Judgement; 2],
    limits: &Limits,
) -> Verdict {
    let [left, right] = &most_general(speaker, terms);
    let report = match should_be_equal {
        true => induction::counterexample(left, right, limits)?.map(|counterexample| {
            let report =
                Report::new("the terms are not extensionally equal").signature("type", left);
            report.sides(left, right).paragraph(&counterexample.to_string())
        }),
        false => induction::ext_eq(left, right, limits)?.then(|| {
            Report::new("the terms are extensionally equal")
                .signature("type", left)
                .sides(left, right)
        }),
    };
    let holds_at_o = || {
        should_be_equal
            && !left.is_parallel_to(terms[0])
            && induction::ext_eq(terms[0], terms[1], &small_budget()) == Ok(true)
    };
    Ok(report.map(|report| match holds_at_o() {
        true => report.note(
            "the types that the terms leave open are taken to be all different; \
             the terms are equal if those are all `o`, so write `o` where you mean one type",
        ),
        false => report,
    }))
}

/// Terms of one type, with a different atom for each type that they both leave open.
fn most_general(speaker: Speaker, terms: [&Judgement; 2]) -> [Judgement; 2] {
    let general = || {
        terms.iter().flat_map(|term| term.types()).find(|ty| !ty.open_types().is_empty())?;
        let mut common = Common::default();
        common.yields = speaker == Speaker::TypedAssertion;
        let [left, right] = terms.map(|term| common.add(term, false));
        left.iter()
            .zip(right)
            .try_for_each(|(&left, right)| common.types.unify(left, right))
            .ok()?;
        // Names of data types cannot clash here, so they are taken from one side only.
        let named = common.add(terms[0], true);
        left.iter()
            .zip(named)
            .try_for_each(|(&left, named)| common.types.unify(left, named))
            .ok()?;
        let mut types = common.export(&left)?;
        let ty = types.pop()?;
        let context = terms[0]
            .context
            .iter()
            .zip(types)
            .map(|(entry, ty)| Entry { name: entry.name.clone(), ty });
        Some(with_distinct_atoms(&Judgement { context: context.collect(), ty, ..terms[0].clone() }))
    };
    match general() {
        Some(left) => {
            [left.clone(), Judgement { context: left.context, ty: left.ty, ..terms[1].clone() }]
        }
        None => terms.map(Judgement::clone),
    }
}
