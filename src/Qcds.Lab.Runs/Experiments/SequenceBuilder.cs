using System.Collections;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>
/// Turns users' steps into pulse sequences. Each is built when it is asked for, so that a sweep holds the samples of one point at a time.
/// </summary>
/// <param name="fieldAt">Names a point's steps in messages.</param>
internal sealed class SequenceBuilder(
    int points, Func<int, IReadOnlyList<SequenceStep>> stepsAt, Func<int, string> fieldAt, DeviceParameters calibration)
    : IReadOnlyList<PulseSequence>
{
    private const double LongestPulseNs = 1e6;
    private const double LargestDrag = 100;

    /// <summary>With an intermediate frequency of a few hundred MHz this stays below the 1.2 GHz at which samples alias.</summary>
    private const double LargestDetuningHz = 5e8;

    private readonly GateSet _gates = new(calibration);
    private readonly ParametricPulses _pulses = new();

    /// <summary>The compiler asks for one point several times in a row.</summary>
    private volatile Built? _latest;

    private bool _hasOwnOscillatorPulse;

    public int Count => points;

    public PulseSequence this[int point]
    {
        get
        {
            if (_latest is not { } built || built.Point != point)
            {
                built = new Built(point, Build(point, noteMoved: null));
                _latest = built;
            }

            return built.Sequence;
        }
    }

    public IEnumerator<PulseSequence> GetEnumerator() => Enumerable.Range(0, points).Select(point => this[point]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public CompiledExperiment Compile(PulseSettings settings)
    {
        (long Count, string? First) moved = default;
        long longest = Enumerable.Range(0, points)
            .Max(point => Build(point, time => moved = (moved.Count + 1, moved.First ?? time)).LengthSamples);
        PulseProgram program = SequenceCompiler.Compile(this, calibration, settings);
        program = _hasOwnOscillatorPulse && program.DrivesOscillator
            ? ResetCompiler.KeepingSafeWait(program, settings, "the displacement that your own oscillator pulses give is not known")
            : ActiveReset.Apply(program, calibration, settings, ResetAim.ForSequences);
        string[] rounding =
            moved.Count > 0 ? [$"{moved.Count} times were moved to the nearest sample, by 0.21 ns at most. The first: {moved.First}."] : [];
        return new CompiledExperiment(program, [], SampleClock.ToNanoseconds(longest), [.. program.Notices, .. rounding]);
    }

    private PulseSequence Build(int point, Action<string>? noteMoved)
    {
        (IReadOnlyList<SequenceStep> steps, string field) = (stepsAt(point), fieldAt(point));
        void Report(string name, double nanoseconds, long samples)
        {
            if (Math.Abs(SampleClock.ToNanoseconds(samples) - nanoseconds) > 1e-4)
            {
                noteMoved?.Invoke($"{name} = {nanoseconds:G12} is played as {SampleClock.ToNanoseconds(samples):0.####} ns");
            }
        }

        // How much later than the sample where it is played the current time was asked for. Each wait makes up for it, so that
        // rounding never adds up.
        double owedNs = 0;
        long ToSamples(double nanoseconds, string name)
        {
            double wantedNs = Require.InRange(nanoseconds, 0, SequenceExperiment.MaxLengthNs, name) + owedNs;
            long samples = Math.Max(SampleClock.NearestSamples(wantedNs), 0);
            owedNs = wantedNs - SampleClock.ToNanoseconds(samples);
            Report(name, nanoseconds, samples);
            return samples;
        }

        Require.InRange(steps.Count, 0, SequenceExperiment.MaxSteps, $"the length of {field}");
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
                StepAction.Rotation => new PulseSequence().Play(_gates.Rotation(new Rotation(values[0], values[1]), name)),
                StepAction.Displacement => new PulseSequence().Play(_gates.Displacement(new Complex(values[0], values[1]), name)),
                StepAction.Ecd => _gates.Ecd(new Complex(values[0], values[1]), name),
                StepAction.WaitNs => new PulseSequence().Wait(ToSamples(values[0], $"{name}.wait_ns")),
                StepAction.QubitEnvelope => new PulseSequence().Play(Envelope(Drive.Qubit, values, name)),
                StepAction.OscillatorEnvelope => new PulseSequence().Play(Envelope(Drive.Oscillator, values, name)),
                _ => Parametric(step, start, name),
            };
            sequence.PlaceAt(start, part);
            _hasOwnOscillatorPulse |= step.Action is StepAction.OscillatorEnvelope or StepAction.OscillatorPulse;
            if (step.Shape is not null)
            {
                Report($"{name}.length_ns", values[1], part.LengthSamples);
            }

            // The next step follows whichever step was asked to end last.
            if (SampleClock.ToNanoseconds(start + part.LengthSamples - lengthBefore) + owedNs < owedBefore)
            {
                owedNs = owedBefore;
            }
        }

        Require.InRange(
            SampleClock.ToNanoseconds(sequence.LengthSamples), 0, SequenceExperiment.MaxLengthNs, $"the duration of {field} in ns");
        return sequence;
    }

    /// <summary>A pulse's length is rounded on its own, so that equal pulses stay equal wherever they stand.</summary>
    private PulseSequence Parametric(SequenceStep step, long startSample, string name)
    {
        double[] values = step.Values;
        double amplitude = Require.InRange(values[0], -1, 1, $"{name}.amplitude");
        double lengthNs = Require.InRange(values[1], 0, LongestPulseNs, $"{name}.length_ns");
        double detuningHz = Require.InRange(values[3], -LargestDetuningHz, LargestDetuningHz, $"{name}.detuning_hz");
        int length = (int)SampleClock.NearestSamples(lengthNs);
        if (length == 0)
        {
            return new PulseSequence();
        }

        if (step.Shape == StepShape.Flattop && (values[4] < 0 || 2 * values[4] > lengthNs))
        {
            throw new BadInputException($"{name}.edge_ns", $"two edges of {values[4]} ns do not fit a length of {lengthNs} ns.");
        }

        ParametricShape shape = step.Shape switch
        {
            StepShape.Constant => new(length, 0),
            StepShape.Gaussian => new(length, length / 2.0),
            StepShape.Drag => new(length, length / 2.0, Require.InRange(values[4], -LargestDrag, LargestDrag, $"{name}.drag")),
            _ => new(length, Math.Min(values[4] / SampleClock.ToNanoseconds(1), length / 2.0)),
        };
        Drive drive = step.Action == StepAction.QubitPulse ? Drive.Qubit : Drive.Oscillator;
        Complex peak = Complex.FromPolarCoordinates(amplitude, values[2]);
        return new PulseSequence().Play(_pulses.Draw(drive, shape, peak, detuningHz, startSample));
    }

    private static Pulse Envelope(Drive drive, double[] values, string name)
    {
        Pulse pulse = new(drive, [.. values.Chunk(2).Select(parts => new Complex(parts[0], parts[1]))], 1);
        foreach ((int sample, Complex value) in pulse.Envelope.Index())
        {
            if (value.Magnitude > 1)
            {
                throw new BadInputException(name, $"sample {sample} has magnitude {value.Magnitude}; full scale is 1.");
            }
        }

        return pulse.LengthSamples > 0 ? pulse : throw new BadInputException(name, "the envelope has no samples; it needs at least 1.");
    }

    private sealed record Built(int Point, PulseSequence Sequence);
}
