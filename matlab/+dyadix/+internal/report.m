function figures = report(json)
%REPORT A report as a struct. Each of its warnings is issued too.
figures = jsondecode(json);
if isfield(figures, 'warnings')
    cellfun(@(sentence) warning('dyadix:report', '%s', sentence), figures.warnings);
end
end
