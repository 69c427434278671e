using System.Numerics;
using System.Runtime.InteropServices;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>Draws one drive's pulses as DAC samples: at the intermediate frequency, and corrected for the mixer.</summary>
/// <param name="shift">Moves every envelope in time.</param>
internal sealed class Transmitter(Drive drive, double intermediateHz, Mixer mixer, SampleShift shift = default)
{
    private readonly Complex _turnPerSample = Complex.FromPolarCoordinates(1, Math.Tau * intermediateHz * SampleClock.PeriodSeconds);
    private readonly Complex _quadratureAxis = mixer.QuadratureAxis;

    public SampleShift Shift => shift;

    public (long Start, long End) Extent(TimedPulse timed) => (timed.Start + shift.Whole, timed.End + shift.Reach);

    /// <summary>Draws the samples from <paramref name="from"/> on; pulses that reach beyond the window are cut at its edge.</summary>
    /// <returns>Null if this drive has no pulse in the window.</returns>
    public IqWaveform? Draw(IEnumerable<TimedPulse> pulses, long from, int length)
    {
        Complex[]? envelope = null;
        foreach (TimedPulse timed in pulses)
        {
            if (timed.Pulse.Drive == drive && Extent(timed) is var (start, end) && end > from && start < from + length)
            {
                Add(timed, from, envelope ??= new Complex[length]);
            }
        }

        if (envelope is null)
        {
            return null;
        }

        (float[] inPhase, float[] quadrature) = (new float[length], new float[length]);
        for (int sample = 0; sample < length; sample++)
        {
            // Solves I + Q × axis = envelope.
            double q = envelope[sample].Imaginary / _quadratureAxis.Imaginary;
            (inPhase[sample], quadrature[sample]) = ((float)(envelope[sample].Real - (q * _quadratureAxis.Real)), (float)q);
            float peak = Math.Max(Math.Abs(inPhase[sample]), Math.Abs(quadrature[sample]));
            if (peak is not <= 1)
            {
                throw new BadInputException(
                    $"{drive.Word()} drive at {SampleClock.ToNanoseconds(from + sample):F1} ns",
                    $"the pulses need a sample of {peak}; full scale is 1.");
            }
        }

        return new IqWaveform(
            ImmutableCollectionsMarshal.AsImmutableArray(inPhase), ImmutableCollectionsMarshal.AsImmutableArray(quadrature));
    }

    /// <summary>
    /// The model's drives turn as exp(−iωt) and a mixer's envelope as exp(+iωt), so the pulse enters conjugated.
    /// </summary>
    private void Add(TimedPulse timed, long from, Complex[] envelope)
    {
        (long start, long end) = Extent(timed);
        ReadOnlySpan<Complex> samples = shift.Spread(timed.Pulse.Envelope.AsSpan());
        long first = Math.Max(start, from);
        end = Math.Min(end, from + envelope.Length);
        Complex carrier = Complex.Conjugate(timed.Pulse.Amplitude)
            * Complex.FromPolarCoordinates(1, Math.Tau * intermediateHz * (first + 0.5) * SampleClock.PeriodSeconds);
        for (long sample = first; sample < end; sample++)
        {
            envelope[sample - from] += Complex.Conjugate(samples[(int)(sample - start)]) * carrier;
            carrier *= _turnPerSample;
        }
    }
}
