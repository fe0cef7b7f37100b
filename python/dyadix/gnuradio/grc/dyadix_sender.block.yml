id: dyadix_sender
label: Link Sender
category: '[dyadix]'
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: string
    default: --qam 64 --fec nr:2000,2400 --data-bits 1600
-   id: type
    label: Samples
    dtype: enum
    options: [complex, float, byte, short]
    option_labels: [Complex, Real, Symbols of a DMC, Symbols of a DMC above 256]
    hide: part
-   id: length_tag_key
    label: Length Tag Key
    dtype: string

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: ${type}

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Sender(${link}, ${length_tag_key})

documentation: >-
    Turns packed bytes into the samples of a shaped link with an LDPC code and a CRC.
    The link is given as the options of the command dyadix send.
    With a length tag key it works on tagged packets, and otherwise on an endless stream.

file_format: 1
