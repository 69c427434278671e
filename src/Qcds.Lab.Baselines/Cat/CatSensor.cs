using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Baselines.Cat;

/// <summary>
/// The best cat for a task. Every size and axis is scanned with ideal gates, the best few are tuned under the pulse model, and the
/// noisy model chooses among those.
/// </summary>
internal sealed record CatSensor(string Name) : DeviceProtocol(Name, Standing.Demonstrated)
{
    private const int MostLayers = 60;
    private const int MostScanSteps = 300;
    private const int Finalists = 3;
    private const int FringesPerRing = 60;
    private const int Climbs = 4;

    /// <summary>A finalist this far behind the best, as a share of its lead over ½, is not worth tuning.</summary>
    private const double FinalistShare = 0.75;

    public override CircuitDesign Design(Study study)
    {
        DeviceParameters device = study.Device;
        WeightedPoint[] coreset = study.Training.ToCoreset(512);
        PulseScorer scorer = new(coreset, device, study.Cancellation);
        double radius = Math.Max(study.Training.Radius(), 1e-3);
        double[] Tuned(Fringe[] ring)
        {
            double lead = ring[0].Amplitude.Magnitude / 2;
            double Accuracy(double[] trial) =>
                scorer.Evaluate(ToCircuit(trial, device)).Accuracy - (lead * (1 - Contrast(trial[0], device)));
            return Simplex.Search(Accuracy, ring.SelectMany(Starts), [0.15 / radius, 0.1, 0.3, 0.3], Climbs).At;
        }

        double[][] tuned = [.. BestRings(study, radius).Select(Tuned)];
        WeightedPoint[] few = Coreset.Of(coreset, 128, 128);
        double[] best = tuned.Length == 1 ? tuned[0] : tuned.MaxBy(trial => NoisyAdvantage(ToCircuit(trial, device), few, study))!;
        Circuit circuit = ToCircuit(best, device);
        Dictionary<string, double> settings = new() { ["size"] = Math.Abs(best[0]), ["angle"] = best[1], ["depth"] = circuit.Depth };
        return new CircuitDesign(circuit, best.Length, settings);
    }

    /// <summary>What dephasing leaves of a cat's fringes, roughly. Each layer is played and then undone.</summary>
    private static double Contrast(double size, DeviceParameters device)
    {
        long samples = 2 * CatCircuit.LayersFor(Math.Abs(size), device.Controls.BetaMagnitude) * GateSet.LayerSamples(device.Controls);
        return Math.Exp(-SampleClock.ToNanoseconds(samples) / 1000 / device.Model.T2EchoUs);
    }

    /// <summary>
    /// Size, angle, θ and φ of the cats with this fringe, which are alike with ideal gates but not with real pulses. The fringes run
    /// along the cat's axis, and a final rotation about y shifts them.
    /// </summary>
    private static IEnumerable<double[]> Starts(Fringe fringe) =>
        from axis in (double[])[-Math.PI / 2, Math.PI / 2]
        from phi in (double[])[-Math.PI / 2, Math.PI / 2]
        select (double[])[fringe.Wave.Magnitude / 2, fringe.Wave.Phase + axis, fringe.Amplitude.Phase + Math.PI, phi];

    /// <summary>For each of the few best numbers of layers, its best fringes in order.</summary>
    private static IEnumerable<Fringe[]> BestRings(Study study, double radius)
    {
        DeviceParameters device = study.Device;
        double step = Math.Min(0.7 / radius, device.Controls.BetaMagnitude);
        double largest = 2 * MostLayers * device.Controls.BetaMagnitude;
        double Promise(Fringe fringe) => fringe.Amplitude.Magnitude * Contrast(fringe.Wave.Magnitude / 2, device);
        Fringe[][] rings =
        [
            .. FringeScan.Of(WeightedPoint.Of(study.Training.First(2048)), step, Math.Min(MostScanSteps, (int)(largest / step)))
                .Where(fringe => fringe.Wave != Complex.Zero && fringe.Wave.Magnitude <= largest)
                .GroupBy(fringe => CatCircuit.LayersFor(fringe.Wave.Magnitude / 2, device.Controls.BetaMagnitude))
                .Select(ring => ring.OrderByDescending(Promise).Take(FringesPerRing).ToArray())
                .OrderByDescending(ring => Promise(ring[0]))
                .Take(Finalists),
        ];
        return rings.Where(ring => Promise(ring[0]) >= FinalistShare * Promise(rings[0][0]));
    }

    private static double NoisyAdvantage(Circuit circuit, WeightedPoint[] points, Study study) => Prediction
        .ExcitedProbability(
            circuit,
            new PointSet(circuit.Source, [.. points.Select(point => point.Alpha)]),
            study.Device,
            PhysicsModel.Noisy,
            cancellation: study.Cancellation)
        .Zip(points, (excited, point) => excited * point.Vote())
        .Sum();

    private Circuit ToCircuit(double[] trial, DeviceParameters device) => CatCircuit.Of(
        Name, Math.Abs(trial[0]), trial[1], device.Controls.BetaMagnitude, new Rotation(Math.IEEERemainder(trial[2], Math.Tau), trial[3]));
}
