//! The typing rule of `p.x`.

use super::Checker;
use crate::front::diagnostics::{Diagnostic, Outcome};
use crate::front::scope::misspelt;
use crate::front::surface::TermId;
use crate::syntax::{Data, Family, Label, Name, Op, Polarity, Shape, Side};
use crate::typing::TypeId;
use std::sync::Arc;

impl Checker<'_> {
    /// The data type that `ty` is, or if that is still open, the only one that has a field `label`.
    fn owner(&mut self, term: TermId, ty: TypeId, label: &Name) -> Result<Arc<Data>, Diagnostic> {
        let error = |message: String| Diagnostic::new(self.surface.span(term), message);
        let owners = match (self.types.shape(ty), self.types.label(ty).as_deref()) {
            (Some(Shape::Rec(family, _)), _) => vec![family.data().clone()],
            (_, Some(Label::Data(data, _))) => vec![data.clone()],
            _ => self.module.data.to_vec(),
        };
        let has_it = |data: &&Arc<Data>| {
            data.constructors.iter().any(|constructor| constructor.field(label).is_some())
        };
        let (simple, others): (Vec<_>, Vec<_>) =
            owners.iter().filter(has_it).partition(|data| data.constructors.len() == 1);
        Err(match (&simple[..], &others[..]) {
            ([data], _) => return Ok(Arc::clone(data)),
            ([first, second, ..], _) => {
                error(format!("both `{}` and `{}` have a field `{label}`", first.name, second.name))
                    .help(format!(
                        "say which is meant where the variable is bound, as in `(p: {})`",
                        first.name
                    ))
            }
            ([], [data, ..]) => error(format!(
                "`.{label}` needs a type with one constructor, and `{}` has more",
                data.name
            ))
            .help("take the field with a `case`"),
            ([], []) => {
                let labels = owners
                    .iter()
                    .flat_map(|data| &data.constructors)
                    .flat_map(|constructor| &constructor.labels);
                let missing = error(if let [data] = &owners[..] {
                    format!("`{}` has no field `{label}`", data.name)
                } else {
                    format!("no type in scope has a field `{label}`")
                });
                misspelt(label, labels).into_iter().fold(missing, |missing, near| {
                    missing.help(format!("there is a field `{near}`"))
                })
            }
        })
    }

    pub(super) fn field(&mut self, term: TermId, whole: TermId, label: &Name) -> Outcome<TypeId> {
        let found = self.infer_eliminated(whole, Polarity::Negative)?;
        if self.types.is_error(found) {
            return Ok(found);
        }
        let data = match self.owner(term, found, label) {
            Ok(data) => data,
            Err(error) => {
                if self.module.is_incomplete {
                    self.uses_broken_item = true
                } else {
                    self.report(error)
                }
                return Ok(self.types.error());
            }
        };
        let (mut ty, mut steps) = (self.types.data(&data), Vec::new());
        if self.types.unify(found, ty).is_err() {
            let [found] = self.show([found]);
            let error = Diagnostic::new(
                self.surface.span(term),
                format!("the type `{found}` has no field `{label}`"),
            );
            self.report(error.note(format!("`{}` has one", data.name)));
            return Ok(self.types.error());
        }
        if let Some(family) = Family::of(&data) {
            ty = self.types.unroll(ty, true).expect("it is recursive");
            steps.push((Op::Unfold(family), ty));
        }
        let number = data.constructors[0].field(label).expect("it has the field");
        for side in std::iter::repeat_n(Side::Right, number)
            .chain((number + 1 < data.width(0)).then_some(Side::Left))
        {
            ty = self.refine(ty, Shape::Prod((), ())).expect("the fields are a tuple")
                [side as usize];
            steps.push((side.projection(), ty));
        }
        self.projections.insert(term, steps);
        Ok(ty)
    }
}
