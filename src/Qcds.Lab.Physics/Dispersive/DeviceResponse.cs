using System.Numerics;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// The stretch from the centre of one qubit pulse to the centre of the next, in the frame α and with pushes for β. It is exactly
/// exp(iΦσz) H D(γσz) H with H = exp(−i · HalfAngle · σz n), because the pushes are odd about the stretch's middle.
/// </summary>
/// <param name="PerBeta">γ = PerBeta β + PerAlpha α.</param>
/// <param name="Phase">Φ = Phase + PhasePerAlphaSquared |α|² + PhasePerBetaSquared |β|² + Re(PhasePerBetaAlpha β α*).</param>
public sealed record FreeEvolution(
    double Seconds,
    double HalfAngle,
    Complex PerBeta,
    Complex PerAlpha,
    double Phase,
    double PhasePerAlphaSquared,
    double PhasePerBetaSquared,
    Complex PhasePerBetaAlpha);

/// <summary>
/// A qubit pulse at φ = 0 with the free evolution of its two halves taken out: Even − i Flip σx − i Turn σz. The envelope's
/// symmetry leaves no σy, and what remains varies far more slowly with the detuning than the whole pulse does.
/// </summary>
public readonly record struct ReducedPulse(double Even, double Flip, double Turn);

/// <summary>What the gates of one calibration do to a device, reduced to the few numbers that a gradient needs.</summary>
public sealed class DeviceResponse
{
    private readonly int _pulseSamples;
    private readonly Hamiltonian _hamiltonian;
    private readonly Complex[] _piRabi;

    /// <param name="device">What the device really is, which robust training varies around the calibration.</param>
    public DeviceResponse(DeviceParameters calibration, DeviceModel device)
    {
        GateSet gates = new(calibration);
        _pulseSamples = gates.Gaussian.LengthSamples;
        _hamiltonian = Hamiltonian.Lossless(device);
        DetuningRadiansPerSecond = Math.Tau * (calibration.Model.QubitFrequencyHz - device.QubitFrequencyHz);
        _piRabi = Samples(gates.Rotation(GateSet.Echo, "echo pulse"), device.FullScaleRabiRadiansPerSecond);
        double pushGain = device.FullScalePushPerSecond;

        // The response is linear or quadratic in each drive, so one size within reach stands for all.
        double beta = gates.ReachableBeta / 2;
        PulseSequence half = gates.HalfEcd(gates.Pushes(beta, "beta_magnitude"), sign: 1);
        Complex[] drive = new Complex[half.LengthSamples + _pulseSamples];
        foreach (TimedPulse push in half.Pulses)
        {
            Samples(push.Pulse, pushGain / beta).CopyTo(drive, (_pulseSamples / 2) + push.Start);
        }

        HalfEcd = Free(drive);
        Idle = Free(new Complex[_pulseSamples]);

        double alpha = gates.ReachableAlpha / 2;
        OscillatorPush sensing = new(Samples(gates.Displacement(alpha, "alpha"), pushGain / alpha), _hamiltonian);
        (BranchMap onG, BranchMap onE) =
            (sensing.LabMapAt(_pulseSamples, false), sensing.LabMapAt(_pulseSamples, true));
        (SensingGain, SensingPhasePerAlphaSquared) = (onG.Displacement.Magnitude, (onG.PhaseRadians - onE.PhaseRadians) / 2);
    }

    public double CrossKerrRadiansPerSecond => _hamiltonian.CrossKerrRadiansPerSecond;

    /// <summary>δ in the term (δ/2) σz.</summary>
    public double DetuningRadiansPerSecond { get; }

    /// <summary>Up to an ECD's echo pulse. The half after the echo is the same with −β.</summary>
    public FreeEvolution HalfEcd { get; }

    /// <summary>Between two pulses that follow each other directly.</summary>
    public FreeEvolution Idle { get; }

    /// <summary>With the free evolution of its halves taken out, sensing is exp(i · phase |α|² σz) D(gain α).</summary>
    public double SensingGain { get; }

    public double SensingPhasePerAlphaSquared { get; }

    public QubitPulse Rotation(double theta) => new([.. _piRabi.Select(rabi => rabi * (theta / Math.PI))], _hamiltonian);

    /// <summary>The reduced form of a <see cref="Rotation"/> at each of eight photon numbers.</summary>
    public void Reduce(QubitPulse rotation, Vector512<double> photons, Span<ReducedPulse> reduced)
    {
        Vector512<double> detuning = (photons * CrossKerrRadiansPerSecond) + Vector512.Create(DetuningRadiansPerSecond);
        QubitPropagators propagators = rotation.Propagate(0, rotation.LengthSamples, detuning);
        (Vector512<double> sin, Vector512<double> cos) = Vector512.SinCos(detuning * (_pulseSamples / 2.0 * SampleClock.PeriodSeconds));

        // The drive-induced shift gives a phase that is common to g and e and the same at every detuning.
        QubitMatrix first = propagators.Matrix(0);
        Complex common = Complex.Conjugate(Complex.Sqrt((first.GG * first.EE) - (first.GE * first.EG)));
        for (int lane = 0; lane < QubitPropagators.Lanes; lane++)
        {
            QubitMatrix whole = propagators.Matrix(lane);
            Complex stay = whole.GG * common * new Complex(cos[lane], sin[lane]);
            reduced[lane] = new ReducedPulse(stay.Real, -(whole.EG * common).Imaginary, -stay.Imaginary);
        }
    }

    private static Complex[] Samples(Pulse pulse, double gain) => [.. pulse.Envelope.Select(sample => sample * pulse.Amplitude * gain)];

    private FreeEvolution Free(Complex[] drivePerBeta)
    {
        Interval free = new(_hamiltonian, drivePerBeta.Length);
        Interval pushed = new(_hamiltonian, drivePerBeta.Length, pushPerSecond: drivePerBeta);
        double halfAngle = free.Branches(0, 0, free.LengthSamples).OnG.AngleRadians / 2;
        (Complex Gamma, double Phase) Solve(Interval interval, Complex frame)
        {
            (BranchMap onG, BranchMap onE) = interval.Branches(frame, 0, interval.LengthSamples);
            return (onG.ThenRotate(-halfAngle).Displacement, (onG.PhaseRadians - onE.PhaseRadians) / 2);
        }

        (Complex perBeta, double perBetaSquared) = Solve(pushed, 0);
        (Complex perAlpha, double perAlphaSquared) = Solve(free, 1);
        double Cross(Complex frame) => Solve(pushed, frame).Phase - perBetaSquared - perAlphaSquared;
        return new FreeEvolution(
            free.Seconds,
            halfAngle,
            perBeta,
            perAlpha,
            -DetuningRadiansPerSecond * free.Seconds / 2,
            perAlphaSquared,
            perBetaSquared,
            new Complex(Cross(1), Cross(Complex.ImaginaryOne)));
    }
}
