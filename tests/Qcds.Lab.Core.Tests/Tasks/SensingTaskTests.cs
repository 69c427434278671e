using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Core.Tests.Tasks;

public sealed class SensingTaskTests
{
    public static TheoryData<string> Names => [.. SensingTask.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_of_the_ten_is_balanced_within_its_radius_and_has_disjoint_classes(string name)
    {
        Dataset dataset = PaperTasks.Named(name).Draw(200, seed: 1, TaskSplit.Train);

        Assert.Equal(200, dataset.Labels.Count(label => label == ClassLabel.B));
        Assert.All(dataset.Points.Alphas, alpha => Assert.InRange(alpha.Magnitude, 0, 7.2));
        Assert.Empty(Of(dataset, ClassLabel.A).Intersect(Of(dataset, ClassLabel.B)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seed_fixes_a_draw_and_the_test_draw_is_another(string name)
    {
        IReadOnlyList<Complex> Draw(ulong seed, TaskSplit split) => SensingTask.Named(name).Draw(50, seed, split).Points.Alphas;

        Assert.Equal(Draw(7, TaskSplit.Train), Draw(7, TaskSplit.Train));
        Assert.NotEqual(Draw(7, TaskSplit.Train), Draw(7, TaskSplit.Test));
        Assert.NotEqual(Draw(7, TaskSplit.Train), Draw(8, TaskSplit.Train));
    }

    [Fact]
    public void The_spiral_follows_its_formula_at_any_scale()
    {
        Dataset dataset = SensingTask.Named("Spiral", winding: 2.5, radius: 6, scale: 0.5).Draw(2000, seed: 3, TaskSplit.Test);

        Assert.All(dataset.Points.Alphas.Zip(dataset.Labels), point =>
        {
            double t = point.First.Magnitude / 3;
            Complex expected = Complex.FromPolarCoordinates(3 * t, (Math.Tau * 2.5 * t) + (Math.PI * (int)point.Second));
            Assert.Equal(0, (point.First - expected).Magnitude, 1e-9);
        });
        Assert.Equal(1.5, dataset.Points.Alphas.Average(alpha => alpha.Magnitude), 0.05);
    }

    [Fact]
    public void A_region_is_filled_evenly()
    {
        // The centroid of a half disc lies 4R/3π from its edge.
        Dataset dataset = SensingTask.Named("line").Draw(4000, seed: 2, TaskSplit.Train);

        Assert.Equal(4 * 7.2 / (3 * Math.PI), Of(dataset, ClassLabel.B).Average(alpha => alpha.Real), 0.1);
        Assert.All(Of(dataset, ClassLabel.A), alpha => Assert.True(alpha.Real <= 0));
    }

    [Fact]
    public void Bad_requests_are_refused()
    {
        Expect.Refusal(() => SensingTask.Named("spirals"), "spirals", "checkerboard");
        Expect.Refusal(() => SensingTask.Named("plus", winding: 2), "winding", "plus");
        Expect.Refusal(() => SensingTask.Named("spiral", radius: double.NaN), "radius");
        Expect.Refusal(() => SensingTask.Named("spiral").Draw(0, 1, TaskSplit.Train), "per_class", "500000");
    }

    private static IEnumerable<Complex> Of(Dataset dataset, ClassLabel label) =>
        dataset.Points.Alphas.Where((_, point) => dataset.Labels[point] == label);
}
