//! Strict reading and writing of fields. The macros let `certificate.rs` name each field once.

use crate::json::{Fields, Json};
use rug::Integer;
use std::collections::BTreeMap;

/// The most decimal digits in one integer.
pub const MAX_DIGITS: usize = 1_200_000;
pub(crate) const DIGITS_LIMIT: &str = "an integer has at most 1,200,000 digits";

/// An error says where the fault is, and never quotes the value.
pub(crate) type Read<T> = Result<T, String>;

/// A value of a certificate.
pub(crate) trait Value: Sized {
    fn read(json: Json) -> Read<Self>;
    fn write(&self) -> Json;

    /// Removes this value from an object, where it must be.
    fn take(fields: &mut Fields, name: &str) -> Read<Self> {
        optional(fields, name)?.ok_or_else(|| format!("the field `{name}` is missing"))
    }

    /// This value as a field of an object.
    fn field(&self, name: &str) -> (String, Json) {
        (name.into(), self.write())
    }

    /// Every integer within, for the limits.
    fn integers(&self) -> Vec<&Integer> {
        Vec::new()
    }

    /// What `{:?}` prints in place of this value, which may be secret.
    fn sizes(&self) -> String {
        let integers = self.integers();
        let longest = integers.iter().map(|n| n.significant_bits()).max();
        match (integers.len(), longest.unwrap_or(0)) {
            (1, bits) => format!("<{bits} bits>"),
            (count, bits) => format!("<{count} integers of up to {bits} bits>"),
        }
    }
}

/// Reads an object with `read`, which must take each of its fields.
pub(crate) fn object<T>(json: Json, read: impl FnOnce(&mut Fields) -> Read<T>) -> Read<T> {
    let Json::Object(mut fields) = json else {
        return Err("an object is expected".into());
    };
    let value = read(&mut fields)?;
    // Any other name may hold a secret number, or control characters.
    let is_word = |name: &str| name.len() < 20 && name.bytes().all(|c| c.is_ascii_alphabetic());
    match fields.first() {
        None => Ok(value),
        Some((name, _)) if is_word(name) => Err(format!("unexpected or repeated field `{name}`")),
        Some(_) => Err("an unknown field".into()),
    }
}

/// Removes a field that may be absent.
pub(crate) fn optional<T: Value>(fields: &mut Fields, name: &str) -> Read<Option<T>> {
    let place = fields.iter().position(|(key, _)| key == name);
    let value = place.map(|place| T::read(fields.remove(place).1));
    value.transpose().map_err(|why| format!("`{name}`: {why}"))
}

impl Value for String {
    fn read(json: Json) -> Read<Self> {
        match json {
            Json::Text(text) => Ok(text),
            _ => Err("a string is expected".into()),
        }
    }

    fn write(&self) -> Json {
        Json::Text(self.clone())
    }
}

impl Value for Integer {
    fn read(json: Json) -> Read<Self> {
        let text = String::read(json)?;
        if text.len() > MAX_DIGITS {
            return Err(format!("past the limit: {DIGITS_LIMIT}"));
        }
        let digits = text.bytes().all(|c| c.is_ascii_digit());
        let plain = digits && (text == "0" || !text.starts_with('0'));
        let number = plain.then(|| text.parse().ok()).flatten();
        number.ok_or_else(|| "not decimal digits without sign, space or leading zero".into())
    }

    fn write(&self) -> Json {
        Json::Text(self.to_string())
    }

    fn integers(&self) -> Vec<&Integer> {
        vec![self]
    }
}

impl<T: Value> Value for Vec<T> {
    fn read(json: Json) -> Read<Self> {
        let Json::List(items) = json else {
            return Err("an array is expected".into());
        };
        let read = |(place, item)| T::read(item).map_err(|why| format!("item {place}: {why}"));
        (1usize..).zip(items).map(read).collect()
    }

    fn write(&self) -> Json {
        Json::List(self.iter().map(T::write).collect())
    }

    fn integers(&self) -> Vec<&Integer> {
        self.iter().flat_map(Value::integers).collect()
    }
}

impl Value for BTreeMap<String, String> {
    fn read(json: Json) -> Read<Self> {
        let mut map = Self::new();
        for (name, value) in object(json, |fields| Ok(std::mem::take(fields)))? {
            if map.insert(name, String::read(value)?).is_some() {
                return Err("a repeated field".into());
            }
        }
        Ok(map)
    }

    fn write(&self) -> Json {
        Json::Object(self.iter().map(|(name, text)| text.field(name)).collect())
    }
}

/// Defines a struct of integers that is read and written as an object with just these fields.
macro_rules! json_struct {
    ($(#[$doc:meta])* struct $name:ident { $($field:ident),* }) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name { $(pub $field: Integer),* }

        impl Value for $name {
            fn read(json: Json) -> Read<Self> {
                object(json, |from| Ok(Self { $($field: Value::take(from, stringify!($field))?),* }))
            }

            fn write(&self) -> Json {
                Json::Object(vec![$(self.$field.field(stringify!($field))),*])
            }

            fn integers(&self) -> Vec<&Integer> {
                vec![$(&self.$field),*]
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.debug_struct(stringify!($name))
                    $(.field(stringify!($field), &format_args!("{}", self.$field.sizes())))*
                    .finish()
            }
        }
    };
}
pub(crate) use json_struct;

/// Defines an enum that is read and written as an object whose field `type` names the variant.
/// The first field of each variant is the number that it is about.
macro_rules! json_enum {
    ($(#[$doc:meta])* enum $name:ident {
        $($kind:literal => $variant:ident { $n:ident: Integer $(, $field:ident: $type:ty)* },)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($variant { $n: Integer $(, $field: $type)* }),* }

        impl $name {
            /// The value of the field `type`.
            pub fn kind(&self) -> &'static str {
                match self { $(Self::$variant { .. } => $kind),* }
            }

            /// The number that this is about: `n`, or `p` of a group.
            pub fn n(&self) -> &Integer {
                match self { $(Self::$variant { $n, .. } => $n),* }
            }
        }

        impl Value for $name {
            fn read(json: Json) -> Read<Self> {
                object(json, |from| match String::take(from, "type")?.as_str() {
                    $($kind => Ok(Self::$variant {
                        $n: Value::take(from, stringify!($n))?,
                        $($field: Value::take(from, stringify!($field))?),*
                    }),)*
                    _ => Err("unknown `type`".into()),
                })
            }

            fn write(&self) -> Json {
                let kind = self.kind().to_string().field("type");
                Json::Object(match self {
                    $(Self::$variant { $n $(, $field)* } => {
                        vec![kind, $n.field(stringify!($n)) $(, $field.field(stringify!($field)))*]
                    })*
                })
            }

            fn integers(&self) -> Vec<&Integer> {
                match self {
                    $(Self::$variant { $n $(, $field)* } => {
                        [vec![$n] $(, Value::integers($field))*].concat()
                    })*
                }
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                match self {
                    $(Self::$variant { $n $(, $field)* } => out
                        .debug_struct(stringify!($variant))
                        .field(stringify!($n), &format_args!("{}", $n.sizes()))
                        $(.field(stringify!($field), &format_args!("{}", $field.sizes())))*
                        .finish(),)*
                }
            }
        }
    };
}
pub(crate) use json_enum;
