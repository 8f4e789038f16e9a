//! Hands the parts of a compound term to a visitor, and adds their places to its errors.

use kanren_core::Term;
use serde::{
    Deserializer,
    de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor},
};

use super::{Decoder, read};
use crate::{
    Error,
    depth::Depth,
    encoding::{Layer, end, split, symbol},
    error::Step,
};

fn read_term<'de, S: DeserializeSeed<'de>>(
    seed: S,
    term: &'de Term,
    depth: Depth,
    step: impl FnOnce() -> Step,
) -> Result<S::Value, Error> {
    Layer::of(term).and_then(|layer| read(seed, layer, depth)).map_err(|error| error.at(step()))
}

fn no_key() -> Error {
    Error::invalid("a value was asked for before its key")
}

/// What is left of `(a b ...)`.
pub(super) struct Elements<'de> {
    rest: &'de Term,
    taken: usize,
    depth: Depth,
}

impl<'de> Elements<'de> {
    pub(super) fn visit<V: Visitor<'de>>(
        rest: &'de Term,
        depth: Depth,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let mut elements = Self { rest, taken: 0, depth };
        let value = visitor.visit_seq(&mut elements)?;
        end(elements.rest).map_err(|error| error.at(Step::Index(elements.taken)))?;
        Ok(value)
    }

    fn next(&mut self) -> Result<Option<(usize, &'de Term)>, Error> {
        let index = self.taken;
        let Some((item, rest)) = self.rest.as_pair() else {
            return end(self.rest).map(|()| None).map_err(|error| error.at(Step::Index(index)));
        };
        (self.rest, self.taken) = (rest, index + 1);
        Ok(Some((index, item)))
    }
}

impl<'de> SeqAccess<'de> for Elements<'de> {
    type Error = Error;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        let Some((index, item)) = self.next()? else { return Ok(None) };
        read_term(seed, item, self.depth, || Step::Index(index)).map(Some)
    }
}

/// What is left of `((key . value) ...)`.
pub(super) struct Entries<'de> {
    entries: Elements<'de>,
    current: Option<(usize, &'de Term, &'de Term)>,
}

impl<'de> Entries<'de> {
    pub(super) fn visit<V: Visitor<'de>>(
        rest: &'de Term,
        depth: Depth,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let mut map = Self { entries: Elements { rest, taken: 0, depth }, current: None };
        let value = visitor.visit_map(&mut map)?;
        end(map.entries.rest).map(|()| value)
    }
}

impl<'de> MapAccess<'de> for Entries<'de> {
    type Error = Error;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        let Some((index, entry)) = self.entries.next()? else { return Ok(None) };
        let (key, value) =
            split(entry, "a key and a value").map_err(|error| error.at(Step::Index(index)))?;
        self.current = Some((index, key, value));
        read_term(seed, key, self.entries.depth, || Step::Index(index)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let (index, key, value) = self.current.take().ok_or_else(no_key)?;
        read_term(seed, value, self.entries.depth, || Step::entry(index, key))
    }
}

/// What is left of `(name value ...)`.
pub(super) struct Fields<'de> {
    rest: &'de Term,
    current: Option<(&'static str, Layer<'de>)>,
    depth: Depth,
}

impl<'de> Fields<'de> {
    pub(super) fn visit<V: Visitor<'de>>(
        rest: &'de Term,
        depth: Depth,
        visitor: V,
    ) -> Result<V::Value, Error> {
        let mut fields = Self { rest, current: None, depth };
        let value = visitor.visit_map(&mut fields)?;
        end(fields.rest).map(|()| value)
    }
}

impl<'de> MapAccess<'de> for Fields<'de> {
    type Error = Error;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        while let Some((name, rest)) = self.rest.as_pair() {
            let name = symbol(name, "the name of a field")?;
            let here = |error: Error| error.at(Step::Name(name));
            let (value, rest) = split(rest, "the value of the field").map_err(here)?;
            self.rest = rest;
            let layer = Layer::of(value).map_err(here)?;
            if !matches!(layer, Layer::Skipped) {
                self.current = Some((name, layer));
                return read(seed, Layer::Str(name), self.depth).map(Some);
            }
        }
        end(self.rest).map(|()| None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let (name, layer) = self.current.take().ok_or_else(no_key)?;
        read(seed, layer, self.depth).map_err(|error| error.at(Step::Name(name)))
    }
}

/// `(name . rest)`, as a variant or as a map with one entry.
pub(super) struct Variant<'de> {
    name: &'static str,
    rest: &'de Term,
    is_named: bool,
    depth: Depth,
}

impl<'de> Variant<'de> {
    pub(super) fn new(name: &'static str, rest: &'de Term, depth: Depth) -> Self {
        Self { name, rest, is_named: false, depth }
    }

    /// Reads the content. Paths name the variant unless its fields have names, as in Rust.
    fn content<T>(&self, read: impl FnOnce(Decoder<'de>) -> Result<T, Error>) -> Result<T, Error> {
        let has_names = self.rest.elements().next().and_then(Term::as_symbol).is_some();
        Layer::content(self.rest)
            .and_then(|layer| read(Decoder { layer, depth: self.depth }))
            .map_err(|error| if has_names { error } else { error.at(Step::Name(self.name)) })
    }
}

impl<'de> EnumAccess<'de> for Variant<'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((read(seed, Layer::Str(self.name), self.depth)?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        end(self.rest).map_err(|error| error.at(Step::Name(self.name)))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value, Error> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.content(|content| content.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.content(|content| content.deserialize_map(visitor))
    }
}

impl<'de> MapAccess<'de> for Variant<'de> {
    type Error = Error;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Error>
    where
        S: DeserializeSeed<'de>,
    {
        if std::mem::replace(&mut self.is_named, true) {
            return Ok(None);
        }
        read(seed, Layer::Str(self.name), self.depth).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.content(|content| read(seed, content.layer, content.depth))
    }
}
