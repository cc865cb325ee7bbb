using System.Numerics;
using System.Runtime.CompilerServices;

namespace FracWave.Meshes;

/// <summary>
/// The vertices, edges or triangles of all cells, ordered so that the copies of one face are neighbours.
/// A counting sort on each face's smallest vertex leaves only a few entries to compare.
/// </summary>
internal sealed class FaceTable
{
    private const int ShortBucket = 48;

    private readonly int[] bucketStarts;
    private readonly long[] keys;
    private readonly int[] owners;

    /// <summary>Lists the faces with <paramref name="faceSize"/> vertices, of cells whose vertices ascend.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FaceTable(int[] cellVertices, int corners, int vertexCount, int faceSize)
    {
        int[] masks = Masks(corners, faceSize);
        bucketStarts = new int[vertexCount + 2];
        for (int first = 0; first < cellVertices.Length; first += corners)
        {
            foreach (int mask in masks)
            {
                bucketStarts[cellVertices[first + BitOperations.TrailingZeroCount(mask)] + 2]++;
            }
        }

        for (int vertex = 2; vertex < bucketStarts.Length; vertex++)
        {
            bucketStarts[vertex] += bucketStarts[vertex - 1];
        }

        keys = GC.AllocateUninitializedArray<long>(bucketStarts[^1]);
        owners = GC.AllocateUninitializedArray<int>(bucketStarts[^1]);
        for (int cell = 0, first = 0; first < cellVertices.Length; cell++, first += corners)
        {
            foreach (int mask in masks)
            {
                int entry = bucketStarts[cellVertices[first + BitOperations.TrailingZeroCount(mask)] + 1]++;
                keys[entry] = Key(cellVertices.AsSpan(first, corners), mask);
                owners[entry] = (cell << 4) | mask;
            }
        }

        for (int vertex = 0; vertex < vertexCount; vertex++)
        {
            Sort(bucketStarts[vertex], bucketStarts[vertex + 1]);
        }
    }

    /// <summary>The number of entries: a face counts once for each cell that has it.</summary>
    public int Count => keys.Length;

    /// <summary>The cell that an entry belongs to.</summary>
    public int Cell(int entry) => owners[entry] >> 4;

    /// <summary>The local vertices of an entry, a bit for each.</summary>
    public int Mask(int entry) => owners[entry] & 15;

    public Face Face(int entry) => new(Cell(entry), Mask(entry));

    /// <summary>An entry of a table of facets.</summary>
    public Facet Facet(int entry) => Face(entry).AsFacet();

    /// <summary>For each entry, whether it is a further copy of the face before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool[] Repeats()
    {
        var repeats = new bool[Count];
        for (int vertex = 0; vertex < bucketStarts.Length - 2; vertex++)
        {
            for (int entry = bucketStarts[vertex] + 1; entry < bucketStarts[vertex + 1]; entry++)
            {
                repeats[entry] = keys[entry] == keys[entry - 1];
            }
        }

        return repeats;
    }

    /// <summary>An entry of the face with these ascending vertices, or a negative number if no cell has it.</summary>
    public int Find(ReadOnlySpan<int> vertices)
    {
        int start = bucketStarts[vertices[0]];
        long key = Key(vertices, (1 << vertices.Length) - 1);
        return Array.BinarySearch(keys, start, bucketStarts[vertices[0] + 1] - start, key);
    }

    private static int[] Masks(int corners, int faceSize)
    {
        var masks = new List<int>();
        for (int mask = 1; mask < 1 << corners; mask++)
        {
            if (BitOperations.PopCount((uint)mask) == faceSize)
            {
                masks.Add(mask);
            }
        }

        return masks.ToArray();
    }

    /// <summary>Packs the chosen vertices after the first, which the bucket stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Key(ReadOnlySpan<int> vertices, int mask)
    {
        long key = 0;
        for (int rest = mask & (mask - 1); rest != 0; rest &= rest - 1)
        {
            key = (key << 32) | (uint)vertices[BitOperations.TrailingZeroCount(rest)];
        }

        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(int start, int end)
    {
        if (end - start > ShortBucket)
        {
            Array.Sort(keys, owners, start, end - start);
            return;
        }

        for (int next = start + 1; next < end; next++)
        {
            long key = keys[next];
            int owner = owners[next];
            int place = next;
            for (; place > start && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                owners[place] = owners[place - 1];
            }

            keys[place] = key;
            owners[place] = owner;
        }
    }
}
