using System.Collections.Immutable;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>Turns gates into pulses at one calibration, and refuses a gate that would need more than full scale.</summary>
internal sealed class GateSet
{
    private readonly DeviceModel _model;
    private readonly ImmutableArray<Complex> _dragEnvelope;

    public GateSet(DeviceParameters calibration)
    {
        _model = calibration.Model;
        Controls controls = calibration.Controls;
        (Gaussian, Flattop) = (Envelope.Of(controls.Gaussian), Envelope.Of(controls.Flattop));
        GapSamples = (int)SampleClock.NearestSamples(controls.EcdGapNs);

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

    public double ReachableBeta => ReachableBetaPerSample * (Flattop.LengthSamples + GapSamples);

    public double ReachableTheta => Math.PI * _model.QubitMixer.ReachableAmplitude / PiAmplitude;

    /// <summary>|β| = 2χτ|r|, where a push displaces by r and τ is a push plus a gap.</summary>
    private double ReachableBetaPerSample =>
        2 * _model.CrossKerrRadiansPerSecond * SampleClock.PeriodSeconds
        * ReachableAlpha * Flattop.AreaSeconds / Gaussian.AreaSeconds;

    /// <summary>The shortest gap at which this |β| needs at most <paramref name="shareOfFullScale"/>.</summary>
    public long ShortestGapSamples(double betaMagnitude, double shareOfFullScale = 1) =>
        Math.Max(0, (long)Math.Ceiling(betaMagnitude / (shareOfFullScale * ReachableBetaPerSample)) - Flattop.LengthSamples);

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

    /// <summary>push(+r), gap, push(−r), R(π, 0), push(−r), gap, push(+r), with r = −iβ / (2χτ).</summary>
    public PulseSequence Ecd(Complex beta, string field)
    {
        if (beta.Magnitude > ReachableBeta)
        {
            // A multiple of 5 ns is a whole number of samples.
            double remedyNs = Math.Ceiling(SampleClock.ToNanoseconds(ShortestGapSamples(beta.Magnitude)) / 5) * 5;
            throw new BadInputException(
                field,
                $"|β| = {beta.Magnitude:G6} needs {Percent(beta.Magnitude, ReachableBeta)} of full scale on the oscillator drive. " +
                $"With a gap of {SampleClock.ToNanoseconds(GapSamples):G4} ns the limit is |β| = {Floor(ReachableBeta)}. " +
                $"A longer gap reaches it: set device.ecd_gap_ns to {remedyNs}, and train the circuit for that gap.");
        }

        Complex amplitude = -Complex.ImaginaryOne * beta / ReachableBeta * _model.OscillatorMixer.ReachableAmplitude;
        Pulse outward = new(Drive.Oscillator, Flattop.Samples, amplitude);
        Pulse back = outward.Negated();
        Pulse echo = Rotation(new Rotation(Math.PI, 0), $"{field} (echo pulse)");
        return new PulseSequence().Play(outward).Wait(GapSamples).Play(back).Play(echo).Play(back).Wait(GapSamples).Play(outward);
    }

    /// <param name="field">Names the list of layers.</param>
    public PulseSequence Layers(IReadOnlyList<Layer> layers, string field)
    {
        PulseSequence sequence = new();
        for (int i = 0; i < layers.Count; i++)
        {
            sequence.Play(Rotation(layers[i].Rotation, $"{field}[{i}].theta")).Append(Ecd(layers[i].Beta, $"{field}[{i}].beta_magnitude"));
        }

        return sequence;
    }

    private static string Percent(double value, double limit) => $"{Math.Ceiling(1000 * Math.Abs(value) / limit) / 10:G6}%";

    /// <summary>A limit is shown rounded down, so that the number in the message can itself be played.</summary>
    private static double Floor(double limit) => Math.Floor((limit * 1e4) + 1e-9) / 1e4;
}
