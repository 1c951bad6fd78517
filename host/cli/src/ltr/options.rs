//! The LTR options of `rx` and `ltr follow`.

use twoslot_phy::ltr::Polarity;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sense {
    Normal,
    Inverted,
}

#[derive(clap::Args)]
#[group(id = "LTR")]
#[command(next_help_heading = "LTR")]
pub struct RxArgs {
    /// Take words of this polarity only. With `inverted`, DCS codes are read inverted too
    #[arg(long)]
    polarity: Option<Sense>,
    /// Hear only the site with this area bit
    #[arg(long, value_parser = clap::value_parser!(u8).range(0..=1))]
    pub area: Option<u8>,
    /// Leave out de-emphasis, for audio that has had it
    #[arg(long)]
    pub flat: bool,
}

impl RxArgs {
    pub fn polarity(&self) -> Option<Polarity> {
        self.polarity.map(|sense| match sense {
            Sense::Normal => Polarity::Normal,
            Sense::Inverted => Polarity::Inverted,
        })
    }
}
