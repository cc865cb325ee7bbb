using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using FracWave.Meshes;

namespace FracWave.Export;

/// <summary>
/// Writes straight simplices with the point fields u and velocity as a .vtu file. The arrays are in VTK's inline binary
/// form, which keeps the file valid XML and so suits every reader.
/// </summary>
internal sealed class VtkGrid
{
    /// <summary>VTK's numbers for a line, a triangle and a tetrahedron.</summary>
    private static readonly byte[] CellTypes = [3, 5, 10];

    private readonly Point[] points;
    private readonly int[] connectivity;
    private readonly int[] cellEnds;
    private readonly byte[] cellTypes;

    /// <summary>Takes over the corners of the cells, which may be in any order.</summary>
    public VtkGrid(int dimension, Point[] points, int[] cellVertices)
    {
        (this.points, connectivity) = (points, cellVertices);
        cellEnds = new int[cellVertices.Length / (dimension + 1)];
        cellTypes = new byte[cellEnds.Length];
        Array.Fill(cellTypes, CellTypes[dimension - 1]);
        for (int cell = 0; cell < cellEnds.Length; cell++)
        {
            int end = cellEnds[cell] = (cell + 1) * (dimension + 1);
            if (!new CellGeometry(points, connectivity.AsSpan((end - dimension - 1)..end)).IsPositive)
            {
                (connectivity[end - 2], connectivity[end - 1]) = (connectivity[end - 1], connectivity[end - 2]);
            }
        }
    }

    public int VertexCount => points.Length;

    public static VtkGrid Of(Mesh mesh) => new(mesh.Dimension, mesh.Points, [.. mesh.CellVertices]);

    /// <summary>Writes one snapshot, from a value of each field for each vertex.</summary>
    public void Write(Stream stream, double[] u, double[] velocity)
    {
        string byteOrder = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        WriteText(
            stream,
            Invariant(
                $"""
                <?xml version="1.0"?>
                <VTKFile type="UnstructuredGrid" version="1.0" byte_order="{byteOrder}" header_type="UInt64">
                <UnstructuredGrid>
                <Piece NumberOfPoints="{VertexCount}" NumberOfCells="{cellEnds.Length}">
                <PointData Scalars="u">

                """
            )
        );
        WriteArray(stream, "u", "Float64", u);
        WriteArray(stream, "velocity", "Float64", velocity);
        WriteText(stream, "</PointData>\n<Points>\n");
        WriteArray(stream, "Points", "Float64", points, " NumberOfComponents=\"3\"");
        WriteText(stream, "</Points>\n<Cells>\n");
        WriteArray(stream, "connectivity", "Int32", connectivity);
        WriteArray(stream, "offsets", "Int32", cellEnds);
        WriteArray(stream, "types", "UInt8", cellTypes);
        WriteText(stream, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    }

    private static void WriteText(Stream stream, string text) => stream.Write(Encoding.ASCII.GetBytes(text));

    /// <summary>The length in bytes and then the bytes, in one run of base 64.</summary>
    private static void WriteArray<T>(Stream stream, string name, string type, T[] values, string attributes = "")
        where T : unmanaged
    {
        const int Piece = 1 << 14;
        WriteText(stream, $"<DataArray Name=\"{name}\" type=\"{type}\"{attributes} format=\"binary\">");
        using (var encoder = new CryptoStream(stream, new ToBase64Transform(), CryptoStreamMode.Write, leaveOpen: true))
        {
            encoder.Write(BitConverter.GetBytes((long)values.Length * Unsafe.SizeOf<T>()));
            for (int start = 0; start < values.Length; start += Piece)
            {
                encoder.Write(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Piece, values.Length - start))));
            }
        }

        WriteText(stream, "</DataArray>\n");
    }
}
