//! Fields that are sets of flags.

use std::fmt;

use serde_json::Value;

use super::field::{largest, number};
use super::{Error, Field, Members, Object, Reader, Scalar, Writer};

/// How a call is to be handled. In JSON its parts are members of the message itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ServiceOptions {
    /// The call is an emergency.
    pub emergency: bool,
    /// The voice is encrypted.
    pub encrypted: bool,
    /// The radios send and receive at once.
    pub duplex: bool,
    /// Packet mode rather than circuit mode.
    pub packet: bool,
    /// The bit that the standard reserves.
    pub reserved: bool,
    /// From 0 to 7, the highest.
    pub priority: u8,
}

impl Default for ServiceOptions {
    /// An ordinary call, at priority 4.
    fn default() -> Self {
        Self::read(&mut Reader::new(&[4]), 8)
    }
}

impl ServiceOptions {
    const FLAGS: [&str; 5] = [
        "emergency",
        "encrypted",
        "duplex",
        "packet",
        "reserved_option",
    ];

    fn flags(&self) -> [bool; 5] {
        [
            self.emergency,
            self.encrypted,
            self.duplex,
            self.packet,
            self.reserved,
        ]
    }

    fn from_parts(flags: [bool; 5], priority: u8) -> Self {
        let [emergency, encrypted, duplex, packet, reserved] = flags;
        Self {
            emergency,
            encrypted,
            duplex,
            packet,
            reserved,
            priority,
        }
    }

    /// The parts of the field `options_b` are `emergency_b` and so on.
    fn part(field: &str, part: &str) -> String {
        format!("{part}{}", field.strip_prefix("options").unwrap_or(""))
    }
}

impl Field for ServiceOptions {
    fn read(reader: &mut Reader, _: u32) -> Self {
        let flags = std::array::from_fn(|_| bool::read(reader, 1));
        Self::from_parts(flags, u8::read(reader, 3))
    }

    fn write(&self, writer: &mut Writer, name: &str, _: u32) -> Result<(), Error> {
        self.flags()
            .iter()
            .for_each(|&flag| writer.put(flag.into(), 1));
        self.priority
            .write(writer, &Self::part(name, "priority"), 3)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        let shown = 4 + usize::from(self.reserved);
        for (flag, part) in self.flags().iter().zip(Self::FLAGS).take(shown) {
            flag.write_json(object, &Self::part(name, part));
        }
        self.priority
            .write_json(object, &Self::part(name, "priority"));
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        let mut flags = [false; 5];
        for (flag, part) in flags.iter_mut().zip(Self::FLAGS) {
            *flag = bool::read_json(members, &Self::part(name, part), 1)?;
        }
        let priority = members.optional(&Self::part(name, "priority"), 3)?;
        Ok(Self::from_parts(
            flags,
            priority.unwrap_or(Self::default().priority),
        ))
    }

    fn describe(&self, name: &str) -> String {
        let set = Self::FLAGS.iter().zip(self.flags()).filter(|(_, set)| *set);
        let mut parts: Vec<String> = set.map(|(part, _)| Self::part(name, part)).collect();
        parts.push(self.priority.describe(&Self::part(name, "priority")));
        parts.join(", ")
    }
}

/// The name of each bit that is set, highest first; its mask where it has no name.
fn listed(bits: u64, names: &[(u64, &str)]) -> Vec<Value> {
    let masks = (0..32)
        .rev()
        .map(|n| 1 << n)
        .filter(|mask| bits & mask != 0);
    let name = |mask| names.iter().find(|name| name.0 == mask);
    (masks.map(|mask| name(mask).map_or(mask.into(), |name| name.1.into()))).collect()
}

fn unlisted(value: &Value, names: &[(u64, &str)]) -> Option<u64> {
    let mask = |item: &Value| {
        let named = names.iter().find(|name| item.as_str() == Some(name.1));
        named.map(|name| name.0).or_else(|| number(item, 10))
    };
    match value {
        Value::Array(items) => items
            .iter()
            .try_fold(0, |bits, item| Some(bits | mask(item)?)),
        _ => mask(value),
    }
}

macro_rules! flag_set {
    ($(#[$doc:meta])* $set:ident($int:ty) { $($flag:ident = $mask:literal $name:literal,)* }) => {
        $(#[$doc])*
        ///
        /// In JSON it is a list of the names of the flags that are set.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $set(pub $int);

        impl $set {
            $(
                #[doc = concat!("`\"", $name, "\"`.")]
                pub const $flag: Self = Self($mask);
            )*
            const NAMES: &[(u64, &str)] = &[$(($mask, $name)),*];

            /// Whether all of `flags` are set.
            pub const fn contains(self, flags: Self) -> bool {
                self.0 & flags.0 == flags.0
            }
        }

        impl std::ops::BitOr for $set {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl fmt::Display for $set {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                let items = listed(self.bits(), Self::NAMES).into_iter();
                let spell = |item: Value| item.as_str().map_or(item.to_string(), Into::into);
                write!(f, "[{}]", items.map(spell).collect::<Vec<_>>().join(" "))
            }
        }

        impl Scalar for $set {
            const OPTIONAL: bool = true;

            fn from_bits(bits: u64) -> Self {
                Self(bits as $int)
            }

            fn bits(&self) -> u64 {
                self.0.into()
            }

            fn to_value(&self) -> Value {
                listed(self.bits(), Self::NAMES).into()
            }

            fn bits_of(value: &Value) -> Option<u64> {
                unlisted(value, Self::NAMES)
            }

            fn range(width: u32) -> String {
                format!("0 to {}, or a list from: {}", largest(width), [$($name),*].join(", "))
            }
        }
    };
}

flag_set! {
    /// What a control channel offers.
    ServiceClass(u8) {
        AUTHENTICATION = 0x80 "authentication",
        REGISTRATION = 0x40 "registration",
        VOICE = 0x20 "voice",
        DATA = 0x10 "data",
        BACKUP = 0x04 "backup",
        NO_REQUESTS = 0x02 "no_requests",
        COMPOSITE = 0x01 "composite",
    }
}

flag_set! {
    /// The state of a site: the C, F, V and A bits.
    SiteStatus(u8) {
        CONVENTIONAL = 8 "conventional",
        FAILURE = 4 "failure",
        VALID = 2 "valid",
        NETWORKED = 1 "networked",
    }
}

flag_set! {
    /// The services of a system.
    Services(u32) {
        EXTENDED_SET = 0x80_0000 "extended_set",
        EXTENSION_FOLLOWS = 0x40_0000 "extension_follows",
        NETWORK_ACTIVE = 0x20_0000 "network_active",
        GROUP_VOICE = 0x08_0000 "group_voice",
        UNIT_VOICE = 0x04_0000 "unit_voice",
        TELEPHONE_TO_UNIT = 0x02_0000 "telephone_to_unit",
        UNIT_TO_TELEPHONE = 0x01_0000 "unit_to_telephone",
        GROUP_DATA = 0x4000 "group_data",
        UNIT_DATA = 0x2000 "unit_data",
        REGISTRATION = 0x800 "registration",
        AFFILIATION = 0x400 "affiliation",
        AFFILIATION_QUERY = 0x200 "affiliation_query",
        AUTHENTICATION = 0x100 "authentication",
        ENCRYPTION = 0x80 "encryption",
        USER_STATUS = 0x40 "user_status",
        USER_MESSAGE = 0x20 "user_message",
        UNIT_STATUS = 0x10 "unit_status",
        USER_STATUS_QUERY = 0x08 "user_status_query",
        UNIT_STATUS_QUERY = 0x04 "unit_status_query",
        CALL_ALERT = 0x02 "call_alert",
        EMERGENCY_ALARM = 0x01 "emergency_alarm",
    }
}
