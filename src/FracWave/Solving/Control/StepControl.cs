using FracWave.Temporal;

namespace FracWave.Solving.Control;

/// <summary>
/// Proposes the length and degree of the next slab. After a singularity the solution looks alike on every scale, so
/// lengths grow in proportion to the time since, and the degree rises where the error holds them back. A length is kept
/// for as long as its factors are worth more than a better one, and divides the time up to the next stop.
/// </summary>
/// <param name="order">The solution starts like t^order.</param>
/// <param name="highestDegree">The degree where the solution is smooth.</param>
/// <param name="factorCost">The cost of new factors, in solves of a slab.</param>
internal sealed class StepControl(double order, int highestDegree, double factorCost)
{
    /// <summary>The estimate reads four terms, which must be past the first few.</summary>
    private const int LowestDegree = 6;

    /// <summary>The error of t^γ hardly falls with the degree, so a slab at a singularity has a low one.</summary>
    private const int SingularDegree = 8;

    /// <summary>A new length aims at this share of the error allowed, so that its successors pass too.</summary>
    private const double Aim = 0.3;

    /// <summary>After a rejection it aims lower, if new factors cost more than this share of a slab.</summary>
    private const double WaryAim = 0.02;
    private const double DearFactors = 0.5;

    /// <summary>The most slabs ahead whose data a new length must suit.</summary>
    private const int MostFollowers = 6;

    /// <summary>A rejected length falls by a factor between these.</summary>
    private const double LeastShrink = 0.85;
    private const double MostShrink = 0.25;

    /// <summary>At a singularity, one rejection aims to lower the error by at most this factor.</summary>
    private const double MostGrading = 1e-3;

    /// <summary>A slab that is held back or rejected gains a pair of functions, which share a factorisation.</summary>
    private const int DegreeStep = 2;

    /// <summary>The error of a smooth solution is trusted to predict a growth up to this.</summary>
    private const double MostGrowth = 3;

    /// <summary>
    /// A solution that has grown easier twice running is expected to go on, by up to this factor of length (after
    /// Gustafsson's predictive control, ACM TOMS 20, 1994).
    /// </summary>
    private const double MostEasing = 1.2;

    /// <summary>A smaller growth is not worth even a new Schur form.</summary>
    private const double LeastGrowth = 1.15;

    /// <summary>
    /// A slab reaches at most this many times as far as the last singularity is behind, or if very accurate…
    /// </summary>
    private const double Reach = 4;

    /// <summary>…this many.</summary>
    private const double EasyReach = 10;

    private const double EasyExcess = 1e-4;

    /// <summary>After so many rejections at a stop, smooth data would have been resolved.</summary>
    private const int SmoothRejections = 8;

    /// <summary>
    /// Growth waits until the solves that it would have saved are this share of new factors, or this many. While the
    /// solution keeps easing, it waits twice as long, since the new length will soon be short too.
    /// </summary>
    private const double RegretShare = 0.25;
    private const double MostRegret = 3;

    private double origin;
    private double stop;
    private double anchor;
    private double length;
    private int held;
    private int degree;
    private int rejections;
    private double regret;
    private double lastExcess;

    /// <summary>The length that would have met the aim on the last slab, and its ratio to the one before.</summary>
    private (double Length, double Easing) ideal;

    /// <summary>Whether it is still the singularity at the origin that bounds the length.</summary>
    private bool isGraded;

    /// <summary>The start of the next slab.</summary>
    public double Time { get; private set; }

    /// <summary>The time since the last singularity.</summary>
    public double Elapsed => Time - origin;

    public bool IsAtOrigin => Time == origin;

    /// <summary>Whether a slab that cannot be shortened could still be improved.</summary>
    public bool CanRaiseDegree => !IsAtOrigin && degree < highestDegree;

    /// <summary>Starts from a singularity towards the next, hopefully: the solution may well be smooth.</summary>
    public void Restart(double next)
    {
        (origin, stop, rejections, isGraded) = (Time, next, 0, false);
        Change(double.PositiveInfinity, highestDegree);
    }

    /// <summary>The next slab, no shorter than given unless it ends at the stop.</summary>
    public TimeSlab Propose(int first, double shortest)
    {
        if (length < shortest)
        {
            Change(shortest, degree);
        }

        double end = anchor + (held + 1) * length;
        return new TimeSlab(Time, stop - end < length / 4 ? stop : end, first, degree, IsPolynomial: true);
    }

    /// <summary>For a slab of a new length, its next equals: as many as its factors cost.</summary>
    public IEnumerable<TimeSlab> Followers(TimeSlab slab) =>
        Enumerable
            .Range(1, held == 0 && !isGraded ? Math.Min((int)(factorCost + DearFactors), MostFollowers) : 0)
            .Select(k => slab with { Start = Time + k * length, End = Math.Min(stop, Time + (k + 1) * length) })
            .TakeWhile(follower => follower.Length > length / 2);

    /// <param name="excess">
    /// The error over what is allowed: above 1, and infinite if the slab could not be solved.
    /// </param>
    /// <param name="wasSolved">Whether that is the error of a solution, rather than of the data alone.</param>
    public void Reject(double excess, bool wasSolved)
    {
        rejections++;
        if (!double.IsFinite(excess))
        {
            Change(MostShrink * length, Math.Min(degree + 1, highestDegree));
        }
        else if (IsAtOrigin && ((wasSolved && !double.IsInteger(order)) || rejections > SmoothRejections))
        {
            // The error of t^γ falls like length^γ.
            isGraded = true;
            double factor = Math.Pow(Aim / excess, 1 / order);
            Change(
                length * Math.Clamp(factor, Math.Pow(MostGrading, 1 / Math.Min(order, 1)), 2 * MostShrink),
                Math.Min(SingularDegree, highestDegree)
            );
        }
        else
        {
            // A solution that has just become harder may go on to, and a second change would cost factors again.
            double aim = wasSolved && factorCost > DearFactors ? WaryAim : Aim;
            Change(
                length * Math.Clamp(Factor(excess * Aim / aim), MostShrink, LeastShrink),
                Math.Min(degree + DegreeStep, highestDegree)
            );
        }
    }

    /// <param name="end">The end of the slab.</param>
    /// <param name="excess">Its error over what is allowed, or 0 if that is all rounding.</param>
    public void Accept(double end, double excess)
    {
        (double elapsed, double before) = (end - origin, Time - origin);
        double easing = Easing(excess),
            worst = held == 0 || easing > 1 ? excess : Math.Max(excess, lastExcess);
        isGraded &= before == 0 || rejections == 0 || length > elapsed / Reach;
        double likeness = isGraded ? Math.Min(elapsed / before, Reach + 1) : easing;
        double wanted =
            before == 0 && isGraded ? MostGrowth * length
            : rejections > 0 ? length
            : length * likeness * Math.Min(Factor(worst), MostGrowth);
        wanted = Math.Min(wanted, (worst < EasyExcess ? EasyReach : Reach) * elapsed);
        (Time, held, rejections, lastExcess) = (end, held + 1, 0, excess);

        // A higher degree allows a longer slab, so one that is held back takes it at the first chance.
        bool isHeldBack = wanted < Reach / 2 * elapsed;
        int next =
            isHeldBack ? Math.Min(degree + DegreeStep, highestDegree)
            : worst < Math.Sqrt(EasyExcess) ? Math.Max(degree - 1, LowestDegree)
            : degree;
        double gain = Math.Max(wanted / length, 1) * (next > degree ? LeastGrowth : 1);
        regret = gain >= LeastGrowth ? regret + 1 - 1 / gain : 0;
        if (
            regret > Math.Min((easing > 1 ? 2 : 1) * RegretShare * factorCost, MostRegret)
            && (stop - end) / length * (1 - 1 / gain) > factorCost
        )
        {
            Change(Math.Max(wanted, length), next);
        }
    }

    /// <summary>Gives up on accuracy: from here on each slab is as long as all since, at the lowest degree.</summary>
    public void Hurry(double since) => Change(Math.Max(length, Time - since), LowestDegree);

    /// <summary>The change of length that would bring the error of a smooth solution to its aim.</summary>
    private double Factor(double excess) => Math.Pow(excess / Aim, -1.0 / degree);

    /// <summary>Notes an accepted slab, and gives the factor by which the trend lets the next be longer.</summary>
    private double Easing(double excess)
    {
        double now = length * Math.Min(Factor(excess), MostGrowth),
            latest = ideal.Length > 0 && !isGraded ? now / ideal.Length : 1,
            steady = Math.Min(latest, ideal.Easing);
        ideal = (now, latest);
        return Math.Clamp(steady, 1, MostEasing);
    }

    private void Change(double wanted, int newDegree)
    {
        // Beyond this many slabs to the stop, the length will change again long before.
        const double ManySlabs = 1e9;
        double remaining = stop - Time,
            count = Math.Max(1, Math.Ceiling(remaining / wanted - 1e-9));
        (length, degree, anchor, held, regret) = (
            count < ManySlabs ? remaining / count : wanted,
            newDegree,
            Time,
            0,
            0
        );
    }
}
