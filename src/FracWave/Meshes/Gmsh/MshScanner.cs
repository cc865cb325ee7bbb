using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;

namespace FracWave.Meshes.Gmsh;

/// <summary>Reads the sections and numbers of an MSH file, as text or as binary, and says where a fault is.</summary>
internal sealed class MshScanner(string path, byte[] bytes)
{
    private const string SaveAgain = "The file is damaged or cut short; save it again from Gmsh.";

    private bool isBinaryFile;
    private bool isBigEndian;
    private int position;
    private bool withinRecord;

    /// <summary>The name of the current section, with its dollar sign; empty between sections.</summary>
    public string Section { get; private set; } = "";

    /// <summary>Where the item read last begins.</summary>
    public int ItemStart { get; private set; }

    /// <summary>Whether the next numbers are binary. Every section starts as text.</summary>
    public bool InBinary { get; private set; }

    /// <summary>What has not been read yet.</summary>
    public ReadOnlySpan<byte> Rest => bytes.AsSpan(position);

    public MeshFileException Fault(string problem) => Fault(Section, ItemStart, problem);

    public MeshFileException Fault(string section, int at, string problem)
    {
        ReadOnlySpan<byte> before = bytes.AsSpan(0, at);
        int line = 1 + before.Count(before.Contains((byte)'\n') ? (byte)'\n' : (byte)'\r');
        string place = Invariant($"line {line}{(isBinaryFile ? Invariant($" (byte {at})") : "")}");
        place += section == "" ? "" : $", in {section}";
        return new MeshFileException($"{path}, {place}: {problem}", section, line);
    }

    public MeshFileException Malformed(string problem) => Fault($"{problem} {SaveAgain}");

    /// <summary>Moves into the next section, past any text before it. False at the end of the file.</summary>
    public bool OpenSection()
    {
        for (ReadOnlySpan<byte> word = Word(); !word.IsEmpty; word = Word())
        {
            RestOfLine();
            if (word[0] == '$')
            {
                Section = word.Length <= 256 ? Encoding.Latin1.GetString(word) : throw Expected("a section", word);
                return word.StartsWith("$End"u8) ? throw Malformed("This ends a section that has not begun.") : true;
            }
        }

        return false;
    }

    public void CloseSection()
    {
        ReadOnlySpan<byte> word = Word();
        if (!word.SequenceEqual(EndMarker()))
        {
            throw Expected($"$End{Section[1..]}", word);
        }

        (Section, InBinary) = ("", false);
    }

    /// <summary>Moves to the end marker of the section. In a text file, that must begin a line.</summary>
    public void SkipContent()
    {
        byte[] marker = EndMarker();
        for (int from = position, found; (found = bytes.AsSpan(from).IndexOf(marker)) >= 0;)
        {
            int start = from + found;
            from = start + marker.Length;
            bool beginsLine = bytes.AsSpan(0, start).TrimEnd(" \t"u8)[^1] is (byte)'\n' or (byte)'\r';
            if ((beginsLine || isBinaryFile) && (from == bytes.Length || IsBlank(bytes[from])))
            {
                position = start;
                return;
            }
        }

        throw Malformed($"The file ends before $End{Section[1..]}.");
    }

    /// <summary>Reads the integer 1 that follows the header of a binary file and shows its byte order.</summary>
    public void DeclareBinary()
    {
        RestOfLine();
        isBinaryFile = true;
        int one = BinaryPrimitives.ReadInt32LittleEndian(Take(4, "the integer 1"));
        isBigEndian = one == 1 << 24;
        if (one != 1 && !isBigEndian)
        {
            throw Malformed("The header says binary, but the binary integer 1 does not follow it.");
        }
    }

    /// <summary>From here to the end of the section, numbers are binary if the file is.</summary>
    public void BeginData() => InBinary = isBinaryFile;

    /// <summary>
    /// From here to <see cref="EndRecord"/>, text must fill one line, so that a fault is found on its own line.
    /// </summary>
    public void BeginRecord()
    {
        if (!InBinary)
        {
            SkipBlanks();
            withinRecord = true;
        }

        ItemStart = position;
    }

    public void EndRecord()
    {
        if (!InBinary && RestOfLine() is { IsEmpty: false } rest)
        {
            throw Expected("the end of the line", rest);
        }
    }

    /// <summary>An integer, which takes <paramref name="width"/> bytes if it is binary.</summary>
    public long Integer(string what, int width)
    {
        if (InBinary)
        {
            ReadOnlySpan<byte> raw = Take(width, what);
            return width == 4
                ? isBigEndian
                    ? BinaryPrimitives.ReadInt32BigEndian(raw)
                    : BinaryPrimitives.ReadInt32LittleEndian(raw)
                : isBigEndian
                    ? BinaryPrimitives.ReadInt64BigEndian(raw)
                    : BinaryPrimitives.ReadInt64LittleEndian(raw);
        }

        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out long value, out int used) && used == word.Length
            ? value
            : throw Expected(what, word);
    }

    /// <summary>Whether the next word of text is an integer.</summary>
    public bool IsAtInteger()
    {
        SkipBlanks();
        return Utf8Parser.TryParse(Rest, out long _, out int used) && (used == Rest.Length || IsBlank(Rest[used]));
    }

    public int Int(string what, int least = -int.MaxValue, int most = int.MaxValue)
    {
        long value = Integer(what, 4);
        return value >= least && value <= most
            ? (int)value
            : throw Malformed(Invariant($"Expected {what}, from {least} to {most}, but found {value}."));
    }

    /// <summary>A number of items, refused unless the rest of the file has room for so many numbers for each.</summary>
    public int Count(string items, int width, int numbersEach)
    {
        long count = Integer($"the number of {items}", width);
        int left = bytes.Length - position;
        return count >= 0 && count <= left / (numbersEach * (isBinaryFile ? 4 : 2))
            ? (int)count
            : throw Malformed(Invariant($"The file announces {count} {items}, which {left} more bytes cannot hold."));
    }

    public double Real(string what)
    {
        if (InBinary)
        {
            return BitConverter.Int64BitsToDouble(Integer(what, 8));
        }

        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out double value, out int used) && used == word.Length
            ? value
            : throw Expected(what, word);
    }

    /// <summary>Passes over real numbers that are not needed. As text they may be anything, "-nan(ind)" too.</summary>
    public void SkipReals(int count, string what)
    {
        for (int k = 0; k < count; k++)
        {
            ReadOnlySpan<byte> skipped = InBinary ? Take(8, what) : Word();
            if (!InBinary && skipped is [] or [(byte)'$', ..])
            {
                throw Expected(what, skipped);
            }
        }
    }

    /// <summary>The rest of the line without outer blanks. This ends a record, and moves to the next line.</summary>
    public ReadOnlySpan<byte> RestOfLine()
    {
        ReadOnlySpan<byte> rest = Rest;
        int end = rest.IndexOfAny((byte)'\n', (byte)'\r');
        position += end < 0 ? rest.Length : end + (rest[end..].StartsWith("\r\n"u8) ? 2 : 1);
        withinRecord = false;
        return (end < 0 ? rest : rest[..end]).Trim(" \t"u8);
    }

    private static bool IsBlank(byte letter) => letter is (byte)' ' or (>= (byte)'\t' and <= (byte)'\r');

    private byte[] EndMarker() => Encoding.Latin1.GetBytes($"$End{Section[1..]}");

    private MeshFileException Expected(string what, ReadOnlySpan<byte> found) =>
        Malformed(
            !found.IsEmpty
                ? $"Expected {what}, but found '{MshText.Excerpt(found)}'."
                : $"Expected {what}, but the {(position == bytes.Length ? "file" : "line")} ends."
        );

    private void SkipBlanks()
    {
        while (
            position < bytes.Length
            && IsBlank(bytes[position])
            && !(withinRecord && bytes[position] is (byte)'\n' or (byte)'\r')
        )
        {
            position++;
        }
    }

    private ReadOnlySpan<byte> Word()
    {
        SkipBlanks();
        ItemStart = position;
        while (position < bytes.Length && !IsBlank(bytes[position]))
        {
            position++;
        }

        return bytes.AsSpan(ItemStart, position - ItemStart);
    }

    private ReadOnlySpan<byte> Take(int count, string what)
    {
        ItemStart = position;
        position = Math.Min(position + count, bytes.Length);
        return position - ItemStart == count ? bytes.AsSpan(ItemStart, count) : throw Expected(what, []);
    }
}
