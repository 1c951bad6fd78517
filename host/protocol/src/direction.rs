//! The two ends of a link.

/// Who sends. A message's bits seldom tell, and the same bits mean different things each way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The site or repeater, on the downlink.
    Outbound,
    /// A radio, on the uplink. In LTR its bits are complemented on the air.
    Inbound,
}

impl Direction {
    /// `outbound` or `inbound`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Outbound => "outbound",
            Self::Inbound => "inbound",
        }
    }
}
