using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FracWave.Kernels;

/// <summary>What the vector unit of this machine offers.</summary>
internal static unsafe class Simd
{
    /// <summary>The doubles in a register: a constant to the compiler, so that a test of it costs nothing.</summary>
    public static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated || Vector<double>.Count > 4 ? 8 : Vector<double>.Count;
    }

    /// <summary>Rounds up to whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Pad(int count) => (count + Width - 1) & -Width;

    /// <summary>The start of the next cache line: at most seven doubles on.</summary>
    public static double* Align(double* address) => (double*)(((nint)address + 63) & -64);

    /// <summary>Starts to fetch a cache line, where the machine takes such hints. Any address is allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }
}

// Counts as types: a kernel reads one with sizeof, and the compiler drops the code for the parts beyond it.
[StructLayout(LayoutKind.Sequential, Size = 1)]
internal struct One;

[StructLayout(LayoutKind.Sequential, Size = 2)]
internal struct Two;

[StructLayout(LayoutKind.Sequential, Size = 3)]
internal struct Three;

[StructLayout(LayoutKind.Sequential, Size = 4)]
internal struct Four;
