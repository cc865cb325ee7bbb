using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace FracWave.Export;

/// <summary>
/// Writes a time series for ParaView: a .pvd index, and beside it a .vtu file for each time. Snapshots never take the
/// name of an existing file, and the index is replaced last, in one step. So whenever a write fails or is killed,
/// the index on disk lists one whole series: the earlier or the new.
/// </summary>
internal static class VtkSeries
{
    /// <summary>Writes the fields that <paramref name="sample"/> gives for each time, by vertex of the grid.</summary>
    public static void Write(
        string pvdPath,
        VtkGrid grid,
        IReadOnlyList<double> times,
        Func<double, (double[] U, double[] Velocity)> sample
    )
    {
        Validate(pvdPath, times);
        string index = Path.GetFullPath(pvdPath);
        string folder = Path.GetDirectoryName(index)!;
        string stem = Path.GetFileNameWithoutExtension(index);
        Directory.CreateDirectory(folder);

        string[] earlier = ListedSnapshots(index, stem);
        string[] names = FreeNames(folder, stem, times.Count, earlier);
        var created = new List<string>();
        try
        {
            for (int step = 0; step < names.Length; step++)
            {
                (double[] u, double[] velocity) = sample(times[step]);
                Create(Path.Combine(folder, names[step]), created, stream => grid.Write(stream, u, velocity));
            }

            string draft = Path.Combine(folder, Path.GetRandomFileName());
            Create(draft, created, stream => WriteIndex(stream, times, names));
            File.Move(draft, index, overwrite: true);
        }
        catch
        {
            created.ForEach(TryDelete);
            throw;
        }

        Array.ForEach(earlier, name => TryDelete(Path.Combine(folder, name)));
    }

    private static void Validate(string pvdPath, IReadOnlyList<double> times)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(pvdPath);
        if (!pvdPath.EndsWith(".pvd", StringComparison.OrdinalIgnoreCase))
        {
            throw new ArgumentException($"The path is '{pvdPath}', but must end in .pvd for ParaView to open it.");
        }

        if (Directory.Exists(pvdPath))
        {
            throw new IOException($"The path '{pvdPath}' is a folder; give the name of the .pvd file to write.");
        }

        if (times.Count == 0)
        {
            throw new ArgumentException("There are no times to save; give at least one.");
        }
    }

    /// <summary>NAME_0000.vtu and so on or, where one of those is taken, NAME.1_0000.vtu, NAME.2_0000.vtu, ….</summary>
    private static string[] FreeNames(string folder, string stem, int count, string[] earlier)
    {
        for (int attempt = 0; ; attempt++)
        {
            string prefix = attempt == 0 ? stem : Invariant($"{stem}.{attempt}");
            string[] names = [.. Enumerable.Range(0, count).Select(step => Invariant($"{prefix}_{step:D4}.vtu"))];
            if (!names.Intersect(earlier).Any() && !names.Any(name => Path.Exists(Path.Combine(folder, name))))
            {
                return names;
            }
        }
    }

    /// <summary>
    /// The files that an earlier index lists, as far as they are named as this class would name them.
    /// </summary>
    private static string[] ListedSnapshots(string index, string stem)
    {
        if (!File.Exists(index))
        {
            return [];
        }

        try
        {
            using FileStream stream = File.OpenRead(index);
            string pattern = $@"^{Regex.Escape(stem)}(\.\d+)?_\d{{4,}}\.vtu\z";
            return
            [
                .. XDocument
                    .Load(stream)
                    .Descendants("DataSet")
                    .Attributes("file")
                    .Select(file => file.Value)
                    .Where(name => Regex.IsMatch(name, pattern)),
            ];
        }
        catch (XmlException)
        {
            return [];
        }
    }

    private static void WriteIndex(Stream stream, IReadOnlyList<double> times, string[] names)
    {
        IEnumerable<XElement> snapshots = names.Select(
            (name, step) =>
                new XElement(
                    "DataSet",
                    new XAttribute("timestep", times[step]),
                    new XAttribute("part", 0),
                    new XAttribute("file", name)
                )
        );
        var root = new XElement(
            "VTKFile",
            new XAttribute("type", "Collection"),
            new XAttribute("version", "0.1"),
            new XElement("Collection", snapshots)
        );
        var settings = new XmlWriterSettings
        {
            Indent = true,
            NewLineChars = "\n",
            Encoding = new UTF8Encoding(false),
        };
        using var writer = XmlWriter.Create(stream, settings);
        root.Save(writer);
    }

    private static void Create(string path, List<string> created, Action<Stream> write)
    {
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        created.Add(path);
        write(stream);
    }

    private static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // No index lists the file, so it does no harm, and the outcome of the write is what the caller must hear.
        }
    }
}
