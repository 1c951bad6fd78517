//! The user's table for Motorola's talker aliases.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use twoslot_protocol::talker::AliasTable;
use twoslot_source::files;

#[derive(clap::Args)]
#[group(id = "alias table")]
pub struct Args {
    /// The 256 numbers that unscramble Motorola's talker aliases, which twoslot cannot include
    #[arg(long, value_name = "FILE")]
    alias_table: Option<PathBuf>,
}

impl Args {
    pub fn read(&self) -> Result<Option<Arc<AliasTable>>> {
        let Some(path) = &self.alias_table else {
            return Ok(None);
        };
        let table = files::read_text(path)?.parse::<AliasTable>();
        Ok(Some(Arc::new(
            table.with_context(|| path.display().to_string())?,
        )))
    }
}
