//! The two cores, whose ports `docs/modem.md` describes. Model: `Core`.

use twoslot_model::Role;

use crate::cpm_modulator::CpmModulator;
use crate::dqpsk_modulator::DqpskModulator;
use crate::parts::*;
use crate::receiver::Receiver;
use crate::registers::Registers;

/// A core, and that core behind few pins. The roles differ in the modulator's type.
macro_rules! core {
    ($name:ident, $on_pins:ident, $modulator:ident) => {
        #[derive(LogicBlock)]
        pub struct $name {
            pub clock: Signal<In, Clock>,
            pub reset: Signal<In, Bit>,
            pub register_address: Signal<In, Bits<8>>,
            pub register_write: Signal<In, Bit>,
            pub register_write_data: Signal<In, Bits<16>>,
            pub register_read_data: Signal<Out, Bits<16>>,
            pub symbol_data: Signal<In, Bits<3>>,
            pub symbol_valid: Signal<In, Bit>,
            pub symbol_ready: Signal<Out, Bit>,
            pub tx_data: Signal<Out, Bits<32>>,
            pub tx_valid: Signal<Out, Bit>,
            pub tx_ready: Signal<In, Bit>,
            pub tx_idle: Signal<Out, Bit>,
            pub rx_data: Signal<In, Bits<32>>,
            pub rx_valid: Signal<In, Bit>,
            pub rx_ready: Signal<Out, Bit>,
            pub soft_data: Signal<Out, Bits<8>>,
            pub soft_valid: Signal<Out, Bit>,
            pub soft_ready: Signal<In, Bit>,
            pub report_data: Signal<Out, Bits<16>>,
            pub report_valid: Signal<Out, Bit>,
            pub report_ready: Signal<In, Bit>,
            pub rx_idle: Signal<Out, Bit>,
            registers: Registers,
            modulator: $modulator,
            receiver: Receiver,
        }

        impl Default for $name {
            fn default() -> Self {
                with_defaults!(Self {
                    registers: Registers::new(Role::$name),
                    modulator: $modulator::new(),
                    receiver: Receiver::new(Role::$name);
                    clock, reset, register_address, register_write, register_write_data,
                    register_read_data, symbol_data, symbol_valid, symbol_ready, tx_data, tx_valid,
                    tx_ready, tx_idle, rx_data, rx_valid, rx_ready, soft_data, soft_valid,
                    soft_ready, report_data, report_valid, report_ready, rx_idle
                })
            }
        }

        impl Logic for $name {
            #[hdl_gen]
            fn update(&mut self) {
                self.registers.clock.next = self.clock.val();
                self.registers.reset.next = self.reset.val();
                self.registers.address.next = self.register_address.val();
                self.registers.write.next = self.register_write.val();
                self.registers.write_data.next = self.register_write_data.val();
                self.register_read_data.next = self.registers.read_data.val();

                self.modulator.clock.next = self.clock.val();
                self.modulator.reset.next = self.reset.val();
                self.modulator.settings.next = self.registers.tx_settings.val();
                self.modulator.symbol_data.next = self.symbol_data.val();
                self.modulator.symbol_valid.next = self.symbol_valid.val();
                self.symbol_ready.next = self.modulator.symbol_ready.val();
                self.tx_data.next = self.modulator.sample_data.val();
                self.tx_valid.next = self.modulator.sample_valid.val();
                self.modulator.sample_ready.next = self.tx_ready.val();
                self.tx_idle.next = self.modulator.idle.val();

                self.receiver.clock.next = self.clock.val();
                self.receiver.reset.next = self.reset.val();
                self.receiver.center.next = self.registers.rx_center.val();
                self.receiver.sample_data.next = self.rx_data.val();
                self.receiver.sample_valid.next = self.rx_valid.val();
                self.rx_ready.next = self.receiver.sample_ready.val();
                self.soft_data.next = self.receiver.soft_data.val();
                self.soft_valid.next = self.receiver.soft_valid.val();
                self.receiver.soft_ready.next = self.soft_ready.val();
                self.report_data.next = self.receiver.report_data.val();
                self.report_valid.next = self.receiver.report_valid.val();
                self.receiver.report_ready.next = self.report_ready.val();
                self.rx_idle.next = self.receiver.idle.val();
            }
        }

        /// Every input of the core has a flip-flop of its own in a shift register, and every
        /// output is folded into one pin, so that synthesis can drop nothing.
        #[derive(LogicBlock, Default)]
        pub struct $on_pins {
            pub clock: Signal<In, Clock>,
            pub serial: Signal<In, Bit>,
            pub parity: Signal<Out, Bit>,
            core: $name,
            inputs: DFF<Bits<66>>,
            outputs: DFF<Bits<4>>,
        }

        impl Logic for $on_pins {
            #[hdl_gen]
            fn update(&mut self) {
                self.inputs.clock.next = self.clock.val();
                self.outputs.clock.next = self.clock.val();
                self.core.clock.next = self.clock.val();
                self.inputs.d.next =
                    (self.inputs.q.val() << 1) | bit_cast::<66, 1>(self.serial.val().into());
                self.core.rx_data.next = self.inputs.q.val().get_bits::<32>(0);
                self.core.register_write_data.next = self.inputs.q.val().get_bits::<16>(32);
                self.core.register_address.next = self.inputs.q.val().get_bits::<8>(48);
                self.core.symbol_data.next = self.inputs.q.val().get_bits::<3>(56);
                self.core.reset.next = self.inputs.q.val().get_bit(59);
                self.core.register_write.next = self.inputs.q.val().get_bit(60);
                self.core.symbol_valid.next = self.inputs.q.val().get_bit(61);
                self.core.tx_ready.next = self.inputs.q.val().get_bit(62);
                self.core.rx_valid.next = self.inputs.q.val().get_bit(63);
                self.core.soft_ready.next = self.inputs.q.val().get_bit(64);
                self.core.report_ready.next = self.inputs.q.val().get_bit(65);
                // The soft bits share their wires with the report's words.
                self.outputs.d.next = bit_cast::<4, 1>(self.core.register_read_data.val().xor().into())
                    | (bit_cast::<4, 1>(
                        (self.core.tx_data.val().xor() ^ self.core.report_data.val().xor()).into(),
                    ) << 1)
                    | (bit_cast::<4, 1>(
                        (self.core.symbol_ready.val() ^ self.core.tx_valid.val()
                            ^ (self.core.tx_idle.val() & self.core.rx_ready.val())).into(),
                    ) << 2)
                    | (bit_cast::<4, 1>(
                        (self.core.soft_valid.val() ^ self.core.report_valid.val()
                            ^ self.core.rx_idle.val()).into(),
                    ) << 3);
                self.parity.next = self.outputs.q.val().xor();
            }
        }
    };
}

core!(Subscriber, SubscriberOnPins, CpmModulator);
core!(Base, BaseOnPins, DqpskModulator);
