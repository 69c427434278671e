using System.Numerics;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Core.Tasks;

/// <summary>Draws one α of a class, within <see cref="Shapes.Radius"/>.</summary>
internal delegate Complex Shape(ClassLabel label, Random random);

/// <summary>
/// The paper gives no formulas for its tasks, so these are reconstructed from its descriptions and from the sizes of the cats
/// that it found best for each.
/// </summary>
internal static class Shapes
{
    public const double Radius = 7.2;

    private const double RingSpacing = 1.65;

    /// <summary>The first minimum of the ring's Fourier transform then lies at the fringe frequency of the paper's cat.</summary>
    private const double WeakDisplacement = 2.2;

    /// <summary>The period of a GKP sensor's response, which the paper chose its grid to match.</summary>
    private static readonly double GridPeriod = Math.Sqrt(Math.PI);

    public static IReadOnlyDictionary<string, Shape> Fixed { get; } = new Dictionary<string, Shape>
    {
        ["plus"] = Region((x, p) => Math.Min(Math.Abs(x), Math.Abs(p)) < 1.8),
        ["rings"] = (label, random) => OnCircle(RingSpacing * (1 + (int)label + (2 * random.Next(2))), random),
        ["radial"] = Region((x, p) => double.Hypot(x, p) > Radius / Math.Sqrt(2)),
        ["triangle"] = Region((x, p) => p > -Radius / 2 && p < Radius - (Math.Sqrt(3) * Math.Abs(x))),
        ["point"] = (label, random) => label == ClassLabel.A ? Complex.Zero : OnCircle(WeakDisplacement, random),
        ["psi"] = Region(InPsi),
        ["smiley"] = Region(InSmiley),
        ["checkerboard"] = OnGrid,
        ["line"] = Region((x, _) => x > 0),
    };

    /// <summary>α = R t exp(i (2π W t + π c)), with t uniform in [0, 1].</summary>
    public static Shape Spiral(double winding) => (label, random) =>
    {
        double t = random.NextDouble();
        return Complex.FromPolarCoordinates(Radius * t, (Math.Tau * winding * t) + (Math.PI * (int)label));
    };

    /// <summary>Class B is uniform over the region, and class A over the rest of the disc.</summary>
    private static Shape Region(Func<double, double, bool> contains) => (label, random) =>
    {
        while (true)
        {
            Complex alpha = OnCircle(Radius * Math.Sqrt(random.NextDouble()), random);
            if (contains(alpha.Real, alpha.Imaginary) == (label == ClassLabel.B))
            {
                return alpha;
            }
        }
    };

    private static Complex OnCircle(double radius, Random random) => Complex.FromPolarCoordinates(radius, Math.Tau * random.NextDouble());

    /// <summary>A stem through a bowl whose sides rise straight up.</summary>
    private static bool InPsi(double x, double p) => Math.Abs(x) < 1.1 || Math.Abs(double.Hypot(x, Math.Min(p - 1.5, 0)) - 4.4) < 1.1;

    private static bool InSmiley(double x, double p) =>
        double.Hypot(Math.Abs(x) - 2.8, p - 2.8) < 1.7 || (p < -1 && Math.Abs(double.Hypot(x, p) - 4.4) < 1.2);

    /// <summary>Class A on the corners of a square grid, and class B on the centres of its cells.</summary>
    private static Complex OnGrid(ClassLabel label, Random random)
    {
        int reach = (int)(Radius / GridPeriod) + 1;
        double Coordinate() => GridPeriod * (random.Next(-reach, reach + 1) + (0.5 * (int)label));
        while (true)
        {
            Complex alpha = new(Coordinate(), Coordinate());
            if (alpha.Magnitude < Radius)
            {
                return alpha;
            }
        }
    }
}
