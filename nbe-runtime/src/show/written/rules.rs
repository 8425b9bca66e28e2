//! The typing derivation of a written term. A definition is a leaf.

use super::term::{Form, Keyword, Term};
use crate::show::derivation::{Derivation, MAX_TYPE, rule};
use crate::show::outline::{Outline, Row, TooLarge, check_nodes};
use crate::syntax::{Calculus, DynType, Name, Op};

type Context = Vec<(Name, String)>;

fn extend(context: &mut Context, name: &Name, ty: &DynType) {
    context.retain(|(other, _)| other != name);
    context.push((name.clone(), ty.text(MAX_TYPE)));
}

/// Adds the variables of `pattern`, which matches a value of the type `ty`.
fn bind(pattern: &Term, ty: &DynType, context: &mut Context) {
    let types = match &pattern.form {
        Form::Variable(name) => return extend(context, name, ty),
        Form::Constructor(data, number) => {
            data.fields_in(&ty.unrolled().unwrap_or_else(|| ty.clone()), *number)
        }
        Form::Prefix(Op::Inr) => vec![ty.part(1)],
        Form::Prefix(_) | Form::Pair(_) => ty.view().parts().cloned().collect(),
        _ => vec![ty.clone()],
    };
    pattern.parts.iter().zip(&types).for_each(|(part, ty)| bind(part, ty, context));
}

impl Term {
    fn ty(&self) -> &DynType {
        self.ty.as_ref().expect("the term has just been read")
    }

    fn rule(&self, calculus: Calculus) -> &str {
        match &self.form {
            Form::Variable(_) => "var",
            Form::Defined(_) => "def",
            Form::Recursive(..) => "rec",
            Form::Constant(text) => {
                rule(calculus, if *text == "()" { Op::Unit } else { Op::Top }, None)
            }
            Form::Boolean(holds) => {
                if *holds {
                    "true"
                } else {
                    "false"
                }
            }
            Form::Constructor(data, number) => match &*data.constructors[*number].name {
                crate::syntax::Family::NIL => "nil",
                crate::syntax::Family::CONS => "cons",
                name => name,
            },
            Form::Literal(..) => "lit",
            Form::Pair(op) | Form::Prefix(op) => rule(calculus, *op, None),
            Form::Field(_) => "field",
            Form::Apply => "app",
            Form::Lambda => "abs",
            Form::Match(Keyword::Case) => "case",
            Form::Match(Keyword::If) => "if",
            Form::Match(Keyword::Let)
                if matches!(self.parts[1].parts[0].bare().form, Form::Pair(_)) =>
            {
                "split"
            }
            Form::Match(Keyword::Let) => "let",
            Form::Match(Keyword::Abort) => "abort",
            Form::Match(Keyword::Bind) => "bind",
            Form::Typed(_) => "ann",
            Form::Logic(symbol) => symbol,
            Form::Operation(primitive, _) => primitive.name(),
            Form::Range(..) | Form::Either | Form::Arm => {
                unreachable!("only a term is a conclusion")
            }
        }
    }

    fn derive(&self, calculus: Calculus, context: &Context, depth: usize, rows: &mut Vec<Row>) {
        let entries =
            Vec::from_iter(context.iter().map(|(name, ty)| format!("{name}: {ty}"))).join(", ");
        let text = format!("{entries} ⊢ {} : {}", self.marked(None).0, self.ty().text(MAX_TYPE));
        rows.push(Row {
            depth,
            text: text.trim_start().to_owned(),
            label: self.rule(calculus).to_owned(),
        });
        for part in &self.parts {
            let mut context = context.clone();
            match (&self.form, &part.form) {
                (Form::Recursive(name, _), _) => extend(&mut context, name, self.ty()),
                (Form::Lambda, _) => bind(&part.parts[0], &self.ty().part(0), &mut context),
                (Form::Match(Keyword::Bind), Form::Arm) => {
                    bind(&part.parts[0], &self.parts[0].ty().part(0), &mut context)
                }
                (_, Form::Arm) => bind(&part.parts[0], self.parts[0].ty(), &mut context),
                _ => {}
            }
            let premises = if let Form::Arm = part.form {
                &part.parts[1..]
            } else {
                std::slice::from_ref(part)
            };
            premises.iter().for_each(|premise| premise.derive(calculus, &context, depth + 1, rows));
        }
    }

    /// It must have its types, and `context` has its free variables.
    pub fn derivation(
        &self,
        calculus: Calculus,
        context: &[(Name, DynType)],
    ) -> Result<Derivation, TooLarge> {
        check_nodes(self.nodes().count())?;
        let mut rows = Vec::new();
        self.derive(
            calculus,
            &context.iter().map(|(name, ty)| (name.clone(), ty.text(MAX_TYPE))).collect(),
            0,
            &mut rows,
        );
        Ok(Derivation(Outline(rows)))
    }
}
