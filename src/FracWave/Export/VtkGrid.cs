using System.Runtime.InteropServices;
using System.Text;
using FracWave.Meshes;

namespace FracWave.Export;

/// <summary>Writes a mesh with the point fields u and velocity as a .vtu file: VTK's XML with appended raw arrays.</summary>
internal sealed class VtkGrid
{
    private const byte Line = 3, Triangle = 5, Tetrahedron = 10;

    private readonly Mesh mesh;
    private readonly int[] connectivity;
    private readonly int[] cellEnds;
    private readonly byte[] cellTypes;

    public VtkGrid(Mesh mesh)
    {
        this.mesh = mesh;
        connectivity = [.. mesh.CellVertices];
        cellEnds = new int[mesh.CellCount];
        cellTypes = new byte[mesh.CellCount];
        Array.Fill(cellTypes, mesh.Dimension switch { 1 => Line, 2 => Triangle, _ => Tetrahedron });
        for (int cell = 0; cell < cellEnds.Length; cell++)
        {
            int end = cellEnds[cell] = (cell + 1) * (mesh.Dimension + 1);
            if (!mesh.Geometry(cell).IsPositive)
            {
                (connectivity[end - 2], connectivity[end - 1]) = (connectivity[end - 1], connectivity[end - 2]);
            }
        }
    }

    /// <summary>Writes one snapshot, from a value of each field for each vertex.</summary>
    public void Write(Stream stream, double[] u, double[] velocity)
    {
        if (u.Length != mesh.VertexCount || velocity.Length != mesh.VertexCount)
        {
            throw new ArgumentException(Invariant(
                $"The fields have {u.Length} and {velocity.Length} values, but the grid has {mesh.VertexCount} vertices."));
        }

        stream.Write(Encoding.ASCII.GetBytes(Header()));
        Append(stream, u);
        Append(stream, velocity);
        Append(stream, mesh.Points);
        Append(stream, connectivity);
        Append(stream, cellEnds);
        Append(stream, cellTypes);
        stream.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
    }

    private static void Append<T>(Stream stream, T[] values)
        where T : unmanaged
    {
        // In pieces, since a span holds at most 2 GB.
        const int Piece = 1 << 20;
        stream.Write(BitConverter.GetBytes((long)values.Length * Marshal.SizeOf<T>()));
        for (int start = 0; start < values.Length; start += Piece)
        {
            stream.Write(MemoryMarshal.AsBytes(values.AsSpan(start, Math.Min(Piece, values.Length - start))));
        }
    }

    private string Header()
    {
        long offset = 0;
        string DataArray(string name, string type, long bytes, string more = "")
        {
            string element = Invariant($"""<DataArray Name="{name}" type="{type}"{more} format="appended" offset="{offset}"/>""");
            offset += sizeof(long) + bytes;
            return element;
        }

        string byteOrder = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        long fieldBytes = (long)sizeof(double) * mesh.VertexCount;
        return Invariant($"""
            <?xml version="1.0"?>
            <VTKFile type="UnstructuredGrid" version="1.0" byte_order="{byteOrder}" header_type="UInt64">
              <UnstructuredGrid>
                <Piece NumberOfPoints="{mesh.VertexCount}" NumberOfCells="{mesh.CellCount}">
                  <PointData Scalars="u">
                    {DataArray("u", "Float64", fieldBytes)}
                    {DataArray("velocity", "Float64", fieldBytes)}
                  </PointData>
                  <Points>
                    {DataArray("Points", "Float64", 3 * fieldBytes, " NumberOfComponents=\"3\"")}
                  </Points>
                  <Cells>
                    {DataArray("connectivity", "Int32", (long)sizeof(int) * connectivity.Length)}
                    {DataArray("offsets", "Int32", (long)sizeof(int) * cellEnds.Length)}
                    {DataArray("types", "UInt8", cellTypes.Length)}
                  </Cells>
                </Piece>
              </UnstructuredGrid>
              <AppendedData encoding="raw">
                _
            """);
    }
}
