//! The laws, each of which rewrites a term at its root.

use super::matching::select;
use super::term::{Bindings, Form, Keyword, Term};
use crate::primitive::{Answer, Binary, Integer, Primitive, Unary};
use crate::syntax::Op;

/// The name of a law, and what it makes of the term.
pub type Contraction = (String, Term);

pub struct Laws {
    /// Only in STLC does a pair of values have projections.
    pub is_stlc: bool,
    /// See [`Term::substitute`].
    pub room: usize,
}

fn law(name: &str, term: Term) -> Option<Contraction> {
    Some((name.to_owned(), term))
}

fn boolean(holds: bool) -> Term {
    Term::leaf(Form::Boolean(holds))
}

fn choose(test: Term, yes: Term, no: Term) -> Term {
    Term::new(
        Form::Match(Keyword::If),
        [
            test,
            Term::new(Form::Arm, [boolean(true), yes]),
            Term::new(Form::Arm, [boolean(false), no]),
        ],
    )
}

impl Term {
    /// Its injections and numbers in order, if it is all data; or else its first part that is not.
    pub(super) fn data(&self) -> Result<Vec<Integer>, &Term> {
        let choices = self.nodes().map(|(part, _)| match &part.form {
            Form::Literal(number, _) => Ok(vec![*number]),
            &Form::Boolean(holds) => Ok(vec![u8::from(!holds).into()]),
            Form::Prefix(op @ (Op::Inl | Op::Inr)) => Ok(vec![(op.side() as u8).into()]),
            Form::Constructor(data, number) => {
                Ok(data.path(*number).map(|side| (side as u8).into()).collect())
            }
            Form::Constant(_) | Form::Pair(_) | Form::Typed(_) => Ok(Vec::new()),
            _ => Err(part),
        });
        choices.collect::<Result<Vec<_>, _>>().map(|choices| choices.concat())
    }

    fn truth(&self) -> Option<bool> {
        match self.bare().form {
            Form::Boolean(holds) => Some(holds),
            Form::Prefix(op @ (Op::Inl | Op::Inr)) => Some(op == Op::Inl),
            _ => None,
        }
    }

    /// If it is a recursive function that lacks just the argument which shrinks: that function, and its body.
    pub(super) fn awaits_guard(&self) -> Option<(&Term, &Term)> {
        let calls = Vec::from_iter(std::iter::successors(Some(self.bare()), |call| {
            matches!(call.form, Form::Apply).then(|| call.parts[0].bare())
        }));
        let head = calls[calls.len() - 1];
        let recursive = if let Form::Defined(defined) = &head.form { &defined.body } else { head };
        matches!(recursive.form, Form::Recursive(_, guard) if guard + 1 == calls.len())
            .then_some((head, recursive))
    }

    /// What its first part takes apart, as a law's name has it.
    fn former(&self, is_stlc: bool) -> Option<&'static str> {
        Some(
            match (
                &self.form,
                self.parts
                    .get(1)
                    .and_then(|arm| arm.parts.first())
                    .map(|pattern| &pattern.bare().form),
            ) {
                (Form::Apply, _) => "→",
                (Form::Prefix(Op::Fst | Op::Snd), _) if !is_stlc => "&",
                (Form::Prefix(Op::Fst | Op::Snd) | Form::Field(_), _) => "×",
                (Form::Prefix(Op::Force), _) => "Thunk",
                (Form::Prefix(Op::Unfold(_)), _) => "μ",
                (Form::Match(Keyword::Bind), _) => "Comp",
                (Form::Match(Keyword::Abort), _) => "0",
                (Form::Match(Keyword::Let), Some(Form::Pair(_))) => "×",
                (Form::Match(Keyword::Let), _) => "let",
                (Form::Match(Keyword::Case | Keyword::If), _) => "+",
                _ => return None,
            },
        )
    }

    /// The term that its arms match, and those arms, if it is a match or a `λ` with its argument.
    pub(super) fn matched(&self) -> Option<(&Term, &[Term])> {
        let first = self.parts.first()?.bare();
        match (&self.form, &first.form) {
            (Form::Apply, Form::Lambda) => Some((&self.parts[1], &first.parts)),
            (Form::Match(Keyword::Bind), Form::Prefix(Op::Ret)) => {
                Some((&first.parts[0], &self.parts[1..]))
            }
            (Form::Match(Keyword::Bind), _) => None,
            (Form::Match(_), _) => Some((&self.parts[0], &self.parts[1..])),
            _ => None,
        }
    }
}

fn compute(primitive: Primitive, operands: &[Term]) -> Option<Term> {
    let [a, b] = [&operands[0], &operands[operands.len() - 1]];
    let answer = match (primitive, &a.bare().form, &b.bare().form) {
        (_, Form::Literal(a, _), Form::Literal(b, _)) => primitive.compute(*a, *b)?,
        (Primitive::Binary(test @ (Binary::Eq | Binary::Ne)), ..) => {
            Answer::Bool((a.data().ok()? == b.data().ok()?) == (test == Binary::Eq))
        }
        _ => match primitive.compute(u8::from(a.truth()?).into(), u8::from(b.truth()?).into())? {
            Answer::Number(number) if !matches!(primitive, Primitive::Unary(Unary::Cast(_))) => {
                Answer::Bool(number.bits() & 1 == 1)
            }
            answer => answer,
        },
    };
    Some(match answer {
        Answer::Bool(holds) => boolean(holds),
        Answer::Number(number) => Term::leaf(Form::Literal(number, number.to_string().into())),
    })
}

impl Laws {
    fn matching(&mut self, term: &Term, may_project: bool) -> Option<Contraction> {
        let (value, arms) = term.matched()?;
        let (place, bindings) = select(arms, value, may_project).ok()?;
        let mut parts =
            arms[place].parts[1..].iter().map(|part| part.substitute(&bindings, &mut self.room));
        let result = match (parts.next()?, parts.next()) {
            (body, None) => body,
            (guard, Some(body)) => choose(
                guard,
                body,
                Term::new(
                    Form::Match(Keyword::Case),
                    [value].into_iter().chain(&arms[..place]).chain(&arms[place + 1..]).cloned(),
                ),
            ),
        };
        let name = match (&term.form, &value.bare().form) {
            (Form::Match(Keyword::If), _) => "if",
            (Form::Match(Keyword::Let), _) => "let",
            (Form::Match(Keyword::Case), Form::Prefix(_)) => "+",
            (Form::Match(Keyword::Case), _) => "case",
            _ => term.former(self.is_stlc)?,
        };
        Some((format!("β{name}"), result))
    }

    /// `call`, with `function` for its head and its arguments put in. One step of a recursive function is then one line.
    fn call(&mut self, call: &Term, function: Term) -> Term {
        let call = call.bare();
        let Form::Apply = call.form else { return function };
        let redex = call.with_parts([self.call(&call.parts[0], function), call.parts[1].clone()]);
        self.matching(&redex, false).map_or(redex, |(_, result)| result)
    }

    /// A β or a δ law.
    pub fn contract(&mut self, term: &Term) -> Option<Contraction> {
        let first = term.parts.first().map_or(term, Term::bare);
        let part = match (&term.form, &first.form) {
            (Form::Defined(defined), _) if !matches!(defined.body.form, Form::Recursive(..)) => {
                return law("δ", defined.body.clone());
            }
            (Form::Apply, _)
                if let Some((head, recursive)) = first.awaits_guard()
                    && let Form::Recursive(name, _) = &recursive.form =>
            {
                let is_ready =
                    matches!(term.parts[1].bare().form, Form::Constructor(..) | Form::Literal(..));
                let body = is_ready.then(|| {
                    recursive.parts[0]
                        .substitute(&Bindings::from([(name.clone(), head.clone())]), &mut self.room)
                })?;
                return law("δ", self.call(term, body));
            }
            (Form::Apply | Form::Match(_), _) => return self.matching(term, false),
            (Form::Operation(primitive, _), _) => {
                return law("δ", compute(*primitive, &term.parts)?);
            }
            (Form::Logic(symbol), _) => {
                return law(
                    &format!("β{symbol}"),
                    if first.truth()? == (*symbol == "&&") {
                        term.parts[1].clone()
                    } else {
                        boolean(*symbol == "||")
                    },
                );
            }
            (Form::Prefix(op @ (Op::Fst | Op::Snd)), Form::Pair(_)) => {
                first.parts[op.side() as usize].clone()
            }
            (Form::Prefix(Op::Force), Form::Prefix(Op::Thunk)) => first.parts[0].clone(),
            (Form::Prefix(Op::Unfold(_)), _) => first.spelled_out()?,
            (Form::Field(label), Form::Constructor(data, _)) => {
                first.parts[data.constructors[0].field(label)?].clone()
            }
            _ => return None,
        };
        Some((format!("β{}", term.former(self.is_stlc)?), part))
    }

    /// A π law, or another way to get on with a term that waits for a variable.
    pub fn rearrange(&mut self, term: &Term) -> Option<Contraction> {
        let first = term.parts.first()?.bare();
        match (&term.form, &first.form, term.former(self.is_stlc)) {
            (_, Form::Match(keyword), Some(outer)) => {
                let taken = term.parts[1..].iter().flat_map(Term::free).collect();
                let arms = first.parts[1..].iter().map(|arm| {
                    let mut arm = arm.avoiding(&taken);
                    if let [_, .., body] = &mut arm.parts[..] {
                        self.room = self
                            .room
                            .saturating_sub(term.parts[1..].iter().flat_map(Term::nodes).count());
                        *body = term.with_parts(
                            [&*body]
                                .into_iter()
                                .chain(&term.parts[1..])
                                .take(if self.room > 0 { usize::MAX } else { 1 })
                                .cloned(),
                        );
                    }
                    arm
                });
                let result = Term::new(
                    Form::Match(*keyword),
                    [first.parts[0].clone()].into_iter().chain(arms),
                );
                Some((format!("π{outer}{}", first.former(self.is_stlc)?), result))
            }
            _ if self.is_stlc
                && let found @ Some(_) = self.matching(term, true) =>
            {
                found
            }
            (Form::Apply, Form::Lambda, _) => law(
                "β→",
                Term::new(
                    Form::Match(if first.parts.len() == 1 { Keyword::Let } else { Keyword::Case }),
                    term.parts[1..].iter().chain(&first.parts).cloned(),
                ),
            ),
            (Form::Logic("&&"), ..) => {
                law("δ", choose(term.parts[0].clone(), term.parts[1].clone(), boolean(false)))
            }
            (Form::Logic(_), ..) => {
                law("δ", choose(term.parts[0].clone(), boolean(true), term.parts[1].clone()))
            }
            (Form::Operation(Primitive::Unary(Unary::Not), ty), ..) if ty.is_empty() => {
                law("δ", choose(term.parts[0].clone(), boolean(false), boolean(true)))
            }
            _ => None,
        }
    }
}
