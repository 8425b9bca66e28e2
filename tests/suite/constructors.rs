//! Terms without macros: the rules, renaming, substitution, views and conversions.

use crate::support::{assert_contains, stlc};
use nbe::scope::{Embedding, suc, zero};
use nbe::types::{Bool, DynType, Empty, Ext};
use nbe::view::{Index, NeutralView, ValueView};
use nbe::{DynTerm, Nf, Term, cbpv, polarized, term, ty};

#[test]
fn the_rules_of_stlc() {
    use nbe::stlc::{abort, app, case, fst, inl, inr, lam, pair, snd, unit, var};
    let built: Term<ty!((a -> b) * (a + 0) -> (b + 1) * (a + 1))> = lam(case(
        snd(var(zero())),
        pair(inl(app(fst(var(suc(zero()))), var(zero()))), inr(unit())),
        abort(var(zero())),
    ));
    assert_eq!(
        built,
        term! { λp. case snd p of { inl x => (inl (fst p x), inr ()) | inr z => abort z } }
    );
    assert_eq!(
        DynTerm::from(built).ty(),
        &DynType::of::<ty!((a -> b) * (a + 0) -> (b + 1) * (a + 1))>()
    );
}

#[test]
fn the_rules_of_cbpv() {
    use nbe::cbpv::{app, bind, force, lam, record, ret, split, top, var};
    let call = bind(app(force(var(suc(zero()))), var(zero())), ret(var(zero())));
    let built: cbpv::Term<ty!(Thunk (a -> Comp b) * a -> Comp b & Top)> =
        lam(split(var(zero()), record(call, top())));
    assert_eq!(built, cbpv! { λ(f, x). <let y <- force f x in ret y, <>> });
}

#[test]
fn the_rules_of_the_polarized_calculus() {
    use nbe::polarized::{
        app, body, branch0, branch2, hyp_neg, hyp_pos, lam, split0, split2, var_neg, var_pos,
    };
    let call = body(app(var_neg(suc(zero())), var_pos(zero())));
    let built: polarized::Term<ty!(Thunk (a -> n) * a * 1 + 0 -> n)> =
        lam(branch2(split2(hyp_neg(split2(hyp_pos(split0(call))))), branch0()));
    assert_eq!(built, polarized! { λ{ inl (thunk f, x, ()) => f x | inr ! } });
}

#[test]
fn renaming_moves_variables_and_their_names() {
    let term = term! { f: a -> b, x: a |- λy: c. f x };
    let embedding = Embedding::done().lift().weak::<Bool>().lift();
    let renamed = term.rename(&embedding);
    assert_eq!(renamed, term! { f: _, other: _, x: _ |- λy. f x });
    assert_eq!(
        format!("{:?}", DynTerm::from(&renamed)),
        "f: a -> b, v1: Bool, x: a |- λy. f x : c -> b"
    );
    assert_eq!(renamed.normalize(), term.normalize().rename(&embedding));

    let next = Embedding::<_, Ext<_, Bool>>::wk();
    assert_eq!(renamed.rename(&next), term.rename(&embedding.then(&next)));
    assert_eq!(suc(zero()).rename(&embedding).index(), Index::new(2));
}

#[test]
fn substitution_avoids_capture() {
    let body = term! { y: a, x: a -> a |- λy: b. x };
    assert_eq!(body.substitute(&term! { y: a |- λz. y }).to_string(), "λy1. λz. y");
    let focused = polarized! { x: a, f: a -> Comp a |- f x };
    assert_eq!(
        focused.substitute(&polarized! { x: a |- thunk λy. ret x }).to_string(),
        "(λy. ret x) x"
    );
}

#[test]
fn views_of_normal_forms() {
    use nbe::stlc::NfView;
    let normal = term! { s: a + 0 |- s }.normalize();
    let NfView::Case(scrutinee, _, left, _, right) = normal.view() else { panic!("{normal}") };
    assert!(matches!(scrutinee.view(), NeutralView::Var(index) if index.get() == 0));
    assert!(matches!(left.view(), NfView::Inl(x) if matches!(x.view(), NfView::Neutral(_))));
    assert!(matches!(right.view(), NfView::Inr(z) if matches!(z.view(), NfView::Abort(_))));
    assert_eq!(normal.size(), 7);

    let normal = cbpv! { m: Thunk (Comp (a * 1)) |- force m }.normalize();
    let cbpv::NfView::Cover(cover) = normal.view() else { panic!("{normal}") };
    let cbpv::CoverView::Bind(m, _, rest) = cover.view() else { panic!("{normal}") };
    let cbpv::CoverView::Split(_, _, _, rest) = rest.view() else { panic!("{normal}") };
    assert!(matches!(m.view(), NeutralView::Var(_)));
    assert!(
        matches!(rest.view(), cbpv::CoverView::Ret(v) if matches!(v.view(), ValueView::Pair(..)))
    );

    let normal = polarized! { λ(thunk m). m : Thunk n -> n }.normalize();
    let polarized::NfView::Lam(arms) = normal.view() else { panic!("{normal}") };
    assert!(matches!(arms.view(), polarized::AddView::HypNeg(m, _) if m.name() == Some("m")));
}

#[test]
fn rebuilt_syntax_is_checked() {
    use nbe::stlc::View;
    let term = stlc("x: a |- x");
    let error = |view: View| term.with_syntax(&view.into()).unwrap_err().to_string();
    assert_contains(&error(View::Unit), &["expected `a`, found `1`"]);
    assert_contains(&error(View::Var(Index::new(1))), &["not in scope"]);
    assert_contains(&error(View::Var(Index::new(u32::MAX))), &["not in scope"]);

    let complete: polarized::DynTerm = "λb: Bool. ret ()".parse().unwrap();
    let incomplete = "λx. ret ()".parse::<polarized::DynTerm>().unwrap().syntax();
    assert_contains(
        &complete.with_syntax(&incomplete).unwrap_err().to_string(),
        &["must be an atom"],
    );
}

#[test]
fn conversion_checks_the_context_and_the_type() {
    let dynamic = stlc("x: p1 |- λy: b. x");
    let typed = Term::<ty!(b -> p1), Ext<Empty, ty!(p1)>>::try_from(&dynamic).unwrap();
    assert_eq!(DynTerm::from(typed), dynamic);
    let error = Term::<ty!(b -> p1)>::try_from(dynamic).unwrap_err().to_string();
    assert_eq!(error, "expected a term of `b -> p1`, found one of `x: p1 |- b -> p1`");
    assert!(!stlc("λx: a. x").equiv(&stlc("λx: b. x")));
}

#[test]
fn terms_cross_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        std::thread::spawn(|| value).join().unwrap()
    }
    let normal: Nf<Bool> = shared(term! { true }).normalize();
    assert_eq!(shared(DynTerm::from(shared(normal).to_term())), stlc("true"));
}
