id: dyadix_dematcher
label: Distribution Dematcher
category: '[dyadix]'
flags: [python]

parameters:
-   id: code
    label: Codebook
    dtype: raw
    default: dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=256)
-   id: pas
    label: Data in the Signs (PAS)
    dtype: bool
    default: 'False'
-   id: scramble
    label: Scramble
    dtype: bool
    default: 'True'
-   id: scramble_seed
    label: Scrambler Seed
    dtype: int
    default: '0'
    hide: ${ 'part' if scramble else 'all' }
-   id: on_error
    label: On an Invalid Frame
    dtype: enum
    options: [continue, fail]
    option_labels: [Replace it, Drop the packet or stop the stream]
-   id: length_tag_key
    label: Length Tag Key
    dtype: string

inputs:
-   domain: stream
    dtype: ${ 'short' if code and code.alphabet * (2 if pas else 1) > 256 else 'byte' }

outputs:
-   domain: stream
    dtype: byte

templates:
    imports: import dyadix.gnuradio
    make: >-
        dyadix.gnuradio.Dematcher(${code}, ${length_tag_key}, pas=${pas},
        scramble=${scramble}, scramble_seed=${scramble_seed} if ${scramble} else None,
        on_error='${on_error}')

documentation: >-
    Turns symbols back into packed bytes. Its settings must be those of the matcher.
    With a length tag key it works on tagged packets, and otherwise on an endless stream.

file_format: 1
