using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>One sequence, played at each point of a grid of one or two axes. The last axis runs fastest through the points.</summary>
public sealed record PulseSweep(IReadOnlyList<SweepAxis> Axes, IReadOnlyList<SequenceStep> Steps) : Experiment(CountPoints(Axes))
{
    public const string Name = "pulse_sweep";

    public override string Kind => Name;

    /// <summary>Where a point lies along an axis.</summary>
    public int IndexOn(int axis, int point) => axis == Axes.Count - 1 ? point % Axes[axis].Values.Count : point / Axes[^1].Values.Count;

    public double ValueOn(int axis, int point) => Axes[axis].Values[IndexOn(axis, point)];

    public string Describe(int point) => string.Join(", ", Axes.Select((axis, index) => axis.Describe(IndexOn(index, point))));

    public override CompiledExperiment Compile(DeviceParameters calibration, PulseSettings settings)
    {
        CheckTerms();
        return new SequenceBuilder(PointCount, StepsAt, point => $"at {Describe(point)}, steps", calibration).Compile(settings);
    }

    private static int CountPoints(IReadOnlyList<SweepAxis> axes)
    {
        Require.InRange(axes.Count, 1, 2, "the number of axes");
        foreach ((int index, SweepAxis axis) in axes.Index())
        {
            axis.Check($"axes[{index}]");
        }

        long points = axes.Aggregate(1L, (product, axis) => product * axis.Values.Count);
        return axes is [var first, var second] && first.Name == second.Name
            ? throw new BadInputException("axes", $"both are named {first.Name}.")
            : Require.InRange(points, 1, SequenceExperiment.MaxSequences, "the number of points");
    }

    private static string UnitOf(string parameter) => parameter switch
    {
        "theta" or "phi" or "phase" => "rad",
        "detuning_hz" => "Hz",
        _ => parameter.EndsWith("_ns", StringComparison.Ordinal) ? "ns" : "",
    };

    private void CheckTerms()
    {
        HashSet<string> unused = [.. Axes.Select(axis => axis.Name)];
        foreach ((int index, SequenceStep step) in Steps.Index())
        {
            string[] parameters = [.. step.Parameters, SequenceStep.Start];
            foreach (SweptTerm term in step.Swept ?? [])
            {
                string field = parameters.Contains(term.Parameter)
                    ? $"steps[{index}].{term.Parameter}"
                    : throw new BadInputException(
                        $"steps[{index}]", $"it has no parameter {Require.Quote(term.Parameter)}, only {string.Join(", ", parameters)}.");
                SweepAxis axis = Axes.FirstOrDefault(axis => axis.Name == term.Axis) ?? throw new BadInputException(
                    field, $"{Require.Quote(term.Axis)} is not among the axes, {string.Join(" and ", Axes.Select(axis => axis.Name))}.");

                // A factor may carry a unit of its own, as when a phase grows with a wait. An axis on its own cannot.
                if (Require.Finite(term.Scale, field) == 1 && axis.BaseUnit() is not "" && axis.BaseUnit() != UnitOf(term.Parameter))
                {
                    throw new BadInputException(field, $"the axis {axis.Name} is in {axis.Unit}, which is no unit of {term.Parameter}.");
                }

                unused.Remove(axis.Name);
            }
        }

        if (unused.Count > 0)
        {
            throw new BadInputException($"the axis {unused.First()}", "no step uses it, so nothing would change along it.");
        }
    }

    private SequenceStep[] StepsAt(int point) => [.. Steps.Select((step, index) => step.Swept is null ? step : StepAt(step, index, point))];

    private SequenceStep StepAt(SequenceStep step, int index, int point)
    {
        double ValueOf(string parameter, double own)
        {
            double value = own + step.Swept!.Where(term => term.Parameter == parameter).Sum(term =>
            {
                int axis = Axes[0].Name == term.Axis ? 0 : 1;
                return term.Scale * Axes[axis].InBaseUnit(IndexOn(axis, point));
            });
            return UnitOf(parameter) == "ns"
                ? SequenceExperiment.RequireNanoseconds(
                    Math.Abs(value) < SequenceExperiment.RoundOffNs ? 0 : value, $"at {Describe(point)}, steps[{index}].{parameter}")
                : value;
        }

        bool isPlaced = step.StartNs is not null || step.Swept!.Any(term => term.Parameter == SequenceStep.Start);
        return step with
        {
            Values = step.Parameters is [] ? step.Values : [.. step.Parameters.Zip(step.Values, ValueOf)],
            StartNs = isPlaced ? ValueOf(SequenceStep.Start, step.StartNs ?? 0) : null,
        };
    }
}
