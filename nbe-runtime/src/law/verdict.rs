//! What checking a law can come to, and the reports that several ways of checking share.

use crate::assert::Report;
use crate::front::Statement;
use crate::syntax::Expr;

pub enum Verdict {
    Holds,
    Fails(Report),
    /// Neither a proof nor a counterexample was found.
    Unknown(Report),
    /// The assumptions contradict each other, so that any law would follow.
    Absurd(Report),
}

/// A report that shows the law.
pub fn headed(headline: &'static str, law: &Statement) -> Report {
    let report = Report::new(headline).signature("type", &law.sides[0]);
    law.premise
        .iter()
        .fold(report, |report, premise| report.term("premises", premise))
        .sides(&law.sides[0], &law.sides[1])
}

/// Whether its conclusion is `false`, so that it claims that its premises never hold.
pub fn is_denial(law: &Statement) -> bool {
    law.sides[0].expr == Expr::boolean(false) && law.sides[1].expr == Expr::boolean(true)
}

pub fn vacuous(law: &Statement) -> Verdict {
    Verdict::Fails(
        headed("the premises never hold, so the law says nothing", law)
            .note("to claim just that, end the law with `==> false`"),
    )
}

pub fn contradiction(law: &Statement) -> Verdict {
    let names: Vec<_> =
        law.assumptions.iter().map(|assumption| format!("`{}`", assumption.name)).collect();
    Verdict::Absurd(
        Report::new("the assumptions contradict each other, so any law would follow from them")
            .note(&format!("they are {}", names.join(", "))),
    )
}
