using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Training.Shaped;

/// <summary>The options of the shaped recipe. They are stored with each job, so they may be added to but not renamed.</summary>
public sealed record ShapedOptions
{
    private const double LongestDurationNs = 10_000;

    /// <summary>BFGS keeps a matrix of four times this on each side.</summary>
    private const int MostSpans = 400;

    /// <summary>Only the drives after sensing feel α, so they get the larger part.</summary>
    private const double ShareBefore = 0.32;

    /// <summary>From the first drive to the readout, sensing included; null to choose among several.</summary>
    public double? DurationNs { get; init; }

    public DriveLimits Limits { get; init; } = new();

    private double SpanNs => SplineAnsatz.NodesPerSpan(Limits) * DrivePair.NodeNs;

    public void Check(DeviceParameters calibration)
    {
        Require.InRange(Limits.Displacement, 0.5, 100, "max_displacement");
        Require.InRange(Limits.RabiOverPiPulse, 0.05, 10, "max_rabi");
        Require.InRange(Limits.BandwidthHz, 5e6, 75e6, "bandwidth_hz");
        Require.InRange(Limits.PushOverFullScale, 0.05, 1, "max_amplitude");
        if (DurationNs is not { } duration)
        {
            return;
        }

        double sensingNs = SensingNs(calibration);
        double longest = Math.Min(LongestDurationNs, sensingNs + (MostSpans * SpanNs));
        double spans =
            (Require.InRange(duration, sensingNs + (2 * ShapedLayout.LeastSpans * SpanNs), longest, "duration_ns") - sensingNs) / SpanNs;
        if (Math.Abs(spans - Math.Round(spans)) > 1e-6)
        {
            throw new BadInputException(
                "duration_ns",
                $"{duration} is not the {sensingNs:G6} ns of sensing plus a whole number of spans of {SpanNs} ns. " +
                $"The nearest are {sensingNs + (Math.Floor(spans) * SpanNs):G6} and {sensingNs + (Math.Ceiling(spans) * SpanNs):G6}.");
        }
    }

    /// <summary>The lengths to choose from, shortest first.</summary>
    public IEnumerable<ShapedLayout> Layouts(DeviceParameters calibration)
    {
        // In units of the time in which a displacement at the limit gives a conditional displacement of 1, which is 550 ns by default.
        double unitNs = 1e9 / (calibration.Model.CrossKerrRadiansPerSecond * Limits.Displacement);
        IEnumerable<double> drivenNs = DurationNs is { } duration
            ? [duration - SensingNs(calibration)]
            : ((double[])[3, 4.4, 5.6, 7]).Select(units => Math.Clamp(units * unitNs, 200 * units, 1200 * units));
        return drivenNs.Select(ns =>
        {
            int spans = Math.Clamp((int)Math.Round(ns / SpanNs), 2 * ShapedLayout.LeastSpans, MostSpans);
            int before = Math.Max((int)Math.Round(ShareBefore * spans), ShapedLayout.LeastSpans);
            return new ShapedLayout(before, spans - before);
        }).Distinct();
    }

    /// <summary>About the finest fringes that the longest protocol could have: 2χ|r| for the time after sensing, less its ramps.</summary>
    public double LargestWaveNumber(DeviceParameters calibration) =>
        calibration.Model.CrossKerrRadiansPerSecond * Limits.Displacement * Layouts(calibration).Last().SpansAfter * SpanNs * 1.3e-9;

    private static double SensingNs(DeviceParameters calibration) => SampleClock.ToNanoseconds(calibration.Controls.Gaussian.LengthSamples);
}
