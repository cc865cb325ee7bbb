namespace FracWave.Sparse;

/// <summary>A pivot of a factorisation was zero or not finite.</summary>
internal sealed class SingularMatrixException()
    : ArithmeticException("The matrix is singular or out of range: a pivot was zero or not finite.");
