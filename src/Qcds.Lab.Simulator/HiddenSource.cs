using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator;

/// <summary>
/// simulator.signal: a user's source on the oscillator's line, behind the mixer. While the sensing marker is high it sends a flat
/// pulse that displaces by one of its points, drawn anew for each shot. It keeps its phase to our carrier and intermediate frequency.
/// </summary>
public sealed class HiddenSource
{
    /// <summary>Four times what the paper's drive reaches. The limit bounds the time of a shot.</summary>
    private const double LargestAlpha = 100;

    private readonly PointSet _points;
    private readonly double _intermediateHz;
    private readonly WeightedDraw? _byWeight;

    /// <param name="weights">In proportion to how often each point is drawn; null for equally often.</param>
    public HiddenSource(PointSet points, double intermediateHz, IReadOnlyList<double>? weights = null)
    {
        (_points, _intermediateHz) = (points, intermediateHz);
        _byWeight = weights is null ? null : WeightedDraw.Of(weights);
        foreach ((int point, Complex alpha) in points.Alphas.Index())
        {
            _ = Require.InRange(alpha.Magnitude, 0, LargestAlpha, $"{points.RowName(point)}, |α|");
        }
    }

    /// <returns>Null if the config has no source.</returns>
    public static HiddenSource? Read(ConfigDocument config)
    {
        const string Key = "simulator.signal";
        if (config.OptionalPath(Key) is not { } path)
        {
            return null;
        }

        double intermediateHz = PulseSettings.Read(config).OscillatorIntermediateHz;
        try
        {
            (PointSet points, IReadOnlyList<double>? weights) = DatasetFile.ReadWeightedPoints(path);
            return new HiddenSource(points, intermediateHz, weights);
        }
        catch (BadInputException error)
        {
            throw new BadInputException(config.FieldName(Key), error.Message);
        }
    }

    internal int DrawPoint(Random random) => _byWeight?.At(random.NextDouble()) ?? random.Next(_points.Count);

    /// <summary>What the oscillator feels of it, through the line's true delay and at its own true frequency.</summary>
    internal OutsidePush Push(int point, Shot shot, DeviceModel truth)
    {
        List<(long Start, long End)> windows = shot.HighStretches(Markers.SensingWindow);
        long first = windows[0].Start;
        double offsetHz = truth.OscillatorFrequencyHz - shot.Carriers.OscillatorHz - _intermediateHz;
        Complex[] push = new Complex[windows[^1].End - first];
        foreach ((long start, long end) in windows)
        {
            Complex perSecond = _points.Alphas[point] / ((end - start) * SampleClock.PeriodSeconds);
            for (long sample = start; sample < end; sample++)
            {
                double radians = Math.Tau * offsetHz * (sample + 0.5) * SampleClock.PeriodSeconds;
                push[sample - first] = perSecond * Complex.FromPolarCoordinates(1, radians);
            }
        }

        SampleShift delay = SampleShift.Of(truth.OscillatorDelayNs);
        return new OutsidePush(first + delay.Whole, delay.Spread(push).ToArray());
    }
}
