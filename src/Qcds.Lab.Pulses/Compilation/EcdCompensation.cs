using System.Numerics;
using MathNet.Numerics.RootFinding;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>
/// The amplitudes, of full scale 1, in push(Outer), gap, push(−Inner), echo, push(−Inner), gap, push(Outer). Without Kerr terms
/// the two are equal.
/// </summary>
/// <param name="TurnRadians">How far the Kerr terms turn the oscillator's state during the ECD's layer.</param>
public readonly record struct EcdPushes(Complex Outer, Complex Inner, double TurnRadians = 0)
{
    public static EcdPushes operator *(EcdPushes pushes, Complex factor) =>
        new(pushes.Outer * factor, pushes.Inner * factor, pushes.TurnRadians);
}

/// <summary>
/// Finds the pushes of an ECD on a device with Kerr terms, by following a coherent state through each branch of the qubit. The pushes'
/// common size and phase give β, and their difference brings the oscillator back. The order stays symmetric, so that the gate still
/// undoes itself.
/// </summary>
/// <param name="sensedPhotons">
/// Photons that the oscillator holds already. They add to those of the pushes and strengthen the gate, which is made up for at this number.
/// </param>
internal sealed class EcdCompensation(DeviceModel model, Envelope flattop, long gapSamples, double sensedPhotons = 0)
{
    /// <summary>The displacement that may be left after an ECD: 1e-12 photons.</summary>
    private const double ReturnTolerance = 1e-6;

    private const int MostIterations = 20;
    private const int ReachSteps = 8;

    private readonly EnergyLevels _levels = model.Levels;

    /// <summary>
    /// The strongest push, up to <paramref name="limit"/>. It is below the limit where a χ′ of the other sign makes
    /// stronger pushes give less, or where the oscillator would no longer come back.
    /// </summary>
    public double StrongestAmplitude(double limit)
    {
        (double Amplitude, double Beta) best = default;
        for (int step = 1; step <= ReachSteps; step++)
        {
            double amplitude = limit * step / ReachSteps;
            if (Returning(amplitude) is not { } ecd || ecd.Beta.Magnitude <= best.Beta)
            {
                break;
            }

            best = (amplitude, ecd.Beta.Magnitude);
        }

        return best.Amplitude;
    }

    public double BetaAt(double amplitude) => Returning(amplitude)?.Beta.Magnitude ?? 0;

    /// <summary>The pushes for a real β that <paramref name="strongestAmplitude"/> reaches.</summary>
    /// <param name="layerSamples">The length of the layer that it is part of.</param>
    public EcdPushes For(double beta, double strongestAmplitude, long layerSamples)
    {
        if (beta == 0)
        {
            return default;
        }

        double amplitude = Brent.FindRoot(trial => BetaAt(trial) - beta, 0, strongestAmplitude, 1e-11);
        (EcdPushes pushes, Complex given) = Returning(amplitude)!.Value;

        // A small displacement on top of the pushed field turns twice as fast as that field does; the sensed one also turns by itself.
        double photonSamples = (2 * PhotonSamples(pushes)) + (sensedPhotons * layerSamples);
        return (pushes * Complex.FromPolarCoordinates(1, -given.Phase)) with
        {
            TurnRadians = -2 * _levels.Mean.Kerr * photonSamples * SampleClock.PeriodSeconds,
        };
    }

    /// <summary>The photon number of the pushed field, summed over the samples of both halves.</summary>
    private double PhotonSamples(EcdPushes pushes)
    {
        (double displacement, double rising) = (0, 0);
        foreach (Complex sample in flattop.Samples)
        {
            double step = sample.Real * pushes.Outer.Magnitude * model.FullScalePushPerSecond * SampleClock.PeriodSeconds;
            (rising, displacement) = (rising + Math.Pow(displacement + (step / 2), 2), displacement + step);
        }

        return 2 * ((2 * rising) + (gapSamples * displacement * displacement));
    }

    /// <summary>The pushes of this peak after which the two branches lie at ±β/2; null if there are none.</summary>
    private (EcdPushes Pushes, Complex Beta)? Returning(double amplitude)
    {
        double displacementPerAmplitude = model.FullScalePushPerSecond * flattop.AreaSeconds;
        EcdPushes pushes = new(amplitude, amplitude);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (Complex fromG, Complex fromE) = (Follow(pushes, _levels.OnG, _levels.OnE), Follow(pushes, _levels.OnE, _levels.OnG));
            Complex left = (fromG + fromE) / 2;
            if (left.Magnitude < ReturnTolerance)
            {
                return (pushes, fromE - fromG);
            }

            Complex correction = left / (4 * displacementPerAmplitude);
            pushes = new EcdPushes(pushes.Outer - correction, pushes.Inner + correction);
            pushes *= amplitude / Math.Max(pushes.Outer.Magnitude, pushes.Inner.Magnitude);
        }

        return null;
    }

    /// <summary>The echo pulse is taken as instantaneous: the oscillator is all but empty while it plays.</summary>
    private Complex Follow(EcdPushes pushes, PhotonEnergy beforeEcho, PhotonEnergy afterEcho) =>
        Half(Half(0, pushes.Outer, -pushes.Inner, beforeEcho), -pushes.Inner, pushes.Outer, afterEcho);

    private Complex Half(Complex alpha, Complex first, Complex second, PhotonEnergy energy) =>
        Push(Turn(Push(alpha, first, energy), energy, gapSamples), second, energy);

    private Complex Push(Complex alpha, Complex amplitude, PhotonEnergy energy)
    {
        Complex halfStep = amplitude * (model.FullScalePushPerSecond * SampleClock.PeriodSeconds / 2);
        foreach (Complex sample in flattop.Samples)
        {
            alpha = Turn(alpha + (halfStep * sample), energy, 1) + (halfStep * sample);
        }

        return alpha;
    }

    private Complex Turn(Complex alpha, PhotonEnergy energy, long samples)
    {
        double photons = (alpha.Real * alpha.Real) + (alpha.Imaginary * alpha.Imaginary) + sensedPhotons;
        return alpha * Complex.FromPolarCoordinates(1, -energy.CoherentRadiansPerSecond(photons) * samples * SampleClock.PeriodSeconds);
    }
}
