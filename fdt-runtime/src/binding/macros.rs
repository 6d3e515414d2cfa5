//! The trait implementations that are the same for every generated type.
//!
//! They are macros of this crate so that its `serde` feature decides, not the user's.

/// `Display`, `Value` and serde for an enumeration that has `as_str` and `FromStr`.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    // An open enumeration has a variant for unlisted values. It is compared by text, so that such a
    // value keeps its identity when a later version lists it.
    ($name:ty, open) => {
        impl ::std::cmp::PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.as_str() == other.as_str()
            }
        }

        impl ::std::hash::Hash for $name {
            fn hash<__H: ::std::hash::Hasher>(&self, state: &mut __H) {
                ::std::hash::Hash::hash(self.as_str(), state);
            }
        }

        $crate::__enumeration!($name);
    };
    ($name:ty) => {
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl $crate::binding::Value for $name {
            #[inline]
            fn parse(text: &str, _: $crate::binding::Kind) -> ::std::option::Option<Self> {
                text.parse().ok()
            }

            fn write(&self, _: $crate::binding::Kind, out: &mut ::std::string::String) {
                out.push_str(self.as_str());
            }

            #[inline]
            fn as_text(&self) -> ::std::option::Option<&str> {
                ::std::option::Option::Some(self.as_str())
            }
        }

        $crate::__serde! {
            $name,
            |value: &Self, serializer| $crate::binding::serde::Serialize::serialize(value.as_str(), serializer),
            |deserializer| <::std::string::String as $crate::binding::serde::Deserialize>::deserialize(deserializer)?
                .parse()
                .map_err($crate::binding::serde::de::Error::custom)
        }
    };
}

/// serde, in the JSON shape, for types that are documents.
#[doc(hidden)]
#[macro_export]
macro_rules! __documents {
    ($($name:ty),* $(,)?) => {
        $($crate::__serde!($name, $crate::binding::serialize, $crate::binding::deserialize);)*
    };
}

/// `Clone` for a type whose values can be too large or too deep for the stack that there is.
#[doc(hidden)]
#[macro_export]
macro_rules! __clone_with_room {
    ($room:literal, struct $name:ident { $($field:ident),* $(,)? }) => {
        impl ::std::clone::Clone for $name {
            #[allow(clippy::clone_on_copy)]
            #[inline]
            fn clone(&self) -> Self {
                $crate::binding::with_room($room, || Self { $($field: self.$field.clone()),* })
            }
        }
    };
    ($room:literal, enum $name:ident { $($variant:ident),* $(,)? }) => {
        impl ::std::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::binding::with_room($room, || match self {
                    $(Self::$variant(value) => Self::$variant(value.clone())),*
                })
            }
        }
    };
}

/// `Serialize` and `Deserialize` through these two functions.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    ($name:ty, $serialize:expr, $deserialize:expr) => {
        impl $crate::binding::serde::Serialize for $name {
            fn serialize<__S: $crate::binding::serde::Serializer>(
                &self,
                serializer: __S,
            ) -> ::std::result::Result<__S::Ok, __S::Error> {
                let serialize: fn(&Self, __S) -> _ = $serialize;
                serialize(self, serializer)
            }
        }

        impl<'de> $crate::binding::serde::Deserialize<'de> for $name {
            fn deserialize<__D: $crate::binding::serde::Deserializer<'de>>(
                deserializer: __D,
            ) -> ::std::result::Result<Self, __D::Error> {
                let deserialize: fn(__D) -> ::std::result::Result<Self, __D::Error> = $deserialize;
                deserialize(deserializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    ($($unused:tt)*) => {};
}

/// `TryFrom` a generated scan or catalogue, for its neutral form.
#[cfg(feature = "ident")]
#[doc(hidden)]
#[macro_export]
macro_rules! __identification {
    ($name:ty, $neutral:ident) => {
        $crate::__identification!(@into $name, $neutral);
        $crate::__identification!(@into $name, Identification);
    };
    (@into $name:ty, $neutral:ident) => {
        impl ::std::convert::TryFrom<&$name> for $crate::ident::$neutral {
            type Error = $crate::Error;

            fn try_from(document: &$name) -> $crate::Result<Self> {
                $crate::ident::identify(document)
            }
        }

        impl ::std::convert::TryFrom<$name> for $crate::ident::$neutral {
            type Error = $crate::Error;

            fn try_from(document: $name) -> $crate::Result<Self> {
                $crate::ident::identify(&document)
            }
        }
    };
}

#[cfg(not(feature = "ident"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __identification {
    ($($unused:tt)*) => {};
}
