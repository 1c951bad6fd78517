// A word that has been offered stays, unchanged, until it is taken or the design is reset.
// The macros name the design and the ports of one of its output streams.
module prove(input clock, input reset, input ready);
    wire [`WIDTH-1:0] data;
    wire valid;
    `DESIGN dut(.clock(clock), .`RESET(reset), .`DATA(data), .`VALID(valid), .`READY(ready));

    reg waiting = 0;
    reg [`WIDTH-1:0] offered;
    always @(posedge clock) begin
        waiting <= valid && !ready && !reset;
        offered <= data;
    end
    always @* if (waiting) assert (valid && data == offered);
endmodule
