id: dyadix_demapper
label: Soft Demapper
category: '[dyadix]'
flags: [python]

parameters:
-   id: modem
    label: Modem
    dtype: raw
    default: dyadix.Pas(dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=256)).modem.qam()
-   id: snr_db
    label: SNR (dB)
    dtype: real
    default: '20'
-   id: max_log
    label: Max-Log
    dtype: bool
    default: 'False'
-   id: length_tag_key
    label: Length Tag Key
    dtype: string

inputs:
-   domain: stream
    dtype: ${ 'complex' if modem and modem.is_qam else 'float' }

outputs:
-   domain: stream
    dtype: float

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Demapper(${modem}, ${snr_db}, ${length_tag_key}, max_log=${max_log})
    callbacks:
    - set_snr_db(${snr_db})

documentation: >-
    Turns samples into ln P(0)/P(1) for each bit of each label, with the priors. GNU Radio's own
    decoders take the opposite sign.
    With a length tag key it works on tagged packets, and otherwise on an endless stream.

file_format: 1
