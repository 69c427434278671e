using MathNet.Numerics;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration.Kerr;

/// <summary>
/// Chooses out-and-back points. A shot tells where the field came back to within about one unit of α, so the turning rate is known to
/// 1 / (|α| t), and each curve is given the same |α| t. With g and e at two photon numbers, the four rates fix the detuning, χ, K and χ′.
/// </summary>
/// <param name="model">The best that is known so far.</param>
internal sealed class OutAndBackScan(DeviceParameters belief, OutAndBackModel model)
{
    /// <summary>How far apart g and e leave the field in the long scan, in units of α.</summary>
    public const double Separation = 7;

    /// <summary>The short scan's, which sees a Kerr term of 50 Hz within its fringes.</summary>
    public const double RoughSeparation = 1.8;

    public const int Curves = 4, FringePoints = 19, SlopePoints = 4;

    /// <summary>About what an ECD's push holds.</summary>
    public const double UsualPhotons = 450;

    /// <summary>The meter's pulses are taken as instantaneous, which holds while the photons shift the qubit by less than this.</summary>
    private const double LargestMeterShiftHz = 3e6;

    /// <summary>Of the weak displacement against the strong one. A weaker one would wait too long for the qubit to stay in e.</summary>
    private const double WeakShare = 1.0 / 3;

    /// <summary>The longest wait, which most qubits in e and most photons outlast.</summary>
    private double LongestUs => Math.Min(belief.Model.T1Us / 2, belief.Model.OscillatorT1Us / 6);

    /// <summary>The fringes that the meter shows against the second pulse's phase.</summary>
    public OutAndBackPoint[] Fringes(double mostPhotons, double separation) =>
        Around(mostPhotons, separation, Generate.LinearSpaced(FringePoints, -MissFor(12), MissFor(12)));

    /// <summary>Their second and third slopes on either side. Nearer in they are less steep, and further out they have faded.</summary>
    public OutAndBackPoint[] Slopes(double mostPhotons)
    {
        (double second, double third) = (MissFor(1.5 * Math.PI), MissFor(2.5 * Math.PI));
        return Around(mostPhotons, Separation, [-third, -second, second, third]);
    }

    /// <summary>The strong and the weak displacement on the same slope. A detuning moves both alike, and a Kerr term only one.</summary>
    public IEnumerable<SpotCheck> SpotChecks() => Around(UsualPhotons, Separation, [MissFor(1.5 * Math.PI)])
        .GroupBy(point => point.Excited)
        .Select(pair => new SpotCheck(
            $"out and back in {(pair.Key == 0 ? "g" : "e")}",
            pair.First().Sequence(belief),
            pair.Last().Sequence(belief),
            model.Excited(pair.First()) - model.Excited(pair.Last()),
            Allowance: 0.05));

    /// <summary>The field that turns the meter's fringe this far, or the largest that it can count.</summary>
    public double MissFor(double turnRadians) =>
        Math.Sqrt(Math.Min(turnRadians / model.RadiansPerPhoton, LargestMeterShiftHz / belief.Model.CrossKerrHz)) / model.Gain;

    /// <summary>The strong displacement with the qubit in g, coming back to an empty oscillator.</summary>
    public OutAndBackPoint Closed(double mostPhotons, double separation) => Missing(Strong(mostPhotons, separation, LongestUs), 0);

    /// <summary>The field is kept small enough for the long scan's wait to last three pulses.</summary>
    private OutAndBackPoint Strong(double mostPhotons, double separation, double longestUs)
    {
        DeviceModel device = belief.Model;
        double shortestUs = 3e6 * belief.Controls.Gaussian.LengthSamples * SampleClock.PeriodSeconds;
        double alpha = Math.Min(
            Math.Min(Math.Sqrt(mostPhotons), 1e6 * Separation / (device.CrossKerrRadiansPerSecond * shortestUs)),
            model.Alpha(0.999 * device.OscillatorMixer.ReachableAmplitude));
        double apartPerSecond =
            Math.Max(device.Levels.Splitting.CoherentRadiansPerSecond(alpha * alpha), device.CrossKerrRadiansPerSecond / 2);
        double delayUs = Math.Max(Math.Min(1e6 * separation / (alpha * apartPerSecond), longestUs), shortestUs / 3);
        return new(alpha / model.Alpha(1), QubitSequences.OnSampleGridUs(delayUs), 0, 0, -model.PhaseRadians);
    }

    private OutAndBackPoint[] Around(double mostPhotons, double separation, double[] misses)
    {
        OutAndBackPoint strong = Strong(mostPhotons, separation, LongestUs * WeakShare * separation / Separation);
        OutAndBackPoint weak =
            strong with { Amplitude = strong.Amplitude * WeakShare, DelayUs = QubitSequences.OnSampleGridUs(strong.DelayUs / WeakShare) };
        return
        [
            .. from curve in new[] { strong, weak }
               from excited in Enumerable.Range(0, 2)
               from miss in misses
               select Missing(curve with { Excited = excited }, miss),
        ];
    }

    /// <summary>The point whose second pulse misses the origin by this much, along the chord.</summary>
    private OutAndBackPoint Missing(OutAndBackPoint point, double miss) => point with
    {
        ReturnRadians = model.ClosingRadians(point) + (2 * Math.Asin(Math.Clamp(miss / (2 * model.Alpha(point.Amplitude)), -1, 1))),
    };
}
