// A table whose word appears one clock after its address. A table of one word ignores the address.
module dyadix_rom #(parameter ADDRESS_BITS = 1, WIDTH = 1, FILE = "") (
    input clk,
    input [(ADDRESS_BITS > 0 ? ADDRESS_BITS : 1)-1:0] address,
    output reg [WIDTH-1:0] word
);
    reg [WIDTH-1:0] words [0:(1 << ADDRESS_BITS)-1];
    initial if (FILE != "") $readmemh(FILE, words);
    always @(posedge clk) word <= words[address];
endmodule
