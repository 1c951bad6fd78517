//! Memories of 2^`A` words of `W` bits, in the forms that yosys maps without extra logic.
//!
//! A word comes out a clock after its address. They are Verilog only: nothing here runs in
//! rust-hdl's simulator.

use std::fmt::Write;

use rust_hdl_core::prelude::*;

/// The array's declaration and first contents, for `bits` of address. Words that `contents` lacks
/// are zero.
fn array<const W: usize>(attribute: &str, bits: usize, contents: &[u64]) -> String {
    assert!(
        contents.len() <= 1 << bits,
        "the contents do not fit the memory"
    );
    let mut text = format!(
        "{attribute}reg [{}:0] words [0:{}];\n",
        W - 1,
        (1 << bits) - 1
    );
    text += "initial begin\n";
    for address in 0..1 << bits {
        let word = contents
            .get(address)
            .map_or(0, |word| word & ((1 << W) - 1));
        writeln!(text, "words[{address}] = {W}'h{word:x};").expect("a string takes any text");
    }
    text + "end\n"
}

/// A table. Its output holds while `enable` is low. Address bits that it has no use for are ignored.
#[derive(LogicBlock, Default)]
pub struct Rom<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub address: Signal<In, Bits<A>>,
    pub data: Signal<Out, Bits<W>>,
    _contents: Vec<u64>,
}

impl<const W: usize, const A: usize> Rom<W, A> {
    pub fn new<T: Into<i64>>(contents: impl IntoIterator<Item = T>) -> Self {
        let _contents = contents
            .into_iter()
            .map(|word| word.into() as u64)
            .collect();
        Self {
            _contents,
            ..Self::default()
        }
    }
}

impl<const W: usize, const A: usize> Logic for Rom<W, A> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let bits = A.min(self._contents.len().next_power_of_two().ilog2() as usize);
        let read = format!(
            "always @(posedge clock) if (enable) data <= words[address[{}:0]];",
            bits - 1
        );
        Verilog::Custom(array::<W>("", bits, &self._contents) + &read)
    }
}

/// A memory with a read port and a write port. A word read while it is written is undefined.
///
/// Given first contents, it ignores the address bits that they have no use for.
#[derive(LogicBlock, Default)]
pub struct Ram<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub read_address: Signal<In, Bits<A>>,
    pub read_data: Signal<Out, Bits<W>>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<A>>,
    pub write_data: Signal<In, Bits<W>>,
    _contents: Vec<u64>,
    _blank: bool,
}

impl<const W: usize, const A: usize> Ram<W, A> {
    /// One without first contents.
    pub fn blank() -> Self {
        Self {
            _blank: true,
            ..Self::default()
        }
    }

    pub fn new<T: Into<i64>>(contents: impl IntoIterator<Item = T>) -> Self {
        let _contents = contents
            .into_iter()
            .map(|word| word.into() as u64)
            .collect();
        Self {
            _contents,
            ..Self::default()
        }
    }
}

impl<const W: usize, const A: usize> Logic for Ram<W, A> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let bits = match self._contents.len() {
            0 => A,
            words => words.next_power_of_two().ilog2() as usize,
        };
        let words = match self._blank {
            true => format!("{NO_CHECK}reg [{}:0] words [0:{}];\n", W - 1, (1 << A) - 1),
            false => array::<W>(NO_CHECK, bits, &self._contents),
        };
        Verilog::Custom(words + &ports(bits, &["read"]))
    }
}

const NO_CHECK: &str = "(* no_rw_check *) ";

/// A write port, and the read ports of these names, for `bits` of address.
fn ports(bits: usize, readers: &[&str]) -> String {
    let address = |port: &str| format!("{port}_address[{}:0]", bits - 1);
    let written = address("write");
    let mut text =
        format!("always @(posedge clock) begin\nif (write) words[{written}] <= write_data;\n");
    for port in readers {
        // The simulation spoils a word that is read while it is written, so that tests show any use of one.
        let read = address(port);
        text += &format!(
            "{port}_data <= words[{read}];
`ifdef VERILATOR
if (write && {written} == {read}) {port}_data <= ~write_data;
`endif
"
        );
    }
    text + "end"
}

/// Such a memory with two read ports.
#[derive(LogicBlock, Default)]
pub struct TwiceReadRam<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub a_address: Signal<In, Bits<A>>,
    pub a_data: Signal<Out, Bits<W>>,
    pub b_address: Signal<In, Bits<A>>,
    pub b_data: Signal<Out, Bits<W>>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<A>>,
    pub write_data: Signal<In, Bits<W>>,
    _contents: Vec<u64>,
}

impl<const W: usize, const A: usize> TwiceReadRam<W, A> {
    pub fn new(contents: impl IntoIterator<Item = i16>) -> Self {
        Self {
            _contents: contents.into_iter().map(|word| word as u64).collect(),
            ..Self::default()
        }
    }
}

impl<const W: usize, const A: usize> Logic for TwiceReadRam<W, A> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.a_data.connect();
        self.b_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(array::<W>(NO_CHECK, A, &self._contents) + &ports(A, &["a", "b"]))
    }
}

/// Up to 16,384 words of 16 bits with one port and no first contents: one SPRAM of the UP5K.
///
/// Address bits that it has no use for are ignored.
#[derive(LogicBlock, Default)]
pub struct SinglePortRam {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<14>>,
    pub write: Signal<In, Bit>,
    pub write_data: Signal<In, Bits<16>>,
    /// Undefined after a write.
    pub read_data: Signal<Out, Bits<16>>,
    _words: usize,
}

impl SinglePortRam {
    pub fn new(words: usize) -> Self {
        Self {
            _words: words,
            ..Self::default()
        }
    }
}

impl Logic for SinglePortRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (last, top) = (self._words - 1, self._words.next_power_of_two().ilog2() - 1);
        Verilog::Custom(format!(
            "reg [15:0] words [0:{last}];
always @(posedge clock) begin
if (write) words[address[{top}:0]] <= write_data;
else read_data <= words[address[{top}:0]];
`ifdef VERILATOR
if (write) read_data <= ~write_data;
`endif
end"
        ))
    }
}

/// 16,384 words of 16 bits with two such ports. A word read while either writes it is undefined.
#[derive(LogicBlock, Default)]
pub struct DualPortRam {
    pub clock: Signal<In, Clock>,
    pub a_address: Signal<In, Bits<14>>,
    pub a_write: Signal<In, Bit>,
    pub a_write_data: Signal<In, Bits<16>>,
    pub a_read_data: Signal<Out, Bits<16>>,
    pub b_address: Signal<In, Bits<14>>,
    pub b_write: Signal<In, Bit>,
    pub b_write_data: Signal<In, Bits<16>>,
    pub b_read_data: Signal<Out, Bits<16>>,
}

impl Logic for DualPortRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.a_read_data.connect();
        self.b_read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let port = |own: &str, other: &str| {
            format!(
                "always @(posedge clock) begin
if ({own}_write) words[{own}_address] <= {own}_write_data;
else {own}_read_data <= words[{own}_address];
`ifdef VERILATOR
if ({own}_write || {other}_write && a_address == b_address) {own}_read_data <= ~{other}_write_data;
`endif
end
"
            )
        };
        Verilog::Custom(format!(
            "(* no_rw_check *) reg [15:0] words [0:16383];\n{}{}",
            port("a", "b"),
            port("b", "a")
        ))
    }
}
