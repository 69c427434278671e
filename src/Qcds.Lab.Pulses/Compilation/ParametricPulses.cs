using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>A shape of peak 1: two halves of a lifted Gaussian, each cut at 2σ, with a flat middle between them.</summary>
/// <param name="EdgeSamples">Of each edge: half the length for a Gaussian, and 0 for a constant pulse.</param>
/// <param name="Drag">As in <see cref="Envelope.WithDrag"/>.</param>
public readonly record struct ParametricShape(int LengthSamples, double EdgeSamples, double Drag = 0);

/// <summary>Draws pulses from their parameters. It keeps the shapes that a sweep plays again and again, in bounded memory.</summary>
public sealed class ParametricPulses
{
    /// <summary>64 MiB.</summary>
    private const int MostKeptSamples = 1 << 22;

    private readonly Dictionary<ParametricShape, ImmutableArray<Complex>> _kept = [];
    private long _keptSamples;

    /// <param name="detuningHz">Above the drive's calibrated frequency.</param>
    /// <param name="startSample">From the start of the sequence, where a detuned carrier has phase 0.</param>
    public Pulse Draw(Drive drive, ParametricShape shape, Complex amplitude, double detuningHz, long startSample)
    {
        ImmutableArray<Complex> envelope = SamplesOf(shape);
        if (detuningHz == 0)
        {
            return new Pulse(drive, envelope, amplitude);
        }

        // The model's drives turn as exp(−iωt), so a higher frequency turns the envelope clockwise.
        double radiansPerSample = -Math.Tau * detuningHz * SampleClock.PeriodSeconds;
        Complex turn = Complex.FromPolarCoordinates(1, radiansPerSample);
        Complex carrier = Complex.FromPolarCoordinates(1, radiansPerSample * (startSample + 0.5));
        Complex[] detuned = GC.AllocateUninitializedArray<Complex>(envelope.Length);
        for (int sample = 0; sample < detuned.Length; sample++)
        {
            detuned[sample] = envelope[sample] * carrier;
            carrier *= turn;
        }

        return new Pulse(drive, ImmutableCollectionsMarshal.AsImmutableArray(detuned), amplitude);
    }

    private ImmutableArray<Complex> SamplesOf(ParametricShape shape)
    {
        lock (_kept)
        {
            if (_kept.TryGetValue(shape, out ImmutableArray<Complex> samples))
            {
                return samples;
            }

            if (_keptSamples + shape.LengthSamples > MostKeptSamples)
            {
                _kept.Clear();
                _keptSamples = 0;
            }

            _keptSamples += shape.LengthSamples;
            return _kept[shape] = shape.EdgeSamples == 0
                ? ImmutableArray.CreateRange(Enumerable.Repeat(Complex.One, shape.LengthSamples))
                : new Envelope(new PulseShape(shape.LengthSamples, shape.EdgeSamples / 2 * SampleClock.PeriodSeconds)).WithDrag(shape.Drag);
        }
    }
}
