id: dyadix_slicer
label: Shaped Slicer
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
    dtype: ${ 'complex' if modem and modem.is_qam else 'float' }

outputs:
-   domain: stream
    dtype: ${ 'short' if modem and modem.points.size > 256 else 'byte' }

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Slicer(${modem}, ${length_tag_key})

documentation: >-
    Turns samples into the nearest symbols.
    With a length tag key it works on tagged packets, and otherwise on an endless stream.

file_format: 1
