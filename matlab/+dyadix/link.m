function report = link(varargin)
%LINK The frame error rates of shaped links with an LDPC code, beside the uniform link.
%   report = dyadix.link(name, value, ...) takes the options of "dyadix link --help", with _ for -.
%   A sweep is a vector. report.links(i).points(j) has the counts of link i at its SNR j.
%
%       report = dyadix.link('qam', 64, 'fec', 'nr:2000,2400', 'rate', 4, 'target_fer', 0.01);
%       disp(report.links(1).gain_db)
%
%   See also dyadix.PasLayout.
report = dyadix.internal.report(dyadix_mex('coded_link', varargin{:}));
% Links come as a cell array if some lack a figure. Give those an empty one.
if iscell(report.links)
    links = struct();
    for i = 1:numel(report.links)
        for name = fieldnames(report.links{i})'
            links(i, 1).(name{1}) = report.links{i}.(name{1});
        end
    end
    report.links = links;
end
end
