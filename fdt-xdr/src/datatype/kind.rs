//! The names that `dt:type` can give, and what follows from the name alone.

use std::ops::RangeInclusive;

use crate::text::trim;

macro_rules! kinds {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
        pub enum Kind {
            #[default]
            $($variant,)*
        }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Self::$variant,)*];

            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

kinds! {
    String = "string", Boolean = "boolean", Char = "char", Enumeration = "enumeration",
    I1 = "i1", I2 = "i2", I4 = "i4", I8 = "i8", Int = "int",
    Ui1 = "ui1", Ui2 = "ui2", Ui4 = "ui4", Ui8 = "ui8",
    Number = "number", Decimal = "decimal", Fixed = "fixed.14.4",
    Float = "float", R4 = "r4", R8 = "r8",
    Date = "date", DateTime = "dateTime", DateTimeTz = "dateTime.tz", Time = "time", TimeTz = "time.tz",
    Hex = "bin.hex", Base64 = "bin.base64", Uuid = "uuid", Uri = "uri",
    Id = "id", Idref = "idref", Idrefs = "idrefs", Nmtoken = "nmtoken", Nmtokens = "nmtokens",
    Entity = "entity", Entities = "entities", Notation = "notation",
}

impl Kind {
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    #[inline]
    pub const fn integer_range(self) -> Option<RangeInclusive<i128>> {
        Some(match self {
            Self::I1 => i8::MIN as i128..=i8::MAX as i128,
            Self::I2 => i16::MIN as i128..=i16::MAX as i128,
            Self::I4 | Self::Int => i32::MIN as i128..=i32::MAX as i128,
            Self::I8 => i64::MIN as i128..=i64::MAX as i128,
            Self::Ui1 => 0..=u8::MAX as i128,
            Self::Ui2 => 0..=u16::MAX as i128,
            Self::Ui4 => 0..=u32::MAX as i128,
            Self::Ui8 => 0..=u64::MAX as i128,
            _ => return None,
        })
    }

    pub const fn is_numeric(self) -> bool {
        self.integer_range().is_some()
            || matches!(
                self,
                Self::Number | Self::Decimal | Self::Fixed | Self::Float | Self::R4 | Self::R8
            )
    }

    pub const fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::R4 | Self::R8)
    }

    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Hex | Self::Base64)
    }

    /// Whether the empty text is a value of the type.
    pub const fn can_be_empty(self) -> bool {
        matches!(self, Self::String | Self::Hex | Self::Base64)
    }

    /// Whether validity depends on the rest of the document.
    pub const fn is_id_related(self) -> bool {
        matches!(self, Self::Id | Self::Idref | Self::Idrefs)
    }

    /// The part of a text that counts. A string and a `char` that is one blank count as they are,
    /// and all other values are trimmed.
    #[inline(always)] // The reader calls it for every value.
    pub fn significant(self, text: &str) -> &str {
        match self {
            Self::String => text,
            Self::Char if text == " " => text,
            _ => trim(text),
        }
    }

    /// What a message says was expected in place of an invalid value.
    pub(super) fn expectation(self) -> String {
        if let Some(range) = self.integer_range() {
            return format!("a whole number from {} to {}", range.start(), range.end());
        }
        match self {
            Self::Boolean => "`0`, `1`, `true` or `false`",
            Self::Char => "one character up to U+FFFF",
            Self::Number | Self::Float | Self::R4 | Self::R8 => {
                "a finite number such as `-1.5` or `2e3`"
            }
            Self::Decimal => "a number such as `-1.5`, without exponent and below 2^96",
            Self::Fixed => "a number with at most 18 digits, 4 of them after the point",
            Self::Date => "a date such as `2024-12-31`, without time or zone",
            Self::DateTime => "a date and time such as `2024-12-31T23:59:00`, without zone",
            Self::DateTimeTz => "a date and time such as `2024-12-31T23:59:00+01:00`",
            Self::Time => "a time such as `23:59:00`, without zone",
            Self::TimeTz => "a time such as `23:59:00+01:00`",
            Self::Hex => "pairs of hexadecimal digits",
            Self::Base64 => "padded base64",
            Self::Uuid => "a UUID of 32 hexadecimal digits, grouped 8-4-4-4-12",
            Self::Uri => "a URI",
            Self::Id | Self::Idref | Self::Notation => "an XML name without a colon",
            Self::Idrefs => "XML names without colons, separated by blanks",
            Self::Nmtoken => "one token of XML name characters",
            Self::Nmtokens => "tokens of XML name characters, separated by blanks",
            Self::Entity | Self::Entities => "an entity from a DTD, and DTDs are not read",
            _ => "a value",
        }
        .into()
    }
}
