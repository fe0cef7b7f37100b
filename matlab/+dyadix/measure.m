function report = measure(sent, received, varargin)
%MEASURE The SNR, error rates, GMI and NGMI of a capture.
%   report = dyadix.measure(sent, received) finds the delay, gain and phase by itself. Both are
%   real or complex, at one sample a symbol, with the polarisations in columns or in rows. The
%   report has an element for each received polarisation. Its NGMI is 1 - (H - GMI) / m.
%
%   The points and priors are those of the sent samples, or of one of these options:
%
%       'code', code                a dyadix.Codebook
%       'constellation', 'apsk:16'  or 'qam', 64
%
%   See also dyadix.Demapper.
id = [];
at = 2 * find(strcmpi(varargin(1:2:end - 1), 'code'), 1);
if ~isempty(at)
    if ~isa(varargin{at}, 'dyadix.Codebook')
        error('dyadix:invalidArgument', 'code must be a dyadix.Codebook');
    end
    id = varargin{at}.id;
    varargin(at - 1:at) = [];
end
report = jsondecode(dyadix_mex('measure', upright(sent), upright(received), id, varargin{:}));
if isfield(report, 'sweep')
    report = report.sweep;
end
cellfun(@(sentence) dyadix_mex('report_warning', sentence), unique(vertcat({}, report.warnings)));
end

function samples = upright(samples)
if ~ismatrix(samples)
    error('dyadix:invalidArgument', 'samples may have only two dimensions');
elseif size(samples, 2) > size(samples, 1)
    samples = samples.';
end
end
