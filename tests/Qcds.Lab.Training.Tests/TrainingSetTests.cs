using System.Numerics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Tests;

public sealed class TrainingSetTests
{
    [Fact]
    public void Held_out_points_are_never_fitted_and_each_class_weighs_half_in_both_parts()
    {
        Dataset balanced = SensingTask.Named("spiral").Draw(100, seed: 1, TaskSplit.Train);
        Dataset uneven = new(balanced.Points, [.. Enumerable.Range(0, 200).Select(point => point < 150 ? ClassLabel.A : ClassLabel.B)]);

        TrainingSet set = new(uneven, new DeviceParameters(), uncertainty: null, holdOut: true, seed: 1);

        Assert.Equal((160, 40), (set.Fitted.Length, set.HeldOut.Length));
        Assert.Empty(set.Fitted.Select(point => point.Alpha).Intersect(set.HeldOut.Select(point => point.Alpha)));
        Assert.All([set.Fitted, set.HeldOut], part =>
            Expect.Close([0.5, 0.5], [part.Sum(point => point.WeightOfG), part.Sum(point => point.WeightOfE)], 1e-12));
    }

    [Fact]
    public void Merged_points_score_a_circuit_as_all_of_them_do()
    {
        WeightedPoint[] all = WeightedPoint.Of(Repository.ExampleDataset);
        static double Accuracy(WeightedPoint[] points) =>
            new DispersiveGradient(new PulseModel(points, new DeviceParameters(), 1e-5), new GateLayout(12), 8)
            .Evaluate(GateLayout.Flatten(Repository.ExampleCircuit), []).Accuracy;

        WeightedPoint[] merged = Coreset.Of(all, least: 160, most: 160);

        Assert.Equal(160, merged.Length);
        Assert.Equal(Accuracy(all), Accuracy(merged), 0.01);
    }

    [Fact]
    public void Points_that_coincide_merge_into_exactly_that_point()
    {
        Complex atTheLimit = new(24.2, 0);

        WeightedPoint merged =
            Assert.Single(Coreset.Of([.. Enumerable.Repeat(new WeightedPoint(0, atTheLimit, 0.1, 0), 7)], least: 16, most: 16));

        Assert.Equal(atTheLimit, merged.Alpha);
    }
}
