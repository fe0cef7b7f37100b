classdef Codebook < handle
    %CODEBOOK The mapping between bits and symbols: all that the two ends of a link share.
    %   dyadix.design makes one, and dyadix.Codebook.load reads one.
    %
    %   symbols = code.match(bits) gives indices from 0. A code of frames maps each column of
    %   frame_bits bits to one of frame_symbols symbols, or one column of several frames. Any other
    %   code, or one that is given a 'tail', maps a vector of any length as one stream.
    %
    %   bits = code.dematch(symbols) is the inverse, and an invalid word or frame is an error.
    %   [bits, valid] = code.dematch(symbols) takes any frames, and says which were valid.
    %
    %   Both take the options of "dyadix match --help" and "dyadix dematch --help" that concern
    %   the mapping, such as 'scramble', true. code.save(path) writes the codebook file.

    properties (SetAccess = private)
        alphabet       % The number of symbols
        frame_bits     % K, or [] if the code does not map frames
        frame_symbols  % N, or []
        rate           % The data bits per symbol
        symbol_pmf     % The frequency of each symbol
        fingerprint    % Sixteen digits by which two ends can compare their codebooks
        report         % The figures of the design; a loaded code has only a few
    end

    properties (SetAccess = private, Hidden, Transient)
        id
    end

    methods (Static)
        function code = load(path)
            %LOAD Read and validate a codebook file.
            code = dyadix.Codebook(dyadix_mex('load', path));
        end
    end

    methods
        function code = Codebook(id)
            if nargin < 1 || ~isa(id, 'uint64')
                error('dyadix:invalidArgument', ...
                    'get a Codebook from dyadix.design or dyadix.Codebook.load');
            end
            code.id = id;
            [json, figures] = dyadix_mex('describe', id);
            code.report = dyadix.internal.report(json);
            code.symbol_pmf = code.report.symbol_pmf;
            code.fingerprint = code.report.fingerprint;
            code.alphabet = figures(1);
            code.rate = figures(2);
            if figures(4) > 0
                code.frame_bits = figures(3);
                code.frame_symbols = figures(4);
            end
        end

        function symbols = match(code, bits, varargin)
            %MATCH The symbols for some bits.
            symbols = dyadix_mex('match', code.id, bits, varargin{:});
        end

        function [bits, valid] = dematch(code, symbols, varargin)
            %DEMATCH The bits that symbols stand for.
            [bits, valid] = dyadix_mex('dematch', code.id, symbols, nargout, varargin{:});
        end

        function save(code, path)
            %SAVE Write the codebook file, which holds the mapping but not the report.
            dyadix_mex('save', code.id, path);
        end

        function delete(code)
            dyadix_mex('free_object', code.id);
        end
    end
end
