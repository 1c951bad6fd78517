//! A whole board: the host link, the radio interface, slot timing, and the cores between them.
//!
//! The bits of `setup` are those of `board::link::setup`, and `docs/boards.md` has the picture.

mod burst_gate;
mod control;
mod cores;
mod crc;
mod deframer;
mod framer;
mod front_end;
mod i2s;
mod keying;
mod queue;
mod shared_ring;
mod slot_timer;
mod top;
mod uart;

pub use framer::Framer;
pub use front_end::FrontEnd;
pub use keying::Keying;
pub use queue::Queue;
pub use top::{spare_block_ram, top};
use twoslot_model::board::Target;

use crate::parts::*;
use burst_gate::BurstGate;
use control::Control;
use cores::Cores;
use deframer::Deframer;
use i2s::I2s;
use slot_timer::SlotTimer;
use uart::{UartReceiver, UartSender};

#[derive(LogicBlock)]
pub struct Board {
    pub clock: Signal<In, Clock>,
    pub clock_ready: Signal<In, Bit>,
    pub from_host: Signal<In, Bit>,
    pub to_host: Signal<Out, Bit>,
    pub spi_select: Signal<Out, Bit>,
    pub spi_clock: Signal<Out, Bit>,
    pub spi_out: Signal<Out, Bit>,
    pub spi_in: Signal<In, Bit>,
    pub bit_clock: Signal<In, Clock>,
    pub word_select: Signal<In, Bit>,
    pub from_radio: Signal<In, Bit>,
    pub to_radio: Signal<Out, Bit>,
    pub radio_reset: Signal<Out, Bit>,
    pub lock_light: Signal<Out, Bit>,
    pub transmit_light: Signal<Out, Bit>,
    uart_in: UartReceiver,
    uart_out: UartSender,
    deframer: Deframer,
    framer: Framer,
    /// From the host, and to it.
    queue: Queue,
    samples: Queue,
    control: Control,
    keying: Keying,
    i2s: I2s,
    front_end: FrontEnd,
    timer: SlotTimer,
    gate: BurstGate,
    cores: Cores,
    /// Paces samples (14 bits), status (16) and the time limit (21).
    prescaler: DFF<Bits<21>>,
    slow_tick: DFF<Bit>,
    idle: DFF<Bit>,
    wrote_sample: DFF<Bit>,
    was_sending: DFF<Bit>,
    last_beat: DFF<Bit>,
    beating: DFF<Bit>,
    /// A good slot came in this period of the slow tick, and in the one before.
    good_slot: DFF<Bit>,
    lit: DFF<Bit>,
    setup: Signal<Local, Bits<14>>,
    restart: Signal<Local, Bit>,
    room: Signal<Local, Bit>,
    flags: Signal<Local, Bits<8>>,
}

impl Board {
    pub fn new(target: &Target) -> Self {
        with_defaults!(Self {
            uart_in: UartReceiver::new(target.clock_mhz),
            uart_out: UartSender::new(target.clock_mhz),
            deframer: Deframer::new(),
            framer: Framer::new(),
            control: Control::new(target),
            front_end: FrontEnd::new(),
            timer: SlotTimer::new(),
            queue: Queue::new(target.queue_words.0),
            samples: Queue::new(target.queue_words.1),
            cores: Cores::new(target.roles, target.build);
            clock, clock_ready, from_host, to_host, spi_select, spi_clock, spi_out, spi_in,
            bit_clock, word_select, from_radio, to_radio, radio_reset, lock_light, transmit_light,
            keying, i2s, gate, prescaler, slow_tick, idle, wrote_sample, was_sending,
            last_beat, beating, good_slot, lit, setup, restart, room, flags
        })
    }
}

impl Logic for Board {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            prescaler,
            slow_tick,
            idle,
            wrote_sample,
            was_sending,
            last_beat
        );
        dff_setup!(self, clock, beating, good_slot, lit);
        clock!(
            self, clock, uart_in, uart_out, deframer, framer, queue, samples, control, keying
        );
        clock!(self, clock, i2s, front_end, timer, gate, cores);
        self.setup.next = self.control.setup.val();
        self.restart.next = self.control.restart.val();
        self.prescaler.d.next = self.prescaler.q.val() + 1;
        self.slow_tick.d.next = self.prescaler.q.val().all();

        // From the host.
        self.uart_in.line.next = self.from_host.val();
        self.deframer.data.next = self.uart_in.data.val();
        self.deframer.valid.next = self.uart_in.valid.val();
        self.deframer.full.next = self.queue.full.val();
        self.queue.reset.next = self.restart.val();
        self.queue.in_data.next = self.deframer.word.val();
        self.queue.write.next = self.deframer.write.val();
        self.queue.commit.next = self.deframer.accept.val();
        self.queue.discard.next = self.deframer.refuse.val();
        self.control.clock_ready.next = self.clock_ready.val();
        self.control.accept.next = self.deframer.accept.val();
        self.control.address.next = self.deframer.address.val();
        self.control.word.next = self.deframer.word.val();

        // The radio chip.
        self.keying.reset.next = self.restart.val();
        self.keying.word.next = self.deframer.word.val();
        self.keying.key.next = self.control.key.val();
        self.keying.transfer.next = self.control.transfer.val();
        self.keying.heard_host.next = self.deframer.accept.val();
        self.keying.tick.next = self.slow_tick.q.val();
        self.keying.sending.next = self.front_end.sending.val();
        self.keying.spi_in.next = self.spi_in.val();
        self.spi_select.next = self.keying.spi_select.val();
        self.spi_clock.next = self.keying.spi_clock.val();
        self.spi_out.next = self.keying.spi_out.val();
        self.radio_reset.next = self.setup.val().get_bit(4);
        self.i2s.enable.next = self.setup.val().get_bit(0);
        self.i2s.keyed.next = self.keying.radiating.val();
        self.i2s.bit_clock.next = self.bit_clock.val();
        self.i2s.word_select.next = self.word_select.val();
        self.i2s.from_radio.next = self.from_radio.val();
        self.to_radio.next = self.i2s.to_radio.val();
        self.front_end.reset.next = !self.setup.val().get_bit(0);
        self.front_end.fast_reference.next = self.setup.val().get_bit(1);
        self.front_end.swap.next = self.setup.val().get_bit(2);
        self.front_end.mute.next = !self.keying.keyed.val() & !self.setup.val().get_bit(3);
        self.front_end.offset.next = self.control.offset.val();
        self.front_end.heard_data.next = self.i2s.heard_data.val();
        self.front_end.heard_valid.next = self.i2s.heard_valid.val();
        self.i2s.heard_ready.next = self.front_end.heard_ready.val();
        self.i2s.sent_data.next = self.front_end.sent_data.val();
        self.i2s.sent_valid.next = self.front_end.sent_valid.val();
        self.front_end.sent_ready.next = self.i2s.sent_ready.val();

        // Slot timing.
        self.timer.reset.next = self.restart.val();
        self.timer.lead.next = self.deframer.word.val();
        self.timer.tick.next = self.front_end.tick.val();
        self.timer.follow.next = !self.setup.val().get_bits::<2>(9).any();
        self.timer.report_data.next = self.cores.slot_data.val();
        self.timer.report_moves.next = self.cores.report_valid.val()
            & self.framer.slot_ready.val()
            & !self.framer.source.val().any();
        self.gate.reset.next = self.restart.val();
        self.gate.in_data.next = self.queue.out_data.val();
        self.gate.in_valid.next =
            self.queue.out_valid.val() & !self.setup.val().get_bits::<2>(7).any();
        self.gate.symbol_ready.next = self.cores.symbol_ready.val();
        self.gate.modulator_idle.next = self.cores.tx_idle.val();
        self.gate.start.next = self.timer.start.val();
        self.gate.number.next = self.timer.number.val();
        self.gate.locked.next = self.timer.locked.val();

        // The cores.
        self.cores.reset.next = self.restart.val();
        self.cores.sender.next = self.setup.val().get_bits::<2>(9);
        self.cores.listeners.next = self.setup.val().get_bits::<3>(11);
        self.cores.source.next = self.framer.source.val();
        self.cores.register_address.next = self.control.core_address.val();
        self.cores.register_write.next = self.control.core_write.val();
        self.cores.register_write_data.next = self.deframer.word.val();
        self.cores.symbol_data.next = self.queue.out_data.val().get_bits::<4>(0);
        self.cores.symbol_valid.next = self.gate.symbol_valid.val();
        self.cores.tx_flush.next = self.gate.flush.val();
        self.cores.slot_ready.next = self.framer.slot_ready.val();

        // The paths of the samples: by default, radio to cores and modulator to radio.
        self.room.next = !self.samples.full.val() & !self.wrote_sample.q.val();
        self.queue.out_ready.next = self.gate.in_ready.val();
        self.front_end.out_ready.next = self.cores.rx_ready.val() & self.room.val();
        self.cores.rx_data.next = self.front_end.out_data.val();
        self.cores.rx_valid.next = self.front_end.out_valid.val() & self.room.val();
        if self.setup.val().get_bit(7) {
            self.front_end.out_ready.next = self.room.val();
            self.cores.rx_data.next = self.queue.out_data.val();
            self.cores.rx_valid.next = self.queue.out_valid.val();
            self.queue.out_ready.next = self.cores.rx_ready.val();
        }
        self.front_end.in_data.next = self.cores.tx_data.val();
        self.front_end.in_valid.next = self.cores.tx_valid.val() & !self.setup.val().get_bit(6);
        self.cores.tx_ready.next = self.front_end.in_ready.val();
        if self.setup.val().get_bit(8) {
            self.front_end.in_data.next = self.queue.out_data.val();
            self.front_end.in_valid.next = self.queue.out_valid.val();
            self.queue.out_ready.next = self.front_end.in_ready.val();
        }
        self.samples.in_data.next = self.front_end.out_data.val();
        self.samples.write.next = self.setup.val().get_bit(5)
            & self.front_end.out_valid.val()
            & self.front_end.out_ready.val();
        if self.setup.val().get_bit(6) {
            self.samples.in_data.next = self.cores.tx_data.val();
            self.samples.write.next = self.cores.tx_valid.val() & self.room.val();
            self.cores.tx_ready.next = self.room.val();
        }
        self.wrote_sample.d.next = self.samples.write.val();
        self.samples.reset.next = self.restart.val();
        self.samples.commit.next = true;
        self.samples.discard.next = false;

        // To the host.
        self.framer.cut.next = self.restart.val();
        self.framer.status_due.next = self.prescaler.q.val().get_bits::<16>(0).all();
        self.framer.status_word.next = self.control.status_word.val();
        self.framer.slot_index.next = bit_cast::<16, 12>(self.timer.reported.val());
        self.framer.slot_data.next = self.cores.slot_data.val();
        self.framer.soft_valid.next = self.cores.soft_valid.val();
        self.framer.report_valid.next = self.cores.report_valid.val();
        self.framer.samples_due.next = self.prescaler.q.val().get_bits::<14>(0).all();
        self.framer.sample_index.next = self.samples.count.val();
        self.framer.sample_data.next = self.samples.out_data.val();
        self.framer.sample_valid.next = self.samples.out_valid.val();
        self.samples.out_ready.next = self.framer.sample_ready.val();
        self.uart_out.data.next = self.framer.out_data.val();
        self.uart_out.valid.next = self.framer.out_valid.val();
        self.framer.out_ready.next = self.uart_out.ready.val();
        self.to_host.next = self.uart_out.line.val();

        // Status. A command counts as work until it has taken effect.
        self.idle.d.next = self.queue.empty.val()
            & self.samples.empty.val()
            & !self.wrote_sample.q.val()
            & self.cores.tx_idle.val()
            & self.cores.rx_idle.val()
            & !self.deframer.accept.val();
        self.last_beat.d.next = self.i2s.heartbeat.val();
        self.beating.d.next = (self.beating.q.val() & !self.framer.status_read.val())
            | (self.last_beat.q.val() != self.i2s.heartbeat.val());
        self.was_sending.d.next = self.front_end.sending.val();
        self.flags.next = bit_cast::<8, 1>(self.keying.keyed.val().into())
            | (bit_cast::<8, 1>(self.keying.host_was_quiet.val().into()) << 1)
            | (bit_cast::<8, 1>(self.keying.time_was_up.val().into()) << 2)
            | (bit_cast::<8, 1>((self.keying.busy.val() | self.control.transfer.val()).into())
                << 3)
            | (bit_cast::<8, 1>(self.idle.q.val().into()) << 4)
            | (bit_cast::<8, 1>(self.timer.locked.val().into()) << 5)
            | (bit_cast::<8, 1>(self.beating.q.val().into()) << 6)
            | (bit_cast::<8, 1>(self.front_end.sending.val().into()) << 7);
        self.control.progress.next = (bit_cast::<16, 8>(self.deframer.expected.val()) << 8)
            | bit_cast::<16, 8>(self.flags.val());
        self.control.refuse.next = self.deframer.refuse.val();
        self.control.dropped.next = self.gate.dropped.val();
        self.control.ran_out.next = self.was_sending.q.val() & !self.front_end.sending.val();
        self.control.radio_word.next =
            self.i2s.heard_valid.val() & self.front_end.heard_ready.val();
        self.control.taken.next = self.queue.count.val();
        self.control.answer.next = self.keying.answer.val();
        self.control.core_register.next = self.cores.register_read_data.val();
        self.control.slot.next = self.timer.number.val();
        self.control.status_number.next = self.framer.status_number.val();

        // The first word of a report has the flags for lock and for signal.
        if self.slow_tick.q.val() {
            self.lit.d.next = self.good_slot.q.val();
            self.good_slot.d.next = false;
        } else if self.cores.report_valid.val()
            & self.framer.slot_ready.val()
            & !self.framer.status_number.val().any()
            & self.cores.slot_data.val().get_bits::<2>(0).all()
        {
            self.good_slot.d.next = true;
        }
        self.lock_light.next = self.lit.q.val();
        self.transmit_light.next = self.keying.radiating.val();
    }
}
