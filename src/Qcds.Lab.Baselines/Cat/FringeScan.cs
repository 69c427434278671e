using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Cat;

/// <param name="Wave">The wave vector k, in radians for each unit of α.</param>
internal readonly record struct Fringe(Complex Wave, Complex Amplitude);

/// <summary>A cat's response is one plane wave, so an ideal cat's accuracy is ½ + ½ |Σ vote × exp(i k·α)|.</summary>
internal static class FringeScan
{
    /// <summary>That sum at each wave vector of a square grid over half the plane, the other half being its mirror image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Fringe> Of(IReadOnlyList<WeightedPoint> points, double step, int steps)
    {
        WeightedPoint[][] blocks = [.. points.Chunk(ComplexLanes.Count)];
        ComplexLanes[] Waves(Func<Complex, double> phase) =>
            [.. blocks.Select(block => LaneMath.Phasor(Lanes.Of(block, point => phase(point.Alpha))))];
        ComplexLanes[][] alongX = [.. Enumerable.Range(-steps, (2 * steps) + 1).Select(i => Waves(alpha => i * step * alpha.Real))];
        List<Fringe> scan = [];
        for (int j = 0; j <= steps; j++)
        {
            ComplexLanes[] alongP =
                [.. Waves(alpha => j * step * alpha.Imaginary).Zip(blocks, (wave, block) => wave * Lanes.Of(block, point => point.Vote()))];
            for (int i = -steps; i <= steps; i++)
            {
                ComplexLanes sum = default;
                for (int block = 0; block < blocks.Length; block++)
                {
                    sum = sum.Plus(alongX[i + steps][block], alongP[block]);
                }

                scan.Add(new Fringe(new Complex(i * step, j * step), sum.Sum()));
            }
        }

        return scan;
    }
}
