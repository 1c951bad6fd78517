//! Tests a board from the link to the radio's mixers. The output driver stays off.

use num_complex::Complex64;
use twoslot_model::blocks::front_end::Reference;
use twoslot_model::board::link::{Address, Status};
use twoslot_model::{Build, Core, Hertz, Register, Role, SLOT_SAMPLES, Sample, Symbol};

use super::sx1255::Chip;
use super::{BareCore, Board, Error, Link, Losses, Paths, Radio, Tuning};

/// The loop-back's channel, in the amateur band, and its gain.
const CHANNEL: Hertz = Hertz(434e6);
const GAIN_DB: u8 = 48;
/// The offset whose effect is measured.
const PROBE: i16 = 4096;

/// How a check ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With what was found.
    Passed(String),
    /// With the likely cause.
    Failed(String),
    /// It needs one that failed.
    Skipped,
}

/// One check of the self-test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What it tests.
    pub name: String,
    /// How it ended.
    pub outcome: Outcome,
}

fn fail<T>(text: &str) -> Result<T, Error> {
    Err(Error::Radio(text.into()))
}

const BAD_BITSTREAM: &str =
    "the bitstream is damaged or the supply sags; load it again, and try a powered hub";

fn check_link(link: &mut Link) -> Result<String, Error> {
    // With no core listening, these are thrown away. They hold every byte, the flag included.
    link.command(
        Address::Setup,
        twoslot_model::board::link::setup::HOST_TO_CORES,
    )?;
    link.queue(&Vec::from_iter(
        (0..1024_u16).map(|n| n.wrapping_mul(0x0101) ^ (n >> 8)),
    ))?;
    link.drain()?;
    for pattern in [0x2AA0, 0x1540] {
        link.command(Address::Setup, pattern)?;
        link.settle()?;
        if link.status(Status::Setup) != pattern {
            return fail(&format!(
                "a register of the board does not keep its value: {BAD_BITSTREAM}"
            ));
        }
    }
    match link.losses {
        losses if losses == Losses::default() => {
            Ok("2 kB and the board's registers, without an error".into())
        }
        losses if losses.resent > 0 => fail(&format!(
            "{losses}; check the cable, and the bridge's line to the FPGA (from_host)"
        )),
        losses => fail(&format!(
            "{losses}; check the cable, and the FPGA's line to the bridge (to_host)"
        )),
    }
}

fn check_registers(core: &mut BareCore) -> Result<String, Error> {
    let mut model = Core::new(core.role);
    for pattern in [0xA55A, 0x5AA5] {
        for register in Register::ALL {
            core.write(register, pattern)?;
            model.write(register, pattern);
            if core.read(register)? != model.read(register) {
                return fail(&format!(
                    "{register:?} does not keep its value: {BAD_BITSTREAM}"
                ));
            }
        }
    }
    core.reset()?;
    Ok(format!("{} registers", Register::ALL.len()))
}

/// Symbols that start with the uplink's sync word.
fn symbols(count: usize, eight_levels: bool) -> Vec<Symbol> {
    let sync = (0..22)
        .rev()
        .map(|k| (0x5F5_77D5_77FF_u64 >> (2 * k) & 3) as u8);
    let rest = (0_u32..).map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 29) as u8);
    let symbol = |bits| {
        if eight_levels {
            Symbol::from_tribit(bits)
        } else {
            Symbol::from_dibit(bits & 3)
        }
    };
    sync.chain(rest).filter_map(symbol).take(count).collect()
}

fn check_against_model(core: &mut BareCore) -> Result<String, Error> {
    let (role, sent) = (core.role, symbols(64, core.role == Role::D8psk));
    let build = match core.read(Register::Build)? {
        0 => Build::Compact,
        _ => Build::Full,
    };
    let (mut model, mut ours, mut theirs) = (Core::of_build(role, build), Vec::new(), Vec::new());
    model.transmit(&sent, &mut ours);
    core.transmit(&sent, &mut theirs)?;

    let peer = match role {
        Role::Subscriber => Role::Base,
        Role::Base => Role::Subscriber,
        Role::D8psk => Role::D8psk,
    };
    let (mut signal, mut expected, mut slots) = (Vec::new(), Vec::new(), Vec::new());
    let mut transmitter = Core::new(peer);
    transmitter.write(Register::TxBurst, 1);
    transmitter.transmit(&symbols(336, role == Role::D8psk), &mut signal);
    signal.truncate(SLOT_SAMPLES + SLOT_SAMPLES / 2);
    signal.iter_mut().for_each(|sample| *sample /= 8);
    model.receive(&signal, &mut expected);
    core.receive(&signal, &mut slots)?;
    match (ours == theirs, expected == slots && !slots.is_empty()) {
        (true, true) => Ok(format!(
            "{} samples and {} soft bits equal the model's",
            ours.len(),
            slots[0].soft.len()
        )),
        _ if core.link.losses.frames > 0 => {
            fail("results were lost on the way; check the cable and to_host")
        }
        (false, _) => fail(&format!(
            "the modulator differs from the model: {BAD_BITSTREAM}"
        )),
        (_, false) => fail(&format!(
            "the receiver differs from the model: {BAD_BITSTREAM}"
        )),
    }
}

/// The radio with its transmitter's mixer joined to its receiver's.
struct LoopBack(Radio);

impl LoopBack {
    fn start(link: Link, reference: Reference, tuning: &Tuning) -> Result<Self, Error> {
        let tuning = Tuning {
            transmit: None,
            gain_db: GAIN_DB,
            ..tuning.clone()
        };
        Ok(Self(Radio::start(
            link,
            reference,
            &tuning,
            &Paths::host(),
            true,
        )?))
    }

    /// The carrier that comes back with this offset, and the power of everything else.
    fn measure(&mut self, offset: Sample) -> Result<(Complex64, f64), Error> {
        // Whole turns of the receiver's own offset, which the mixer has moved aside.
        const LENGTH: usize = 384;
        let mut samples = Vec::new();
        self.0.set_offset(offset)?;
        self.0.link.settle()?;
        self.0.receive(0, &mut Vec::new())?;
        self.0.receive(LENGTH + 64, &mut samples)?;
        let values = samples[64..][..LENGTH]
            .iter()
            .map(|s| Complex64::new(s.re.into(), s.im.into()));
        let mean = values.clone().sum::<Complex64>() / LENGTH as f64;
        Ok((
            mean,
            values.map(|value| (value - mean).norm_sqr()).sum::<f64>() / LENGTH as f64,
        ))
    }

    fn check_receiver(&mut self) -> Result<String, Error> {
        let (carrier, rest) = self.measure(Sample::ZERO)?;
        if carrier.norm_sqr() + rest < 2.0 {
            return fail("the radio's samples never change; check I_OUT, the received data");
        }
        Ok("the samples are alive".into())
    }

    /// The offset that cancels the carrier leakage.
    fn null(&mut self) -> Result<Sample, Error> {
        let (leak, _) = self.measure(Sample::ZERO)?;
        let (again, _) = self.measure(Sample::ZERO)?;
        let (probed, _) = self.measure(Sample::new(PROBE, 0))?;
        if (probed - leak).norm() < 8.0_f64.max(5.0 * (again - leak).norm()) {
            return fail(
                "what is sent does not come back; check I_IN, the transmitted data, and if that is sound try --swap-iq",
            );
        }
        let offset = -leak / (probed - leak) * f64::from(PROBE);
        Ok(Sample::new(
            offset.re.clamp(-8191.0, 8191.0).round() as i16,
            offset.im.clamp(-8191.0, 8191.0).round() as i16,
        ))
    }
}

/// Runs checks until one fails, and skips the rest.
struct Checks<'a> {
    report: &'a mut dyn FnMut(Check),
    failed: bool,
}

impl Checks<'_> {
    fn run(&mut self, name: &str, check: impl FnOnce() -> Result<String, Error>) {
        let outcome = match self.failed {
            true => Outcome::Skipped,
            false => {
                check().map_or_else(|error| Outcome::Failed(error.to_string()), Outcome::Passed)
            }
        };
        self.failed |= matches!(outcome, Outcome::Failed(_));
        (self.report)(Check {
            name: name.into(),
            outcome,
        });
    }
}

impl Board {
    /// Checks the link, each core's registers, each core against the golden model, and the radio
    /// chip. It reports each check as it ends, and gives whether all passed. Nothing is radiated.
    pub fn selftest(mut self, swap: bool, mut report: impl FnMut(Check)) -> bool {
        let mut checks = Checks {
            report: &mut report,
            failed: false,
        };
        checks.run("link", || check_link(&mut self.link));
        let roles = self.info().roles;
        let mut core = BareCore::resting(self.link);
        for role in roles {
            let name = format!("{role:?}").to_lowercase();
            core.role = role;
            checks.run(&format!("{name} registers"), || {
                core.reset().and_then(|()| check_registers(&mut core))
            });
            checks.run(&format!("{name} loop-back"), || {
                check_against_model(&mut core)
            });
        }
        Self { link: core.link }.check_radio(swap, &mut checks);
        !checks.failed
    }

    /// The part of [`Board::selftest`] that tests the radio module and its wires.
    pub fn test_radio(self, swap: bool, mut report: impl FnMut(Check)) -> bool {
        let mut checks = Checks {
            report: &mut report,
            failed: false,
        };
        self.check_radio(swap, &mut checks);
        !checks.failed
    }

    fn check_radio(self, swap: bool, checks: &mut Checks) {
        let (mut link, mut reference, mut looped) = (self.link, Reference::Slow, None);
        checks.run("radio chip", || {
            Chip(&mut link).find()?;
            Chip(&mut link)
                .check_registers()
                .map(|()| "an SX1255; SPI and reset work".into())
        });
        checks.run("radio clock", || {
            reference = Chip(&mut link).start()?;
            Ok(format!(
                "the reference is {} MHz",
                f64::from(reference.hertz()) / 1e6
            ))
        });
        checks.run("radio receiver", || {
            let tuning = Tuning {
                swap,
                ..Tuning::receiving(CHANNEL)
            };
            looped
                .insert(LoopBack::start(link, reference, &tuning)?)
                .check_receiver()
        });
        checks.run("radio transmitter", || {
            let offset = looped.as_mut().map_or(Ok(Sample::ZERO), LoopBack::null)?;
            Ok(format!(
                "it comes back through the chip's loop-back; --tx-offset={},{} cancels its leakage",
                offset.re, offset.im
            ))
        });
    }

    /// Finds the [`Tuning::offset`] that cancels the carrier leakage at the tuning's receive
    /// frequency and attenuation, through the chip's loop-back. Nothing is radiated.
    pub fn calibrate(self, tuning: &Tuning) -> Result<Sample, Error> {
        tuning.check()?;
        let mut link = self.link;
        Chip(&mut link).find()?;
        let reference = Chip(&mut link).start()?;
        LoopBack::start(link, reference, tuning)?.null()
    }
}
