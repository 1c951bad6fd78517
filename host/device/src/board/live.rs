//! A board's radio as a stream of samples, for the receivers and transmitters on the host.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use twoslot_model::{Hertz, Role, SAMPLE_RATE, Sample, Slot};

use super::{Address, Board, Error, Paths, Radio, Tuning};
use crate::Duplex;
use twoslot_dsp::Iq;
use twoslot_dsp::samples::{to_fixed, to_float};

/// Samples in a block of [`LiveInput`]: 20 ms.
const BLOCK: usize = SAMPLE_RATE as usize / 50;
/// Silence before a transmission of [`Transceiver`], so that the board never waits for a block.
const MARGIN: usize = SAMPLE_RATE as usize / 50;

struct State {
    radio: Radio,
    /// The roles whose cores are running and have not been given out. None, once the input is under way.
    on_offer: Vec<Role>,
}

pub(super) struct Shared(Mutex<State>);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a board's radio hears, at 48 kS/s.
///
/// A [`Device`](crate::Device) opened on the same address before the second read is the board's own
/// core, which hears the radio directly. It must then be fed all of these samples, to keep time.
pub struct LiveInput {
    shared: Arc<Shared>,
    block: Vec<Iq>,
}

impl LiveInput {
    /// Starts the radio.
    pub fn open(address: &Address, tuning: &Tuning) -> Result<Self, Error> {
        let board = Board::open(address, None)?;
        let listeners = Vec::from_iter(
            board
                .info()
                .roles
                .into_iter()
                .filter(|&role| role != Role::D8psk),
        );
        let radio = board.into_radio(
            tuning,
            &Paths {
                listeners: listeners.clone(),
                ..Paths::host()
            },
        )?;
        let shared = Arc::new(Shared(Mutex::new(State {
            radio,
            on_offer: listeners,
        })));
        address.with_use(|board| board.live = Arc::downgrade(&shared));
        Ok(Self {
            shared,
            block: Vec::new(),
        })
    }

    /// Waits for the next samples: 20 ms, or all that have come.
    pub fn read(&mut self) -> Result<&[Iq], Error> {
        let (mut state, mut samples) = (self.shared.lock(), Vec::new());
        if !self.block.is_empty() {
            state.on_offer.clear();
        }
        state.radio.receive(BLOCK, &mut samples)?;
        self.block = samples.into_iter().map(to_float).collect();
        Ok(&self.block)
    }

    /// The samples as a file of `cs16` would have them. The radio follows `tunings`, in hertz.
    #[doc(hidden)]
    pub fn into_bytes(self, tunings: Receiver<u32>) -> impl io::Read + Send {
        Bytes {
            input: self,
            tunings,
            waiting: VecDeque::new(),
        }
    }

    /// Moves to another channel.
    pub fn tune(&mut self, frequency: Hertz) -> Result<(), Error> {
        self.shared.lock().radio.retune(frequency)
    }
}

struct Bytes {
    input: LiveInput,
    tunings: Receiver<u32>,
    waiting: VecDeque<u8>,
}

impl io::Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self
            .tunings
            .try_iter()
            .last()
            .map(|hertz| self.input.tune(Hertz(hertz.into())))
        {
            Some(Err(error @ Error::OutOfRange(_))) => log::warn!("{error}"),
            Some(result) => result.map_err(io::Error::other)?,
            None => {}
        }
        if self.waiting.is_empty() {
            let samples = self
                .input
                .read()
                .map_err(io::Error::other)?
                .iter()
                .copied()
                .map(to_fixed);
            self.waiting.extend(
                samples
                    .flat_map(|sample| [sample.re, sample.im])
                    .flat_map(i16::to_le_bytes),
            );
        }
        self.waiting.read(buffer)
    }
}

/// A core that hears the radio of a [`LiveInput`].
pub struct LiveCore {
    shared: Arc<Shared>,
    role: Role,
}

impl LiveCore {
    pub fn of(address: &Address, role: Role) -> Option<Self> {
        let shared = address.with_use(|board| board.live.upgrade())?;
        let place = shared
            .lock()
            .on_offer
            .iter()
            .position(|&offered| offered == role)?;
        shared.lock().on_offer.remove(place);
        Some(Self { shared, role })
    }

    /// Appends the slots that the board has sent.
    pub fn collect(&mut self, slots: &mut Vec<Slot>) {
        let waiting = &mut self.shared.lock().radio.link.slots;
        let (ours, others): (VecDeque<_>, _) =
            waiting.drain(..).partition(|(role, ..)| *role == self.role);
        *waiting = others;
        slots.extend(ours.into_iter().map(|(.., slot)| slot));
    }
}

/// A board that receives and sends samples at once, as a repeater does.
pub struct Transceiver {
    radio: Radio,
    received: VecDeque<Sample>,
    keyed: bool,
}

impl Transceiver {
    /// Starts the radio, unkeyed.
    pub fn open(board: Board, tuning: &Tuning) -> Result<Self, Error> {
        Ok(Self {
            radio: board.into_radio(tuning, &Paths::host())?,
            received: VecDeque::new(),
            keyed: false,
        })
    }

    /// Queues `sent` if `keyed`, to leave about 25 ms later, and waits until `received` is full.
    fn pass(&mut self, sent: &[Iq], keyed: bool, received: &mut [Iq]) -> Result<(), Error> {
        if keyed {
            if self.radio.is_done() {
                // A new transmission has its own time limit.
                self.radio.unkey()?;
                self.radio.key()?;
                self.keyed = true;
                self.radio.send(&[Sample::ZERO; MARGIN])?;
            }
            self.radio.send_iq(sent)?;
        } else {
            self.radio.end_stream();
            if self.keyed && self.radio.is_done() {
                self.keyed = false;
                self.radio.unkey()?;
            }
        }
        let mut fresh = Vec::new();
        self.radio.receive(
            received.len().saturating_sub(self.received.len()),
            &mut fresh,
        )?;
        self.received.extend(fresh);
        let count = received.len();
        received
            .iter_mut()
            .zip(self.received.drain(..count))
            .for_each(|(iq, sample)| *iq = to_float(sample));
        Ok(())
    }
}

impl Duplex for Transceiver {
    fn exchange(&mut self, sent: &[Iq], keyed: bool, received: &mut [Iq]) -> io::Result<bool> {
        self.pass(sent, keyed, received)
            .map(|()| true)
            .map_err(io::Error::other)
    }
}
