// The ECP5's block RAM and multiplier, as far as yosys uses them for a core. It has no models of them.
// netlist.py puts each behind the cell's own ports, which are one to a bit.

// 2048 bytes of nine bits. A width of 36 writes through port A and reads through port B, with the
// data pins of both. The narrow widths skip each ninth bit.
module block_ram #(parameter WIDTH_A = 18, WIDTH_B = 18, parameter [64*320-1:0] INIT = 0) (
    input CLKA, CEA, WEA, RSTA, input [13:0] ADA, input [17:0] DIA, output [17:0] DOA,
    input CLKB, CEB, WEB, RSTB, input [13:0] ADB, input [17:0] DIB, output [17:0] DOB);
  reg [8:0] bytes [0:2047];
  reg [35:0] a, b;
  integer n;
  initial for (n = 0; n < 2048; n = n + 1) bytes[n] = INIT[n / 2 * 20 + n % 2 * 9 +: 9];

  function [35:0] read(input integer width, input [13:0] address);
    case (width)
      36: read = {bytes[{address[13:5], 2'd3}], bytes[{address[13:5], 2'd2}],
                  bytes[{address[13:5], 2'd1}], bytes[{address[13:5], 2'd0}]};
      18: read = {bytes[{address[13:4], 1'd1}], bytes[{address[13:4], 1'd0}]};
      9: read = bytes[address[13:3]];
      default: read = bytes[address[13:3]] >> (address[2:0] & ~(width - 1)) & (1 << width) - 1;
    endcase
  endfunction

  // In the wide modes, the address's low bits enable the bytes.
  task write(input integer width, input [13:0] address, input [35:0] data);
    integer k, first, mask;
    begin
      first = address[2:0] & ~(width - 1);
      mask = (1 << width) - 1 << first;
      if (width >= 18) begin
        for (k = 0; k < 4; k = k + 1)
          if (k < width / 9 && address[k]) bytes[address[13:3] & ~(width / 9 - 1) | k] = data[9 * k +: 9];
      end else if (width == 9) bytes[address[13:3]] = data[8:0];
      else bytes[address[13:3]] = bytes[address[13:3]] & ~mask | data << first & mask;
    end
  endtask

  // A core has one clock, and a port that is not in use may have none.
  always @(posedge CLKA | CLKB) begin
    if (RSTA) a <= 0; else if (CEA) a <= read(WIDTH_A, ADA);
    if (RSTB) b <= 0; else if (CEB) b <= read(WIDTH_B, ADB);
    if (CEA && WEA) write(WIDTH_A, ADA, {DIB, DIA});
    if (CEB && WEB) write(WIDTH_B, ADB, DIB);
  end
  assign {DOB, DOA} = WIDTH_B == 36 ? b : {b[17:0], a[17:0]};
endmodule

module multiplier(input SIGNEDA, SIGNEDB, input [17:0] A, B, output [35:0] P);
  assign P = $signed({SIGNEDA & A[17], A}) * $signed({SIGNEDB & B[17], B});
endmodule
