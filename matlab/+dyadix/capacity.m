function report = capacity(varargin)
%CAPACITY The capacity of a channel in bits per symbol, and the input PMF that reaches it.
%   report = dyadix.capacity(dmc, name, value, ...) is for a matrix with a row for each input.
%   report = dyadix.capacity(name, value, ...) takes the channel by name.
%
%   The names are the options of "dyadix capacity --help", with _ for -.
%
%       report = dyadix.capacity([1 0; 0.3 0.7]);
%       report = dyadix.capacity('ask', 8, 'snr_db', 12);
%
%   See also dyadix.design.
report = dyadix.internal.report(dyadix_mex('capacity', varargin{:}));
end
