function test_dyadix()
%TEST_DYADIX The tests of the package. The first that fails raises an error.
tests = {@golden_files, @frames, @frames_with_options, @streams, @classes, @options_and_reports, ...
    @files, @soft_decisions, @qam, @own_points, @pas_layout, @measurements, @warnings, ...
    @bad_input, @coded_links, @noise_by_name, @places_count_from_one, @stale_handles};
rand('state', 1);
for i = 1:numel(tests)
    tests{i}();
    fprintf('ok %s\n', func2str(tests{i}));
end
end

function coded_links()
link = {'qam', 64, 'fec', 'nr:400,480', 'data_bits', 320, 'max_frames', 64};
report = dyadix.link(link{:}, 'snr_db', [5 30], 'matcher', 'oess', 'label_order', [2 3 1]);
assert(isequal({report.links.matcher}, {'oess', 'uniform'}));
assert(isequal([report.links(1).points.frame_errors], [64 0]));
assert(any(strcmp(report.links(1).options, '2,3,1')));
% The first rate has no uniform link, and so no gain.
state = warning('off', 'dyadix:report');
report = dyadix.link('ask', 4, 'fec', 'wifi:648,2/3', 'rate', [1.1 1], 'target_fer', 0.5, ...
    'max_frames', 64, 'iterations', 2);
warning(state);
assert(isempty(report.links(1).gain_db) && report.links(3).gain_db == 0);
refused(@() dyadix.link(link{:}), 'snr_db');
report = dyadix.link('dmc', [1 0; 0.5 0.5], 'fec', 'nr:100,200', 'max_frames', 8);
assert(strcmp(report.links(1).options{2}, 'z:0.5') && report.links(1).points.frame_errors == 8);
report = dyadix.link('constellation', 'pam:4', 'peak', true, link{3:end}, 'snr_db', 40);
assert(isequal({report.links.constellation}, {'4-PAM', '4-PAM'}));
end

function fails(call, id, words)
try
    call();
catch failure
    has_words = isempty(words) || ~isempty(strfind(failure.message, words));
    assert(strcmp(failure.identifier, ['dyadix:' id]) && has_words, ...
        '%s failed with %s: %s', func2str(call), failure.identifier, failure.message);
    return
end
error('%s did not fail', func2str(call));
end

function refused(call, words)
fails(call, 'invalidArgument', words);
end

function near(found, expected, tolerance)
assert(isequal(size(found), size(expected)) && all(abs(found(:) - expected(:)) <= tolerance));
end

function values = read_file(path, type)
file = fopen(path, 'r', 'ieee-le');
values = fread(file, Inf, type);
fclose(file);
end

function code = frame_code(varargin)
code = dyadix.design('amplitudes', 4, 'entropy', 1.75, 'frame_symbols', 96, varargin{:});
end

function value = capacity_of(varargin)
report = dyadix.capacity(varargin{:});
value = report.capacity;
end

function golden_files()
folder = fullfile(fileparts(mfilename('fullpath')), '..', '..', 'tests', 'golden');
bits = reshape(dec2bin(read_file(fullfile(folder, 'data.bin'), 'uint8'), 8)' - '0', [], 1);
% A seed may have more digits than a double holds.
text = regexprep(fileread(fullfile(folder, 'cases.json')), '("scramble_seed": )(\w+)', '$1"$2"');
cases = jsondecode(text);
assert(numel(cases) >= 7);
% The golden data is not uniform, and not every case scrambles it.
state = warning('off', 'dyadix:notUniform');
for entry = cases'
    code = dyadix.Codebook.load(fullfile(folder, entry.code));
    assert(strcmp(code.fingerprint, entry.fingerprint));
    options = {'tail', 'mark'};
    if ~strcmp(entry.scramble_seed, 'null')
        seed = uint64(0);
        for digit = entry.scramble_seed - '0'
            seed = 10 * seed + digit;
        end
        options = [options, {'scramble', true, 'scramble_seed', seed}];
    end
    type = sprintf('uint%d', 8 + 8 * (code.alphabet > 256));
    symbols = read_file(fullfile(folder, entry.symbols), type);
    assert(isequal(code.match(bits, options{:}), symbols));
    assert(isequal(code.dematch(symbols, options{:}), bits));
end
warning(state);
end

function frames()
for matcher = {'steered', 'ess', 'oess', 'ccdm'}
    code = frame_code('matcher', matcher{1}, 'frame_bits', 161);
    bits = rand(161, 50, 2) < 0.5;
    symbols = code.match(bits);
    assert(isa(symbols, 'double') && isequal(size(symbols), [96 50 2]));
    near(mean(symbols(:) == 0:3)', code.symbol_pmf, 0.03);
    assert(isequal(code.match(bits(:, 7)), symbols(:, 7)));
    assert(isequal(code.dematch(symbols), bits));

    assert(isequal(code.match(bits(:)), symbols(:)) && isequal(code.dematch(symbols(:)), bits(:)));

    symbols(1, 3) = 4;
    [back, valid] = code.dematch(symbols);
    assert(isequal(find(~valid), 3) && isequal(size(valid), [1 50 2]));
    assert(isequal(back(:, valid), bits(:, valid)));
    fails(@() code.dematch(symbols), 'invalidStream', 'frame 3');
    assert(isequal(size(code.match(zeros(161, 0))), [96 0]));
end
end

function frames_with_options()
code = frame_code();
options = {'scramble', true, 'pas', true};
bits = zeros(code.frame_bits + 96, 100);
symbols = code.match(bits, options{:});
near(mean(symbols(:) == 0:7)', [flipud(code.symbol_pmf); code.symbol_pmf] / 2, 0.02);
assert(isequal(code.dematch(symbols, options{:}), bits));
symbols(5, 2) = 8;
[back, valid] = code.dematch(symbols, options{:});
assert(isequal(find(~valid), 2) && ~any(any(back(:, valid))));
fails(@() code.dematch(symbols, options{:}), 'invalidStream', 'frame 2');
assert(isequal(code.dematch(symbols, options{:}, 'on_error', 'continue'), back));
refused(@() code.match(bits, 'scramble', 1), 'must have 168');
bits = rand(168, 3) < 0.5;
assert(isequal(reshape(code.match(bits), [], 1), code.match(bits(:), 'tail', 'none')));
end

function streams()
% The codewords are 0, 10 and 11, and the mark is a 1 with zeros to the end of its codeword.
code = dyadix.design([2 1 1]);
assert(isequal(code.match([0 1 0 1 1]), [0 1 2 1]));
assert(isequal(code.dematch([0; 1; 2; 1]), [0; 1; 0; 1; 1]));
assert(isempty(code.dematch(code.match([]))));
state = warning('error', 'dyadix:leftover');
fails(@() code.match([0 1], 'tail', 'none'), 'leftover', '1 bits');
warning(state);
fails(@() code.dematch([0 3 1]), 'invalidStream', '3');
refused(@() code.match(eye(2)), 'a stream is a vector');

% Far from one bit to a symbol, the output outgrows its first buffer.
for code = {dyadix.design([0.97 0.03], 'words', 256), dyadix.design(ones(1, 300))}
    bits = rand(1e5 + 3, 1) < 0.5;
    assert(isequal(code{1}.dematch(code{1}.match(bits)), bits));
end
end

function classes()
code = dyadix.design([2 1 1]);
for class = {@logical, @single, @int8, @uint8, @int16, @uint16, @int32, @uint32, @int64, @uint64}
    assert(isequal(code.match(class{1}([0 1 0 1 1])), [0 1 2 1]));
end
end

function options_and_reports()
% The capacity of the Z channel is log2(1 + (1 - p) p^(p / (1 - p))).
near(capacity_of([1 0; 0.3 0.7]), log2(1 + 0.7 * 0.3^(3 / 7)), 1e-9);
near(capacity_of('dmc', 'bec:0.25'), 0.75, 1e-12);
near(capacity_of('dnc', [1 2]), log2((1 + sqrt(5)) / 2), 1e-9);
% This report outgrows its first buffer.
near(capacity_of('dnc', ones(1, 2^14)), 14, 1e-9);
code = dyadix.design([0.328; 0.32; 0.22; 0.11; 0.022], 'block', []);
assert(isequal(code.report.lengths(1:4)', [1 2 3 3]) && code.alphabet == 5);
assert(code.rate == 1.75 && isempty(code.frame_bits));
refused(@() dyadix.design([1 2], 'block', 2 + eps(2)), '2.0000000000000004');
refused(@() dyadix.design([1 2], 'method', 'a"b\'), 'a"b\');
end

function files()
[code, path] = deal(frame_code(), [tempname() ' code.json']);
code.save(path);
loaded = dyadix.Codebook.load(path);
home = getenv('HOME');
[folder, name] = fileparts(path);
setenv('HOME', folder);
code.save(['~/' name '.json']);
dyadix.Codebook.load(['~/' name '.json']);
setenv('HOME', home);
delete(path);
assert(strcmp(loaded.fingerprint, code.fingerprint) && loaded.frame_bits == 168);
fails(@() dyadix.Codebook.load(path), 'ioError', path);
fails(@() dyadix.Codebook.load([mfilename('fullpath') '.m']), 'invalidCodebook', '');
end

function soft_decisions()
code = frame_code();
modem = dyadix.Modem(code, 'pas', 1);
points = modem.modulate(0:7);
priors = [flipud(code.symbol_pmf); code.symbol_pmf]' / 2;
near(sum(priors .* points .^ 2), 1, 1e-6);
near([modem.points, modem.priors], [points; priors]', 1e-12);
assert(isequal(modem.decide(points + 0.01), 0:7));

labels = dec2bin(bitxor(0:7, floor((0:7) / 2))) - '0';
samples = linspace(-2, 2, 9)';
weights = @(variances) priors .* exp(-(samples - points) .^ 2 ./ (2 * variances));
exact = @(w) reshape(log((w * (1 - labels)) ./ (w * labels))', [], 1);
demapper = dyadix.Demapper(modem, 10);
near(demapper.llrs([samples, samples]), repmat(exact(weights(0.1)), 1, 2), 1e-3);
variances = linspace(0.1, 1, 9)';
near(demapper.llrs([samples, samples], variances), repmat(exact(weights(variances)), 1, 2), 1e-3);

max_log = dyadix.Demapper(modem, 10, 'max_log', true);
llrs = max_log.llrs(samples');
w = weights(0.1);
near(llrs(1, :)', log(max(w(:, 1:4), [], 2) ./ max(w(:, 5:8), [], 2)), 1e-3);
refused(@() demapper.llrs(1i), 'must be real');
refused(@() demapper.llrs([0 NaN]), 'samples(2) is');
refused(@() demapper.llrs(samples, [1; 2]), 'does not expand');
refused(@() demapper.llrs(samples, -1), 'variance');
end

function measurements()
randn('state', 1);
sent = complex(2 * randi(4, 20000, 2) - 5, 2 * randi(4, 20000, 2) - 5);
received = sent + sqrt(0.5) * complex(randn(size(sent)), randn(size(sent)));
found = dyadix.measure(int8(real(sent(:, 1))), circshift(real(received(:, 1)), 3)');
assert(found.delay == 3 && abs(found.snr_db - 10) < 0.2 && found.points == 4);
found = dyadix.measure(sent, 2i * received(5:end, [2 1]).', 'qam', 16);
assert(isequal([found.sent_polarisation; found.delay], [1 0; -4 -4]));
assert(all(abs([found.phase] - pi / 2) < 0.01) && all(abs([found.gmi] - 3.164) < 0.05));
code = dyadix.design('ask', 4, 'snr_db', 40);
found = dyadix.measure(sent(:, 1), received(:, 1), 'code', code);
assert(found.entropy == 4);
refused(@() dyadix.measure(sent(:, 1), received(:, 2)), 'do not correlate');
end

function own_points()
points = [0; 2; 1i; -1 - 1i];
priors = [0.4; 0.1; 0.3; 0.2];
modem = dyadix.Modem(struct('real', points, 'label', [3 0 1 2], 'prior', priors));
sent = modem.modulate((0:3)');
near(sent, points / sqrt(sum(priors .* abs(points) .^ 2)), 1e-6);
assert(isequal(modem.decide(sent.' + 0.1i), 0:3) && isequal(modem.labels([0 3]), [3 2]));
weights = priors .* exp(-abs(0.3 + 0.2i - sent) .^ 2);
demapper = dyadix.Demapper(modem, 0);
wanted = log([sum(weights([2 3])) / sum(weights([1 4])); sum(weights([2 4])) / sum(weights([1 3]))]);
near(demapper.llrs(0.3 + 0.2i), wanted, 1e-4);

named = dyadix.Modem('psk:4');
near(named.modulate([1 2]), [1i -1], 1e-6);
state = warning('off', 'all');
own = dyadix.capacity('constellation', [1 1i -1 -1i], 'snr_db', 0.187);
warning(state);
near(own.capacity, 1, 1e-4);
refused(@() dyadix.Modem([1 1]), 'coincide');
end

function qam()
% QPSK in TS 38.211 is ((1 - 2 b0) + j (1 - 2 b1)) / sqrt(2).
modem = dyadix.Modem(dyadix.design('ask', 2, 'snr_db', 5), 'qam', true, 'labels', 'nr');
samples = modem.modulate([1 0; 0 0]);
near(samples, [1 - 1i, -1 - 1i] / sqrt(2), 1e-6);
assert(isequal(modem.decide(samples), [1 0; 0 0]));
demapper = dyadix.Demapper(modem, 0);
near(demapper.llrs(samples), [2 -2; -2 -2], 1e-4);
refused(@() modem.modulate([0; 1; 0]), 'pairs');
end

function pas_layout()
for order = {{'qam', 64}, {'ask', 8}}
    layout = dyadix.PasLayout(order{1}{:}, 'n', 2400, 'k', 1800, 'data_bits', 1600);
    data = rand(1600, 20) < 0.5;
    messages = layout.shape(data);
    codewords = [messages; rand(600, 20) < 0.5];
    samples = layout.modulate(codewords);
    assert(layout.symbols == 800 && isreal(samples) == (size(samples, 1) == 800));
    near(mean(abs(samples(:)) .^ 2), 1, 0.03);
    llrs = layout.llrs(samples, 30);
    assert(isequal(llrs < 0, codewords));
    near(layout.llrs(samples, 'noise_variance', 1e-3 * ones(1, 20)), llrs, 0.01);
    assert(isequal(layout.deshape(messages), data) && all(layout.is_valid(messages)));
    assert(~any(layout.is_valid(flipud(messages))));
    assert(isequal(layout.modulate(codewords(:)), samples(:)));
    assert(isequal(layout.llrs(samples(:), 'snr_db', 30), llrs(:)));
    assert(isequal(layout.deshape(layout.shape(data(:))), data(:)));
    near(sum(layout.priors .* layout.points .^ 2), size(samples, 1) / 800, 1e-6);
    refused(@() layout.modulate(flipud(codewords)), 'codeword 1 does not begin with shaped');
    refused(@() layout.shape(data'), 'must have 1600 rows');
    refused(@() layout.llrs(samples), 'snr_db');
end
refused(@() dyadix.PasLayout('ask', 8, 'n', 96, 'k', 72), 'data_bits');
end

function warnings()
[code, ccdm] = deal(frame_code(), frame_code('matcher', 'ccdm'));
states = [warning('error', 'dyadix:notUniform'), warning('error', 'dyadix:oneQuadrant')];
fails(@() code.match(zeros(168, 1)), 'notUniform', 'scramble');
fails(@() code.match(zeros(500, 1), 'tail', 'mark'), 'notUniform', 'scramble');
fails(@() ccdm.match(zeros(ccdm.frame_bits + 96, 1), 'pas', true), 'notUniform', 'scramble');
code.match(zeros(168, 1), 'scramble', true);
code.match(rand(168, 300) < 0.5);
ccdm.match(zeros(ccdm.frame_bits, 1));
fails(@() dyadix.Modem(code, 'qam', true), 'oneQuadrant', 'one quadrant');
dyadix.Modem(code, 'qam', true, 'pas', true);
states = [states, warning('error', 'dyadix:energy'), warning('error', 'dyadix:noSigns'), ...
    warning('error', 'dyadix:polarisations')];
modem = dyadix.Modem(code, 'qam', true, 'pas', true);
layout = dyadix.PasLayout('qam', 64, 'n', 2400, 'k', 1800, 'data_bits', 1600);
fails(@() modem.decide(repmat(1 + 1i, 1000, 1)), 'energy', '+3.0 dB');
fails(@() layout.llrs(repmat(3i, 400, 1), 'snr_db', 20), 'energy', '+9.5 dB');
fails(@() layout.shape(zeros(1600, 1)), 'notUniform', 'scramble');
fails(@() modem.modulate(code.match(rand(168, 1) < 0.5)), 'noSigns', 'pas');
fails(@() modem.modulate(repmat(0:7, 2, 1)), 'polarisations', 'two rows');
warning('off', 'dyadix:oneQuadrant');
modem = dyadix.Modem(code, 'qam', true);
assert(real(modem.modulate([0; 0])) > 0);
warning(states);
end

function bad_input()
code = frame_code();
bits = zeros(168, 2);
refused(@() code.match(bits'), 'is 2 by 168');
refused(@() code.match(bits + 1i), 'complex');
refused(@() code.match(sparse(bits)), 'sparse');
refused(@() code.match({bits}), 'not cell');
refused(@() code.match('0101'), 'not char');
for wrong = [2, -1, 0.5, NaN]
    bits(170) = wrong;
    refused(@() code.match(bits), 'bits(170) is');
end
for wrong = [-1, 0.5, 65536, Inf, NaN]
    refused(@() code.dematch([zeros(95, 1); wrong]), 'symbols(96) is');
end
refused(@() dyadix.design(), 'no source');
refused(@() dyadix.design('pmf', [1 2], 'block'), 'pairs');
refused(@() dyadix.design([1 2], 'blocks', 2), 'blocks');
refused(@() dyadix.design([1 2], 'block', 2, 'block', 3), 'twice');
refused(@() dyadix.design([1 NaN]), 'pmf(2) is');
refused(@() dyadix.capacity([0.5 0.6; 0.5 0.4]), 'transpose');
fails(@() dyadix.design([99 1]), 'noCode', '');
refused(@() dyadix.Modem(3), 'Codebook');
refused(@() dyadix_mex('match'), 'serves the package');
refused(@() dyadix_mex('shape', code.id, zeros(0, 2)), 'layout is null');
end

function noise_by_name()
demapper = dyadix.Demapper(dyadix.Modem(dyadix.design('ask', 2, 'snr_db', 0)));
near(demapper.llrs(-1, 'snr_db', 10), 20, 1e-4);
near(demapper.llrs(-1, 'noise_variance', 10), 0.2, 1e-6);
assert(demapper.llrs(-1, 'snr_db', Inf) == 500 && demapper.llrs(1, 'noise_variance', 0) == -500);
assert(isequal(demapper.llrs([NaN; -1; Inf], 'noise_variance', [Inf; 0; Inf]), [0; 500; 0]));
assert(demapper.llrs(NaN, 'noise_variance', Inf) == 0 && capacity_of('ask', 4, 'snr_db', Inf) == 2);
refused(@() demapper.llrs([1; NaN], 'noise_variance', [Inf; 1]), 'samples(2) is');
end

function places_count_from_one()
code = dyadix.design([2 1 1]);
fails(@() code.dematch([0 3 1]), 'invalidStream', 'symbol 3 at position 2');
fails(@() code.dematch([0 0]), 'invalidStream', 'ends after symbol 2');
refused(@() dyadix.design([1 -1]), 'at index 2');
refused(@() dyadix.Modem([0 1 1]), 'index 2 and 3 coincide');
end

function stale_handles()
code = frame_code();
bits = rand(168, 1) < 0.5;
clear dyadix_mex
assert(numel(code.match(bits)) == 96);
id = code.id;
delete(code);
other = frame_code();
assert(other.id(1) == id(1), 'the slot is used again');
for handle = {id, uint64([2^40 1]), uint64([0 0]), 7, [], 'id'}
    fails(@() dyadix_mex('match', handle{1}, bits), 'staleHandle', 'stale');
end
% MATLAB refuses a deleted object by itself.
if exist('OCTAVE_VERSION', 'builtin')
    fails(@() code.match(bits), 'staleHandle', 'stale');
end
end
