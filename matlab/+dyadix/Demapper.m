classdef Demapper < handle
    %DEMAPPER Soft decisions on a modem's samples in Gaussian noise, using its priors.
    %   demapper = dyadix.Demapper(modem, 'snr_db', 12) is exact; add 'max_log', true for
    %   that approximation.
    %
    %   llrs = demapper.llrs(samples) gives ln P(0)/P(1) for each bit of each label, down each
    %   column.
    %
    %   llrs = demapper.llrs(samples, 'snr_db', 12) is for another SNR, and
    %   llrs = demapper.llrs(samples, 'noise_variance', variances) for a variance of each sample,
    %   row or column. The demapper then needs no SNR of its own. A second argument without a name
    %   is the variance.
    %
    %   See also dyadix.Modem.

    properties (Access = private, Transient)
        id
    end

    methods
        function demapper = Demapper(modem, varargin)
            if nargin < 1 || ~isa(modem, 'dyadix.Modem')
                error('dyadix:invalidArgument', 'modem must be a dyadix.Modem');
            end
            demapper.id = dyadix_mex('demapper', modem.code.id, varargin{:}, modem.options{:});
        end

        function values = llrs(demapper, samples, varargin)
            %LLRS The log-likelihood ratios of the labels' bits.
            values = dyadix_mex('llrs', demapper.id, samples, varargin{:});
        end

        function delete(demapper)
            dyadix_mex('free_object', demapper.id);
        end
    end
end
