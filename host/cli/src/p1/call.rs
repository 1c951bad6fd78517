//! A Phase 1 call to send: what was said of it, and the frames that follow from that.

use std::path::PathBuf;

use anyhow::Result;
use twoslot_protocol::call::{Codec, Destination, Talker, VoiceFrame};
use twoslot_protocol::ids::{GroupId, Mfid};
use twoslot_protocol::lc::{Lc, LinkControl};
use twoslot_protocol::message::Object;
use twoslot_protocol::p1::{EncryptionSync, Frame, Header, SILENCE, Speech, TONE, nth_repeat};

use crate::tx::call_spec::{CallSpec, Voice};

/// Voice frames in an LDU.
const LDU_FRAMES: usize = 9;

/// The parts of a call that were given. Any of them may be missing.
#[derive(Default)]
pub struct Call {
    /// Its fields as a call event has them, and where they were written.
    pub spec: Option<(String, Object)>,
    /// Whether a `call_end` may still add to those.
    pub awaits_end: bool,
    pub header: Option<Header>,
    /// The words of its LDU1s and of its LDU2s.
    pub words: Vec<LinkControl>,
    pub syncs: Vec<EncryptionSync>,
    /// Low-speed data, each with the number of its LDU.
    pub data: Vec<(usize, [u8; 2])>,
    /// Whether the words were received in this order, and need no talker's word between them.
    pub recorded: bool,
}

impl Call {
    /// Who talks, by the first word that says so.
    pub fn talker(&self) -> Option<Talker> {
        self.words.iter().find_map(|word| word.message()?.talker())
    }

    /// The LDUs that have been given a word.
    pub fn ldus(&self) -> usize {
        (2 * self.words.len())
            .saturating_sub(1)
            .max(2 * self.syncs.len())
    }

    /// Its header and its voice, and the file that the voice was read from.
    pub fn frames(&self) -> Result<(Vec<Frame>, Option<PathBuf>)> {
        let read = |(origin, object): &(String, Object)| {
            CallSpec::read(object, Codec::FullRate).map_err(|error| error.context(origin.clone()))
        };
        let spec = self.spec.as_ref().map(read).transpose()?;
        let talker = spec.as_ref().map(|spec| spec.talker).or(self.talker());
        let own = talker
            .map(|talker| LinkControl::new(Lc::from(talker)))
            .transpose()?;
        let words = match own.filter(|_| spec.is_some()) {
            Some(own) if self.words.is_empty() => vec![own],
            Some(own) if !self.recorded => (self.words.iter())
                .flat_map(|word| [own.clone(), word.clone()])
                .collect(),
            _ => self.words.clone(),
        };
        anyhow::ensure!(
            !words.is_empty(),
            "a call needs a Link Control word, or a group or a target"
        );

        let given = spec.as_ref().map(|spec| EncryptionSync {
            indicator: spec.indicator,
            encryption: spec.encryption,
        });
        let sync = (self.header.map(|header| header.sync))
            .or(self.syncs.first().copied())
            .or(given);
        let sync = sync.unwrap_or(EncryptionSync::CLEAR);
        let group = match talker.map(|talker| talker.destination) {
            Some(Destination::Group(group)) => group,
            _ => GroupId::NONE,
        };
        let header = self.header.unwrap_or(Header {
            sync,
            mfid: Mfid::STANDARD,
            group,
        });

        let (voice, file) = spec.map_or((Voice::Tone(0), None), |spec| (spec.voice, spec.file));
        let ldus = (voice.len().div_ceil(LDU_FRAMES))
            .max(self.ldus())
            .max(2 * words.len() - 1);
        // A recording's voice outlasts its words where one was lost, and the talker's stands in.
        let spare = (words
            .iter()
            .rfind(|word| word.message().and_then(Lc::talker).is_some()))
        .filter(|_| self.recorded);
        let word = |n: usize| words.get(n).or(spare).unwrap_or(&words[n % words.len()]);
        let ldu = |n: usize| {
            let data = self.data.iter().find(|(ldu, _)| *ldu == n);
            let speech = Speech {
                voice: std::array::from_fn(|k| voice_frame(&voice, LDU_FRAMES * n + k)),
                low_speed_data: data.map_or([0; 2], |data| data.1),
            };
            match n % 2 {
                0 => Frame::Ldu1(speech, word(n / 2).clone()),
                _ => Frame::Ldu2(
                    speech,
                    self.syncs
                        .get(n / 2)
                        .or(self.syncs.last())
                        .copied()
                        .unwrap_or(sync),
                ),
            }
        };
        Ok((
            std::iter::once(Frame::Hdu(header))
                .chain((0..ldus).map(ldu))
                .collect(),
            file,
        ))
    }
}

/// Frame number `n`. Silence fills the last LDU after a file.
fn voice_frame(voice: &Voice, n: usize) -> [u8; 11] {
    match voice {
        Voice::Tone(_) => nth_repeat(TONE, n),
        Voice::Frames(frames) => match frames.get(n) {
            Some(VoiceFrame::FullRate { bits, .. }) => *bits,
            _ => nth_repeat(SILENCE, n),
        },
        Voice::Silence(_) => nth_repeat(SILENCE, n),
    }
}
