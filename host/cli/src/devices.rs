//! `twoslot devices`: the radios that are plugged in.

use anyhow::Result;
use serde_json::json;
use twoslot_source::radios;

use crate::terminal::note;
use crate::terminal::print;

#[derive(clap::Args)]
#[command(after_help = "`twoslot board list` lists FPGA boards.\n\nExample:\n  twoslot devices")]
pub struct Args {
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut devices = radios::rtl_sdr_devices();
    match radios::soapy_devices() {
        Ok(found) => devices.extend(found),
        Err(why) => note(format_args!("only RTL-SDR dongles are listed: {why}")),
    }
    if devices.is_empty() {
        note("no radio was found");
    }
    for device in devices {
        print(match args.json {
            true => format!(
                "{}\n",
                json!({"input": device.input, "description": device.description})
            ),
            false => format!(
                "{:<40} {}\n",
                device.input.escape_debug().to_string(),
                device.description.escape_debug()
            ),
        })?;
    }
    Ok(())
}
