using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Runs.Experiments;

public enum StepAction
{
    Rotation,
    Displacement,
    Ecd,
    WaitNs,
    QubitEnvelope,
    OscillatorEnvelope,
}

/// <summary>One step of a user's sequence.</summary>
/// <param name="Values">θ and φ; a real and an imaginary part; a time; or an envelope's real and imaginary parts in turn.</param>
/// <param name="StartNs">From the start of the sequence; null to follow all that came before.</param>
public sealed record SequenceStep(StepAction Action, double[] Values, double? StartNs = null);

/// <summary>Users' own pulse sequences, one a point.</summary>
public sealed record SequenceExperiment(IReadOnlyList<IReadOnlyList<SequenceStep>> Sequences) : Experiment(Sequences.Count)
{
    public const string Name = "sequences";
    public const int MaxSequences = 100_000;
    public const int MaxSteps = 10_000;
    public const double MaxLengthNs = 1e8;

    /// <summary>A fortieth of a sample. Below it lies any time up to 10 ms that was given in seconds.</summary>
    private const double ShortestTimeNs = 0.01;

    /// <summary>What arithmetic leaves of a time that is meant to be 0. One sample in seconds is four times more.</summary>
    private const double RoundOffNs = 1e-10;

    public override string Kind => Name;

    /// <summary>For new requests only: a stored run that has such a time must still be drawn and resumed.</summary>
    public static double RequireNanoseconds(double time, string field) => time is > RoundOffNs and <= ShortestTimeNs
        ? throw new BadInputException(
            field,
            $"{time} ns is far below one sample of 0.417 ns. Times are in nanoseconds: for {time} s give {time * 1e9:0.######}. " +
            $"Otherwise give 0, or more than {ShortestTimeNs}.")
        : time;

    public override CompiledExperiment Compile(DeviceParameters calibration, PulseSettings settings)
    {
        Require.InRange(Sequences.Count, 1, MaxSequences, "the number of sequences");
        GateSet gates = new(calibration);
        List<string> moved = [];
        PulseSequence[] sequences = [.. Sequences.Select((steps, point) => Build(steps, gates, $"sequences[{point}].steps", moved))];
        PulseProgram program = SequenceCompiler.Compile(sequences, calibration, settings);
        string[] rounding =
            moved.Count > 0 ? [$"{moved.Count} times were moved to the nearest sample, by 0.21 ns at most. The first: {moved[0]}."] : [];
        return new CompiledExperiment(
            program, [], SampleClock.ToNanoseconds(sequences.Max(sequence => sequence.LengthSamples)), [.. program.Notices, .. rounding]);
    }

    private static PulseSequence Build(IReadOnlyList<SequenceStep> steps, GateSet gates, string field, List<string> moved)
    {
        // How much later than the sample where it is played the current time was asked for. Each wait makes up for it, so that
        // rounding never adds up.
        double owedNs = 0;
        long ToSamples(double nanoseconds, string name)
        {
            double wantedNs = Require.InRange(nanoseconds, 0, MaxLengthNs, name) + owedNs;
            long samples = Math.Max(SampleClock.NearestSamples(wantedNs), 0);
            owedNs = wantedNs - SampleClock.ToNanoseconds(samples);
            if (Math.Abs(SampleClock.ToNanoseconds(samples) - nanoseconds) > 1e-4)
            {
                moved.Add($"{name} = {nanoseconds} is played as {SampleClock.ToNanoseconds(samples):0.####} ns");
            }

            return samples;
        }

        Require.InRange(steps.Count, 0, MaxSteps, $"the length of {field}");
        PulseSequence sequence = new();
        foreach ((int index, SequenceStep step) in steps.Index())
        {
            string name = $"{field}[{index}]";
            double[] values = step.Values;
            Array.ForEach(values, value => Require.Finite(value, name));
            (long start, long lengthBefore, double owedBefore) = (sequence.LengthSamples, sequence.LengthSamples, owedNs);
            if (step.StartNs is { } startNs)
            {
                owedNs = 0;
                start = ToSamples(startNs, $"{name}.start_ns");
            }

            PulseSequence part = step.Action switch
            {
                StepAction.Rotation => new PulseSequence().Play(gates.Rotation(new Rotation(values[0], values[1]), name)),
                StepAction.Displacement => new PulseSequence().Play(gates.Displacement(new Complex(values[0], values[1]), name)),
                StepAction.Ecd => gates.Ecd(new Complex(values[0], values[1]), name),
                StepAction.WaitNs => new PulseSequence().Wait(ToSamples(values[0], $"{name}.wait_ns")),
                StepAction.QubitEnvelope => new PulseSequence().Play(Envelope(Drive.Qubit, values, name)),
                _ => new PulseSequence().Play(Envelope(Drive.Oscillator, values, name)),
            };
            sequence.PlaceAt(start, part);

            // The next step follows whichever step was asked to end last.
            if (SampleClock.ToNanoseconds(start + part.LengthSamples - lengthBefore) + owedNs < owedBefore)
            {
                owedNs = owedBefore;
            }
        }

        Require.InRange(SampleClock.ToNanoseconds(sequence.LengthSamples), 0, MaxLengthNs, $"the duration of {field} in ns");
        return sequence;
    }

    private static Pulse Envelope(Drive drive, double[] values, string name)
    {
        Pulse pulse = new(drive, [.. values.Chunk(2).Select(parts => new Complex(parts[0], parts[1]))], 1);
        foreach ((int sample, Complex value) in pulse.Envelope.Index().Where(entry => entry.Item.Magnitude > 1))
        {
            throw new BadInputException(name, $"sample {sample} has magnitude {value.Magnitude}; full scale is 1.");
        }

        return pulse.LengthSamples > 0 ? pulse : throw new BadInputException(name, "the envelope has no samples; it needs at least 1.");
    }
}
