//! Making types at run time.

use crate::ParseError;
use crate::front::{Given, Mode, Settings, Source, parse_in};
use crate::syntax::{Calculus, DynType, Shape};
use std::sync::Arc;

/// The inverse of [`DynType::view`].
impl From<Shape<DynType>> for DynType {
    fn from(shape: Shape<DynType>) -> DynType {
        DynType::new(shape)
    }
}

/// A type of any calculus, after the data types that it names.
impl std::str::FromStr for DynType {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<DynType, ParseError> {
        let read = |calculus| {
            let settings =
                Settings { given: Given::default(), ..Settings::at_run_time(calculus, Mode::Type) };
            parse_in(&Source::plain(text), &Arc::default(), settings).map(|parsed| parsed.term.ty)
        };
        read(Calculus::Stlc).or_else(|error| read(Calculus::Cbpv).map_err(|_| error))
    }
}
