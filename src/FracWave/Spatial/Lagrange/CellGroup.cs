using FracWave.Meshes;
using FracWave.Quadrature;

namespace FracWave.Spatial.Lagrange;

/// <summary>The straight or the curved cells of a space, with the rules that they are integrated by.</summary>
internal sealed class CellGroup
{
    /// <summary>
    /// The gradient of a datum is that of its interpolant, whose degree is so much above the space's.
    /// </summary>
    public const int ExtraDegreeOfData = 4;

    private readonly LagrangeElement element;
    private readonly int degree;
    private readonly int errorDegree;
    private readonly bool isCurved;

    private CellGroup(Mesh mesh, LagrangeElement element, IQuadrature? given, bool isCurved)
    {
        (this.element, this.isCurved) = (element, isCurved);
        IEnumerable<int> all = Enumerable.Range(0, mesh.CellCount);
        Cells = [.. mesh.Order == 1 ? all : all.Where(cell => mesh.IsStraight(cell) != isCurved)];

        // No rule is exact for the stiffness of a curved cell. One rule, exact for its mass, serves every purpose
        // there, so that matrices, loads and integrals agree to rounding.
        int m = element.Degree,
            jacobianDegree = isCurved ? mesh.Dimension * (mesh.Order - 1) : 0;
        errorDegree = 2 * m + Math.Max(6, jacobianDegree);
        degree = isCurved ? errorDegree : Math.Max(2 * m + 2, 6);
        Rule = given is null ? new CellRule(element, degree) : new CellRule(element, given);
    }

    public int[] Cells { get; }

    /// <summary>For matrices and loads.</summary>
    public CellRule Rule { get; }

    /// <summary>For integrals that measure errors.</summary>
    public CellRule ErrorRule => field ??= new(element, errorDegree);

    /// <summary>For a first look at the loads of data, on a mesh so fine that they are likely to pass.</summary>
    public CheckedRule SelfCheckedRule => field ??= new(element, Rule);

    /// <summary>For the loads of data, which may be rough.</summary>
    public CheckedRule CheckedRule => field ??= new(element, Rule, new(element, degree - 2));

    /// <summary>For errors, which may be. The lower rule is exact for the square of their leading term.</summary>
    public CheckedRule CheckedErrorRule =>
        field ??= new(element, ErrorRule, new(element, errorDegree - (element.Dimension == 1 ? 2 : 3)));

    /// <summary>For the operator's form between a datum and the functions.</summary>
    public CellRule EnergyRule => isCurved ? Rule : field ??= new(element, 2 * element.Degree + ExtraDegreeOfData - 2);

    /// <summary>The straight cells, and then the curved ones if there are any.</summary>
    public static CellGroup[] Of(Mesh mesh, LagrangeElement element, IQuadrature? given) =>
        mesh.Order == 1
            ? [new(mesh, element, given, isCurved: false)]
            : [new(mesh, element, given, isCurved: false), new(mesh, element, given, isCurved: true)];
}
