//! Values to terms.

use std::{any::type_name, cell::Cell, ptr};

use kanren_core::{Term, cons, list, list_with_tail, sym};
use serde::{Serialize, Serializer, ser};

use crate::{
    Error,
    depth::Depth,
    encoding::{BIGINT, BYTES, MAP, NONE, RESERVED, SKIPPED, SOME, STRUCT, UNIT, VARIANT},
    error::Step,
};

/// The ground term for `value`, in the crate's [encoding](crate#encoding).
///
/// ```
/// let term = kanren_serde::to_term(&(Some('x'), vec![1.5], Ok::<_, ()>("yes")))?;
/// assert_eq!(term.to_string(), r#"((some #\x) (1.5) (Ok "yes"))"#);
/// # Ok::<(), kanren_serde::Error>(())
/// ```
///
/// # Errors
/// If the value's `Serialize` fails, or the value is [too deep](crate#depth).
pub fn to_term<T: Serialize + ?Sized>(value: &T) -> Result<Term, Error> {
    to_term_with(value, &[])
}

/// The term for `value`, with other terms in place of some of its fields.
pub(crate) fn to_term_with<T: Serialize + ?Sized>(
    value: &T,
    holes: &[Hole],
) -> Result<Term, Error> {
    Encoder { holes, depth: Depth::default() }.part(value)
}

/// A field to replace with a term. It is known by its address and type, which no attribute changes.
#[derive(Debug)]
pub struct Hole {
    place: (*const (), &'static str),
    pub(crate) name: &'static str,
    /// The field's own term.
    pub(crate) original: Term,
    pub(crate) term: Term,
    pub(crate) is_filled: Cell<bool>,
}

impl Hole {
    /// Puts `term` in place of `field`, which errors call `name`.
    pub fn new<T: Serialize>(name: &'static str, field: &T, term: Term) -> Result<Self, Error> {
        let original = to_term(field)?;
        Ok(Self { place: place(field), name, original, term, is_filled: Cell::new(false) })
    }
}

/// The type tells a struct from its first field.
fn place<T: ?Sized>(value: &T) -> (*const (), &'static str) {
    (ptr::from_ref(value).cast(), type_name::<T>())
}

#[derive(Clone, Copy)]
struct Encoder<'h> {
    holes: &'h [Hole],
    depth: Depth,
}

impl<'h> Encoder<'h> {
    fn part<T: Serialize + ?Sized>(self, value: &T) -> Result<Term, Error> {
        // Fields of no size can share a place, so each hole is used once.
        let is_here = |hole: &&Hole| hole.place == place(value) && !hole.is_filled.get();
        if let Some(hole) = self.holes.iter().find(is_here) {
            hole.is_filled.set(true);
            return Ok(hole.term.clone());
        }
        self.depth.descend(|depth| value.serialize(Self { depth, ..self }))
    }

    fn compound(self, variant: Option<&'static str>) -> Result<Compound<'h>, Error> {
        Ok(Compound { encoder: self, variant, items: Vec::new() })
    }
}

fn tagged(tag: &str, items: impl IntoIterator<Item: Into<Term>>) -> Term {
    cons(sym(tag), list(items))
}

fn bare(tag: &str) -> Term {
    list([sym(tag)])
}

fn variant(name: &str, items: Vec<Term>) -> Term {
    let escape = RESERVED.contains(&name).then(|| sym(VARIANT));
    list_with_tail(escape, tagged(name, items))
}

macro_rules! atoms {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Term, Error> {
            Ok(value.into())
        }
    )*};
}

macro_rules! wide_integers {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<Term, Error> {
            Ok(Term::try_from(value).unwrap_or_else(|_| tagged(BIGINT, [value.to_string()])))
        }
    )*};
}

type Name = &'static str;

impl<'h> Serializer for Encoder<'h> {
    type Ok = Term;
    type Error = Error;
    type SerializeSeq = Compound<'h>;
    type SerializeTuple = Compound<'h>;
    type SerializeTupleStruct = Compound<'h>;
    type SerializeTupleVariant = Compound<'h>;
    type SerializeMap = Entries<'h>;
    type SerializeStruct = Compound<'h>;
    type SerializeStructVariant = Compound<'h>;

    atoms! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32)
        serialize_f32(f32) serialize_f64(f64)
    }

    wide_integers! { serialize_u64(u64) serialize_i128(i128) serialize_u128(u128) }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Term, Error> {
        Ok(tagged(BYTES, bytes))
    }

    fn serialize_none(self) -> Result<Term, Error> {
        Ok(bare(NONE))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term, Error> {
        Ok(tagged(SOME, [self.part(value)?]))
    }

    fn serialize_unit(self) -> Result<Term, Error> {
        Ok(bare(UNIT))
    }

    fn serialize_unit_struct(self, _: Name) -> Result<Term, Error> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: Name, _: u32, name: Name) -> Result<Term, Error> {
        Ok(variant(name, Vec::new()))
    }

    fn serialize_newtype_struct<T>(self, _: Name, value: &T) -> Result<Term, Error>
    where
        T: Serialize + ?Sized,
    {
        self.part(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        name: Name,
        value: &T,
    ) -> Result<Term, Error> {
        Ok(variant(name, vec![self.part(value).map_err(|error| error.at(Step::Name(name)))?]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'h>, Error> {
        self.compound(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<'h>, Error> {
        self.compound(None)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Compound<'h>, Error> {
        self.compound(None)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        _: usize,
    ) -> Result<Compound<'h>, Error> {
        self.compound(Some(name))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'h>, Error> {
        Ok(Entries { encoder: self, key: None, entries: Vec::new() })
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Compound<'h>, Error> {
        self.compound(None)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        name: Name,
        _: usize,
    ) -> Result<Compound<'h>, Error> {
        self.compound(Some(name))
    }
}

/// The elements, or the names and values of the fields, so far.
struct Compound<'h> {
    encoder: Encoder<'h>,
    variant: Option<Name>,
    items: Vec<Term>,
}

macro_rules! positional {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = Term;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
                let item = self.encoder.part(value).map_err(|error| {
                    let error = error.at(Step::Index(self.items.len()));
                    self.variant.map(Step::Name).into_iter().fold(error, Error::at)
                })?;
                self.items.push(item);
                Ok(())
            }

            fn end(self) -> Result<Term, Error> {
                Ok(match self.variant {
                    None => list(self.items),
                    // Spliced in, they would read as a unit or newtype variant.
                    Some(name) if self.items.len() < 2 => variant(name, vec![list(self.items)]),
                    Some(name) => variant(name, self.items),
                })
            }
        }
    )*};
}

positional! {
    SerializeSeq::serialize_element SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field SerializeTupleVariant::serialize_field
}

macro_rules! named {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Compound<'_> {
            type Ok = Term;
            type Error = Error;

            fn serialize_field<T>(&mut self, name: Name, value: &T) -> Result<(), Error>
            where
                T: Serialize + ?Sized,
            {
                let value = self.encoder.part(value).map_err(|error| error.at(Step::Name(name)))?;
                self.items.extend([sym(name), value]);
                Ok(())
            }

            // The field keeps its place, so that one pattern matches with and without it.
            fn skip_field(&mut self, name: Name) -> Result<(), Error> {
                self.items.extend([sym(name), bare(SKIPPED)]);
                Ok(())
            }

            fn end(self) -> Result<Term, Error> {
                Ok(match self.variant {
                    None => tagged(STRUCT, self.items),
                    Some(name) if self.items.is_empty() => variant(name, vec![bare(STRUCT)]),
                    Some(name) => variant(name, self.items),
                })
            }
        }
    )*};
}

named! { SerializeStruct SerializeStructVariant }

/// The entries of a map so far.
struct Entries<'h> {
    encoder: Encoder<'h>,
    key: Option<Term>,
    entries: Vec<Term>,
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = Term;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        let step = Step::Index(self.entries.len());
        self.key = Some(self.encoder.part(key).map_err(|error| error.at(step))?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let key = self.key.take().ok_or_else(|| Error::invalid("a map's value has no key"))?;
        let index = self.entries.len();
        let value = self.encoder.part(value).map_err(|error| error.at(Step::entry(index, &key)))?;
        self.entries.push(cons(key, value));
        Ok(())
    }

    fn end(mut self) -> Result<Term, Error> {
        // Equal maps must unify, in whatever order they list their entries.
        self.entries.sort_unstable();
        Ok(tagged(MAP, self.entries))
    }
}
