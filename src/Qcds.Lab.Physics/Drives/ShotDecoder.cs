using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Drives;

/// <summary>
/// Reads DAC samples as the device feels them: through its mixers, in frames that turn at its own frequencies,
/// and at its own drive strengths. It knows nothing of gates. Safe from any thread.
/// </summary>
internal sealed class ShotDecoder(DeviceModel device, Hamiltonian hamiltonian)
{
    /// <summary>Long enough to keep a rotation, or two pushes and their gap, in one piece.</summary>
    private const int LongestInterval = 320;

    /// <summary>With both drives on, holding the frame still for this long errs by about 5e-6 a slice at full scale.</summary>
    private const int LongestIntervalOfBothDrives = 2;

    /// <summary>A shorter run of zeros is a node within a qubit pulse, not its end.</summary>
    private const int LongestNodeSamples = 16;

    private readonly ConditionalWeakTable<Segment, Decoded> _cache = [];

    /// <summary>
    /// The intervals from a shot's first sample up to <paramref name="endSample"/>. A segment that shots share is decoded once.
    /// </summary>
    public List<Interval> Decode(Shot shot, long endSample)
    {
        List<Interval> intervals = [];
        long start = 0;
        foreach (Step step in shot.Steps)
        {
            long length = Math.Min(step.LengthSamples, endSample - start);
            if (length > 0)
            {
                intervals.AddRange(step.Segment is { } segment
                    ? Decode(segment, new Placement(start, (int)length, shot.Carriers))
                    : [new Interval(hamiltonian, length)]);
            }

            start += step.LengthSamples;
        }

        return intervals;
    }

    /// <summary>The inverse of the compiler's transmitter, given the line's true frequency, mixer and gain.</summary>
    private static Complex[] Demodulate(IqWaveform? waveform, Placement placement, double offsetHz, Mixer mixer, double gain)
    {
        Complex[] drive = new Complex[placement.LengthSamples];
        if (waveform is null)
        {
            return drive;
        }

        double radiansPerSample = Math.Tau * offsetHz * SampleClock.PeriodSeconds;
        Complex turn = Complex.FromPolarCoordinates(1, radiansPerSample);
        Complex frame = Complex.FromPolarCoordinates(gain, radiansPerSample * (placement.StartSample + 0.5));
        Complex quadratureAxis = mixer.QuadratureAxis;
        for (int sample = 0; sample < drive.Length; sample++)
        {
            drive[sample] = Complex.Conjugate((double)waveform.I[sample] + ((double)waveform.Q[sample] * quadratureAxis)) * frame;
            frame *= turn;
        }

        return drive;
    }

    private static int EndOfRun(ReadOnlySpan<Complex> rabi, int start)
    {
        if (rabi[start] == 0)
        {
            return rabi[start..].IndexOfAnyExcept(Complex.Zero) is >= 0 and int offset ? start + offset : rabi.Length;
        }

        int end = start;
        for (int sample = start; sample < rabi.Length && sample <= end + LongestNodeSamples; sample++)
        {
            end = rabi[sample] == 0 ? end : sample + 1;
        }

        return end;
    }

    private List<Interval> Decode(Segment segment, Placement placement)
    {
        if (!_cache.TryGetValue(segment, out Decoded? decoded) || decoded.Placement != placement)
        {
            Complex[] rabi = Demodulate(
                segment.Qubit,
                placement,
                device.QubitFrequencyHz - placement.Carriers.QubitHz,
                device.QubitMixer,
                device.FullScaleRabiRadiansPerSecond);
            Complex[] push = Demodulate(
                segment.Oscillator,
                placement,
                device.OscillatorFrequencyHz - placement.Carriers.OscillatorHz,
                device.OscillatorMixer,
                device.FullScalePushPerSecond);
            decoded = new Decoded(placement, Split(rabi, push));
            _cache.AddOrUpdate(segment, decoded);
        }

        return decoded.Intervals;
    }

    private List<Interval> Split(ReadOnlySpan<Complex> rabi, ReadOnlySpan<Complex> push)
    {
        List<Interval> intervals = [];
        for (int start = 0, end; start < rabi.Length; start = end)
        {
            end = EndOfRun(rabi, start);
            bool qubitDriven = rabi[start] != 0;
            int longest = (qubitDriven, push[start..end].ContainsAnyExcept(Complex.Zero)) switch
            {
                (true, true) => LongestIntervalOfBothDrives,
                (false, false) => end - start,
                _ => LongestInterval,
            };
            long pieces = (end - start + longest - 1) / longest;
            for (long piece = 0; piece < pieces; piece++)
            {
                Range range = (int)(start + ((end - start) * piece / pieces))..(int)(start + ((end - start) * (piece + 1) / pieces));
                intervals.Add(new Interval(
                    hamiltonian,
                    rabi[range].Length,
                    qubitDriven ? new QubitPulse(rabi[range], hamiltonian) : null,
                    push[range].ContainsAnyExcept(Complex.Zero) ? new OscillatorPush(push[range], hamiltonian) : null));
            }
        }

        return intervals;
    }

    private readonly record struct Placement(long StartSample, int LengthSamples, Carriers Carriers);

    private sealed record Decoded(Placement Placement, List<Interval> Intervals);
}
