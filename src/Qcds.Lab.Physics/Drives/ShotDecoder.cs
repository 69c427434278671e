using System.Numerics;
using System.Runtime.CompilerServices;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Physics.Drives;

/// <summary>
/// Reads DAC samples as the device feels them, through its own lines, and cuts them into intervals wherever a drive starts or stops.
/// It knows nothing of gates. Safe from any thread.
/// </summary>
/// <param name="oscillatorCompression">A flaw that only the virtual device has. No believed model holds it.</param>
public sealed class ShotDecoder(DeviceModel device, Hamiltonian hamiltonian, double oscillatorCompression = 0)
{
    /// <summary>Long enough to keep a rotation, or two pushes and their gap, in one piece.</summary>
    public const int LongestInterval = 320;

    /// <summary>A shorter run of zeros is a node within a pulse, not its end.</summary>
    private const int LongestNodeSamples = 16;

    private readonly DriveLine _qubit = DriveLine.ToQubit(device);
    private readonly DriveLine _oscillator = DriveLine.ToOscillator(device) with { Compression = oscillatorCompression };
    private readonly ConditionalWeakTable<Segment, Decoded> _cache = [];

    /// <summary>The parts of segments that follow a trigger, kept apart so that they do not displace the parts before it.</summary>
    private readonly ConditionalWeakTable<Segment, Decoded> _ends = [];

    /// <summary>How long before a step's end the next step is felt, on a line that is ahead.</summary>
    public int LookAheadSamples => Math.Max(-_oscillator.Delay.Whole, 0);

    /// <summary>How far a step can be felt outside its own samples.</summary>
    internal int EdgeSamples => Math.Max(_oscillator.Delay.Reach, LookAheadSamples);

    internal Hamiltonian Hamiltonian => hamiltonian;

    /// <summary>
    /// The intervals from <paramref name="startSample"/> up to <paramref name="endSample"/>. A segment that shots share is decoded once.
    /// </summary>
    /// <param name="frequent">Segments that are played so often that their effect is worth tabulating.</param>
    public List<Interval> Decode(
        Shot shot, long endSample, OutsidePush? outside = null, long startSample = 0, IReadOnlySet<Segment>? frequent = null)
    {
        List<Interval> intervals = [];
        long start = 0;
        foreach (Step step in shot.Steps)
        {
            // A delay carries each step's edge over into its neighbour, so only the part between the edges is the step's own.
            long end = Math.Min(start + step.LengthSamples, endSample);
            long ownStart = Math.Min(start + Math.Max(_oscillator.Delay.Reach, 0), end);
            long ownEnd = Math.Clamp(start + step.LengthSamples - LookAheadSamples, ownStart, end);
            AddWindow(intervals, shot, Math.Max(start, startSample), ownStart, outside);
            long from = Math.Max(ownStart, startSample);
            if (outside?.Overlaps(from, ownEnd) == true)
            {
                AddWindow(intervals, shot, from, ownEnd, outside);
            }
            else if (ownEnd > from && step.Segment is { } segment)
            {
                Decoded decoded = DecodeOnce(from > ownStart ? _ends : _cache, shot, segment, new Placement(from, ownEnd, shot.Carriers));
                intervals.AddRange(from == ownStart && frequent?.Contains(segment) == true ? decoded.Tabulated.Value : decoded.Intervals);
            }
            else if (ownEnd > from)
            {
                intervals.Add(new Interval(hamiltonian, ownEnd - from));
            }

            AddWindow(intervals, shot, Math.Max(ownEnd, startSample), end, outside);
            start += step.LengthSamples;
        }

        return intervals;
    }

    /// <summary>How far each mode's frame turns against its carrier in this time. A shot's samples count their phase from its start.</summary>
    internal (double Oscillator, double Qubit) FrameRadians(Carriers carriers, long samples)
    {
        double Of(DriveLine line) => Math.Tau * ((line.FrequencyHz - line.CarrierHz(carriers)) * samples * SampleClock.PeriodSeconds % 1);
        return (Of(_oscillator), Of(_qubit));
    }

    private static int EndOfRun(ReadOnlySpan<Complex> drive, int start)
    {
        if (drive[start] == 0)
        {
            return drive[start..].IndexOfAnyExcept(Complex.Zero) is >= 0 and int offset ? start + offset : drive.Length;
        }

        int end = start;
        for (int sample = start; sample < drive.Length && sample <= end + LongestNodeSamples; sample++)
        {
            end = drive[sample] == 0 ? end : sample + 1;
        }

        return end;
    }

    private static Complex[]? UnlessSilent(ReadOnlySpan<Complex> drive) => drive.ContainsAnyExcept(Complex.Zero) ? drive.ToArray() : null;

    private Decoded DecodeOnce(ConditionalWeakTable<Segment, Decoded> cache, Shot shot, Segment segment, Placement placement)
    {
        if (!cache.TryGetValue(segment, out Decoded? decoded) || decoded.Placement != placement)
        {
            decoded = new Decoded(placement, []);
            AddWindow(decoded.Intervals, shot, placement.StartSample, placement.EndSample);
            cache.AddOrUpdate(segment, decoded);
        }

        return decoded;
    }

    private void AddWindow(List<Interval> intervals, Shot shot, long from, long to, OutsidePush? outside = null)
    {
        if (to <= from)
        {
            return;
        }

        ReadOnlySpan<Complex> rabi = _qubit.Arriving(shot, from, (int)(to - from));
        ReadOnlySpan<Complex> push = _oscillator.Arriving(shot, from, (int)(to - from));
        push = outside is null ? push : outside.AddedTo(push, from);
        for (int start = 0, end; start < rabi.Length; start = end)
        {
            end = EndOfRun(rabi, start);
            bool qubitDriven = rabi[start] != 0;

            // Where a push overlaps only the edge of a qubit pulse, the rest of the pulse can still go to the faster kernels.
            end = qubitDriven ? EndOfRun(push[..end], start) : end;
            int longest = qubitDriven || push[start..end].ContainsAnyExcept(Complex.Zero) ? LongestInterval : end - start;
            long pieces = (end - start + longest - 1) / longest;
            for (long piece = 0; piece < pieces; piece++)
            {
                Range range = (int)(start + ((end - start) * piece / pieces))..(int)(start + ((end - start) * (piece + 1) / pieces));
                intervals.Add(new Interval(hamiltonian, rabi[range].Length, UnlessSilent(rabi[range]), UnlessSilent(push[range])));
            }
        }
    }

    private readonly record struct Placement(long StartSample, long EndSample, Carriers Carriers);

    private sealed record Decoded(Placement Placement, List<Interval> Intervals)
    {
        public Lazy<List<Interval>> Tabulated { get; } = new(() => Propagator.Tabulate(Intervals));
    }
}
