using System.Numerics;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Calibration.Kerr;

/// <summary>
/// The signal of an <see cref="OutAndBackPoint"/> in closed form, but for the meter's loss of contrast. The field turns at the rate of the
/// qubit's state, which may jump once, and the Kerr terms shear it into a squeezed state. It starts as the belief; a fit varies it.
/// </summary>
internal sealed record OutAndBackModel
{
    /// <summary>The times at which the qubit may jump. Neighbours leave the field under a quarter of the meter's fringe apart.</summary>
    private const int JumpNodes = 12;

    private readonly double _displacementScale;
    private readonly double _leadSeconds;
    private readonly double _edgeSeconds;
    private readonly double _meterBend;

    public OutAndBackModel(DeviceParameters belief)
    {
        Envelope gaussian = Envelope.Of(belief.Controls.Gaussian);
        PhotonMeter meter = new(belief);
        (Device, RadiansPerPhoton, _meterBend) = (belief.Model, meter.RadiansPerPhoton, meter.BendPerPhoton);
        _displacementScale = belief.Model.FullScalePushPerSecond * gaussian.AreaSeconds;
        _leadSeconds = (gaussian.LengthSamples + QubitSequences.GuardSamples) * SampleClock.PeriodSeconds;

        // The Kerr terms move the field in proportion to its cube, so the two pulses count for less than their halves.
        double risen = 0;
        foreach (Complex sample in gaussian.Samples)
        {
            risen += sample.Real * SampleClock.PeriodSeconds / gaussian.AreaSeconds;
            _edgeSeconds += 2 * (risen - Math.Pow(risen, 3)) * SampleClock.PeriodSeconds;
        }
    }

    /// <summary>Gives χ, the Kerr terms, the lifetimes and the thermal population. The displacement scale stays as believed.</summary>
    public DeviceModel Device { get; init; }

    /// <summary>How far the oscillator lies above its drive.</summary>
    public double DetuningHz { get; init; }

    /// <summary>The meter's.</summary>
    public double RadiansPerPhoton { get; init; }

    /// <summary>An offset of the meter's fringe, such as a detuned qubit leaves.</summary>
    public double PhaseRadians { get; init; }

    /// <summary>How much larger than believed the field that the meter sees is.</summary>
    public double Gain { get; init; } = 1;

    public double Alpha(double amplitude) => amplitude * _displacementScale;

    /// <summary>The second pulse's phase that empties the oscillator, if the qubit stays as it was prepared.</summary>
    public double ClosingRadians(OutAndBackPoint point) => -Turn(point, point.Excited).Whole;

    public double Excited(OutAndBackPoint point)
    {
        double thermal = Device.QubitThermalPopulation;
        double startsExcited = thermal + (point.Excited * (1 - (2 * thermal)) * Math.Exp(-_leadSeconds * 1e6 / Device.T1Us));
        double From(int state)
        {
            double jumps = (state == 1 ? 1 - thermal : thermal) * point.DelayUs / Device.T1Us;
            double sum = Math.Exp(-jumps) * Metered(point, state, state);
            for (int node = 0; node < JumpNodes; node++)
            {
                double chance = Math.Exp(-jumps * node / JumpNodes) - Math.Exp(-jumps * (node + 1) / JumpNodes);
                sum += chance * Metered(point, double.Lerp(1 - state, state, (node + 0.5) / JumpNodes), 1 - state);
            }

            return sum;
        }

        return double.Lerp(From(0), From(1), startsExcited);
    }

    /// <summary>How far the field turns clockwise, and the part of that which grows with its photon number.</summary>
    private (double Whole, double Kerr) Turn(OutAndBackPoint point, double shareInE)
    {
        (PhotonEnergy onG, PhotonEnergy onE) = Device.Levels;
        double seconds = point.DelayUs * 1e-6;
        double photons = Math.Pow(Alpha(point.Amplitude), 2) * Kept(point);
        double kerr = 2 * double.Lerp(onG.Kerr, onE.Kerr, shareInE) * photons * (seconds - _edgeSeconds);
        return (kerr + ((double.Lerp(onG.PerPhoton, onE.PerPhoton, shareInE) + (Math.Tau * DetuningHz)) * seconds), kerr);
    }

    /// <summary>The share of the field that outlasts the wait, which is also the share of the photons halfway through it.</summary>
    private double Kept(OutAndBackPoint point) => Math.Exp(-point.DelayUs / (2 * Device.OscillatorT1Us));

    /// <summary>
    /// The meter reads the mean of exp(iθn). For a Gaussian state of mean r and covariance V, with w = 1 − exp(iθ) and M = 1 + w (V − ½),
    /// that is exp(−w rᵀM⁻¹r / 2) / √det M. A Kerr turn of −ζ shears p to p + 2ζx, so that V − ½ = [[0, ζ], [ζ, 2ζ²]].
    /// </summary>
    private double Metered(OutAndBackPoint point, double shareInE, int finalState)
    {
        (double turn, double kerr) = Turn(point, shareInE);
        Complex left = Gain * Alpha(point.Amplitude) * (Kept(point) - Complex.FromPolarCoordinates(1, point.ReturnRadians + turn));
        (double x, double p, double shear) = (left.Real, left.Imaginary, -kerr);
        double photons = (x * x) + (p * p);

        // With χ′ the meter's phase is a parabola in n, for which its tangent at the mean stands.
        Complex w = 1 - Complex.FromPolarCoordinates(1, RadiansPerPhoton * (1 + (2 * _meterBend * photons)));
        double radians = point.MeterRadians + PhaseRadians - (RadiansPerPhoton * _meterBend * photons * photons);
        Complex determinant = 1 + (w * (2 - w) * shear * shear);
        Complex form = (photons + (2 * w * shear * x * ((shear * x) - p))) / determinant;
        double fringe = (Complex.Exp(new Complex(0, radians) - (w * form)) / Complex.Sqrt(determinant)).Real;
        return (1 + ((1 - (2 * finalState)) * fringe)) / 2;
    }
}
