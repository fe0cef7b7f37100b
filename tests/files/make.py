"""Writes the files of this folder. Run it here, with Octave, SciPy, pandas, openpyxl and sigmf."""

import datetime
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import scipy
import sigmf

OCTAVE = """
H = [.75 .25 0; .125 .375 .5]; counts = int32(8 * H); p = single([.5 .375 .125]);
S = sparse(H); z = i * H; note = "measured";
save_header_format_string("# Created by Octave");
save -text octave.txt H counts p z note
save -v7 octave.mat H counts p S z
"""
subprocess.run(["octave", "--eval", OCTAVE], check=True)

matrix = np.array([[0.75, 0.25, 0], [0.125, 0.375, 0.5]])
counts = (8 * matrix).astype(np.int32)
pmf = np.array([0.5, 0.375, 0.125])
np.savez_compressed("numpy.npz", H=np.asfortranarray(matrix), counts=counts, p=pmf)
sparse = scipy.sparse.csc_matrix(matrix)
scipy.io.savemat("scipy.mat", {"H": matrix, "counts": counts, "p": pmf, "S": sparse, "note": "a"})

with pd.ExcelWriter("pandas.xlsx") as writer:
    pd.DataFrame(matrix).to_excel(writer, sheet_name="H", startrow=2, startcol=1)
    writer.book.create_sheet("remarks").append(["Only words"])
    pd.DataFrame(counts).rename_axis("x").to_excel(writer, sheet_name="counts")
    pd.DataFrame({"p": pmf, "energy": [1.125, 900, 25]}).to_excel(writer, sheet_name="p")
    pd.DataFrame([[1, 0], [0.5, None]]).to_excel(writer, sheet_name="gap")
    pd.DataFrame([[1, 0], [0.5, 0.5]]).to_excel(writer, sheet_name="numbered", index=False)
    for name, first in {"date": [datetime.date(2025, 1, 2), 0.5], "formula": [1, "=1-A1"]}.items():
        sheet = writer.book.create_sheet(name)
        sheet.append(first)
        sheet.append([0.2, 0.8])

# The same samples in many forms: k - 2ki for k from -5 to 6, and beside them their negatives.
OCTAVE = """
k = [-5:2:6, 6:-2:-5]'; z = k - 2i * k; both = single([z, -z]); iq = int16([k, -2 * k]);
save_header_format_string("# Created by Octave");
save -text samples/octave.txt z both iq
save -v7 samples/octave.mat z both iq
csvwrite("samples/octave.csv", z);
"""
Path("samples").mkdir(exist_ok=True)
subprocess.run(["octave", "--eval", OCTAVE], check=True)
k = np.r_[-5:6:2, 6:-5:-2]
z, iq = k - 2j * k, np.c_[k, -2 * k]
both = np.array([z, -z])
np.save("samples/numpy.npy", z)
np.savetxt("samples/numpy.txt", both.T, fmt="%g%+gj " * 2)
arrays = {"rows": both.astype(">c8"), "columns": both.T, "half": iq.astype("f2"), "iq": iq.T}
np.savez_compressed("samples/numpy.npz", allow_pickle=False, **arrays)
scipy.io.savemat("samples/scipy.mat", {"z": z})
scipy.io.savemat("samples/packed.mat", {"z": z, "both": both}, do_compression=True)
pd.DataFrame({"z": z}).to_csv("samples/pandas.csv")
for name, channels, data in ("one", 1, iq), ("two", 2, np.c_[iq, -iq]):
    data.astype("<i2").tofile(f"samples/{name}.sigmf-data")
    about = {"core:datatype": "ci16_le", "core:num_channels": channels}
    recording = sigmf.SigMFFile(data_file=f"samples/{name}.sigmf-data", global_info=about)
    recording.add_capture(0)
    recording.tofile(f"samples/{name}.sigmf-meta", overwrite=True)
recording.tofile("samples/two.sigmf", toarchive=True, overwrite=True)
