function build()
%BUILD Compile dyadix_mex, the MEX file of this package. It needs Rust and a C compiler.
if ispc()
    error('dyadix:build', 'the package builds on Linux and macOS, but not on Windows');
end
folder = fileparts(fileparts(mfilename('fullpath')));
work = tempname();
mkdir(work);
tidy = onCleanup(@() remove(work));
if system(['"' fullfile(folder, '..', 'capi', 'install') '" "' work '"']) ~= 0
    error('dyadix:build', 'the C library did not build; see the messages above');
end
% Octave would split a path with a space in it, which the checkout's may have.
copyfile(fullfile(folder, 'src', '*'), work);
sources = dir(fullfile(work, '*.c'));
sources = fullfile(work, {sources.name});
built = fullfile(work, ['dyadix_mex.' mexext()]);
% The sources take the two parts of a complex array separately.
mex('-R2017b', ['-I' fullfile(work, 'include')], '-output', built, sources{:}, ...
    fullfile(work, 'lib', 'libdyadix.a'), '-lpthread', '-ldl');
movefile(built, folder, 'f');
rehash();
end

function remove(folder)
if exist('OCTAVE_VERSION', 'builtin')
    confirm_recursive_rmdir(false, 'local');
end
rmdir(folder, 's');
end
