using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Pulses;
using static Qcds.Lab.Physics.ComplexMath;

namespace Qcds.Lab.Physics.Drives;

/// <summary>The drives integrated over a short time, or the gradient of a score by these integrals.</summary>
/// <param name="Rabi">∫Ω dt, in radians.</param>
/// <param name="RabiSquared">∫|Ω|² dt, in rad²/s.</param>
/// <param name="Push">∫u dt, a displacement.</param>
/// <param name="Sensing">The share of the sensed α that arrives.</param>
internal record struct DriveArea(Complex Rabi, double RabiSquared, Complex Push, double Sensing = 0);

/// <summary>
/// The running integrals of sampled drives, and the scales that set a solver's steps. Each sample is held for its period.
/// </summary>
internal sealed class DriveIntegrals
{
    private readonly DriveArea[] _running;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DriveIntegrals(Complex[]? rabiRadiansPerSecond, Complex[]? pushPerSecond)
    {
        _running = new DriveArea[((rabiRadiansPerSecond ?? pushPerSecond)?.Length ?? 0) + 1];
        (double peakRabiSquared, double farthestSquared) = (0, 0);
        for (int sample = 1; sample < _running.Length; sample++)
        {
            (Complex rabi, Complex push) = (rabiRadiansPerSecond?[sample - 1] ?? default, pushPerSecond?[sample - 1] ?? default);
            ref DriveArea before = ref _running[sample - 1];
            _running[sample] = new DriveArea(
                before.Rabi + (rabi * SampleClock.PeriodSeconds),
                before.RabiSquared + (Squared(rabi) * SampleClock.PeriodSeconds),
                before.Push + (push * SampleClock.PeriodSeconds));
            peakRabiSquared = Math.Max(peakRabiSquared, Squared(rabi));
            farthestSquared = Math.Max(farthestSquared, Squared(_running[sample].Push));
        }

        Scales = new DriveScales(
            Math.Sqrt(peakRabiSquared), Math.Sqrt(farthestSquared), Bandwidth(rabiRadiansPerSecond), Bandwidth(pushPerSecond));
    }

    public DriveScales Scales { get; }

    /// <summary>From the start to a time in samples, which need not be whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DriveArea UpTo(double samples)
    {
        int whole = (int)samples;
        if (whole >= _running.Length - 1)
        {
            return _running[^1];
        }

        double share = samples - whole;
        ref DriveArea before = ref _running[whole];
        ref DriveArea after = ref _running[whole + 1];
        return new DriveArea(
            before.Rabi + ((after.Rabi - before.Rabi) * share),
            before.RabiSquared + ((after.RabiSquared - before.RabiSquared) * share),
            before.Push + ((after.Push - before.Push) * share));
    }

    /// <summary>Cuts the time between two samples into equal parts, one for each of <paramref name="areas"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Divide(double from, double to, Span<DriveArea> areas)
    {
        (DriveArea before, double step) = (UpTo(from), (to - from) / areas.Length);
        for (int part = 0; part < areas.Length; part++)
        {
            DriveArea after = UpTo(from + (step * (part + 1)));
            areas[part] = new DriveArea(after.Rabi - before.Rabi, after.RabiSquared - before.RabiSquared, after.Push - before.Push);
            before = after;
        }
    }

    /// <summary>The root mean square of the drive's frequencies, which by Parseval's theorem is ‖dx/dt‖ / ‖x‖.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Bandwidth(ReadOnlySpan<Complex> drive)
    {
        (double change, double size) = (0, 0);
        for (int sample = 0; sample < drive.Length; sample++)
        {
            size += Squared(drive[sample]);
            change += sample > 0 ? Squared(drive[sample] - drive[sample - 1]) : 0;
        }

        return size == 0 ? 0 : Math.Sqrt(change / size) * SampleClock.RateHz;
    }
}

/// <summary>How strong and how fast the drives of a stretch are. Rates are in rad/s, and 0 for a drive that is off.</summary>
/// <param name="FarthestPush">The largest displacement from where the stretch began.</param>
public readonly record struct DriveScales(double PeakRabi, double FarthestPush, double RabiBandwidth, double PushBandwidth);
