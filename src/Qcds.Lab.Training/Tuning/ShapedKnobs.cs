using System.Collections.Immutable;
using System.Numerics;
using MathNet.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Training.Tuning;

/// <summary>Bends shaped drives. Below, r is the control displacement ∫u dt, and R the largest that it gets.</summary>
internal sealed class ShapedKnobs
{
    /// <summary>The oscillator is brought home over the last 100 ns, which is well within the band and too late to matter.</summary>
    private const int HomingNodes = 40;

    private readonly double[] _turns;
    private readonly DeviceModel _model;
    private readonly double _farthest;

    // These run on from the first half into the second.
    private Complex _displacement;
    private double _nsFromSensing;
    private double _photonSeconds;

    private ShapedKnobs(ShapedDrives drives, double[] turns, DeviceModel model) =>
        (_turns, _model, _farthest) = (turns, model, Math.Max(drives.Displacements().Max(place => place.Magnitude), 1));

    private enum Name
    {
        /// <summary>r (1 + x): the line's gain.</summary>
        Scale,

        /// <summary>r (1 + x |r|²/R²): χ′, which makes the photons count for more as they grow in number.</summary>
        DisplacementSquared,

        /// <summary>u (1 + x |u|²), with u in full scales: an amplifier's compression.</summary>
        PushSquared,

        RabiScale,

        /// <summary>The qubit's drive comes this much later.</summary>
        Delay,

        QubitDetuning,
        OscillatorDetuning,

        /// <summary>The qubit's drive follows x χ |r|² more of a shift: χ.</summary>
        QubitPhase,

        /// <summary>The oscillator's drive follows the shift of a further Kerr term x: K.</summary>
        OscillatorPhase,
    }

    /// <summary>In the order of <see cref="Name"/>.</summary>
    public static IReadOnlyList<Knob> All { get; } =
    [
        new("displacement_scale", 0.01),
        new("displacement_squared", 0.01),
        new("push_squared", 0.03),
        new("rabi_scale", 0.015),
        new("qubit_delay_ns", 1.5),
        new("qubit_detuning_hz", 10_000),
        new("oscillator_detuning_hz", 2_000),
        new("cross_kerr_share", 0.015),
        new("oscillator_kerr_hz", 0.7),
    ];

    private double FullScalePushPerNs => _model.FullScalePushPerSecond * 1e-9;

    public static ShapedDrives Bend(ShapedDrives drives, double[] turns, DeviceParameters calibration)
    {
        DeviceModel model = calibration.Model;
        ShapedKnobs knobs = new(drives, turns, model);

        // The sensing pulse is the signal's, so its phase is the one that a detuned or Kerr-shifted drive must meet.
        double halfSensingNs = SampleClock.ToNanoseconds(calibration.Controls.Gaussian.LengthSamples) / 2;
        knobs._nsFromSensing = -drives.Before.DurationNs - halfSensingNs;
        knobs._photonSeconds = -drives.Before.Displacements(0).Sum(r => r.MagnitudeSquared()) * DrivePair.NodeNs * 1e-9;
        (Complex[] rabiBefore, Complex[] pushBefore) = knobs.Bend(drives.Before);
        knobs._nsFromSensing = halfSensingNs;
        (Complex[] rabiAfter, Complex[] pushAfter) = knobs.Bend(drives.After);

        DrivePair Limited(DrivePair given, Complex[] rabi, Complex[] push) => new(
            Saturated(rabi, given.RabiRadiansPerNs, model.FullScaleRabiRadiansPerSecond * 1e-9 * model.QubitMixer.ReachableAmplitude),
            Saturated(push, given.PushPerNs, knobs.FullScalePushPerNs * model.OscillatorMixer.ReachableAmplitude));
        DrivePair before = Limited(drives.Before, rabiBefore, pushBefore);
        Complex strayed = new ShapedDrives(before, Limited(drives.After, rabiAfter, pushAfter), drives.Limits).Displacements().Last()
            - knobs._displacement;
        AddAtTheEnd(pushAfter, -strayed);
        return drives with { Before = before, After = Limited(drives.After, rabiAfter, pushAfter) };
    }

    /// <summary>What a node cannot give is given by the next ones, so a drive that meets full scale is late but keeps its area.</summary>
    private static ImmutableArray<Complex> Saturated(Complex[] nodes, ImmutableArray<Complex> given, double fullScale)
    {
        double limit = Math.Max(Knobs.MostOfFullScale * fullScale, given.Max(node => node.Magnitude) * (1 - 1e-12));
        Complex[] within = new Complex[nodes.Length];
        Complex owed = 0;
        for (int node = 1; node < nodes.Length - 1; node++)
        {
            Complex wanted = nodes[node] + owed;
            within[node] = wanted.Magnitude <= limit ? wanted : wanted * (limit / wanted.Magnitude);
            owed = wanted - within[node];
        }

        return [.. within];
    }

    /// <summary>As a smooth bump, sin², whose area is this displacement.</summary>
    private static void AddAtTheEnd(Complex[] push, Complex displacement)
    {
        int spans = Math.Min(HomingNodes, push.Length - 1);
        for (int node = 1; node < spans; node++)
        {
            push[^(node + 1)] += displacement * (2 * Math.Pow(Math.Sin(Math.PI * node / spans), 2) / (spans * DrivePair.NodeNs));
        }
    }

    /// <summary>By a Catmull–Rom spline. Straight lines would flatten the drive by an amount that has a kink at no delay.</summary>
    private static Complex Between(ImmutableArray<Complex> nodes, double place)
    {
        (int node, double x) = ((int)Math.Floor(place), place - Math.Floor(place));
        Complex At(int offset) => node + offset >= 0 && node + offset < nodes.Length ? nodes[node + offset] : 0;
        (Complex a, Complex b, Complex c, Complex d) = (At(-1), At(0), At(1), At(2));
        return b + (x / 2 * (c - a + (x * ((2 * a) - (5 * b) + (4 * c) - d + (x * ((3 * (b - c)) + d - a))))));
    }

    private double Turn(Name knob) => _turns[(int)knob];

    private (Complex[] Rabi, Complex[] Push) Bend(DrivePair half)
    {
        Complex[] path = [.. half.Displacements(_displacement)];
        (Complex[] rabi, Complex[] push) = (new Complex[path.Length], new Complex[path.Length]);
        double perPhoton = Turn(Name.DisplacementSquared) / (_farthest * _farthest);
        for (int node = 0; node < path.Length; node++)
        {
            (Complex r, Complex u) = (path[node], half.PushPerNs[node]);
            double seconds = (_nsFromSensing + (node * DrivePair.NodeNs)) * 1e-9;
            _photonSeconds += r.MagnitudeSquared() * DrivePair.NodeNs * 1e-9;
            double qubitTurns = (Turn(Name.QubitPhase) * _model.CrossKerrHz * _photonSeconds) - (Turn(Name.QubitDetuning) * seconds);
            rabi[node] = Between(half.RabiRadiansPerNs, node - (Turn(Name.Delay) / DrivePair.NodeNs))
                * Complex.FromPolarCoordinates(1 + Turn(Name.RabiScale), Math.Tau * qubitTurns);

            // The time derivative of r (1 + x |r|²/R²).
            u += perPhoton * ((r.MagnitudeSquared() * u) + (2 * (Complex.Conjugate(r) * u).Real * r));
            double gain = (1 + Turn(Name.Scale)) * (1 + (Turn(Name.PushSquared) * (u / FullScalePushPerNs).MagnitudeSquared()));
            double oscillatorTurns = (2 * Turn(Name.OscillatorPhase) * _photonSeconds) - (Turn(Name.OscillatorDetuning) * seconds);
            push[node] = u * Complex.FromPolarCoordinates(gain, Math.Tau * oscillatorTurns);
        }

        _displacement = path[^1];
        return (rabi, push);
    }
}
