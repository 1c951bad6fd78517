//! The impairments that `tx` and `ber sweep` share.

use twoslot_dsp::Hertz;
use twoslot_testset::ber::Impairments;

use crate::units::within;

#[derive(Default, PartialEq, clap::Args)]
#[group(id = "interference")]
pub struct Args {
    /// The power of each echo against the first path [default: 0]
    #[arg(long, value_name = "DB", value_parser = within(-60.0, 60.0), requires = "echo")]
    echo_level: Option<f64>,
    /// Add a signal 12.5 kHz up, this much stronger than the wanted one
    #[arg(long, value_name = "DB", value_parser = within(-60.0, 70.0))]
    adjacent: Option<f64>,
    /// Add another signal on the channel, this much stronger
    #[arg(long, value_name = "DB", value_parser = within(-60.0, 60.0))]
    cochannel: Option<f64>,
    /// Add a steady tone, this much stronger
    #[arg(long, value_name = "DB", value_parser = within(-60.0, 60.0))]
    spur: Option<f64>,
    /// The tone's distance from the carrier [default: 1700]
    #[arg(long, value_name = "HZ", value_parser = within(-20_000.0, 20_000.0), requires = "spur")]
    spur_at: Option<f64>,
    /// Add so many clicks a second, each one sample at 30 times the signal
    #[arg(long, value_name = "RATE", value_parser = within(0.0, 10_000.0))]
    impulses: Option<f64>,
    /// Make the deviation this much too large
    #[arg(long, value_name = "PERCENT", value_parser = within(-50.0, 50.0))]
    deviation_error: Option<f64>,
}

impl Args {
    pub fn impairments(&self) -> Impairments {
        let mut all = Impairments::default();
        (all.adjacent, all.cochannel) = (self.adjacent, self.cochannel);
        all.tone = self
            .spur
            .map(|db| (Hertz(self.spur_at.unwrap_or(1700.0)), db));
        all.impulses = self.impulses.unwrap_or(0.0);
        all.deviation_error = self.deviation_error.unwrap_or(0.0);
        all.echo_level = self.echo_level.unwrap_or(0.0);
        all
    }
}
