// With any two clocks, every word comes out once, unchanged and in order; and what crosses between
// the clocks changes one bit at a time.
module prove(input in_clock, input out_clock, input [16:0] in_data, input in_valid, input out_ready);
    wire [16:0] out_data;
    wire in_ready, out_valid;
    twoslot_crossing_fifo dut(.*);

    reg [16:0] first, second;
    reg [1:0] puts = 0, gets = 0;
    wire [1:0] held = puts - gets;
    always @(posedge in_clock) if (in_valid && in_ready) begin
        if (puts[0]) second <= in_data; else first <= in_data;
        puts <= puts + 1;
    end
    always @(posedge out_clock) if (out_valid && out_ready) gets <= gets + 1;

    always @* begin
        if (in_ready) assert (held < 2);
        if (out_valid) assert (held > 0 && out_data == (gets[0] ? second : first));
    end

    // What the induction needs to know about the inside. The counts are in Gray code, and the
    // copies of each lag it in order.
    (* hierconn *) wire [1:0] \dut.written$q , \dut.seen_written.first$q , \dut.seen_written$q ;
    (* hierconn *) wire [1:0] \dut.taken$q , \dut.seen_taken.first$q , \dut.seen_taken$q ;
    (* hierconn *) wire [16:0] \dut.even$q , \dut.odd$q ;
    function [1:0] count(input [1:0] gray);
        count = gray ^ (gray >> 1);
    endfunction
    wire [1:0] oldest = count(\dut.seen_taken$q );
    wire [1:0] a = count(\dut.seen_taken.first$q ) - oldest, b = gets - oldest;
    wire [1:0] c = count(\dut.seen_written$q ) - oldest, d = count(\dut.seen_written.first$q ) - oldest;
    wire [1:0] e = puts - oldest;
    always @* begin
        assert (count(\dut.written$q ) == puts && count(\dut.taken$q ) == gets);
        assert (a <= b && b <= c && c <= d && d <= e && e <= 2);
        if (held == 2 || (held == 1 && !gets[0])) assert (\dut.even$q == first);
        if (held == 2 || (held == 1 && gets[0])) assert (\dut.odd$q == second);
    end
endmodule
