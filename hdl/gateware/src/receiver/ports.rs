//! The sequencer's ports, by number. Model: `control::ports`.

use crate::parts::*;

coded! {
    enum Input: 4 { Sample, Level, MatchEnd, MatchSum, Trellis, Cost, Margin, Center, SumI, SumQ }
}

coded! {
    enum Output: 4 {
        Phase, Frequency, Gain, Seek, Read, Address, Trellis, Cursor, Pass, Soft, Report, Tone,
        ToneFrequency,
    }
}
