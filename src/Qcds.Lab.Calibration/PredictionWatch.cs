using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Calibration;

/// <summary>
/// Sets a run's first points beside what the noisy model predicts for them, batch by batch. Predicting a point costs more than
/// simulating its shots, so it starts with a few, and takes in more only while they look wrong.
/// </summary>
/// <param name="protocolNs">From the first pulse to the readout.</param>
public sealed class PredictionWatch(Circuit circuit, PointSet points, DeviceParameters calibration, double protocolNs)
{
    private const int FirstPoints = 24;
    private const int MostPoints = 384;

    /// <summary>About 35 layers. The density matrix grows with the depth, and its cost with the depth's cube.</summary>
    private const double LongestProtocolNs = 32_000;

    /// <summary>The sum of all |β|, which bounds the probe's size. Forty layers of 0.24 on each side stay below it.</summary>
    private const double MostBetaInAll = 20;

    /// <summary>A share of the predicted contrast. The calibration's own errors cost a sound device up to 0.05.</summary>
    private const double LeastContrast = 0.9;

    /// <summary>
    /// In the fraction of ones, as a root mean square. It catches what leaves the contrast whole, and runs of few points.
    /// </summary>
    private const double MostMiss = 0.12;

    private const double Errors = 4;

    private readonly Discriminator _discriminator = Discriminator.Of(calibration);
    private readonly PointTally _tally = new(points.Count);
    private readonly List<int> _played = [];
    private readonly List<double> _predicted = [];
    private bool _hasSpoken;

    /// <returns>A warning, at most once.</returns>
    public string? After(ShotBatch batch, CancellationToken cancellation)
    {
        // A tuned protocol is right for the device, and therefore wrong for the model.
        if (_hasSpoken || circuit.IsTuned)
        {
            return null;
        }

        _played.AddRange(batch.Request.Points.Where(point => _tally.Shots[point] == 0).Take(MostPoints - _played.Count));
        batch.AddTo(_tally, _discriminator);
        string? warning = Judge(cancellation);
        _hasSpoken = warning is not null;
        return warning;
    }

    private string? Judge(CancellationToken cancellation)
    {
        const string NotCompared = "This run is not compared with its prediction";
        if (protocolNs > LongestProtocolNs
            || circuit.Layers.Concat(circuit.SecondHalf ?? circuit.Layers).Sum(layer => layer.Beta.Magnitude) > MostBetaInAll)
        {
            return $"{NotCompared}: the circuit is too deep to predict while it plays. qcds predict gives the accuracy to expect.";
        }

        try
        {
            for (int count = Math.Max(FirstPoints, _predicted.Count); ; count *= 4)
            {
                Predict(Math.Min(count, _played.Count), cancellation);
                (Measured contrast, Measured squareMiss) = Compare();
                bool IsBeyond(double errors) => contrast.Value + (errors * contrast.Error) < LeastContrast
                    || squareMiss.Value - (errors * squareMiss.Error) > MostMiss * MostMiss;
                if (IsBeyond(Errors))
                {
                    return $"This run is far from its prediction: over {_predicted.Count} points the fraction of ones misses it by " +
                        $"{Math.Sqrt(Math.Max(squareMiss.Value, 0)):F2} (rms)" +
                        (contrast.Error < 0.2 ? $", and has {contrast.Value:0%} ± {contrast.Error:0%} of the predicted contrast" : "") +
                        ". The calibration no longer fits the device. Run qcds calibrate check, which finds what has moved." +
                        (circuit.Drives is null ? "" : " Shaped drives also feel smaller errors, which qcds tune mends.");
                }

                if (!IsBeyond(0.5) || _predicted.Count == _played.Count)
                {
                    return null;
                }
            }
        }
        catch (BadInputException unpredictable)
        {
            return $"{NotCompared}: {unpredictable.Problem}";
        }
    }

    private void Predict(int count, CancellationToken cancellation)
    {
        if (count > _predicted.Count)
        {
            PointSet some = new("the run's first points", [.. _played[_predicted.Count..count].Select(point => points.Alphas[point])]);
            _predicted.AddRange(Prediction.ExcitedProbability(circuit, some, calibration, PhysicsModel.Noisy, cancellation: cancellation)
                .Select(calibration.Model.ProbabilityOfOne));
        }
    }

    private (Measured Contrast, Measured SquareMiss) Compare()
    {
        Scan<double> scan = new(
            _predicted,
            [.. _played.Take(_predicted.Count).Select(point => new Observation(_tally.FractionOnes(point), _tally.Shots[point]))]);
        return (Agreement.Slope(scan, ones => ones), Agreement.SquareMiss(scan, ones => ones));
    }
}
