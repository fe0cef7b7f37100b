classdef PasLayout < handle
    %PASLAYOUT Probabilistic amplitude shaping around any systematic code.
    %   layout = dyadix.PasLayout('qam', 64, 'n', 2400, 'k', 1800, 'data_bits', 1600) takes the
    %   options in docs/pas.md. Every array has a codeword to a column, or several in one.
    %
    %       messages = layout.shape(data)           the encoder's input
    %       samples = layout.modulate(codewords)    from the encoder's output
    %       llrs = layout.llrs(samples, 'snr_db', 12)     the decoder's input, ln P(0)/P(1)
    %       llrs = layout.llrs(samples, 'noise_variance', variances)
    %       data = layout.deshape(messages)         from the decoder's output
    %       valid = layout.is_valid(messages)       false proves that the decoder failed
    %
    %   A second argument of llrs without a name is the SNR in dB.

    properties (SetAccess = private)
        n          % The bits in a codeword
        k          % The bits in a message
        data_bits  % The data bits in a codeword
        symbols    % The real symbols in a codeword: for QAM, twice its complex samples
        points     % What each real symbol is sent as
        priors     % The probability of each
    end

    properties (Access = private, Transient)
        id
    end

    methods
        function layout = PasLayout(varargin)
            [id, sizes] = dyadix_mex('layout', varargin{:});
            layout.id = id;
            layout.n = sizes(1);
            layout.k = sizes(2);
            layout.data_bits = sizes(3);
            layout.symbols = sizes(4);
            [layout.points, layout.priors] = dyadix_mex('points', id);
        end

        function messages = shape(layout, data)
            %SHAPE The encoder's input. The data must be uniform for the points to have their PMF.
            messages = dyadix_mex('shape', layout.id, data);
        end

        function samples = modulate(layout, codewords)
            %MODULATE The samples of the encoder's output, of unit mean energy.
            samples = dyadix_mex('modulate_codewords', layout.id, codewords);
        end

        function values = llrs(layout, samples, varargin)
            %LLRS The decoder's input, in the order of the codeword and with the priors.
            values = dyadix_mex('llrs', layout.id, samples, varargin{:});
        end

        function data = deshape(layout, messages)
            %DESHAPE The data in the decoder's output. Any message gives data.
            data = dyadix_mex('deshape', layout.id, messages);
        end

        function valid = is_valid(layout, messages)
            %IS_VALID Whether any data is shaped to each message.
            [~, valid] = dyadix_mex('deshape', layout.id, messages);
        end

        function delete(layout)
            dyadix_mex('free_object', layout.id);
        end
    end
end
