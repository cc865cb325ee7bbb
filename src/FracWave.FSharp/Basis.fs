/// Temporal bases. A recipe is a basis not yet bound to γ and T; the solver binds it.
[<RequireQualifiedAccess>]
module FracWave.FSharp.Basis

open FracWave.Quadrature
open FracWave.Temporal
open MathNet.Numerics.LinearAlgebra

/// The paper's Jacobi bases of P_M and P_{M−1}, with its scaling.
let jacobi (degree: int) : BasisRecipe = BasisRecipe.Jacobi degree

/// t^i tested with (T − t)^j: the same spaces as `jacobi`, ill-conditioned.
let monomial (degree: int) : BasisRecipe = BasisRecipe.Monomial degree

/// P_M + t^γ, tested with P_{M−1} + t^{γ−1}.
let enriched (degree: int) : BasisRecipe = BasisRecipe.Enriched degree

/// P_M + the first k singular powers t^{j+iγ} of a true solution.
let enrichedWith (k: int) (degree: int) : BasisRecipe = BasisRecipe.Enriched(degree, k)

/// P_M + (T − t)^γ, for which Q_M is exact at T.
let terminal (degree: int) : BasisRecipe = BasisRecipe.Terminal degree

/// 1 and t^μ for each exponent μ. They must be distinct, and above γ/2.
let powers (exponents: float list) : BasisRecipe = BasisRecipe.Powers exponents

/// The Jacobi poly-fractonomials (t/T)^μ·P_n^(−μ,μ)(2t/T − 1) for n below the count, with μ above γ/2.
let fractonomial (mu: float) (count: int) : BasisRecipe = BasisRecipe.Fractonomial(mu, count)

/// Continuous piecewise polynomials on equal intervals. For γ > 1, degree 1 is the L1 scheme of Sun and Wu.
let uniform (intervals: int) (degree: int) : BasisRecipe = BasisRecipe.Uniform(intervals, degree)

/// Continuous piecewise polynomials of one degree, on knots that ascend from 0 to T.
let piecewise (knots: float list) (degree: int) : BasisRecipe = BasisRecipe.Piecewise(knots, degree)

/// Continuous piecewise polynomials on the knots 0, T·ratio^(intervals − 1), …, T·ratio, T.
let graded (ratio: float) (intervals: int) (degree: int) : BasisRecipe =
    BasisRecipe.Graded(ratio, intervals, degree)

/// Continuous piecewise polynomials on the knots T·(k/intervals)^exponent.
let powerGraded (exponent: float) (intervals: int) (degree: int) : BasisRecipe =
    BasisRecipe.PowerGraded(exponent, intervals, degree)

/// Continuous piecewise polynomials with a degree for each interval, on knots that ascend from 0 to T.
let hp (knots: float list) (degrees: int list) : BasisRecipe = BasisRecipe.Hp(knots, degrees)

/// The knots of `graded`, with a degree for each interval from t = 0 on.
let gradedHp (ratio: float) (degrees: int list) : BasisRecipe = BasisRecipe.GradedHp(ratio, degrees)

/// The recipe that `choose gamma` gives, such as a grading or an exponent that depends on γ.
let byOrder (name: string) (choose: float -> BasisRecipe) : BasisRecipe = BasisRecipe.ByOrder(name, choose)

/// The span of 1 and your own functions. `functions gamma finalTime` lists each with its derivative.
let custom (name: string) (functions: float -> float -> ((float -> float) * (float -> float)) list) : BasisRecipe =
    BasisRecipe.Custom(name, fun gamma finalTime -> seq { for v, v' in functions gamma finalTime -> Profile(v, v') })

/// A recipe for your own implementation of ITemporalBasis, which `bind gamma finalTime` makes.
let recipe (name: string) (bind: float -> float -> ITemporalBasis) : BasisRecipe =
    BasisRecipe(name, Delegates.ofTwo bind)

/// The same basis, told by `knots finalTime` where its functions are not smooth, as splines are at their knots.
let withKnots (knots: float -> float list) (recipe: BasisRecipe) : BasisRecipe =
    recipe.WithKnots(fun finalTime -> Seq.ofList (knots finalTime))

/// The same trial functions, tested with as many of your own, which `tests gamma finalTime` lists.
let withTests (tests: float -> float -> (float -> float) list) (recipe: BasisRecipe) : BasisRecipe =
    recipe.WithTests(fun gamma finalTime -> seq { for q in tests gamma finalTime -> System.Func<float, float> q })

/// The same basis, with sources and nonlinear terms integrated by the given rule on each interval.
let withQuadrature (rule: IQuadrature) (recipe: BasisRecipe) : BasisRecipe = recipe.WithQuadrature rule

/// The basis for an equation of order γ on (0, T).
let on (gamma: float) (finalTime: float) (recipe: BasisRecipe) : ITemporalBasis = recipe.Bind(gamma, finalTime)

/// Every trial function p_i at a time. The constant is left out.
let trialsAt (t: float) (basis: ITemporalBasis) : float array = basis.TrialValues(t).ToArray()

/// Every derivative p_i′ at a time.
let derivativesAt (t: float) (basis: ITemporalBasis) : float array = basis.DerivativeValues(t).ToArray()

/// Every test function q_j at a time.
let testsAt (t: float) (basis: ITemporalBasis) : float array = basis.TestValues(t).ToArray()

/// The ends of the basis's intervals, from 0 to T.
let knots (basis: ITemporalBasis) : float list = List.ofSeq (basis.Knots())

/// The matrix A_ji = (D^{order−1} p_i′, q_j), for 0 < order ≤ 2. The equation's own order is γ.
let fractionalMatrix (order: float) (basis: ITemporalBasis) : Matrix<float> = basis.FractionalMatrix order

/// The matrix B_ji = (p_i, q_j).
let massMatrix (basis: ITemporalBasis) : Matrix<float> = basis.MassMatrix()

/// The 2-norm condition number of A + λB. Infinity means too large for double precision to measure.
let condition (lambda: float) (basis: ITemporalBasis) : float = basis.Condition lambda

/// The 2-norm condition number of A, or infinity if it is too large to measure.
let fractionalCondition (basis: ITemporalBasis) : float = basis.FractionalCondition()

/// The 2-norm condition number of B, or infinity if it is too large to measure.
let massCondition (basis: ITemporalBasis) : float = basis.MassCondition()

/// Q_M of a function with one or more components, each with its derivative. The result measures its own errors.
let interpolant (components: ((float -> float) * (float -> float)) list) (basis: ITemporalBasis) : Interpolant =
    Interpolant(basis, [ for v, v' in components -> Profile(v, v') ])

/// Q_M v, from v and its derivative.
let interpolate (v: float -> float) (v': float -> float) (basis: ITemporalBasis) : (float -> float) =
    let result = interpolant [ (v, v') ] basis
    fun t -> result.Value(t, 0)
