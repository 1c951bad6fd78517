//! Where the events of the receiving commands go.

mod printer;
mod sigmf;
mod site;
mod sound;
mod view;

pub use printer::Printer;
pub use sigmf::SigmfCopy;
pub use site::SiteOutput;
pub use sound::SoundOutput;
