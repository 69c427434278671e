using System.Text.Json.Serialization;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Shaped;

namespace Qcds.Lab.Training;

public enum Recipe
{
    /// <summary>Quasi-Newton descents from many starts, then perturbing the best.</summary>
    Default,

    /// <summary>Adam from random starts, as in the paper.</summary>
    Paper,

    /// <summary>The two drives themselves, in the place of gates.</summary>
    Shaped,
}

/// <summary>Both ends are included.</summary>
public readonly record struct DepthRange(int Least, int Most)
{
    [JsonIgnore]
    public IEnumerable<int> Depths => Enumerable.Range(Least, Most - Least + 1);

    public static implicit operator DepthRange(int depth) => new(depth, depth);
}

/// <summary>Stored with each training job, so its properties may be added to but not renamed.</summary>
/// <param name="Depth">The layers of U. From a range, the depth that is best under noise is chosen. The shaped recipe has none.</param>
public sealed record TrainingOptions(DepthRange Depth)
{
    public const int MaxDepth = 200;
    public const int MaxPoints = 100_000;
    public const int MaxLayouts = 200;

    /// <summary>The layers of a second half that is trained apart from U; null to undo U itself.</summary>
    public DepthRange? SecondDepth { get; init; }

    public Recipe Recipe { get; init; }

    /// <summary>For the shaped recipe; null for its defaults.</summary>
    public ShapedOptions? Shape { get; init; }

    [JsonIgnore]
    public ShapedOptions ShapeOrDefault => Shape ?? new ShapedOptions();

    public ulong Seed { get; init; }

    /// <summary>The budget of the search, unless the recipe is the paper's; null for one that suits the depth.</summary>
    public int? Evaluations { get; init; }

    /// <summary>For the paper's recipe; null for the paper's number.</summary>
    public int? Restarts { get; init; }

    /// <inheritdoc cref="Restarts"/>
    public int? Epochs { get; init; }

    /// <summary>λ in the loss pA − pB + λ n̄, which is brought in by steps after training without it.</summary>
    public double PhotonPenalty { get; init; }

    /// <summary>λ stops growing before the accuracy on held-out points has fallen by more than this; null for no such stop.</summary>
    public double? MaxAccuracyLoss { get; init; }

    /// <summary>If set, the goal is the most detections with this share of class A called B, after noise and readout.</summary>
    public double? FalseAlarm { get; init; }

    /// <summary>If set, the accuracy is averaged over devices that are this far from the calibration.</summary>
    public CalibrationUncertainty? Uncertainty { get; init; }

    /// <summary>For studies of a device without decoherence or readout errors: the pulse model then also chooses and predicts.</summary>
    public bool Lossless { get; init; }

    public EngineKind Engine { get; init; }

    /// <summary>0 for one a core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    [JsonIgnore]
    public IReadOnlyList<GateLayout> Layouts =>
        [
            .. Depth.Depths.SelectMany(
                depth => SecondDepth?.Depths.Select(second => new GateLayout(depth, second)) ?? [new GateLayout(depth)]),
        ];

    public void Check()
    {
        CheckFitsRecipe();
        CheckRange(Recipe == Recipe.Shaped ? 1 : Depth, "depth");
        CheckRange(SecondDepth ?? 1, "second_depth");
        if (Layouts.Count > MaxLayouts)
        {
            throw new BadInputException("second_depth", $"the two ranges make {Layouts.Count} pairs of depths; the limit is {MaxLayouts}.");
        }

        CheckCount(Evaluations, Recipe == Recipe.Shaped ? Recipe : Recipe.Default, 100, int.MaxValue, "evaluations");
        CheckCount(Restarts, Recipe.Paper, 1, 10_000, "restarts");
        CheckCount(Epochs, Recipe.Paper, 1, 1_000_000, "epochs");
        Require.InRange(PhotonPenalty, 0.0, 100, "photon_penalty");
        Require.InRange(MaxAccuracyLoss ?? 0, 0, 0.5, "max_accuracy_loss");
        if (MaxAccuracyLoss is not null && PhotonPenalty == 0)
        {
            throw new BadInputException(
                "max_accuracy_loss", "it limits the photon penalty, and there is none. Set photon_penalty above 0.");
        }
    }

    private static void CheckRange(DepthRange range, string field)
    {
        if (Require.InRange(range.Least, 1, MaxDepth, field) > Require.InRange(range.Most, 1, MaxDepth, field))
        {
            throw new BadInputException(field, $"the range from {range.Least} to {range.Most} is empty. Put the smaller depth first.");
        }
    }

    private void CheckFitsRecipe()
    {
        if (Recipe != Recipe.Shaped && Shape is not null)
        {
            throw new BadInputException("duration_ns", "it and the drives' limits are options of the recipe \"shaped\" only.");
        }

        (string Field, bool IsGiven)[] forGates =
        [
            ("depth", Depth != default),
            ("second_depth", SecondDepth is not null),
            ("photon_penalty", PhotonPenalty != 0),
            ("engine", Engine != EngineKind.Adjoint),
        ];
        if (Recipe == Recipe.Shaped && forGates.FirstOrDefault(option => option.IsGiven).Field is { } field)
        {
            throw new BadInputException(field, "it is an option for gates, and the recipe \"shaped\" has none. Leave it out.");
        }
    }

    private void CheckCount(int? count, Recipe recipe, int least, int most, string field)
    {
        Require.InRange(count ?? least, least, most, field);
        if (count is not null && Recipe != recipe)
        {
            throw new BadInputException(field, $"it is an option of the recipe \"{recipe.Word()}\" only.");
        }
    }
}
