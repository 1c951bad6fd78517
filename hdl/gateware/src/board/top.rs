//! The Verilog around a board that only synthesis sees: the PLL and the kinds of pin.

use twoslot_model::Build;
use twoslot_model::board::{Family, Target};

/// Drives `clock` and `clock_ready` from `oscillator`.
fn clock_source(target: &Target) -> String {
    if target.clock_mhz == target.oscillator_mhz {
        return "assign clock = oscillator;\nassign clock_ready = 1'b1;".into();
    }
    // The PLL's own oscillator runs at 32 times the output, which has to be 533 to 1066 MHz.
    let feedback = 32 * target.clock_mhz / target.oscillator_mhz;
    assert!(
        target.family == Family::Ice40 && feedback * target.oscillator_mhz == 32 * target.clock_mhz,
        "{} has no PLL setting for its clock",
        target.name
    );
    format!(
        "SB_PLL40_PAD #(.FEEDBACK_PATH(\"SIMPLE\"), .DIVR(4'd0), .DIVF(7'd{}), .DIVQ(3'd5), .FILTER_RANGE(3'd1))
    pll (.PACKAGEPIN(oscillator), .PLLOUTGLOBAL(clock), .LOCK(clock_ready), .RESETB(1'b1), .BYPASS(1'b0));",
        feedback - 1
    )
}

/// Has the tables of compact cores on an ECP5 made from logic, as the small one's block RAMs are few.
/// The sequencers' microcode stays in them. The shared ring keeps its module, without which yosys
/// loses sight of its ports and builds it twice.
pub fn spare_block_ram(target: &Target, verilog: &str) -> String {
    let module = |text: &str| {
        let is_table =
            text.contains("if (enable) data <= words") && !text.contains("$sequencer$code(");
        match is_table && target.family == Family::Ecp5 && target.build == Build::Compact {
            true => text
                .lines()
                .map(|line| {
                    if line.contains(" words [0:") {
                        format!("(* rom_style = \"logic\" *) {line}\n")
                    } else {
                        format!("{line}\n")
                    }
                })
                .collect(),
            false if text.contains("b_read_data <= words") => {
                text.replacen("\nmodule ", "\n(* keep_hierarchy *) module ", 1)
            }
            false => text.to_string(),
        }
    };
    verilog.split_inclusive("endmodule").map(module).collect()
}

/// Module `top`, whose ports the constraints name, around the module `inner`.
pub fn top(target: &Target, inner: &str) -> String {
    let (clock_source, lit) = (
        clock_source(target),
        if target.leds_active_low { "!" } else { "" },
    );
    format!(
        "module top(
    input oscillator, input from_host, output to_host,
    output spi_select, output spi_clock, output spi_out, input spi_in,
    input bit_clock, input word_select, input from_radio, output to_radio, inout radio_reset,
    output lock_led, output transmit_led);
wire clock, clock_ready, resetting, lock_light, transmit_light;
{clock_source}
// The chip drives its reset pin itself at power-up, so the pin is never pulled low.
assign radio_reset = resetting ? 1'b1 : 1'bz;
assign lock_led = {lit}lock_light;
assign transmit_led = {lit}transmit_light;
{inner} board(
    .clock(clock), .clock_ready(clock_ready), .from_host(from_host), .to_host(to_host),
    .spi_select(spi_select), .spi_clock(spi_clock), .spi_out(spi_out), .spi_in(spi_in),
    .bit_clock(bit_clock), .word_select(word_select), .from_radio(from_radio), .to_radio(to_radio),
    .radio_reset(resetting), .lock_light(lock_light), .transmit_light(transmit_light));
endmodule
"
    )
}
