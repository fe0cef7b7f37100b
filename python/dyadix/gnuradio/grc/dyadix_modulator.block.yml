id: dyadix_modulator
label: Shaped Modulator
category: '[dyadix]'
flags: [python]

parameters:
-   id: modem
    label: Modem
    dtype: raw
    default: dyadix.Pas(dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=256)).modem.qam()
-   id: length_tag_key
    label: Length Tag Key
    dtype: string

inputs:
-   domain: stream
    dtype: ${ 'short' if modem and modem.points.size > 256 else 'byte' }

outputs:
-   domain: stream
    dtype: ${ 'complex' if modem and modem.is_qam else 'float' }

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Modulator(${modem}, ${length_tag_key})

documentation: >-
    Turns symbols into samples of unit mean energy.
    With a length tag key it works on tagged packets, and otherwise on an endless stream.

file_format: 1
