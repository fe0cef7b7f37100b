function code = design(varargin)
%DESIGN The best codebook of the kind asked for. Its report says how good it is.
%   code = dyadix.design(pmf, name, value, ...) is for a target PMF.
%   code = dyadix.design(name, value, ...) takes the target or the channel by name.
%
%   The names are the options of "dyadix design --help", with _ for -.
%
%       code = dyadix.design([0.5 0.3 0.2], 'block', 4);
%       code = dyadix.design('amplitudes', 4, 'entropy', 1.75, 'frame_symbols', 256);
%
%   See also dyadix.Codebook, dyadix.capacity.
code = dyadix.Codebook(dyadix_mex('design', varargin{:}));
end
