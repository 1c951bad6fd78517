//! The Phase 2 receiver of `rx`.

use anyhow::Result;
use twoslot_dsp::Block;
use twoslot_phy::p2::{Received, Receiver};
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::p2::{Content, Deframer, Direction, Seed};

use crate::failure::note;
use crate::rx::{self, Heard, Listener};

#[derive(Clone, Copy, clap::Args)]
#[group(id = "Phase 2")]
pub struct RxArgs {
    /// The WACN to expect, in hex. With --sysid and --nac it seeds the Phase 2 descrambler, which
    /// otherwise finds its seed in the signal
    #[arg(long, value_name = "HEX")]
    wacn: Option<Wacn>,
    /// The system ID to expect, in hex
    #[arg(long, value_name = "HEX", alias = "system")]
    sysid: Option<SystemId>,
}

struct Phase2 {
    receiver: Receiver,
    direction: Direction,
    expected: RxArgs,
    nac: Option<Nac>,
    /// The last few unexpected systems, so that each is mentioned once.
    mentioned: Vec<Seed>,
}

pub fn listener(args: &rx::Args, direction: Direction) -> Result<Box<dyn Listener>> {
    let (expected, nac) = (args.p2, args.nac.filter(|nac| nac.is_sendable()));
    let mut deframer = Deframer::new(direction);
    if let Some(nac) = nac {
        deframer.expect_nac(nac);
        if let (Some(wacn), Some(system)) = (expected.wacn, expected.sysid) {
            deframer.expect_seed(Seed { wacn, system, nac });
        }
    }
    let receiver = Receiver::open(&args.modem.device, deframer)?;
    Ok(Box::new(Phase2 {
        receiver,
        direction,
        expected,
        nac,
        mentioned: Vec::new(),
    }))
}

impl Phase2 {
    fn pass_on(&mut self, received: Vec<Received>, heard: &mut Heard) {
        for received in received {
            if let Content::System(seed) = received.event.content {
                self.check(seed);
            }
            if self.nac.is_none() || self.nac == received.event.nac {
                super::report(&received, self.direction, heard);
            }
        }
    }

    fn check(&mut self, seed: Seed) {
        let wrong = [
            self.expected
                .wacn
                .filter(|&wacn| wacn != seed.wacn)
                .map(|wacn| format!("--wacn {wacn}")),
            self.expected
                .sysid
                .filter(|&id| id != seed.system)
                .map(|id| format!("--sysid {id}")),
            self.nac
                .filter(|&nac| nac != seed.nac)
                .map(|nac| format!("--nac {nac}")),
        ];
        let action = if wrong[2].is_some() {
            "it is left out"
        } else {
            "it is decoded with its own seed"
        };
        let wrong = Vec::from_iter(wrong.into_iter().flatten()).join(" ");
        if !wrong.is_empty() && !self.mentioned.contains(&seed) {
            note(format_args!(
                "the signal is from system {seed}, which does not match {wrong}; {action}"
            ));
            self.mentioned.truncate(15);
            self.mentioned.insert(0, seed);
        }
    }
}

impl Listener for Phase2 {
    fn feed(&mut self, block: Block<'_>, heard: &mut Heard) -> Result<()> {
        let mut received = Vec::new();
        self.receiver.feed(block, &mut received)?;
        self.pass_on(received, heard);
        Ok(())
    }

    fn finish(&mut self, heard: &mut Heard) -> Result<()> {
        let mut received = Vec::new();
        self.receiver.finish(&mut received)?;
        self.pass_on(received, heard);
        Ok(())
    }

    fn settled(&self) -> Option<f64> {
        Some(self.receiver.settled().as_secs_f64())
    }
}
