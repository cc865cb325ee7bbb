/// Relaxation functions k(t), by which a damping or a viscosity remembers: its term is k ∗ u′.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Relaxation

open FracWave.Temporal

/// k(t) = t^{−β}/Γ(1 − β), so that k ∗ u′ = D^β u, for 0 < β ≤ 1. At β = 1 it is u′ itself.
let caputo (beta: float) : Relaxation = Relaxation.Caputo beta

/// k(t) = exp(−rate·t)·t^{−β}/Γ(1 − β), for 0 < β ≤ 1 and a rate of at least 0.
let tempered (beta: float) (rate: float) : Relaxation = Relaxation.Tempered(beta, rate)

/// k(t) = E_α(−(t/τ)^α), for 0 < α ≤ 1: the fractional Zener or Cole–Cole model. At α = 1 it is a Prony term.
let mittagLeffler (alpha: float) (tau: float) : Relaxation = Relaxation.MittagLeffler(alpha, tau)
