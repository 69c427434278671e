using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;

namespace Qcds.Lab.Physics.Tests;

public sealed class PredictionTests
{
    private static readonly DeviceParameters Device = new();

    [Theory]
    [MemberData(nameof(QutipReference.Names), MemberType = typeof(QutipReference))]
    public void Each_model_agrees_with_QuTiP(string name)
    {
        QutipReference reference = QutipReference.Named(name);
        double[] Predict(PhysicsModel model) => Prediction.ExcitedProbability(reference.Circuit, reference.Points, reference.Device, model);

        Expect.Close(reference.Ideal, Predict(PhysicsModel.Ideal), 1e-5);
        Expect.Close(reference.Pulse, Predict(PhysicsModel.Pulse), 2e-4);
        Expect.Close(reference.Noisy, Predict(PhysicsModel.Noisy), 1e-3);
    }

    [Fact]
    public void The_example_has_the_class_means_that_QuTiP_gives_over_all_its_points()
    {
        Dataset dataset = Repository.ExampleDataset;
        double[] ones =
        [
            .. Prediction.ExcitedProbability(
                Repository.ExampleCircuit, dataset.Points, Device, PhysicsModel.Noisy).Select(Device.Model.ProbabilityOfOne),
        ];

        Assert.Equal(0.254, ones.Where((_, point) => dataset.Labels[point] == ClassLabel.A).Average(), 1e-3);
        Assert.Equal(0.748, ones.Where((_, point) => dataset.Labels[point] == ClassLabel.B).Average(), 1e-3);
        Assert.Equal(0.747, dataset.Accuracy(ones), 1e-3);
    }

    /// <summary>At depth 60 the branches end up 200 photons from the frame, so the cutoff has to follow them.</summary>
    [Fact]
    public void A_cat_of_any_depth_has_the_fringe_of_the_closed_form() =>
        Gen.Select(Gen.Int[1, 60], Generators.Displacements(20)).Hold(
            sample => Assert.Equal(
                Math.Pow(Math.Sin(0.24 * sample.Item1 * sample.Item2.Imaginary), 2),
                Predict(Cat.OfDepth(sample.Item1), sample.Item2, PhysicsModel.Ideal),
                1e-4),
            count: 60);

    [Fact]
    public void Without_a_displacement_only_the_final_rotation_is_left() =>
        Generators.Circuits(20).Hold(
            circuit =>
            {
                double expected = Math.Pow(Math.Sin(circuit.FinalRotation.Theta / 2), 2);
                Assert.Equal(expected, Predict(circuit, 0, PhysicsModel.Ideal), 1e-5);
                Assert.Equal(expected, Predict(circuit, 0, PhysicsModel.Pulse), 0.02);
            },
            count: 30);

    [Fact]
    public void Without_decoherence_the_density_matrix_follows_the_state_vector() =>
        Gen.Select(Generators.Circuits(5), Generators.Displacements(24)).Hold(
            sample =>
            {
                DeviceParameters lossless = Device.WithModel(m => m with { T1Us = 1e12, T2EchoUs = 1e12, OscillatorT1Us = 1e12 });
                Assert.Equal(
                    Predict(sample.Item1, sample.Item2, PhysicsModel.Pulse),
                    Predict(sample.Item1, sample.Item2, PhysicsModel.Noisy, lossless),
                    5e-5);
            },
            count: 20);

    [Fact]
    public void Mixers_and_drive_strengths_that_are_known_change_nothing()
    {
        QutipReference reference = QutipReference.Named("random, depth 6, another device");
        DeviceParameters device =
            reference.Device.WithModel(
                m => m with { QubitMixer = new Mixer(1.2, -0.2), OscillatorMixer = new Mixer(0.97, 0.1), PiAmplitude = 0.31 });
        Expect.Close(reference.Pulse, Prediction.ExcitedProbability(reference.Circuit, reference.Points, device, PhysicsModel.Pulse), 2e-4);
    }

    [Fact]
    public void A_state_beyond_the_largest_cutoff_is_refused() =>
        Expect.Refusal(
            () => Predict(new Circuit("huge", [new Layer(new Rotation(1, 0), 60, 0)], default), 0, PhysicsModel.Ideal),
            "cutoff",
            "512 levels");

    private static double Predict(Circuit circuit, Complex alpha, PhysicsModel model, DeviceParameters? device = null) =>
        Prediction.ExcitedProbability(circuit, new PointSet("point", [alpha]), device ?? Device, model)[0];
}
