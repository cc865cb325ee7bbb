using System.Numerics;
using System.Runtime.CompilerServices;
using FracWave.Kernels;

namespace FracWave.Sparse;

/// <summary>
/// A pointer to real numbers (<see cref="One"/> plane) or complex ones (<see cref="Two"/>), whose imaginary parts lie
/// a fixed gap after the real parts. A complex product is then four real ones, and one algorithm serves both.
/// </summary>
internal readonly unsafe struct Planar<TPlanes>(double* real, nint gap)
    where TPlanes : unmanaged
{
    public readonly double* Real = real;
    public readonly nint Gap = gap;

    public double* Imaginary => Real + Gap;

    public Complex this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Real[index], sizeof(TPlanes) == 2 ? Real[index + Gap] : 0);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Real[index] = value.Real;
            if (sizeof(TPlanes) == 2)
            {
                Real[index + Gap] = value.Imaginary;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Planar<TPlanes> operator +(Planar<TPlanes> start, nint offset) => new(start.Real + offset, start.Gap);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Times(Complex left, Complex right) =>
        sizeof(TPlanes) == 2 ? left * right : new(left.Real * right.Real, 0);

    /// <summary>Adds a product to this, as <see cref="OuterTiles"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOuter(
        int rows,
        int columns,
        Planar<TPlanes> a,
        nint aTileStep,
        Planar<TPlanes> b,
        in OuterTiles.Job job
    )
    {
        OuterTiles.Add(rows, columns, a.Real, aTileStep, b.Real, Real, job);
        if (sizeof(TPlanes) == 2)
        {
            OuterTiles.Add(rows, columns, a.Real, aTileStep, b.Imaginary, Imaginary, job);
            OuterTiles.Job next = job with { Overwrite = false };
            OuterTiles.Add(rows, columns, a.Imaginary, aTileStep, b.Real, Imaginary, next);
            next = next with { Factor = -job.Factor };
            OuterTiles.Add(rows, columns, a.Imaginary, aTileStep, b.Imaginary, Real, next);
        }
    }

    /// <summary>Adds a product to this, as <see cref="InnerTiles"/> does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddInner(int rows, int columns, Planar<TPlanes> a, Planar<TPlanes> b, in InnerTiles.Job job)
    {
        InnerTiles.Add(rows, columns, a.Real, b.Real, Real, job);
        if (sizeof(TPlanes) == 2)
        {
            InnerTiles.Add(rows, columns, a.Real, b.Imaginary, Imaginary, job);
            InnerTiles.Add(rows, columns, a.Imaginary, b.Real, Imaginary, job);
            InnerTiles.Add(rows, columns, a.Imaginary, b.Imaginary, Real, job with { Factor = -job.Factor });
        }
    }

    /// <summary>Sets this to a multiple of the source, in whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetScaled(Complex factor, Planar<TPlanes> source, int count)
    {
        if (sizeof(TPlanes) == 2)
        {
            Runs.Combine(factor.Real, source.Real, -factor.Imaginary, source.Imaginary, Real, count);
            Runs.Combine(factor.Imaginary, source.Real, factor.Real, source.Imaginary, Imaginary, count);
        }
        else
        {
            Runs.Scale(factor.Real, source.Real, Real, count);
        }
    }

    /// <summary>Copies from the source, in whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Planar<TPlanes> source, int count)
    {
        Runs.Copy(source.Real, Real, count);
        if (sizeof(TPlanes) == 2)
        {
            Runs.Copy(source.Imaginary, Imaginary, count);
        }
    }

    /// <summary>Adds the source, in whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Planar<TPlanes> source, int count)
    {
        Runs.Add(source.Real, Real, count);
        if (sizeof(TPlanes) == 2)
        {
            Runs.Add(source.Imaginary, Imaginary, count);
        }
    }

    /// <summary>Writes zeros, in whole registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int count)
    {
        Runs.Clear(Real, count);
        if (sizeof(TPlanes) == 2)
        {
            Runs.Clear(Imaginary, count);
        }
    }

    /// <summary>this[places[i]] += source[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scatter(int* places, Planar<TPlanes> source, int count)
    {
        Runs.Scatter(source.Real, places, Real, count);
        if (sizeof(TPlanes) == 2)
        {
            Runs.Scatter(source.Imaginary, places, Imaginary, count);
        }
    }

    /// <summary>this[i] = source[places[i]].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gather(Planar<TPlanes> source, int* places, int count)
    {
        Runs.Gather(source.Real, places, Real, count);
        if (sizeof(TPlanes) == 2)
        {
            Runs.Gather(source.Imaginary, places, Imaginary, count);
        }
    }
}
