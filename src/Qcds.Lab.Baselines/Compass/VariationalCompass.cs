using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Baselines.Gaussian;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines.Compass;

/// <summary>
/// The compass protocol from the device's own gates. U is trained to prepare a compass state, knowing nothing of the task. Then its
/// size, its angle and a fixed offset are searched under the pulse model. D(α) D(offset) is one displacement, so the sensing pulse
/// carries both.
/// </summary>
internal sealed record VariationalCompass(string Name) : DeviceProtocol(Name, Standing.Demonstrated)
{
    private const int Depth = 10;
    private const int StartsPerSize = 4;

    /// <summary>Equally good preparations undo a displaced state differently, so more than one is tried.</summary>
    private const int KeptPerSize = 2;

    /// <summary>Below this a state is not taken for a compass state.</summary>
    private const double LeastFidelity = 0.8;

    private const double LargestOffset = 3;
    private const int MapSide = 97;
    private const int RandomPlacements = 300;

    public override CircuitDesign Design(Study study)
    {
        double radius = Math.Max(study.Training.Radius(), study.Problem.Played.Radius());
        double largestOffset = Math.Clamp((0.999 * new GateSet(study.Device).ReachableAlpha) - radius, 0, LargestOffset);
        double extent = Math.Max(radius + largestOffset, 1e-3);
        GridAxis axis = new(0, 2 * extent / (MapSide - 1), MapSide);
        double[] centres = Generate.LinearSpaced(MapSide, -extent, extent);
        PulseScorer map = new(
            [.. centres.SelectMany(p => centres.Select(x => new Complex(x, p))).Select(Unlabelled)], study.Device, study.Cancellation);
        WeightedPoint[] points = study.Training.ToCoreset(512);
        SeededRandom random = study.RandomFor(this);

        (CircuitDesign Design, double Gain) Place((double Size, Layer[] Layers, double Fidelity) prepared)
        {
            double[] response = map.ExcitedProbability(new Circuit(Name, prepared.Layers, new Rotation(0, 0)));

            // Turning every β by an angle turns the response with it, so one map serves all angles and offsets.
            Complex OffsetOf(double[] trial) => Complex.FromPolarCoordinates(largestOffset * Math.Sin(trial[1]), trial[2]);
            double Advantage(double[] trial)
            {
                study.Cancellation.ThrowIfCancellationRequested();
                (Complex back, Complex offset) = (Complex.FromPolarCoordinates(1, -trial[0]), OffsetOf(trial));
                return points.Sum(point => point.Vote() * Interpolate(response, axis, (point.Alpha + offset) * back));
            }

            Optimum best = Simplex.Search(
                trial => Math.Abs(Advantage(trial)),
                Enumerable.Range(0, RandomPlacements).Select(_ => Generate.Map(new double[3], _ => Math.Tau * random.NextDouble())),
                [0.1, 0.1, 0.2],
                climbs: 3);
            Circuit circuit = new(
                Name,
                [.. prepared.Layers.Select(layer => layer with { BetaPhase = layer.BetaPhase + best.At[0] })],
                new Rotation(Advantage(best.At) < 0 ? Math.PI : 0, 0));
            Complex offset = OffsetOf(best.At);
            Dictionary<string, double> settings = new()
            {
                ["size"] = prepared.Size,
                ["angle"] = best.At[0],
                ["offset_x"] = offset.Real,
                ["offset_p"] = offset.Imaginary,
                ["fidelity"] = prepared.Fidelity,
            };
            return (new CircuitDesign(circuit, Parameters: 4, settings, offset), best.Value);
        }

        return Preparations(study, random).Select(Place).MaxBy(placed => placed.Gain).Design;
    }

    private static WeightedPoint Unlabelled(Complex alpha, int index) => new(index, alpha, 1.0 / (MapSide * MapSide), 0);

    /// <summary>From a sixth to five sixths of the farthest that the layers can push: 0.2 to 1 on the paper's device.</summary>
    private static IEnumerable<(double Size, Layer[] Layers, double Fidelity)> Preparations(Study study, Random random)
    {
        CompassPreparation preparation = new(Depth, study.Device.Controls.BetaMagnitude);
        (Layer[] Layers, double Fidelity) Find(double size)
        {
            study.Cancellation.ThrowIfCancellationRequested();
            return preparation.Find(size, random);
        }

        return Enumerable.Range(2, 9)
            .Select(twelfths => Depth * study.Device.Controls.BetaMagnitude / 2 * twelfths / 12)
            .SelectMany(size => Enumerable.Range(0, StartsPerSize)
                .Select(_ => Find(size))
                .OrderByDescending(found => found.Fidelity)
                .Take(KeptPerSize)
                .Select(found => (size, found.Layers, found.Fidelity)))
            .Where((found, index) => index == 0 || found.Fidelity >= LeastFidelity);
    }

    private static double Interpolate(double[] response, GridAxis axis, Complex at)
    {
        ((int column, double right), (int row, double up)) = (axis.Between(at.Real), axis.Between(at.Imaginary));
        int corner = (row * MapSide) + column;
        return double.Lerp(
            double.Lerp(response[corner], response[corner + 1], right),
            double.Lerp(response[corner + MapSide], response[corner + MapSide + 1], right),
            up);
    }
}
