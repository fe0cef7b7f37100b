function time_dyadix()
%TIME_DYADIX The time of a call on one frame, and for each frame of a call on many.
fprintf('%-8s %18s %18s\n', 'us', 'one frame', 'each of 1000');
fprintf('%-8s %s\n', '', repmat('    match  dematch ', 1, 2));
for matcher = {'steered', 'ess', 'oess', 'ccdm'}
    code = dyadix.design('amplitudes', 4, 'entropy', 1.75, 'frame_symbols', 256, ...
        'matcher', matcher{1});
    fprintf('%-8s', matcher{1});
    for frames = [1 1000]
        bits = double(rand(code.frame_bits, frames) < 0.5);
        symbols = code.match(bits);
        calls = ceil(20 / frames);
        best = [Inf Inf];
        for turn = 1:100
            start = tic;
            for call = 1:calls
                symbols = code.match(bits);
            end
            middle = toc(start);
            for call = 1:calls
                bits = code.dematch(symbols);
            end
            best = min(best, [middle, toc(start) - middle]);
        end
        fprintf(' %9.1f%9.1f', 1e6 * best / calls / frames);
    end
    fprintf('\n');
end
end
