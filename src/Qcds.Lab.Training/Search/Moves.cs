using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>Changes to a circuit that keep most of what it has learnt, but lead a descent to another optimum.</summary>
internal static class Moves
{
    private const int PerLayer = GateLayout.PerLayer;

    public static double[] Perturb(double[] gates, Ansatz ansatz, SeededRandom random)
    {
        (double[] moved, GateLayout layout) = ([.. gates], ansatz.Layout);
        int layer = random.Next(layout.LayerCount);
        (int first, int count) = layer < layout.Depth ? (0, layout.Depth) : (layout.Depth, layout.UndoneDepth);
        void Redraw(int from, int layers)
        {
            for (int gate = from * PerLayer; gate < Math.Min((from + layers) * PerLayer, moved.Length); gate++)
            {
                moved[gate] = ansatz.Draw(gate, random);
            }
        }

        switch (random.Next(6))
        {
            case 0 or 1:
                Redraw(layer, 2);
                break;
            case 2:
                // A π turn on each side of an ECD and the opposite β make nearly the same circuit from other numbers.
                moved[(layer * PerLayer) + GateLayout.BetaPhase] += Math.PI;
                foreach (int theta in (int[])[layer * PerLayer, (layer + 1) * PerLayer])
                {
                    moved[theta] -= Math.CopySign(Math.PI, moved[theta]);
                }

                break;
            case 3:
                // The half slides along by one layer, and a fresh one fills the gap.
                bool forward = random.Next(2) == 0;
                Array.Copy(
                    gates, (first + (forward ? 0 : 1)) * PerLayer, moved, (first + (forward ? 1 : 0)) * PerLayer, (count - 1) * PerLayer);
                Redraw(forward ? first : first + count - 1, 1);
                break;
            case 4:
                moved[(layer * PerLayer) + GateLayout.BetaPhase] = Math.Tau * random.NextDouble();
                moved[(random.Next(layout.LayerCount) * PerLayer) + GateLayout.BetaPhase] = Math.Tau * random.NextDouble();
                break;
            default:
                Shake(moved, 0.4 * Math.Min(1, Math.Sqrt(12.0 / layout.LayerCount)), random);
                break;
        }

        return moved;
    }

    /// <summary>
    /// A random circuit whose layers go in groups that each act as one large ECD. Layers drawn one by one only diffuse, so they never
    /// make the wide probe state that small displacements need.
    /// </summary>
    public static double[] DrawInGroups(Ansatz ansatz, int layersPerGroup, SeededRandom random)
    {
        double[] gates = ansatz.Draw(random);
        for (int layer = 0; layer < ansatz.Layout.LayerCount; layer++)
        {
            if ((layer < ansatz.Layout.Depth ? layer : layer - ansatz.Layout.Depth) % layersPerGroup > 0)
            {
                // Each ECD flips the qubit, so the next one adds to it with the opposite β.
                gates[(layer * PerLayer) + GateLayout.Theta] = 0;
                gates[(layer * PerLayer) + GateLayout.BetaPhase] = gates[((layer - 1) * PerLayer) + GateLayout.BetaPhase] + Math.PI;
            }
        }

        return gates;
    }

    /// <summary>
    /// Deepens a circuit by pairs of layers. An ECD is its own inverse, so a pair with the same β and no rotation changes nothing;
    /// a little noise then gives the descent a derivative to follow.
    /// </summary>
    public static Candidate Grow(Candidate candidate, GateLayout deeper, SeededRandom random)
    {
        double[][] layers = [.. candidate.Gates.Chunk(PerLayer)];
        IEnumerable<double> Half(int first, int count, int wanted)
        {
            List<double[]> half = [.. layers.Skip(first).Take(count)];
            while (half.Count < wanted)
            {
                double[] idle = [0, Math.Tau * random.NextDouble(), half[0][GateLayout.BetaMagnitude], Math.Tau * random.NextDouble()];
                double[][] pair = [[.. idle], idle];
                Array.ForEach(pair, layer => Shake(layer, 0.2, random));
                half.InsertRange(random.Next(half.Count + 1), pair);
            }

            return half.SelectMany(layer => layer);
        }

        (int depth, int? second) = candidate.Layout;
        double[] gates = [.. Half(0, depth, deeper.Depth), .. Half(depth, second ?? 0, deeper.SecondDepth ?? 0), .. layers[^1]];
        return candidate with { Layout = deeper, Gates = gates };
    }

    private static void Shake(double[] gates, double radians, SeededRandom random)
    {
        for (int gate = 0; gate < gates.Length; gate++)
        {
            gates[gate] += gate % PerLayer == GateLayout.BetaMagnitude ? 0 : radians * random.NextGaussian();
        }
    }
}
