classdef Modem < handle
    %MODEM A signal point for each symbol, at unit mean energy.
    %   modem = dyadix.Modem(code, name, value, ...) is for a code that was designed for ASK,
    %   amplitudes or a constellation. The options are:
    %
    %       'pas', true     each amplitude has a sign, as from code.match(bits, 'pas', true)
    %       'qam', true     two symbols of a column make a complex sample
    %       'labels', 'nr'  the labels of 5G NR, in place of 'gray'
    %
    %   modem = dyadix.Modem(points, name, value, ...) is for a name such as 'apsk:16', a vector of
    %   real or complex points, or a struct with the fields real (which may be complex), and any of
    %   imaginary, label and prior. With 'peak', true the points have unit peak energy.
    %
    %   samples = modem.modulate(symbols) gives the points.
    %   symbols = modem.decide(samples) gives the nearest symbols.
    %   labels = modem.labels(symbols) gives their labels as numbers.
    %
    %   See also dyadix.Demapper.

    properties (SetAccess = private)
        is_qam  % Whether the samples are complex
        points  % What each symbol is sent as; with 'qam', one part of a sample
        priors  % The probability of each symbol
    end

    properties (SetAccess = private, Hidden, Transient)
        id
        code
        options
    end

    methods
        function modem = Modem(code, varargin)
            if nargin < 1 || ~(isa(code, 'dyadix.Codebook') || isstruct(code) || ...
                    isstring(code) || numel(code) > 1)
                error('dyadix:invalidArgument', 'give a dyadix.Codebook, or a constellation');
            elseif ~isa(code, 'dyadix.Codebook')
                varargin = [varargin, {'constellation', code}];
                code = struct('id', []);
            end
            [id, is_qam] = dyadix_mex('modem', code.id, varargin{:});
            modem.id = id;
            modem.is_qam = is_qam;
            [modem.points, modem.priors] = dyadix_mex('points', id);
            modem.code = code;
            modem.options = varargin;
        end

        function samples = modulate(modem, symbols)
            %MODULATE The samples of an array of symbols.
            samples = dyadix_mex('modulate', modem.id, symbols);
        end

        function symbols = decide(modem, samples)
            %DECIDE The symbols nearest to an array of samples.
            symbols = dyadix_mex('decide', modem.id, samples);
        end

        function values = labels(modem, symbols)
            %LABELS The label of each of an array of symbols, with its first bit highest.
            values = dyadix_mex('labels', modem.id, symbols);
        end

        function delete(modem)
            dyadix_mex('free_object', modem.id);
        end
    end
end
