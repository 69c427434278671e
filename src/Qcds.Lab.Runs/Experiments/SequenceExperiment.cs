using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Runs.Experiments;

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
    public const double RoundOffNs = 1e-10;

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
        return new SequenceBuilder(Sequences.Count, point => Sequences[point], point => $"sequences[{point}].steps", calibration)
            .Compile(settings);
    }
}
