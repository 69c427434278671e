using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>Turns gates into pulses at one calibration, and refuses a gate that would need more than full scale.</summary>
public sealed class GateSet
{
    public static readonly Rotation Echo = new(Math.PI, 0);

    /// <summary>14 µs, well past the longest gap that can be set.</summary>
    private const int LongestGapSearchSamples = 1 << 15;

    private readonly DeviceModel _model;
    private readonly Lazy<(double Amplitude, double Beta)> _kerrReach;
    private readonly ConcurrentDictionary<(double Beta, bool AfterSensing), EcdPushes> _compensated = new();
    private readonly Controls _controls;
    private readonly ImmutableArray<Complex> _dragEnvelope;

    public GateSet(DeviceParameters calibration)
    {
        _model = calibration.Model;
        Controls controls = _controls = calibration.Controls;
        (Gaussian, Flattop) = (Envelope.Of(controls.Gaussian), Envelope.Of(controls.Flattop));
        GapSamples = (int)SampleClock.NearestSamples(controls.EcdGapNs);
        _kerrReach = new(() => KerrReachAt(GapSamples, shareOfFullScale: 1));

        // The model quotes its gains for a reference pulse, from which ours may differ.
        PiAmplitude = _model.PiAmplitude * (DeviceModel.ReferenceAreaSeconds / Gaussian.AreaSeconds);
        DisplacementScale = _model.DisplacementScale * (Gaussian.AreaSeconds / DeviceModel.ReferenceAreaSeconds);
        _dragEnvelope = Gaussian.WithDrag(_model.OptimalDrag * (DeviceModel.ReferenceSigmaSeconds / controls.Gaussian.SigmaSeconds));
    }

    /// <summary>Of rotations and of sensing.</summary>
    public Envelope Gaussian { get; }

    /// <summary>Of an ECD's pushes.</summary>
    public Envelope Flattop { get; }

    /// <summary>The peak of our π pulse, as a fraction of full scale.</summary>
    public double PiAmplitude { get; }

    /// <summary>The displacement that our sensing pulse gives at full scale.</summary>
    public double DisplacementScale { get; }

    public int GapSamples { get; }

    public double ReachableAlpha => DisplacementScale * _model.OscillatorMixer.ReachableAmplitude;

    public double ReachableBeta =>
        _model.Levels.IsDispersive ? ReachableBetaPerSample * (Flattop.LengthSamples + GapSamples) : KerrReach.Beta;

    public double ReachableTheta => Math.PI * _model.QubitMixer.ReachableAmplitude / PiAmplitude;

    /// <summary>Without Kerr terms |β| = 2χτ|r|, where a push displaces by r and τ is a push plus a gap.</summary>
    private double ReachableBetaPerSample =>
        2 * _model.CrossKerrRadiansPerSecond * SampleClock.PeriodSeconds
        * ReachableAlpha * Flattop.AreaSeconds / Gaussian.AreaSeconds;

    private (double Amplitude, double Beta) KerrReach => _kerrReach.Value;

    /// <summary>The length of a rotation and an ECD.</summary>
    public static long LayerSamples(Controls controls) =>
        2 * (controls.Gaussian.LengthSamples + (2 * controls.Flattop.LengthSamples) + SampleClock.NearestSamples(controls.EcdGapNs));

    /// <summary>The shortest gap at which this |β| needs at most <paramref name="shareOfFullScale"/>.</summary>
    public long ShortestGapSamples(double betaMagnitude, double shareOfFullScale = 1)
    {
        if (_model.Levels.IsDispersive)
        {
            return Math.Max(0, (long)Math.Ceiling(betaMagnitude / (shareOfFullScale * ReachableBetaPerSample)) - Flattop.LengthSamples);
        }

        bool Reaches(long gap) => KerrReachAt(gap, shareOfFullScale).Beta >= betaMagnitude;
        (long tooShort, long enough) = (-1, Flattop.LengthSamples);
        while (enough < LongestGapSearchSamples && !Reaches(enough))
        {
            (tooShort, enough) = (enough, 2 * enough);
        }

        while (enough - tooShort > 1)
        {
            long middle = (tooShort + enough) / 2;
            (tooShort, enough) = Reaches(middle) ? (tooShort, middle) : (middle, enough);
        }

        return enough;
    }

    /// <param name="field">Names the gate if it is refused.</param>
    public Pulse Rotation(Rotation rotation, string field) =>
        Math.Abs(rotation.Theta) <= ReachableTheta
            ? new Pulse(
                Drive.Qubit, _dragEnvelope, Complex.FromPolarCoordinates(PiAmplitude * rotation.Theta / Math.PI, rotation.Phi))
            : throw new BadInputException(
                field,
                $"a rotation by {rotation.Theta} rad needs {Percent(rotation.Theta, ReachableTheta)} of full scale on the qubit drive. " +
                $"At pi_amplitude = {PiAmplitude:G4} the limit is {Floor(ReachableTheta)} rad.");

    /// <summary>The sensing pulse for D(α).</summary>
    public Pulse Displacement(Complex alpha, string field) =>
        alpha.Magnitude <= ReachableAlpha
            ? new Pulse(Drive.Oscillator, Gaussian.Samples, alpha / DisplacementScale)
            : throw new BadInputException(
                field,
                $"|α| = {alpha.Magnitude:G6} (alpha_x = {alpha.Real}, alpha_p = {alpha.Imaginary}) needs " +
                $"{Percent(alpha.Magnitude, ReachableAlpha)} of full scale on the oscillator drive. " +
                $"The limit is |α| = {Floor(ReachableAlpha)}.");

    /// <summary>Without Kerr terms a push displaces by r = −iβ / (2χτ). With them, it is what gives β on the believed device.</summary>
    public EcdPushes Pushes(Complex beta, string field, bool afterSensing = false)
    {
        if (beta.Magnitude > ReachableBeta)
        {
            // A multiple of 5 ns is a whole number of samples.
            double remedyNs = Math.Ceiling(SampleClock.ToNanoseconds(ShortestGapSamples(beta.Magnitude)) / 5) * 5;
            string need = _model.Levels.IsDispersive
                ? $"{Percent(beta.Magnitude, ReachableBeta)} of full scale on the oscillator drive"
                : "stronger pushes than the oscillator drive can give, or than its Kerr terms allow";
            throw new BadInputException(
                field,
                $"|β| = {beta.Magnitude:G6} needs {need}. " +
                $"With a gap of {SampleClock.ToNanoseconds(GapSamples):G4} ns the limit is |β| = {Floor(ReachableBeta)}. " +
                $"A longer gap reaches it: set device.ecd_gap_ns to {remedyNs}, and train the circuit for that gap.");
        }

        if (_model.Levels.IsDispersive)
        {
            Complex amplitude = -Complex.ImaginaryOne * beta / ReachableBeta * _model.OscillatorMixer.ReachableAmplitude;
            return new EcdPushes(amplitude, amplitude);
        }

        // The layers of a circuit share one |β|, which rounding spreads over a few neighbouring numbers.
        return _compensated.GetOrAdd((Math.Min(Math.Round(beta.Magnitude, 14), ReachableBeta), afterSensing), Compensate)
            * Complex.FromPolarCoordinates(1, beta.Phase);
    }

    /// <summary>
    /// The pushes of each half ECD among these gates. The Kerr terms turn the oscillator's state a little in every layer, and the pushes
    /// turn with it. The angle counts from the sensing pulse, whose phase is the signal's and not ours to choose.
    /// </summary>
    public EcdPushes[] PushesOf(IReadOnlyList<Gate> gates, Func<int, (Complex Value, string Field)> betaOf)
    {
        EcdPushes[] pushes =
        [
            .. gates.Select(gate => gate.Kind == GateKind.HalfEcd && betaOf(gate.Layer) is var (beta, field)
                ? Pushes(beta, field, gate.IsUndone)
                : default),
        ];
        double radians = -pushes.Where((_, index) => !gates[index].IsUndone).Sum(half => half.TurnRadians / 2);
        for (int index = 0; index < gates.Count && !_model.Levels.IsDispersive; index++)
        {
            // Both halves take the angle at their echo pulse, so that they stay opposite.
            double half = pushes[index].TurnRadians / 2;
            pushes[index] *= Complex.FromPolarCoordinates(1, gates[index].Sign > 0 ? radians + half : radians);
            radians += half;
        }

        return pushes;
    }

    /// <param name="sign">1 for the half before the echo, and −1 for the one after it.</param>
    public PulseSequence HalfEcd(EcdPushes pushes, int sign)
    {
        (Pulse outer, Pulse inner) =
            (new(Drive.Oscillator, Flattop.Samples, pushes.Outer), new(Drive.Oscillator, Flattop.Samples, -pushes.Inner));
        return new PulseSequence().Play(sign > 0 ? outer : inner).Wait(GapSamples).Play(sign > 0 ? inner : outer);
    }

    /// <summary>An ECD on its own, on an oscillator that is nearly empty.</summary>
    public PulseSequence Ecd(Complex beta, string field)
    {
        EcdPushes pushes = Pushes(beta, field);
        return Play(GateOrder.Ecd().Select(gate => (gate, pushes)), _ => (Echo, $"{field} (echo pulse)"));
    }

    /// <summary>The pulses of some of a circuit's gates.</summary>
    public PulseSequence Play(IEnumerable<Gate> gates, Circuit circuit)
    {
        circuit.RequireGates("only gates can be played here");
        Layer[] layers = [.. circuit.Layers, .. circuit.SecondHalf ?? [], new Layer(circuit.FinalRotation, 0, 0)];
        string Name(int layer) => circuit.Source + (
            layer == layers.Length - 1 ? " final_rotation"
            : layer < circuit.Depth ? $" layers[{layer}]"
            : $" second_half[{layer - circuit.Depth}]");
        Gate[] order = [.. gates];
        return Play(
            order.Zip(PushesOf(order, layer => (layers[layer].Beta, $"{Name(layer)}.beta_magnitude"))),
            gate => gate.Kind == GateKind.Echo
                ? (Echo, $"{Name(gate.Layer)}.beta_magnitude (echo pulse)")
                : (layers[gate.Layer].Rotation, $"{Name(gate.Layer)}.theta"));
    }

    private PulseSequence Play(IEnumerable<(Gate Gate, EcdPushes Pushes)> gates, Func<Gate, (Rotation Value, string Field)> rotationOf)
    {
        PulseSequence sequence = new();
        foreach ((Gate gate, EcdPushes pushes) in gates)
        {
            if (gate.Kind == GateKind.HalfEcd)
            {
                sequence.Append(HalfEcd(pushes, gate.Sign));
            }
            else
            {
                (Rotation rotation, string field) = rotationOf(gate);
                Pulse pulse = Rotation(rotation, field);
                sequence.Play(gate.IsUndone ? pulse.Negated() : pulse);
            }
        }

        return sequence;
    }

    /// <summary>What is within reach both before and after sensing.</summary>
    private (double Amplitude, double Beta) KerrReachAt(long gapSamples, double shareOfFullScale)
    {
        EcdCompensation[] both = [new(_model, Flattop, gapSamples), new(_model, Flattop, gapSamples, _controls.SensedPhotons)];
        double amplitude = both.Min(ecd => ecd.StrongestAmplitude(shareOfFullScale * _model.OscillatorMixer.ReachableAmplitude));
        return (amplitude, both.Min(ecd => ecd.BetaAt(amplitude)));
    }

    private EcdPushes Compensate((double Beta, bool AfterSensing) ecd) =>
        new EcdCompensation(_model, Flattop, GapSamples, ecd.AfterSensing ? _controls.SensedPhotons : 0)
            .For(ecd.Beta, KerrReach.Amplitude, LayerSamples(_controls));

    private static string Percent(double value, double limit) => $"{Math.Ceiling(1000 * Math.Abs(value) / limit) / 10:G6}%";

    /// <summary>A limit is shown rounded down, so that the number in the message can itself be played.</summary>
    private static double Floor(double limit) => Math.Floor((limit * 1e4) + 1e-9) / 1e4;
}
