namespace FracWave.Meshes;

/// <summary>A mesh file is malformed or cut short, or holds a kind of mesh that is not supported.</summary>
public sealed class MeshFileException : FormatException
{
    internal MeshFileException(string message, string section, int line)
        : base(message)
    {
        Section = section;
        Line = line;
    }

    /// <summary>The section that holds the fault, such as <c>$Nodes</c>; empty outside any section.</summary>
    public string Section { get; }

    /// <summary>The line of the fault, from 1. For a binary file, the message gives the byte as well.</summary>
    public int Line { get; }
}
