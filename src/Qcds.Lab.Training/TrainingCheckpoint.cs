using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;
using Qcds.Lab.Training.Shaped;

namespace Qcds.Lab.Training;

/// <summary>All that a training needs to go on. It is stored with its job, so a change of its meaning needs a new version.</summary>
/// <param name="Layouts">Those that have been begun.</param>
/// <param name="Polished">The chosen circuit, as far as the descents after the search have taken it.</param>
public sealed record TrainingCheckpoint(long Evaluations, IReadOnlyList<RecipeState> Layouts, Candidate? Polished = null)
{
    public const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    /// <summary>The shaped recipe keeps this in the place of the layouts.</summary>
    public ShapedState? Shaped { get; init; }

    /// <summary>For a training that kept only its circuit. That joins a search with its whole budget.</summary>
    public static TrainingCheckpoint Of(Circuit circuit, long evaluations)
    {
        Candidate kept = new(GateLayout.Of(circuit), GateLayout.Flatten(circuit));
        return new(evaluations, [new RecipeState(kept.Layout) { Unfinished = [new Unfinished(kept, Unfinished.LastStep)], Best = kept }]);
    }

    /// <summary>Of several layouts, that which did best on the held-out points. Null before the first evaluation.</summary>
    public Candidate? BestSoFar() =>
        Polished ?? Layouts.Where(state => state.Best is not null).MaxBy(state => state.HeldOut is [.., var last] ? last : 0)?.Best;

    /// <summary>Keeps the circuits and the effort spent, but no score: each circuit descends again before it is compared.</summary>
    public TrainingCheckpoint ForAnotherCalibration() => new(
        Evaluations,
        [
            .. Layouts.Select(state => state with
            {
                Population = [],
                Unfinished = [.. state.Population.Select(kept => new Unfinished(kept, Unfinished.LastStep)), .. state.Unfinished],
                Best = state.Best is null ? null : state.Best with { Score = 0 },
                HeldOut = [],
            }),
        ])
    { Shaped = Shaped?.ForAnotherCalibration() };
}
