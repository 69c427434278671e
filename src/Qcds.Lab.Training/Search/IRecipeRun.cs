namespace Qcds.Lab.Training.Search;

/// <summary>A recipe at work on one layout.</summary>
internal interface IRecipeRun
{
    /// <summary>
    /// The circuits worth choosing from, best first. After <see cref="Advance"/> there is one at least, even if it was cancelled.
    /// </summary>
    IReadOnlyList<Candidate> Finalists { get; }

    /// <summary>Goes on until this share of the recipe's whole effort has been spent.</summary>
    void Advance(double share);
}
