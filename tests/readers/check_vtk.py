"""Reads a ParaView series with both VTK and meshio, and checks that they agree and that its cells are positive.

Usage: python3 check_vtk.py SERIES.pvd
Prints the counts, total measure and field ranges of each snapshot. Exits with 1 on a fault.
"""

import math
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FIELDS = ("u", "velocity")
DIMENSION_AND_VTK_TYPE = {"line": (1, 3), "triangle": (2, 5), "tetra": (3, 10)}


def require(condition, fault):
    if not condition:
        sys.exit(f"fault: {fault}")


def read_with_vtk(path):
    complaints = []
    reader = vtkXMLUnstructuredGridReader()
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    require(not complaints and reader.GetOutput().GetNumberOfCells() > 0, f"VTK cannot read {path}")
    return reader.GetOutput()


def check_snapshot(path):
    require(path.is_file(), f"{path} is missing")
    arrays = ElementTree.parse(path).iter("DataArray")
    require(all(array.get("format") != "ascii" for array in arrays), f"{path} is not binary")
    grid, mesh = read_with_vtk(path), meshio.read(path)
    require(len(mesh.cells) == 1 and mesh.cells[0].type in DIMENSION_AND_VTK_TYPE, f"{path} has unexpected cells")
    cells = mesh.cells[0].data
    dimension, vtk_type = DIMENSION_AND_VTK_TYPE[mesh.cells[0].type]

    def agree(vtk_array, array, what):
        require(vtk_array is not None and array is not None, f"{path} has no {what}")
        require(np.isfinite(array).all(), f"{path} has {what} that is not finite")
        require(np.array_equal(vtk_to_numpy(vtk_array), array), f"the readers differ on {what} in {path}")

    agree(grid.GetPoints().GetData(), mesh.points, "points")
    agree(grid.GetCells().GetConnectivityArray(), cells.ravel(), "connectivity")
    agree(grid.GetCellTypesArray(), np.full(len(cells), vtk_type), "cell types")
    for field in FIELDS:
        agree(grid.GetPointData().GetArray(field), mesh.point_data.get(field), field)

    corners = mesh.points[cells][:, :, :dimension]
    measures = np.linalg.det(corners[:, 1:] - corners[:, :1]) / math.factorial(dimension)
    require((measures > 0).all(), f"{path} has {(measures <= 0).sum()} cells that are not positive")
    data = mesh.point_data
    ranges = " ".join(f"{field}=[{data[field].min():.12g},{data[field].max():.12g}]" for field in FIELDS)
    return f"points={len(mesh.points)} cells={len(cells)} measure={measures.sum():.12g} {ranges}"


def main(index):
    root = ElementTree.parse(index).getroot()
    snapshots = root.findall("Collection/DataSet")
    require(root.get("type") == "Collection" and snapshots, f"{index} lists no snapshots")
    for snapshot in snapshots:
        time = float(snapshot.get("timestep"))
        print(f"t={time:.12g} {check_snapshot(index.parent / snapshot.get('file'))}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
