//! A deserializer that walks down one path of a type, and notes what is asked for at its end.

use std::any::type_name;

use serde::de::value::{Error, MapDeserializer, U32Deserializer};
use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IntoDeserializer, MapAccess, SeqAccess, VariantAccess, Visitor,
};

/// The probe gives up on making up a value that nests deeper than this.
const MAX_DEPTH: u32 = 32;

/// What a type asked the deserializer for, as the pieces of its schema's text.
pub(super) struct Found {
    /// The type's name, which tells types apart within one build; empty for a variant or a primitive.
    pub(super) identity: &'static str,
    pub(super) open: &'static str,
    /// A label for each part of the type: the name of a field or variant, or empty.
    pub(super) labels: Vec<String>,
    pub(super) close: String,
}

pub(super) enum Probe<'a> {
    /// Walking towards the wanted part. Holds the index of the part to enter at each level, and where to leave what is
    /// found.
    Seeking(&'a [usize], &'a mut Option<Found>),
    /// Making up a value for a part that precedes the wanted part. Holds the depth of nesting.
    Filling(u32),
}

fn stop<T>() -> Result<T, Error> {
    Err(de::Error::custom("the probe has ended"))
}

fn blanks(count: usize) -> Vec<String> {
    vec![String::new(); count]
}

impl<'a> Probe<'a> {
    pub(super) fn along(path: &'a [usize], found: &'a mut Option<Found>) -> Self {
        Self::Seeking(path, found)
    }

    /// Records the type and ends the probe if this is the end of its path. Otherwise returns the index of the part to
    /// enter (`None` while filling) and the probe for that part.
    fn enter(
        self,
        identity: &'static str,
        open: &'static str,
        labels: Vec<String>,
        close: &str,
    ) -> Result<(Option<usize>, Self), Error> {
        match self {
            Self::Seeking([part, rest @ ..], found) => Ok((Some(*part), Self::Seeking(rest, found))),
            Self::Seeking([], found) => {
                *found = Some(Found { identity, open, labels, close: close.into() });
                stop()
            }
            Self::Filling(MAX_DEPTH) => stop(),
            Self::Filling(depth) => Ok((None, Self::Filling(depth + 1))),
        }
    }

    fn leaf(self, name: &'static str) -> Result<(), Error> {
        self.enter("", name, Vec::new(), "").map(drop)
    }

    fn tuple<'de, V: Visitor<'de>>(self, identity: &'static str, length: usize, visitor: V) -> Result<V::Value, Error> {
        let (part, inner) = if identity.starts_with('[') {
            // An array's elements are all alike.
            self.enter(identity, "[", blanks(length.min(1)), &format!("; {length}]"))?
        } else {
            self.enter(identity, "(", blanks(length), ")")?
        };
        visitor.visit_seq(Parts::new(part.map_or(length, |part| part + 1), inner))
    }

    fn record<'de, V: Visitor<'de>>(
        self,
        identity: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.enter(identity, "{", fields.iter().map(|field| format!("{field}:")).collect(), "}")? {
            (Some(part), inner) => visitor.visit_map(MapDeserializer::new([(fields[part], inner)].into_iter())),
            (None, inner) => visitor.visit_seq(Parts::new(fields.len(), inner)),
        }
    }
}

macro_rules! leaves {
    ($($method:ident $name:literal $visit:ident($($value:expr)?);)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
            self.leaf($name)?;
            visitor.$visit($($value)?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Error;

    leaves! {
        deserialize_any "!any" visit_unit();
        deserialize_ignored_any "!any" visit_unit();
        deserialize_identifier "text" visit_str("");
        deserialize_unit "()" visit_unit();
        deserialize_bool "bool" visit_bool(false);
        deserialize_i8 "i8" visit_i8(1);
        deserialize_i16 "i16" visit_i16(1);
        deserialize_i32 "i32" visit_i32(1);
        deserialize_i64 "i64" visit_i64(1);
        deserialize_i128 "i128" visit_i128(1);
        deserialize_u8 "u8" visit_u8(1);
        deserialize_u16 "u16" visit_u16(1);
        deserialize_u32 "u32" visit_u32(1);
        deserialize_u64 "u64" visit_u64(1);
        deserialize_u128 "u128" visit_u128(1);
        deserialize_f32 "f32" visit_f32(1.0);
        deserialize_f64 "f64" visit_f64(1.0);
        deserialize_char "char" visit_char('a');
        deserialize_str "text" visit_str("");
        deserialize_string "text" visit_str("");
        deserialize_bytes "bytes" visit_bytes(&[]);
        deserialize_byte_buf "bytes" visit_bytes(&[]);
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.enter(type_name::<V::Value>(), "option(", blanks(1), ")")? {
            (Some(_), inner) => visitor.visit_some(inner),
            (None, _) => visitor.visit_none(),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let (part, inner) = self.enter(type_name::<V::Value>(), "[", blanks(1), "]")?;
        visitor.visit_seq(Parts::new(part.map_or(0, |_| 1), inner))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let (part, inner) = self.enter(type_name::<V::Value>(), "map(", blanks(2), ")")?;
        visitor.visit_map(Parts::new(part.map_or(0, |part| part + 1), inner))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.tuple(type_name::<V::Value>(), length, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.record(type_name::<V::Value>(), fields, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let labels = variants.iter().map(|&variant| variant.to_owned()).collect();
        let (part, inner) = self.enter(type_name::<V::Value>(), "<", labels, ">")?;
        visitor.visit_enum(Variant(part.unwrap_or(0) as u32, inner))
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

impl<'de> IntoDeserializer<'de> for Probe<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The parts of a sequence, or a map's keys and values in turn. The last part gets the probe, and the parts before it
/// get made-up values.
struct Parts<'a> {
    left: usize,
    depth: u32,
    last: Option<Probe<'a>>,
}

impl<'a> Parts<'a> {
    fn new(count: usize, last: Probe<'a>) -> Self {
        Self { left: count, depth: if let Probe::Filling(depth) = last { depth } else { 0 }, last: Some(last) }
    }
}

impl<'de> SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Error> {
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        let probe = if self.left == 0 { self.last.take() } else { Some(Probe::Filling(self.depth)) };
        probe.map(|probe| seed.deserialize(probe)).transpose()
    }
}

impl<'de> MapAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Error> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Error> {
        self.next_element_seed(seed)?.map_or_else(stop, Ok)
    }
}

struct Variant<'a>(u32, Probe<'a>);

impl<'de, 'a> EnumAccess<'de> for Variant<'a> {
    type Error = Error;
    type Variant = Probe<'a>;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Probe<'a>), Error> {
        Ok((seed.deserialize(U32Deserializer::<Error>::new(self.0))?, self.1))
    }
}

impl<'de> VariantAccess<'de> for Probe<'_> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        self.leaf("")
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.tuple("", length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Error> {
        self.record("", fields, visitor)
    }
}
