//! Terms to values.

mod parts;

use std::marker::PhantomData;

use kanren_core::{Answer, Term};
use parts::{Elements, Entries, Fields, Variant};
use serde::{
    Deserialize, Deserializer,
    de::{DeserializeSeed, Visitor},
};

use crate::{
    Error, ErrorKind,
    depth::Depth,
    encoding::{Layer, end, unexpected},
    error::Step,
};

/// The value that a ground term [encodes](crate#encoding). It may borrow the term's strings.
///
/// ```
/// use kanren_core::term;
///
/// let term = term!(((some "text") (Err 2)));
/// let value: (Option<&str>, Result<(), u8>) = kanren_serde::from_term(&term)?;
/// assert_eq!(value, (Some("text"), Err(2)));
/// # Ok::<(), kanren_serde::Error>(())
/// ```
///
/// # Errors
/// If the term is not ground, has the wrong shape or is [too deep](crate#depth). The error has the
/// [path](Error::path) of the first such part.
pub fn from_term<'de, T: Deserialize<'de>>(term: &'de Term) -> Result<T, Error> {
    let value = read(PhantomData, Layer::of(term)?, Depth::default())?;
    // A type's own `Deserialize` need not look at every part.
    if term.is_ground() { Ok(value) } else { Err(ErrorKind::NotGround.into()) }
}

/// The value of a ground answer. That of [`run_many`](kanren_core::Solver::run_many) is a tuple.
///
/// ```
/// use kanren_core::{Solver, eq};
/// use kanren_serde::from_answer;
///
/// let solver = Solver::default();
/// let answer = solver.run_many(|[x, y]| eq((x, y), (1, "one"))).next().unwrap()?;
/// assert_eq!(from_answer::<(u8, &str)>(&answer)?, (1, "one"));
///
/// let answer = solver.run_many(|[x, _]| eq(x, 1)).next().unwrap()?;
/// let error = from_answer::<(u8, &str)>(&answer).unwrap_err();
/// assert_eq!(error.to_string(), "at `[1]`: the term is not ground");
/// # Ok::<(), kanren_core::Error>(())
/// ```
///
/// # Errors
/// As [`from_term`]. Constraints that remain on hidden variables are no error.
pub fn from_answer<'de, T: Deserialize<'de>>(answer: &'de Answer) -> Result<T, Error> {
    from_term(answer.term())
}

fn read<'de, S: DeserializeSeed<'de>>(
    seed: S,
    layer: Layer<'de>,
    depth: Depth,
) -> Result<S::Value, Error> {
    depth.descend(|depth| seed.deserialize(Decoder { layer, depth }))
}

#[derive(Clone, Copy)]
struct Decoder<'de> {
    layer: Layer<'de>,
    depth: Depth,
}

impl<'de> Decoder<'de> {
    /// Shows the layer to `visitor` as what it is.
    fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let Self { layer, depth } = self;
        match layer {
            Layer::Bool(value) => visitor.visit_bool(value),
            Layer::Int(value) => match u64::try_from(value) {
                Ok(value) => visitor.visit_u64(value),
                Err(_) => visitor.visit_i64(value),
            },
            Layer::BigInt(digits) => visit_big(digits, visitor),
            Layer::Float(value) => visitor.visit_f64(value),
            Layer::Char(value) => visitor.visit_char(value),
            Layer::Str(text) => visitor.visit_borrowed_str(text),
            Layer::Bytes(items) => visitor.visit_byte_buf(bytes(items)?),
            Layer::Unit => visitor.visit_unit(),
            Layer::None => visitor.visit_none(),
            Layer::Some(value) => {
                let layer = Layer::of(value)?;
                depth.descend(|depth| visitor.visit_some(Self { layer, depth }))
            }
            Layer::Skipped => Err(layer.mismatch(&visitor)),
            Layer::Seq(items) => Elements::visit(items, depth, visitor),
            Layer::Map(entries) => Entries::visit(entries, depth, visitor),
            Layer::Struct(fields) => Fields::visit(fields, depth, visitor),
            // Serde's copy of an untyped value knows variants only in the forms that JSON has.
            Layer::Variant(name, rest) if rest.is_nil() => visitor.visit_borrowed_str(name),
            Layer::Variant(name, rest) => visitor.visit_map(Variant::new(name, rest, depth)),
        }
    }
}

/// Uses the narrowest type, since many visitors know no 128-bit integers.
fn visit_big<'de, V: Visitor<'de>>(digits: &str, visitor: V) -> Result<V::Value, Error> {
    match (digits.parse(), digits.parse(), digits.parse()) {
        (Ok(value), _, _) => visitor.visit_u64(value),
        (_, Ok(value), _) => visitor.visit_u128(value),
        (_, _, Ok(value)) => visitor.visit_i128(value),
        _ => Err(Error::invalid(format_args!("{digits:?} is not an integer of 128 bits"))),
    }
}

fn bytes(items: &Term) -> Result<Vec<u8>, Error> {
    let mut items = items.elements();
    let bytes = items.by_ref().enumerate().map(|(index, item)| {
        let byte = item.as_int().and_then(|value| value.try_into().ok());
        byte.ok_or_else(|| unexpected(item, "a byte").at(Step::Index(index)))
    });
    let bytes = bytes.collect::<Result<_, _>>()?;
    end(items.rest()).map(|()| bytes)
}

/// Visitors are lenient, and would read `1` as `1.0`, though the two do not unify.
macro_rules! only {
    ($($layers:pat => $($method:ident($($unused:ty),*))+;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value, Error> {
            match self.layer {
                $layers => self.visit(visitor),
                other => Err(other.mismatch(&visitor)),
            }
        }
    )+)*};
}

impl<'de> Deserializer<'de> for Decoder<'de> {
    type Error = Error;

    only! {
        Layer::Bool(_) => deserialize_bool();
        Layer::Int(_) | Layer::BigInt(_) =>
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
            deserialize_i128() deserialize_u128();
        Layer::Float(_) => deserialize_f32() deserialize_f64();
        Layer::Char(_) => deserialize_char();
        Layer::Str(_) => deserialize_str() deserialize_string();
        Layer::Bytes(_) | Layer::Seq(_) => deserialize_bytes() deserialize_byte_buf();
        Layer::Unit => deserialize_unit() deserialize_unit_struct(&'static str);
        Layer::None | Layer::Some(_) => deserialize_option();
        Layer::Seq(_) =>
            deserialize_seq() deserialize_tuple(usize)
            deserialize_tuple_struct(&'static str, usize);
        Layer::Map(_) | Layer::Struct(_) =>
            deserialize_map() deserialize_struct(&'static str, &'static [&'static str]);
    }

    serde::forward_to_deserialize_any! { identifier ignored_any }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        Self { depth: self.depth.untyped()?, ..self }.visit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.depth.descend(|depth| visitor.visit_newtype_struct(Self { depth, ..self }))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.layer {
            Layer::Variant(name, rest) => visitor.visit_enum(Variant::new(name, rest, self.depth)),
            other => Err(other.mismatch(&visitor)),
        }
    }
}
