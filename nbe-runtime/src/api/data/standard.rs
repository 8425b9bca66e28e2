//! `Data` for the types of Rust's standard library.

use super::{Data, Field, Reader, Samples, Writer};
use crate::conform::Node;
use crate::front::{Meaning, Type, prelude_scope};
use crate::primitive::Integer;
use crate::syntax::{Calculus, DynType, Family, Label, Shape};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::convert::Infallible;
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

fn from_prelude(name: &str, arguments: &[DynType]) -> DynType {
    let Some(Meaning::Known(Type::Template(template))) = prelude_scope(Calculus::Stlc).ty(name)
    else {
        unreachable!("the prelude has it")
    };
    template.body.replace(|label| {
        if let Label::Parameter(number) = label {
            Some(arguments[*number as usize].clone())
        } else {
            None
        }
    })
}

/// An entry has the parameters, the object type, and how a value is written and read.
macro_rules! data {
    ($(<$($parameter:ident),*> $rust:ty = $ty:expr, |$value:pat_param, $writer:ident| $write:expr, |$reader:ident| $read:expr;)*) => {$(
        impl<$($parameter: Data),*> Data for $rust {
            fn ty() -> DynType {
                $ty
            }

            fn samples(_samples: &mut Samples) {
                $($parameter::samples(_samples);)*
            }

            fn write<'a>(&'a self, $writer: &mut Writer<'a>) {
                let $value = self;
                $write
            }

            fn read($reader: &mut Reader<'_>) {
                $read
            }
        }
    )*};
}

/// The job that takes a `T` and gives what `$wrap` makes of it.
macro_rules! wrapping {
    ($reader:ident, $inner:ident, $wrap:expr) => {
        $reader.build(&[$inner::read], |reader| {
            let inner: $inner = reader.take();
            reader.give::<Self>($wrap(inner));
        })
    };
}

data! {
    <> () = DynType::new(Shape::Unit), |_, writer| writer.tuple(&[]), |reader| reader.give(());
    <> Infallible = DynType::new(Shape::Void), |never, _writer| match *never {}, |_reader| unreachable!("it has no values");
    <> bool = DynType::boolean(), |&value, writer| writer.constructor(usize::from(!value), 2, &[]), |reader| {
        let value = reader.constructor(2) == 0;
        reader.give(value);
    };
    <> Ordering = from_prelude("Ordering", &[]), |&order, writer| writer.constructor((order as i8 + 1) as usize, 3, &[]), |reader| {
        let order = [Less, Equal, Greater][reader.constructor(3)];
        reader.give(order);
    };
    <T> Option<T> = from_prelude("Option", &[T::ty()]), |option, writer| match option {
        None => writer.constructor(0, 2, &[]),
        Some(value) => writer.constructor(1, 2, &[Field::of::<T>(value)]),
    }, |reader| if reader.constructor(2) == 0 { reader.give::<Self>(None) } else { wrapping!(reader, T, Some) };
    <T, E> Result<T, E> = from_prelude("Result", &[T::ty(), E::ty()]), |result, writer| match result {
        Ok(value) => writer.constructor(0, 2, &[Field::of::<T>(value)]),
        Err(error) => writer.constructor(1, 2, &[Field::of::<E>(error)]),
    }, |reader| if reader.constructor(2) == 0 { wrapping!(reader, T, Ok) } else { wrapping!(reader, E, Err) };
    <T> Box<T> = T::ty(), |inner, writer| writer.tuple(&[Field::of::<T>(&**inner)]), |reader| wrapping!(reader, T, Box::new);
    <T> Rc<T> = T::ty(), |inner, writer| writer.tuple(&[Field::of::<T>(&**inner)]), |reader| wrapping!(reader, T, Rc::new);
    <T> Arc<T> = T::ty(), |inner, writer| writer.tuple(&[Field::of::<T>(&**inner)]), |reader| wrapping!(reader, T, Arc::new);
    <T> (T,) = T::ty(), |(inner,), writer| writer.tuple(&[Field::of::<T>(inner)]), |reader| wrapping!(reader, T, |inner| (inner,));
    <T> Vec<T> = Family::list().apply(&[T::ty()], DynType::new), |elements, writer| writer.list(elements.iter().map(|element| Field::of::<T>(element))), |reader| {
        reader.give(Vec::<T>::new());
        read_elements::<T>(reader);
    };
}

/// Adds the rest of a list to the `Vec` at the top of the stack.
fn read_elements<T: Data>(reader: &mut Reader<'_>) {
    if reader.constructor(2) == 1 {
        reader.build(&[T::read], |reader| {
            let (element, mut elements): (T, Vec<T>) = (reader.take(), reader.take());
            elements.push(element);
            reader.give(elements);
            read_elements::<T>(reader);
        });
    }
}

impl<T: ?Sized + 'static> Data for PhantomData<T> {
    fn ty() -> DynType {
        <()>::ty()
    }

    fn samples(_: &mut Samples) {}

    fn write<'a>(&'a self, writer: &mut Writer<'a>) {
        writer.tuple(&[]);
    }

    fn read(reader: &mut Reader<'_>) {
        reader.give::<Self>(PhantomData);
    }
}

macro_rules! integers {
    ($($name:ident)*) => {data! {$(
        <> $name = DynType::new(Shape::integer(Integer::from(<$name>::MIN).ty())), |&value, writer| writer.node(Node::Number(value.into())), |reader| {
            let value = reader.number().bits() as $name;
            reader.give(value);
        };
    )*}};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Each tuple from that of all the names down to that of the last two. Its fields are read from the stack in reverse.
macro_rules! tuples {
    ($last:ident) => {};
    ($first:ident $($name:ident)*) => {
        tuples!(@ [$first $($name)*] [] $first $($name)*);
        tuples!($($name)*);
    };
    (@ $names:tt [$($reversed:ident)*] $next:ident $($rest:ident)*) => { tuples!(@ $names [$next $($reversed)*] $($rest)*); };
    (@ [$($name:ident)*] [$($reversed:ident)*]) => {
        #[allow(non_snake_case, reason = "each field has the name of its type")]
        const _: () = {
            data! {
                <$($name),*> ($($name),*) = [$($reversed::ty()),*].into_iter().reduce(|rest, ty| DynType::new(Shape::Prod(ty, rest))).expect("it has fields"),
                |($($name),*), writer| writer.tuple(&[$(Field::of::<$name>($name)),*]),
                |reader| reader.build(&[$($name::read),*], |reader| {
                    $(let $reversed: $reversed = reader.take();)*
                    reader.give(($($name),*));
                });
            }
        };
    };
}

tuples!(L K J I H G F E D C B A);
