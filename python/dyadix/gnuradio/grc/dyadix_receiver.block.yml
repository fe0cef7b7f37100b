id: dyadix_receiver
label: Link Receiver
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
-   id: snr_db
    label: SNR (dB), or None to Estimate
    dtype: raw
    default: None
-   id: on_error
    label: When a Stream's Codeword Fails
    dtype: enum
    options: [continue, fail]
    option_labels: [Write zeros, Stop]
-   id: length_tag_key
    label: Length Tag Key
    dtype: string

inputs:
-   domain: stream
    dtype: ${type}

outputs:
-   domain: stream
    dtype: byte

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Receiver(${link}, ${length_tag_key}, snr_db=${snr_db},
        on_error='${on_error}')

documentation: >-
    Turns the noisy samples of a link sender back into packed bytes. Its link must be the sender's.
    With a length tag key a packet comes out whole or not at all.

file_format: 1
