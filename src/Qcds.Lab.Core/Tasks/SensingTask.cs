using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Tasks;

/// <summary>The draws of one seed are independent of each other.</summary>
public enum TaskSplit
{
    Train,
    Test,
}

/// <summary>A built-in pair of distributions of α, to be told apart.</summary>
public sealed class SensingTask
{
    public const string Spiral = "spiral";
    public const double DefaultWinding = 3.5;
    public const double DefaultSpiralRadius = 8.7;
    public const int DefaultPerClass = 256;

    private readonly Shape _shape;
    private readonly double _stretch;

    private SensingTask(string name, string description, Shape shape, double stretch) =>
        (Name, Description, _shape, _stretch) = (name, description, shape, stretch);

    /// <summary>In the paper's order.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["plus", Spiral, "rings", "radial", "triangle", "point", "psi", "smiley", "checkerboard", "line"];

    /// <summary>The spiral among the paper's ten tasks is looser and smaller than its headline's.</summary>
    public static (double Winding, double Radius) SpiralOfTheTen => (2, Shapes.Radius);

    public string Name { get; }

    /// <summary>The name with the parameters, such as "spiral W=3.5 R=8.7".</summary>
    public string Description { get; }

    /// <param name="winding">The turns of each arm; for the spiral only.</param>
    /// <param name="radius">The shape is stretched to lie within this |α|.</param>
    /// <param name="scale">A further factor on every α.</param>
    public static SensingTask Named(string name, double? winding = null, double? radius = null, double scale = 1)
    {
        string known = Names.FirstOrDefault(task => task.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException("task", $"{Require.Quote(name)} is not a task. The tasks are {string.Join(", ", Names)}.");
        if (known != Spiral && winding is not null)
        {
            throw new BadInputException("winding", $"only the spiral has a winding; {known} has none.");
        }

        double turns = Require.InRange(winding ?? DefaultWinding, 0.0, 100, "winding");
        double extent = Require.InRange(radius ?? (known == Spiral ? DefaultSpiralRadius : Shapes.Radius), 0.001, 200, "radius");
        Require.InRange(scale, 0.001, 100, "scale");
        string description = $"{known}{(known == Spiral ? $" W={turns}" : "")} R={extent}{(scale == 1 ? "" : $" scale={scale}")}";
        return new SensingTask(
            known, description, known == Spiral ? Shapes.Spiral(turns) : Shapes.Fixed[known], scale * extent / Shapes.Radius);
    }

    /// <summary>Classes alternate, A first. A larger draw begins with the smaller one of the same seed and split.</summary>
    public Dataset Draw(int perClass, ulong seed, TaskSplit split)
    {
        Require.InRange(perClass, 1, Limits.MaxPoints / 2, "per_class");
        SeededRandom random = new(SeededRandom.Derive(seed, (long)split));
        ClassLabel[] labels = [.. Enumerable.Range(0, 2 * perClass).Select(point => (ClassLabel)(point % 2))];
        string source = $"{Description} ({split.Word()})";
        return new Dataset(new PointSet(source, [.. labels.Select(label => Sample(label, random))]), labels);
    }

    public Complex Sample(ClassLabel label, Random random) => _stretch * _shape(label, random);
}
