"""Writes the files of this folder. Run it here, with Octave, SciPy, pandas and openpyxl."""

import datetime
import subprocess

import numpy as np
import pandas as pd
import scipy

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
