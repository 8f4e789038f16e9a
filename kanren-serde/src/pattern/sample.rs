//! Makes up a value of a type, by giving its `Deserialize` random input until it accepts some.
//!
//! The seed is fixed, so a pattern that works once always does.

use std::{any::type_name, fmt::Display};

use fastrand::Rng;
use hashbrown::HashMap;
use serde::{
    Deserialize, Deserializer,
    de::{
        self, DeserializeSeed, EnumAccess, IntoDeserializer, MapAccess, SeqAccess, VariantAccess,
        Visitor,
    },
};

use crate::Error;

const ROUNDS: usize = 64;
const TRIES_PER_ROUND: usize = 256;
const MAX_DEPTH: usize = 32;
const MAX_PARTS: usize = 4096;

type Name = &'static str;

/// Some value for `field` of `constructor`.
pub fn sample<T: Deserialize<'static>>(constructor: Name, field: Name) -> Result<T, Error> {
    let mut rng = Rng::with_seed(0);
    let mut notes = Notes::default();
    for _ in 0..ROUNDS {
        // A part that was accepted alone may be why the whole is refused.
        notes.seeds.clear();
        for _ in 0..TRIES_PER_ROUND {
            notes.parts = 0;
            let sampler = Sampler { notes: &mut notes, rng: rng.fork(), depth: 0, is_typed: true };
            if let Ok(value) = T::deserialize(sampler) {
                return Ok(value);
            }
        }
    }
    let problem = format!(
        "found no sample of `{}` to learn the layout from; give one with `pattern @ value`",
        type_name::<T>()
    );
    Err(super::unusable(constructor, field, &problem))
}

/// What earlier tries found out, by the names of types.
#[derive(Default)]
struct Notes {
    /// The first seed that gave a value. It is a small one, so reusing it ends recursive types.
    seeds: HashMap<Name, u64>,
    /// The keys that a map must have: a struct with a flattened field does not list them.
    keys: HashMap<Name, Vec<Name>>,
    /// How many parts this try has made.
    parts: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("the sample was refused")]
struct Refusal {
    missing_key: Option<Name>,
}

const REFUSED: Refusal = Refusal { missing_key: None };

impl de::Error for Refusal {
    fn custom<T: Display>(_: T) -> Self {
        REFUSED
    }

    fn missing_field(key: Name) -> Self {
        Self { missing_key: Some(key) }
    }
}

struct Sampler<'n> {
    notes: &'n mut Notes,
    rng: Rng,
    depth: usize,
    /// False where serde accepts anything for now, and checks it later.
    is_typed: bool,
}

impl Sampler<'_> {
    fn inner(&mut self, seed: u64) -> Result<Sampler<'_>, Refusal> {
        self.notes.parts += 1;
        if self.depth == MAX_DEPTH || self.notes.parts > MAX_PARTS {
            return Err(REFUSED);
        }
        let (rng, depth) = (Rng::with_seed(seed), self.depth + 1);
        Ok(Sampler { notes: self.notes, rng, depth, is_typed: self.is_typed })
    }

    fn part<'de, S: DeserializeSeed<'de>>(&mut self, part: S) -> Result<S::Value, Refusal> {
        let name = type_name::<S>();
        let known = self.notes.seeds.get(name).filter(|_| self.is_typed);
        let seed = known.copied().unwrap_or_else(|| self.rng.u64(..));
        let value = part.deserialize(self.inner(seed)?)?;
        if self.is_typed {
            self.notes.seeds.entry(name).or_insert(seed);
        }
        Ok(value)
    }

    /// Whether to put something in an option or collection. The field itself must not be empty,
    /// or `skip_serializing_if` would hide it.
    fn is_full(&mut self) -> bool {
        self.depth == 0 || self.rng.u8(..4) == 0
    }

    fn elements<'de, V: Visitor<'de>>(self, left: usize, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_seq(Parts { sampler: self, left, keys: Vec::new() })
    }
}

macro_rules! atoms {
    ($($($method:ident)+ => |$rng:pat_param, $visitor:ident| $visit:expr;)*) => {$($(
        fn $method<V: Visitor<'de>>(mut self, $visitor: V) -> Result<V::Value, Refusal> {
            let $rng = &mut self.rng;
            $visit
        }
    )+)*};
}

impl<'de> Deserializer<'de> for Sampler<'_> {
    type Error = Refusal;

    // None is its type's default, which is the value most often skipped.
    atoms! {
        deserialize_bool => |_, visitor| visitor.visit_bool(true);
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
            => |rng, visitor| visitor.visit_u8(rng.u8(1..128));
        deserialize_f32 deserialize_f64 => |_, visitor| visitor.visit_f64(0.5);
        deserialize_char => |_, visitor| visitor.visit_char('a');
        deserialize_str deserialize_string => |_, visitor| visitor.visit_borrowed_str("a");
        deserialize_bytes deserialize_byte_buf => |_, visitor| visitor.visit_borrowed_bytes(b"a");
        deserialize_unit deserialize_ignored_any => |_, visitor| visitor.visit_unit();
        deserialize_identifier => |rng, visitor| visitor.visit_u64(rng.u64(..16));
    }

    /// An untagged enum may take an atom. An internally tagged one takes a list of the variant's
    /// number and its fields.
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Refusal> {
        let kinds = if self.is_typed { 10 } else { 6 };
        self.is_typed = false;
        match self.rng.u8(..kinds) {
            0 => visitor.visit_unit(),
            1 => visitor.visit_bool(true),
            2 => visitor.visit_u8(1),
            3 => visitor.visit_borrowed_str("a"),
            4 => self.deserialize_map(visitor),
            _ => {
                let length = self.rng.usize(..4);
                self.elements(length, visitor)
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Refusal> {
        let seed = self.rng.u64(..);
        if self.is_full() { visitor.visit_some(self.inner(seed)?) } else { visitor.visit_none() }
    }

    fn deserialize_unit_struct<V>(self, _: Name, visitor: V) -> Result<V::Value, Refusal>
    where
        V: Visitor<'de>,
    {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V>(mut self, _: Name, visitor: V) -> Result<V::Value, Refusal>
    where
        V: Visitor<'de>,
    {
        let seed = self.rng.u64(..);
        visitor.visit_newtype_struct(self.inner(seed)?)
    }

    fn deserialize_seq<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Refusal> {
        let length = self.is_full().into();
        self.elements(length, visitor)
    }

    fn deserialize_tuple<V>(self, length: usize, visitor: V) -> Result<V::Value, Refusal>
    where
        V: Visitor<'de>,
    {
        self.elements(length, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: Name,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        self.elements(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, Refusal> {
        let name = type_name::<V>();
        let keys = self.notes.keys.get(name).cloned().unwrap_or_default();
        let left = usize::from(keys.is_empty() && self.is_full());
        // The values of flattened fields are checked only at the end.
        self.is_typed &= keys.is_empty();
        let mut parts = Parts { sampler: self, left, keys };
        visitor.visit_map(&mut parts).map_err(|refusal| {
            let keys = parts.sampler.notes.keys.entry(name).or_default();
            keys.extend(refusal.missing_key.filter(|key| !keys.contains(key)));
            REFUSED
        })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: Name,
        fields: &'static [Name],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        self.elements(fields.len(), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        _: Name,
        variants: &'static [Name],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        let name = self.rng.choice(variants).ok_or(REFUSED)?;
        visitor.visit_enum(Variant { sampler: self, name })
    }
}

/// The elements of a sequence, or the entries of a map: one for each of `keys`, and `left` more.
struct Parts<'n> {
    sampler: Sampler<'n>,
    left: usize,
    keys: Vec<Name>,
}

impl<'de> SeqAccess<'de> for Parts<'_> {
    type Error = Refusal;

    fn next_element_seed<S>(&mut self, part: S) -> Result<Option<S::Value>, Refusal>
    where
        S: DeserializeSeed<'de>,
    {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        self.sampler.part(part).map(Some)
    }
}

impl<'de> MapAccess<'de> for Parts<'_> {
    type Error = Refusal;

    fn next_key_seed<S>(&mut self, part: S) -> Result<Option<S::Value>, Refusal>
    where
        S: DeserializeSeed<'de>,
    {
        match self.keys.pop() {
            Some(key) => part.deserialize(key.into_deserializer()).map(Some),
            None => self.next_element_seed(part),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, part: S) -> Result<S::Value, Refusal> {
        self.sampler.part(part)
    }
}

struct Variant<'n> {
    sampler: Sampler<'n>,
    name: Name,
}

impl<'de, 'n> EnumAccess<'de> for Variant<'n> {
    type Error = Refusal;
    type Variant = Sampler<'n>;

    fn variant_seed<S>(self, part: S) -> Result<(S::Value, Sampler<'n>), Refusal>
    where
        S: DeserializeSeed<'de>,
    {
        part.deserialize(self.name.into_deserializer()).map(|variant| (variant, self.sampler))
    }
}

impl<'de> VariantAccess<'de> for Sampler<'_> {
    type Error = Refusal;

    fn unit_variant(self) -> Result<(), Refusal> {
        Ok(())
    }

    fn newtype_variant_seed<S>(mut self, part: S) -> Result<S::Value, Refusal>
    where
        S: DeserializeSeed<'de>,
    {
        self.part(part)
    }

    fn tuple_variant<V>(self, length: usize, visitor: V) -> Result<V::Value, Refusal>
    where
        V: Visitor<'de>,
    {
        self.elements(length, visitor)
    }

    fn struct_variant<V>(self, fields: &'static [Name], visitor: V) -> Result<V::Value, Refusal>
    where
        V: Visitor<'de>,
    {
        self.elements(fields.len(), visitor)
    }
}
