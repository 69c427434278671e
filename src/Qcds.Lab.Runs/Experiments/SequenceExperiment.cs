using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Runs.Experiments;

internal enum StepAction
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
internal sealed record SequenceStep(StepAction Action, double[] Values, double? StartNs = null);

/// <summary>Users' own pulse sequences, one a point.</summary>
internal sealed record SequenceExperiment(IReadOnlyList<IReadOnlyList<SequenceStep>> Sequences) : Experiment(Sequences.Count)
{
    public const string Name = "sequences";
    public const int MaxSequences = 100_000;
    public const int MaxSteps = 10_000;
    public const double MaxLengthNs = 1e8;

    public override string Kind => Name;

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
        long ToSamples(double nanoseconds, string name)
        {
            long samples = SampleClock.NearestSamples(Require.InRange(nanoseconds, 0, MaxLengthNs, name));
            if (Math.Abs(SampleClock.ToNanoseconds(samples) - nanoseconds) > 1e-4)
            {
                moved.Add($"{name} = {nanoseconds} is played as {SampleClock.ToNanoseconds(samples):0.####}");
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
            PulseSequence part = step.Action switch
            {
                StepAction.Rotation => new PulseSequence().Play(gates.Rotation(new Rotation(values[0], values[1]), name)),
                StepAction.Displacement => new PulseSequence().Play(gates.Displacement(new Complex(values[0], values[1]), name)),
                StepAction.Ecd => gates.Ecd(new Complex(values[0], values[1]), name),
                StepAction.WaitNs => new PulseSequence().Wait(ToSamples(values[0], $"{name}.wait_ns")),
                StepAction.QubitEnvelope => new PulseSequence().Play(Envelope(Drive.Qubit, values, name)),
                _ => new PulseSequence().Play(Envelope(Drive.Oscillator, values, name)),
            };
            sequence.PlaceAt(step.StartNs is { } startNs ? ToSamples(startNs, $"{name}.start_ns") : sequence.LengthSamples, part);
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
