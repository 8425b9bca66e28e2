//! The trait that ties a Rust type to an object type.

mod implements;
mod reader;
mod samples;
mod standard;
mod writer;

pub use implements::assert_implements;
pub use reader::Reader;
pub use samples::{Samples, defaults, samples_from};
pub use writer::{Field, Writer};

use super::stlc::DynTerm;
use crate::conform::{Datum, Node, fit};
use crate::limits::Limits;
use crate::normalize::normalize;
use crate::syntax::{DynType, Shape, decode_types};
use crate::typing::TypeError;

/// A Rust type whose values are the closed terms of one object type. Implement it with `#[derive(nbe::Data)]`.
///
/// ```
/// # use nbe_runtime as nbe;
/// use nbe::Data;
///
/// let term = (Some(1u8), vec![true]).to_term();
/// assert_eq!(term.pretty().to_string(), "(Some 1, [true])");
/// assert_eq!(Data::from_term(&term), Ok((Some(1u8), vec![true])));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of terms",
    label = "it does not implement `nbe::Data`",
    note = "put `#[derive(nbe::Data)]` on the type, or `#[nbe(opaque)]` on a field that has it"
)]
pub trait Data: Sized + 'static {
    /// The object type.
    fn ty() -> DynType;

    /// The value as a term. Each different value in an opaque field is a free variable.
    fn to_term(&self) -> DynTerm {
        let (mut samples, ty) = (Samples::of::<Self>(), Self::ty());
        let datum = Writer::write(self, &mut samples);
        DynTerm(samples.sorts(&ty).to_term(&datum, ty))
    }

    /// The value that `term` computes to, within the default [`Limits`]. An opaque field gets its first sample.
    fn from_term(term: &DynTerm) -> Result<Self, TypeError> {
        let (samples, ty) = (Samples::of::<Self>(), Self::ty());
        let normal = normalize(&fit(&term.0, &ty, "Rust value")?, &Limits::default())
            .map_err(|limit| TypeError(limit.to_string()))?;
        let datum = samples.sorts(&ty).read(&normal).ok_or_else(|| {
            TypeError("the term is no value: it depends on a free variable, or divides by 0".into())
        })?;
        Ok(Reader::read(&datum, &samples))
    }

    /// Adds the values that its opaque fields can have.
    #[doc(hidden)]
    fn samples(samples: &mut Samples);

    #[doc(hidden)]
    fn write<'a>(&'a self, writer: &mut Writer<'a>);

    /// Has `reader` put one value of this type on its stack.
    #[doc(hidden)]
    fn read(reader: &mut Reader<'_>);
}

impl Samples {
    fn of<T: Data>() -> Samples {
        let mut samples = Samples::default();
        T::samples(&mut samples);
        samples
    }
}

impl<'a> Field<'a> {
    /// One that has the type `T`.
    pub fn of<T: Data>(value: &'a dyn std::any::Any) -> Field<'a> {
        Field {
            value,
            write: |value, writer| {
                value.downcast_ref::<T>().expect("it has this type").write(writer)
            },
        }
    }
}

impl Writer<'_> {
    fn write<T: Data>(value: &T, samples: &mut Samples) -> Datum {
        Writer::run(Field::of::<T>(value), samples)
    }
}

impl Reader<'_> {
    fn read<T: Data>(datum: &[Node], samples: &Samples) -> T {
        Reader::run(T::read, datum, samples)
    }
}

/// The type of a derived `Data`. In the `encoded` type, the atom `p0'` stands for the first of `arguments`, and so on.
pub fn declared(encoded: &str, arguments: &[DynType]) -> DynType {
    // Only an enum with no variants has no declaration to encode.
    let ty = decode_types(encoded).pop().unwrap_or_else(|| DynType::new(Shape::Void));
    let argument = |name: &str| {
        arguments.get(name.strip_prefix('p')?.strip_suffix('\'')?.parse::<usize>().ok()?)
    };
    ty.fold_labelled(|shape, label| match &shape {
        Shape::Atom(name) if let Some(argument) = argument(name) => argument.clone(),
        _ => DynType::labelled(shape, label),
    })
}

/// Holds of equal types only. A derive sees the name of a field's type, and has rustc check what it took that to mean.
#[diagnostic::on_unimplemented(
    message = "this type is `{Self}`, and only looks like `{Standard}`",
    label = "`derive(Data)` reads it as the standard type of that name",
    note = "import it under another name, or mark the field `#[nbe(opaque)]`"
)]
pub trait Is<Standard> {}

#[diagnostic::do_not_recommend]
impl<T> Is<T> for T {}

/// Compiles only if the two types are one.
pub fn same<Written: Is<Standard>, Standard>() {}
