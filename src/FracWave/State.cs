namespace FracWave;

/// <summary>The solution at one point and time, as a state term reads it.</summary>
/// <param name="Value">u.</param>
/// <param name="Velocity">∂u/∂t.</param>
/// <param name="Gradient">∇u.</param>
public readonly record struct State(double Value, double Velocity, Point Gradient);
