// Whatever the host sends: the board starts unkeyed, keys only when told to, and unkeys within
// 2^22 clocks of the host's last frame and within the time that was asked for. The write that turns
// the radio's driver off then starts within 546 clocks, and no other write can turn it on.
module prove(input clock, input reset, input [15:0] word, input key, input transfer,
             input heard_host, input tick, input sending, input spi_in);
    wire keyed, radiating;
    twoslot_keying dut(.clock, .reset, .word, .key, .transfer, .heard_host, .tick, .sending,
                       .spi_in, .keyed, .radiating);

    reg asked = 0;
    reg [22:0] quiet = 0;
    reg [15:0] limit = 0, ticks = 0;
    reg [9:0] overdue = 0;
    always @(posedge clock) begin
        if (key) asked <= word != 0;
        if (reset) asked <= 0;
        quiet <= heard_host || !keyed ? 0 : quiet + 1;
        if (!keyed) limit <= word;
        ticks <= keyed ? ticks + tick : 0;
        overdue <= radiating && !keyed ? overdue + 1 : 0;
    end

    (* hierconn *) wire \dut.running$q , \dut.requested$q ;
    (* hierconn *) wire [9:0] \dut.count$q ;
    (* hierconn *) wire [15:0] \dut.shifted$q , \dut.request$q , \dut.time_left$q ;
    (* hierconn *) wire [21:0] \dut.quiet$q ;
    wire writes_mode = \dut.running$q && \dut.count$q == 0 && \dut.shifted$q [15:8] == 8'h80;
    reg was_radiating = 0;
    always @(posedge clock) was_radiating <= radiating;

    always @* begin
        if (keyed) assert (asked && quiet < 1 << 22 && ticks < limit);
        assert (overdue <= 546);
        if (writes_mode) assert (\dut.shifted$q [3] == radiating);
        if (radiating != was_radiating) assert (writes_mode);

        // What the induction needs to know about the inside.
        if (keyed) assert (quiet == \dut.quiet$q && \dut.time_left$q == limit - ticks);
        if (\dut.requested$q ) assert (\dut.request$q [15:8] != 8'h80);
        if (\dut.running$q ) assert (\dut.count$q < 544);
        if (radiating) assert (overdue <= (\dut.running$q ? \dut.count$q + 1 : 545));
    end
endmodule
