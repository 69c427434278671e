using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>A recipe at work on one layout.</summary>
internal interface IRecipeRun
{
    /// <summary>The circuits worth choosing from, best first. After <see cref="Advance"/> there is one at least.</summary>
    IReadOnlyList<Candidate> Finalists { get; }

    /// <summary>What it would go on from. It may be read from any thread that is evaluating for this run.</summary>
    RecipeState State { get; }

    /// <summary>Goes on until this share of the recipe's whole effort has been spent.</summary>
    void Advance(double share);
}

/// <summary>A circuit whose descent is not over.</summary>
/// <param name="Step">How far the descent has come, as its recipe counts.</param>
public sealed record Unfinished(Candidate Candidate, int Step)
{
    /// <summary>Past any preparatory steps, whatever the recipe.</summary>
    public const int LastStep = int.MaxValue;
}

/// <summary>How far a recipe has come on one layout. It is stored as part of a <see cref="TrainingCheckpoint"/>.</summary>
public sealed record RecipeState(GateLayout Layout)
{
    /// <summary>The results of finished descents that are still kept, best first.</summary>
    public IReadOnlyList<Candidate> Population { get; init; } = [];

    public IReadOnlyList<Unfinished> Unfinished { get; init; } = [];

    /// <summary>The best circuit met so far, finished or not. Its score is 0 if it has yet to be tried on all the points.</summary>
    public Candidate? Best { get; init; }

    /// <summary>The rounds or restarts begun. The next one's random numbers follow from it.</summary>
    public int Round { get; init; }

    /// <summary>The evaluations that count against the budget.</summary>
    public long Spent { get; init; }

    /// <summary>The accuracy on the held-out points after each rung of the successive halving of layouts.</summary>
    public IReadOnlyList<double> HeldOut { get; init; } = [];
}
